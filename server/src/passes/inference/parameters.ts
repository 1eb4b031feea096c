import type { Annotation, Parameter, Reason } from "../../model/declaration";
import { Frame } from "../../semantic/inference/frame";
import type { FunctionScope } from "../../semantic/inference/scope";
import type { Clause } from "../../semantic/parameters/evidence";
import { INHERITED, inferParameter } from "../../semantic/parameters/infer";
import { generalized } from "../../semantic/parameters/shapes";
import { gatherEvidence } from "../../semantic/parameters/uses";
import type { Type } from "../../semantic/types/type";
import type { Toolkit } from "../toolkit";
import { isPartlyUnknown, type Slot, spell } from "./spelling";

/** A parameter of `scope` with its inferred type, as `slot` can write it. */
export function inferredParameter(
  parameter: Parameter,
  scope: FunctionScope,
  slot: Slot,
  kit: Toolkit,
): Parameter {
  const { evaluator } = kit;
  const write = (type: Type | undefined) => {
    const written = type && spell(type, { ...slot, isParameter: true }, kit);
    return written && !isPartlyUnknown(written) ? written : undefined;
  };
  if (parameter.annotation?.origin === "prose") {
    // People write "list" for anything that can be iterated over.
    const described = evaluator.annotations.typeOf(parameter.annotation.type);
    const evidence =
      /builtins\.(list|dict|set|tuple)/.test(described.key) &&
      gatherEvidence(parameter, new Frame(scope, evaluator.shallow), evaluator);
    const isSeen =
      evidence &&
      evidence.demands.length > 0 &&
      evidence.escapes.length + evidence.tested.length === 0;
    const wider = isSeen ? generalized(described, evidence, evaluator, true) : described;
    const type = wider.key !== described.key && write(wider);
    return type ? { ...parameter, annotation: { type, origin: "prose" } } : parameter;
  }
  if (parameter.annotation) return parameter;
  const annotate = (
    type: Type | undefined,
    why: Clause | string | undefined,
  ): Annotation | undefined => {
    const written = write(type);
    if (written && why === INHERITED) return { type: written, origin: "inherited" };
    return (
      written && { type: written, origin: "inference", reason: why ? reasonOf(why) : undefined }
    );
  };
  const inferred = evaluator.explainParameter(scope, parameter);
  const annotation = annotate(inferred.type, inferred.why);
  if (annotation) return { ...parameter, annotation };
  const likely =
    kit.suggests && scope.signature.body
      ? inferParameter(scope, parameter, evaluator, true)
      : undefined;
  const suggestion = annotate(likely?.suggestion, likely?.why);
  return suggestion ? { ...parameter, suggestion } : parameter;
}

function reasonOf(why: Clause | string): Reason {
  if (typeof why === "string") return { text: why };
  const { text, scope, node } = why;
  const name = scope.code && /^[ \t]*(?:async\s+)?def\s+/m.exec(scope.code.text);
  const nameStart = name ? name.index + name[0].length : Number.POSITIVE_INFINITY;
  const header = scope.signature?.place;
  if (!header || !scope.code || node.start < nameStart) return { text };
  const between = scope.code.text.slice(nameStart, node.start).split(/\r\n?|\n/);
  const line = header.range.start.line + between.length - 1;
  const character =
    (between.at(-1)?.length ?? 0) + (between.length > 1 ? 0 : header.range.start.character);
  const start = { line, character };
  return { text, place: { file: header.file, range: { start, end: start } } };
}
