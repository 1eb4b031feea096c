import type { Parameter } from "../../model/declaration";
import type { Evaluator } from "../evaluator";
import { Frame } from "../inference/frame";
import type { FunctionScope } from "../inference/scope";
import type { Evidence } from "../parameters/evidence";
import { type InferredParameter, isSample } from "../parameters/infer";
import { generalized } from "../parameters/shapes";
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
import { optionalOf, unionOf, widened, withoutNone } from "../types/unions";
import { covering, filledIn } from "./covering";

/** What a run passed is the least that a parameter takes, and what its body demands the most. */
export function withRecordedParameter(
  inferred: InferredParameter,
  scope: FunctionScope,
  parameter: Parameter,
  evaluator: Evaluator,
): InferredParameter {
  const observed = evaluator.runs.callsOf(scope);
  if (!observed || parameter.kind === "args" || parameter.kind === "kwargs") return inferred;
  const given = observed.calls.flatMap((call) => call.arguments.get(parameter.name) ?? []);
  // A default that is no plain value may be a marker, which callers never pass.
  const isReal = ({ type, isDefault }: (typeof given)[number]): boolean =>
    !isDefault ||
    type === NONE_TYPE ||
    (type.kind === "instance" && type.of.module.isLibrary === true && isSample(type)) ||
    type.kind === "callable" ||
    type.kind === "class";
  const seen = membersOf(unionOf(given.filter(isReal).map(({ type }) => type)));
  const values = seen.filter((each) => each !== NONE_TYPE);
  const evidence = gatherEvidence(parameter, new Frame(scope, evaluator.shallow), evaluator);
  const fits = (type: Type): boolean => evidence.demands.every(({ accepts }) => accepts(type));
  if (seen.length === 0 || (!observed.isCurrent && !values.every(fits))) return inferred;

  const present = withoutNone(inferred.type);
  const bound = present.kind === "unknown" ? present.bound : present;
  const isOptional = hasNone(inferred.type) || seen.includes(NONE_TYPE);
  const finish = (type: Type): Type => (isOptional ? optionalOf(type) : type);
  if (bound && bound !== NEVER) {
    if (!observed.isCurrent && !values.every((each) => mayPass(each, bound, evaluator)))
      return inferred;
    const type = widenedTo(bound, values, evidence, evaluator);
    const isSame =
      type.key === bound.key &&
      (isOptional === hasNone(inferred.type) || mayPass(NONE_TYPE, bound, evaluator));
    if (isSame) return inferred;
    if (hasUnknown(type)) return { type: finish(UNKNOWN) };
    return {
      ...inferred,
      type: finish(present === bound ? type : boundedBy(type)),
      why: undefined,
      recorded: finish(type),
    };
  }
  const type = values.length > 0 ? between(values, evidence, evaluator) : UNKNOWN;
  if (hasUnknown(type)) return inferred;
  if (inferred.isUnconstrained) return { ...inferred, recorded: finish(type) };
  return { type: finish(type), recorded: finish(type) };
}

/** The type that the body shows, with its gaps filled, and with whatever else it was seen to take. */
function widenedTo(
  bound: Type,
  values: readonly Type[],
  evidence: Evidence,
  evaluator: Evaluator,
): Type {
  const others = values.filter((each) => !mayPass(each, bound, evaluator));
  const filled = usesItems(evidence) ? filledIn(bound, values, evaluator) : bound;
  if (others.length === 0) return filled;
  const wider = covering([filled, ...others], evaluator);
  return generalized(wider, evidence, evaluator);
}

const usesItems = ({ demands }: Evidence): boolean =>
  demands.some(({ inner }) => inner?.().demands.length);

/** A type for a parameter of which the body alone shows none. */
function between(values: readonly Type[], evidence: Evidence, evaluator: Evaluator): Type {
  if (values.some((each) => isInstance(each, "builtins.object"))) return UNKNOWN;
  const hinted = [...evidence.samples, ...evidence.tested].map(({ type }) => widened(type));
  const flag = evidence.isAlsoFlag ? [evaluator.annotations.instance("bool")] : [];
  const seen = covering([...values, ...hinted, ...flag], evaluator);
  return evaluator.join([generalized(seen, evidence, evaluator, true)]);
}
