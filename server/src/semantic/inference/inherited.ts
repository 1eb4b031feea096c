import type { Parameter, Signature } from "../../model/declaration";
import { isPositional } from "../../model/parameters";
import { signaturesOf } from "../../model/walk";
import type { Evaluator } from "../evaluator";
import type { FoundClass } from "../hierarchy";
import { mayPass } from "../types/assignability";
import { received } from "../types/members";
import { hasUnknown, isInstance, NEVER, NONE_TYPE, somePart, type Type } from "../types/type";
import type { FunctionScope } from "./scope";

/** The method that this one overrides. Constructors need not agree with theirs. */
export function overridden(
  { owner, name, signature }: FunctionScope,
  evaluator: Evaluator,
): FunctionScope | undefined {
  if (!owner || name === "__init__" || name === "__new__") return undefined;
  const member = evaluator.hierarchy.inherited(owner, name);
  if (!member) return undefined;
  const { declaration } = member;
  const candidates = signaturesOf(declaration);
  const base: Signature | undefined =
    declaration.kind === "function"
      ? candidates.length === 1
        ? candidates[0]
        : undefined
      : candidates.find((each) => each.parameters.length === signature.parameters.length);
  return base && evaluator.bodies.scopeOf(base, member, member.owner);
}

/** The result that a base writes, where the body tells less. */
export function inheritedResult(
  own: Type,
  scope: FunctionScope,
  evaluator: Evaluator,
): Type | undefined {
  if (own !== NONE_TYPE && !somePart(own, hasUnknown)) return undefined;
  let base = overridden(scope, evaluator);
  for (let steps = 0; base && !base.signature.returns && steps < FARTHEST_BASE; steps++)
    base = overridden(base, evaluator);
  if (!base?.signature.returns || !!base.signature.isAsync !== !!scope.signature.isAsync)
    return undefined;
  const type = asSeenFrom(evaluator.resultOf(base), base, scope, evaluator);
  if (!type || type === NEVER || (own === NONE_TYPE && type.kind !== "union")) return undefined;
  const isBetter = own.kind === "unknown" || !somePart(type, hasUnknown);
  return isBetter && mayPass(own, type, evaluator) ? type : undefined;
}

const FARTHEST_BASE = 12;

/** What the overridden method takes for the same parameter. */
export function inheritedParameter(
  parameter: Parameter,
  scope: FunctionScope,
  evaluator: Evaluator,
): { type: Type; isWritten: boolean } | undefined {
  const base = overridden(scope, evaluator);
  if (!base) return undefined;
  const { parameters } = base.signature;
  const inPlace = parameters[scope.signature.parameters.indexOf(parameter)];
  const twin =
    parameters.find(
      ({ name, kind }) =>
        name === parameter.name && (kind === parameter.kind || kind === "positional-only"),
    ) ??
    (base.module.isLibrary && inPlace && isPositional(inPlace) && isPositional(parameter)
      ? inPlace
      : undefined);
  const type = twin && asSeenFrom(evaluator.parameterType(base, twin), base, scope, evaluator);
  if (!twin || !type || isInstance(type, "builtins.object")) return undefined;
  return { type, isWritten: twin.annotation !== undefined && !base.module.isLibrary };
}

function asSeenFrom(
  type: Type,
  base: FunctionScope,
  { owner }: FunctionScope,
  evaluator: Evaluator,
): Type | undefined {
  const self = evaluator.annotations.selfOf(owner as FoundClass);
  const seen = received(type, base.owner as FoundClass, self, evaluator);
  return hasUnknown(seen) ? undefined : seen;
}
