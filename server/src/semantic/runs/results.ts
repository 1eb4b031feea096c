import type { Evaluator } from "../evaluator";
import { Frame } from "../inference/frame";
import type { FunctionScope } from "../inference/scope";
import type { FoundVariable } from "../inference/variables";
import { hasUnknown, instanceOf, NEVER, NONE_TYPE, somePart, type Type } from "../types/type";
import { unionOf, widened, withoutNone, withoutParameters } from "../types/unions";
import { filledIn } from "./covering";

const isOpen = (type: Type): boolean => somePart(type, ({ kind }) => kind === "unknown");

/** Fills what inference left unknown of a result. What stands for a parameter is left to type variables. */
export function withRecordedResult(
  inferred: Type,
  scope: FunctionScope,
  evaluator: Evaluator,
): Type {
  if (somePart(inferred, (part) => part.kind === "unknown" && !!part.parameter)) return inferred;
  const type = recordedResult(inferred, scope, evaluator);
  if (type.key !== inferred.key) evaluator.runs.informed.add(scope.signature);
  else evaluator.runs.informed.delete(scope.signature);
  return type;
}

export function recordedResult(inferred: Type, scope: FunctionScope, evaluator: Evaluator): Type {
  const { body } = scope.signature;
  const observed = isOpen(inferred) && !body?.isPlaceholder && evaluator.runs.callsOf(scope);
  if (!observed) return inferred;
  const seen = observed.calls.map(({ result }) => result).filter((each) => each !== NEVER);
  if (body?.isGenerator) {
    if (inferred.kind !== "instance" || !inferred.args[0]) return inferred;
    return instanceOf(
      inferred.of,
      inferred.args.with(0, filledIn(inferred.args[0], seen, evaluator)),
    );
  }
  const known = inferred.kind === "unknown" ? knownReturns(scope, evaluator) : [];
  const type = filledIn(unionOf([inferred, ...known]), seen, evaluator);
  // A union would make callers test for what they know from their own arguments.
  return hasUnknown(type) || (hasUnknown(inferred) && withoutNone(type).kind === "union")
    ? inferred
    : type;
}

/** A run may have missed some of the ways out. */
function knownReturns(scope: FunctionScope, evaluator: Evaluator): Type[] {
  const frame = new Frame(scope, evaluator);
  const { returns, ends } = frame.index.exits;
  const fallsOff = !scope.signature.body?.alwaysReturns && ends.some(({ call }) => !call);
  return [
    ...returns.map(({ value }) =>
      value ? widened(withoutParameters(frame.typeOf(value))) : NONE_TYPE,
    ),
    ...(fallsOff ? [NONE_TYPE] : []),
  ];
}

export function withRecordedVariable(
  inferred: Type,
  found: FoundVariable,
  evaluator: Evaluator,
): Type {
  const seen = isOpen(inferred) ? evaluator.runs.valuesOf(found) : [];
  const type = filledIn(inferred, seen, evaluator);
  if (type.key !== inferred.key) evaluator.runs.informed.add(found.declaration);
  else evaluator.runs.informed.delete(found.declaration);
  return type;
}
