import { withParts } from "../../model/build";
import type { Annotation, Parameter, Signature } from "../../model/declaration";
import { someName } from "../../model/expression";
import type { FunctionScope } from "../../semantic/inference/scope";
import { recordedResult } from "../../semantic/runs/results";
import type { Type } from "../../semantic/types/type";
import type { Toolkit } from "../toolkit";
import { isPartlyUnknown, spell } from "./spelling";

/** Adds what only a run shows to an inferred signature, and says which of its types rest on the run. */
export function withRecordedTypes(
  signature: Signature,
  scope: FunctionScope,
  kit: Toolkit,
): Signature {
  const { evaluator } = kit;
  const observed = evaluator.runs.callsOf(scope);
  if (!observed) return signature;
  const seenAs = (type: Type | undefined, isParameter: boolean): Annotation | undefined => {
    const written = type && spell(type, { ...scope, isParameter }, kit);
    return written && !isPartlyUnknown(written)
      ? { type: written, origin: "run", calls: observed.count }
      : undefined;
  };
  const parameters = signature.parameters.map((parameter): Parameter => {
    const own = scope.signature.parameters.find(({ name }) => name === parameter.name);
    const isVariable =
      parameter.annotation && someName(parameter.annotation.type, ({ module }) => module === "");
    if (!own || own.annotation || isVariable) return parameter;
    const annotation = seenAs(evaluator.explainParameter(scope, own).recorded, true);
    return annotation ? { ...parameter, annotation, suggestion: undefined } : parameter;
  });
  let { returns } = signature;
  const isGeneric = returns && someName(returns.type, ({ module }) => module === "");
  if (!scope.signature.returns && !isGeneric) {
    const inferred = evaluator.resultOf(scope);
    const type = recordedResult(inferred, scope, evaluator);
    if (type.key !== inferred.key || (returns && evaluator.runs.informed.has(scope.signature)))
      returns = seenAs(type, false) ?? returns;
  }
  return withParts(signature, parameters, returns, signature.decorators);
}
