import { withParts } from "../../model/build";
import type { Annotation, Parameter, Signature } from "../../model/declaration";
import { someName } from "../../model/expression";
import type { FunctionScope } from "../../semantic/inference/scope";
import { type Case, casesIn, genericIn } from "../../semantic/runs/correlations";
import { recordedResult } from "../../semantic/runs/results";
import { hasUnknown, type Type } from "../../semantic/types/type";
import { withoutNone } from "../../semantic/types/unions";
import type { Toolkit } from "../toolkit";
import { isPartlyUnknown, type Slot, spell } from "./spelling";
import { madeVariable } from "./type-variables";

/** Adds what only a run shows to an inferred signature, and says which of its types rest on the run. */
export function withRecordedTypes(
  signature: Signature,
  scope: FunctionScope,
  kit: Toolkit,
): Signature {
  const { evaluator } = kit;
  if (!evaluator.runs.callsOf(scope)) return signature;
  const parameters = signature.parameters.map((parameter): Parameter => {
    const own = unwritten(parameter.name, scope);
    if (!own || isGeneric(parameter.annotation)) return parameter;
    const annotation = seenAs(
      evaluator.explainParameter(scope, own).recorded,
      { isParameter: true },
      scope,
      kit,
    );
    return annotation ? { ...parameter, annotation, suggestion: undefined } : parameter;
  });
  const retyped = (own: Parameter[], returns: Annotation | undefined): Signature =>
    withParts(signature, own, returns ?? signature.returns, signature.decorators);
  if (scope.signature.returns || isGeneric(signature.returns))
    return retyped(parameters, undefined);

  for (const [at, parameter] of standsAlone(scope, kit) ? parameters.entries() : []) {
    const own = unwritten(parameter.name, scope);
    const generic = own && genericIn(scope, own, evaluator);
    const variables = new Map([[parameter.name, madeVariable("T")]]);
    const annotation = seenAs(generic?.takes, { variables, isParameter: true }, scope, kit);
    const returns = seenAs(generic?.gives, { variables }, scope, kit);
    if (annotation && returns)
      return retyped(
        parameters.with(at, { ...parameter, annotation, suggestion: undefined }),
        returns,
      );
  }
  const inferred = evaluator.resultOf(scope);
  const type = recordedResult(inferred, scope, evaluator);
  const isSeen =
    type.key !== inferred.key ||
    (signature.returns && evaluator.runs.informed.has(scope.signature));
  return retyped(parameters, isSeen ? seenAs(type, {}, scope, kit) : undefined);
}

/** The overloads that a run shows for a finished signature, or else that signature. */
export function recordedOverloads(
  signature: Signature,
  scope: FunctionScope,
  kit: Toolkit,
): Signature[] {
  const { evaluator } = kit;
  const isEligible =
    evaluator.runs.callsOf(scope) &&
    !scope.signature.returns &&
    !scope.signature.body?.isGenerator &&
    (!signature.returns || withoutNone(evaluator.resultOf(scope)).kind === "union") &&
    standsAlone(scope, kit);
  for (const [at, { name, annotation }] of isEligible ? signature.parameters.entries() : []) {
    const own = scope.signature.parameters.find((each) => each.name === name);
    const takes = annotation && evaluator.annotations.typeOf(annotation.type);
    const cases = own && takes && !hasUnknown(takes) && casesIn(scope, own, takes, evaluator);
    const overloads = cases
      ? cases.map((each) => overloadsFor(each, signature, at, scope, kit))
      : [];
    if (cases && overloads.every(({ length }) => length > 0)) return overloads.flat();
  }
  return [signature];
}

/** Nothing when a type cannot be written here. */
function overloadsFor(
  { takes, gives, hasDefault }: Case,
  signature: Signature,
  at: number,
  scope: FunctionScope,
  kit: Toolkit,
): Signature[] {
  const annotation = seenAs(takes, { isParameter: true }, scope, kit);
  const returns = seenAs(gives, {}, scope, kit);
  if (!annotation || (!returns && gives.kind !== "unknown")) return [];
  const old = signature.parameters[at] as Parameter;
  const parameters = signature.parameters.with(at, {
    ...old,
    annotation,
    default: hasDefault ? old.default : undefined,
  });
  const make = (change: (each: Parameter, index: number) => Parameter): Signature =>
    withParts(signature, parameters.map(change), returns, signature.decorators);
  if (hasDefault || old.kind === "keyword-only" || !parameters[at - 1]?.default)
    return [make((each) => each)];
  // No required parameter may follow an optional one, so it is passed either after them all or by name.
  const inPlace = make((each, index) => (index < at ? { ...each, default: undefined } : each));
  const byName = make((each, index) =>
    index >= at && each.kind === "ordinary" ? { ...each, kind: "keyword-only" } : each,
  );
  const named = { ...byName, parameters: byName.parameters.filter(({ kind }) => kind !== "args") };
  return old.kind === "ordinary" ? [inPlace, named] : [inPlace];
}

const unwritten = (name: string, { signature }: FunctionScope): Parameter | undefined =>
  signature.parameters.find((each) => each.name === name && !each.annotation);

const isGeneric = (annotation: Annotation | undefined): boolean =>
  !!annotation && someName(annotation.type, ({ module }) => module === "");

/** Callers get what it returns, and no other method has to agree with it. */
function standsAlone({ signature, owner, name }: FunctionScope, { evaluator }: Toolkit): boolean {
  if (!evaluator.keepsResult(signature) || signature.body?.isPlaceholder) return false;
  return (
    !owner ||
    (!evaluator.hierarchy.inherited(owner, name) &&
      evaluator.neighbours.overridesOf(owner, name).length === 0)
  );
}

function seenAs(
  type: Type | undefined,
  slot: Partial<Slot>,
  scope: FunctionScope,
  kit: Toolkit,
): Annotation | undefined {
  const { module, owner, signature } = scope;
  const written = type && spell(type, { module, owner, signature, ...slot }, kit);
  if (!written || isPartlyUnknown(written)) return undefined;
  return { type: written, origin: "run", calls: kit.evaluator.runs.callsOf(scope)?.count };
}
