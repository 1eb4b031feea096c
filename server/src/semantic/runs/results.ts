import type { Evaluator } from "../evaluator";
import { Frame } from "../inference/frame";
import { inheritedResult } from "../inference/inherited";
import type { FunctionScope } from "../inference/scope";
import { type FoundVariable, inheritedVariable } from "../inference/variables";
import { dunderResult } from "../special-methods";
import {
  hasUnknown,
  instanceOf,
  membersOf,
  NEVER,
  NONE_TYPE,
  somePart,
  type Type,
  UNKNOWN,
} from "../types/type";
import { optionalOf, unionOf, widened, withoutNone, withoutParameters } from "../types/unions";
import { covering, filledIn, kindsIn } from "./covering";
import { mayHaveBeen } from "./seen-types";

export const isOpen = (type: Type): boolean => somePart(type, ({ kind }) => kind === "unknown");

/** Joins an inferred result with a run's. What stands for a parameter is left to type variables. */
export function withRecordedResult(
  inferred: Type,
  scope: FunctionScope,
  evaluator: Evaluator,
): Type {
  if (!evaluator.runs.callsOf(scope)) return inferred;
  const isHandedBack = somePart(inferred, (part) => part.kind === "unknown" && !!part.parameter);
  const type = isHandedBack ? inferred : recordedResult(inferred, scope, evaluator);
  return evaluator.runs.noting(scope.signature, inferred, type);
}

export function recordedResult(inferred: Type, scope: FunctionScope, evaluator: Evaluator): Type {
  const { body } = scope.signature;
  const observed = !body?.isPlaceholder && evaluator.runs.callsOf(scope);
  // What a descriptor gives depends on where it is put.
  if (!observed || scope.name === "__get__") return inferred;
  const seen = observed.calls.map(({ result }) => result).filter((each) => each !== NEVER);
  if (body?.isGenerator) {
    if (inferred.kind !== "instance" || !inferred.args[0]) return inferred;
    const item = joined(inferred.args[0], seen, observed.isCurrent, evaluator);
    return instanceOf(inferred.of, inferred.args.with(0, item));
  }
  if (!hasUnknown(inferred)) {
    const isPromised =
      scope.owner && (dunderResult(scope.name) || inheritedResult(UNKNOWN, scope, evaluator));
    return joined(inferred, seen, observed.isCurrent && !isPromised, evaluator);
  }
  // A run may have missed some of the ways out.
  const exits = unionOf(exitTypes(scope, evaluator));
  const isWhole = !hasUnknown(exits) && seen.every((each) => mayHaveBeen(each, exits, evaluator));
  if (isWhole && (seen.length === 0 || kindsIn(covering([exits], evaluator)) > 1)) return inferred;
  const type = filledIn(
    isWhole ? evaluator.join([exits]) : unionOf([inferred, exits]),
    seen,
    evaluator,
  );
  // A union would make callers test for what they know from their own arguments. Siblings share an API.
  const options = membersOf(withoutNone(type));
  const areSiblings =
    options.every((each) => each.kind === "instance" && !each.of.module.isLibrary) &&
    kindsIn(covering(options, evaluator)) === 1;
  return !hasUnknown(type) && (options.length === 1 || areSiblings) ? type : inferred;
}

/** What each `return` gives, as far as the source shows, and `None` if the body can run off its end. */
export function exitTypes(scope: FunctionScope, evaluator: Evaluator): Type[] {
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
  const seen = evaluator.runs.valuesOf(found);
  if (seen.length === 0) return inferred;
  const owner = evaluator.hierarchy.ownerOf(found);
  const isPromised =
    owner && inheritedVariable(owner, found.declaration.name, evaluator)?.isWritten;
  const isCurrent = !isPromised && evaluator.runs.isCurrent(found);
  return evaluator.runs.noting(
    found.declaration,
    inferred,
    joined(inferred, seen, isCurrent, evaluator),
  );
}

/** An inference that a run of the same code contradicts was no certain one, and gives way. */
function joined(
  inferred: Type,
  seen: readonly Type[],
  mayRefute: boolean,
  evaluator: Evaluator,
): Type {
  const others =
    mayRefute && inferred !== NEVER && !inferred.key.includes(" self")
      ? seen.flatMap(membersOf).filter((each) => !mayHaveBeen(each, inferred, evaluator))
      : [];
  const filled = isOpen(inferred) ? filledIn(inferred, seen, evaluator) : inferred;
  if (others.length === 0) return filled;
  return others.every((each) => each === NONE_TYPE)
    ? optionalOf(filled)
    : filledIn(unionOf([inferred, UNKNOWN]), seen, evaluator);
}
