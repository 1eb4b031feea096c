import type { Annotation, Parameter, Reason } from "../../model/declaration";
import { Frame } from "../../semantic/inference/frame";
import type { FunctionScope } from "../../semantic/inference/scope";
import type { Clause } from "../../semantic/parameters/evidence";
import { evidenceOf, INHERITED } from "../../semantic/parameters/infer";
import { generalized } from "../../semantic/parameters/shapes";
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
      evidenceOf(parameter, new Frame(scope, evaluator));
    const isSeen =
      evidence &&
      evidence.demands.length > 0 &&
      evidence.escapes.length + evidence.tested.length === 0;
    const wider = isSeen ? generalized(described, evidence, evaluator, true) : described;
    const type = wider.key !== described.key && write(wider);
    return type ? { ...parameter, annotation: { type, origin: "prose" } } : parameter;
  }
  if (parameter.annotation) return parameter;
  const { type, why, suggestion } = evaluator.explainParameter(scope, parameter);
  const annotate = (each: Type | undefined): Annotation | undefined => {
    const written = write(each);
    if (written && why === INHERITED) return { type: written, origin: "inherited" };
    return (
      written && {
        type: written,
        origin: "inference",
        reason: why ? reasonOf(why, kit) : undefined,
      }
    );
  };
  const annotation = annotate(type);
  if (annotation) return { ...parameter, annotation };
  return suggestion ? { ...parameter, suggestion: annotate(suggestion) } : parameter;
}

function reasonOf(why: Clause | string, { evaluator }: Toolkit): Reason {
  if (typeof why === "string") return { text: why };
  const { text, scope, node } = why;
  const name = evaluator.indexOf(scope).definition?.name;
  const header = scope.signature?.place;
  if (!name || !header || !scope.code || node.start < name.start) return { text };
  const between = scope.code.text.slice(name.start, node.start).split(/\r\n?|\n/);
  const line = header.range.start.line + between.length - 1;
  const character =
    (between.at(-1)?.length ?? 0) + (between.length > 1 ? 0 : header.range.start.character);
  const start = { line, character };
  return { text, place: { file: header.file, range: { start, end: start } } };
}
