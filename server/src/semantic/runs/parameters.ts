import type { Parameter } from "../../model/declaration";
import type { Evaluator } from "../evaluator";
import { Frame } from "../inference/frame";
import type { FunctionScope } from "../inference/scope";
import type { Evidence } from "../parameters/evidence";
import { type InferredParameter, isSample } from "../parameters/infer";
import { asWritten, generalized } from "../parameters/shapes";
import { gatherEvidence } from "../parameters/uses";
import { mayPass } from "../types/assignability";
import {
  boundedBy,
  hasNone,
  hasUnknown,
  isInstance,
  membersOf,
  NEVER,
  NONE_TYPE,
  type Type,
  UNKNOWN,
} from "../types/type";
import { mapUnion, optionalOf, unionOf, widened, withoutNone } from "../types/unions";
import { basesOf, covering, filledIn, kindsIn } from "./covering";
import type { Given } from "./runs";

/** What a run passed is the least that a parameter takes, and what its body demands the most. */
export function withRecordedParameter(
  inferred: InferredParameter,
  scope: FunctionScope,
  parameter: Parameter,
  evaluator: Evaluator,
): InferredParameter {
  const observed = evaluator.runs.callsOf(scope);
  if (!observed) return inferred;
  const given = observed.calls.flatMap((call) => call.arguments.get(parameter.name) ?? []);
  const seen = membersOf(unionOf(given.filter(isPassable).map(({ type }) => type)));
  const values = seen.filter((each) => each !== NONE_TYPE);
  const evidence = seen.length > 0 && evidenceFor(scope, parameter, evaluator);
  if (!evidence) return inferred;

  const present = withoutNone(inferred.type);
  const bound = present.kind === "unknown" ? present.bound : present;
  const fits = (type: Type): boolean =>
    evidence.demands.every(({ accepts }) => accepts(type)) &&
    mayPass(type, bound ?? UNKNOWN, evaluator);
  if (!observed.isCurrent && !values.every(fits)) return inferred;

  const isOptional =
    hasNone(inferred.type) ||
    (seen.includes(NONE_TYPE) && !mayPass(NONE_TYPE, bound ?? NEVER, evaluator));
  const finish = (type: Type): Type => (isOptional ? optionalOf(type) : type);
  if (bound && bound !== NEVER) {
    const type = widenedTo(bound, values, evidence, evaluator);
    if (type.key === bound.key && isOptional === hasNone(inferred.type)) return inferred;
    if (hasUnknown(type)) return { type: finish(UNKNOWN) };
    return { type: finish(present === bound ? type : boundedBy(type)), recorded: finish(type) };
  }
  const type = between(values, observed.count, evidence, evaluator);
  // Joining may have taken one container's items for those of another.
  if (hasUnknown(type) || !values.every((each) => mayPass(each, type, evaluator))) return inferred;
  return inferred.isUnconstrained
    ? { ...inferred, recorded: finish(type) }
    : { type: finish(type), recorded: finish(type) };
}

/** A default that is no plain value may be a marker, which callers never pass. */
const isPassable = ({ type, isDefault }: Given): boolean =>
  !isDefault || type.kind !== "instance" || (type.of.module.isLibrary === true && isSample(type));

/** For `*args` that of its items, if the body does more with them than hand them on. */
export function evidenceFor(
  scope: FunctionScope,
  parameter: Parameter,
  evaluator: Evaluator,
): Evidence | undefined {
  if (parameter.kind === "kwargs") return undefined;
  const evidence = gatherEvidence(parameter, new Frame(scope, evaluator.shallow), evaluator);
  if (parameter.kind !== "args") return evidence;
  const [inner, other] = evidence.demands.flatMap(
    ({ need, inner }) => (need === "iterate" && inner?.()) || [],
  );
  return inner?.demands.length && !other && evidence.escapes.length === 0 ? inner : undefined;
}

/** The type that the body shows, with its gaps filled, and with whatever else it was seen to take. */
function widenedTo(
  bound: Type,
  values: readonly Type[],
  evidence: Evidence,
  evaluator: Evaluator,
): Type {
  const usesItems = evidence.demands.some(({ inner }) => inner?.().demands.length);
  const filled = usesItems ? filledIn(bound, values, evaluator) : bound;
  const others = values.filter((each) => !mayPass(each, bound, evaluator));
  if (others.length === 0) return filled;
  const isBound = evidence.demands.some((each) => each.bound);
  if (!isBound && areExamples([...membersOf(filled), ...others], evidence, evaluator))
    return UNKNOWN;
  const wider = widest(covering([filled, ...others], evaluator), evidence, evaluator);
  return evidence.isOpen && kindsIn(wider) > 1 ? UNKNOWN : wider;
}

/** So many calls with one kind of value make it unlikely that callers pass another. */
const MANY_CALLS = 8;

/** A type for a parameter of which the body alone shows none. */
function between(
  values: readonly Type[],
  calls: number,
  evidence: Evidence,
  evaluator: Evaluator,
): Type {
  const { demands, samples, tested, escapes, isOpen, isClosed, isAlsoFlag } = evidence;
  if (values.length === 0 || values.some((each) => isInstance(each, "builtins.object")))
    return UNKNOWN;
  const classes = tested.map(({ type }) => type);
  const known = [...values, ...samples.map(({ type }) => widened(type))];
  const flag = isAlsoFlag ? [evaluator.annotations.instance("bool")] : [];
  const whole = covering([...known, ...classes, ...flag], evaluator);
  const isSettled = calls >= MANY_CALLS && kindsIn(whole) === 1;
  // A body that asks what a value can do takes more classes than a run shows.
  if (isOpen && (!isSettled || evidence.isHandedToOpen)) return UNKNOWN;
  // No run took the way that is left for all other classes.
  const hasOtherWay = !isClosed && demands.length + escapes.length > 0;
  if (
    hasOtherWay &&
    values.every((each) => isTested(each, evidence, evaluator)) &&
    !(isSettled && demands.length === 0)
  )
    return UNKNOWN;
  return areExamples(known, evidence, evaluator) ? UNKNOWN : widest(whole, evidence, evaluator);
}

/** Unrelated things stand for anything, unless the body tests for them or does what only they allow. */
function areExamples(types: readonly Type[], evidence: Evidence, evaluator: Evaluator): boolean {
  const untested = covering(
    types.filter((each) => !isTested(each, evidence, evaluator)),
    evaluator,
  );
  const own = membersOf(untested).filter(
    (each) => each.kind === "instance" && !each.of.module.isLibrary,
  );
  return (
    kindsIn(untested) > 1 &&
    (own.length > 1 || evidence.demands.every(({ need }) => need === "pass"))
  );
}

const isTested = (type: Type, { tested }: Evidence, evaluator: Evaluator): boolean =>
  tested.some((each) => mayPass(type, each.type, evaluator));

/** Each class gives way to the widest type that the body can use as it used that class. */
function widest(seen: Type, evidence: Evidence, evaluator: Evaluator): Type {
  const wide = mapUnion(seen, (type) => {
    // A value that got past a demand which it fails went another way.
    const demands = evidence.demands.filter(({ accepts }) => accepts(type));
    const wider = generalized(type, { ...evidence, demands }, evaluator, true);
    if (wider.kind !== "instance" || !wider.of.module.isLibrary || wider.args.length > 0)
      return wider;
    const bases = basesOf(wider.of, evaluator).map((each) =>
      evaluator.annotations.unspecialized(each),
    );
    return bases.findLast((base) => demands.every(({ accepts }) => accepts(base))) ?? wider;
  });
  return hasUnknown(wide) ? UNKNOWN : evaluator.join([asWritten(wide, evaluator)]);
}
