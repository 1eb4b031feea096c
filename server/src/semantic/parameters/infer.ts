import type { Parameter } from "../../model/declaration";
import { isPrivate } from "../../model/names";
import { nodesAround, nodesOf } from "../../syntax/walk";
import type { Evaluator } from "../evaluator";
import { convertsParameter } from "../flow/wrappers";
import { Frame } from "../inference/frame";
import { inheritedParameter } from "../inference/inherited";
import type { FunctionScope } from "../inference/scope";
import { dunderParameter } from "../special-methods";
import { mayPass } from "../types/assignability";
import { classIdOf } from "../types/members";
import { isNumber } from "../types/operators";
import {
  ANY_TYPE,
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
import { filterUnion, optionalOf, unionOf, widened, withoutNone } from "../types/unions";
import { describedType, type Observation, passedByCallers, passedInExamples } from "./callers";
import { type Clause, type Demand, type Evidence, isSentinel } from "./evidence";
import { type Choice, settle } from "./settling";
import { generalized } from "./shapes";
import { gatherEvidence } from "./uses";

export interface InferredParameter {
  /**
   * Unknown when nothing is shown, and `Any` when the body takes more than can be named. An unknown
   * type with a bound is written as that bound.
   */
  type: Type;
  why?: Clause | string;
  /** Likely, and not sure enough to write. It is looked for only on request. */
  suggestion?: Type;
  /** The body does nothing with it but hand it on or back. */
  isUnconstrained?: boolean;
  /** What a recorded run adds. For an unconstrained one it is not in `type`, since a type variable is better. */
  recorded?: Type;
}

/** The type of a parameter that has no annotation: between what the body demands and what it is seen to get. */
export function inferParameter(
  scope: FunctionScope,
  parameter: Parameter,
  evaluator: Evaluator,
  suggests = false,
): InferredParameter {
  const position = scope.signature.parameters.indexOf(parameter);
  if (parameter.kind === "args" || parameter.kind === "kwargs") return { type: UNKNOWN };
  const given =
    scope.owner && parameter.kind !== "keyword-only" && dunderParameter(scope.name, position);
  if (given) return { type: evaluator.annotations.typeOf(given), why: "the interpreter passes it" };
  // What it takes depends on the attribute.
  if (scope.owner && scope.name === "__setattr__") return { type: UNKNOWN };
  const conversions = evaluator.conversionsOf(scope.signature);
  if (convertsParameter(conversions, parameter.name, position)) return { type: ANY_TYPE };

  const frame = new Frame(scope, evaluator.shallow);
  const evidence = gatherEvidence(parameter, frame, evaluator);
  const node = frame.index.definition?.parameters.find(
    ({ name }) => name.id === parameter.name,
  )?.default;
  const initial = node ? widened(frame.typeOf(node)) : NEVER;
  const isOptional = evidence.allowsNone || hasNone(initial);
  const finish = (type: Type): Type => (isOptional ? optionalOf(type) : type);

  const inherited = inheritedParameter(parameter, scope, evaluator);
  if (
    inherited &&
    mayPass(withoutNone(initial), inherited.type, evaluator) &&
    (inherited.isWritten || agreesWith(inherited.type, evidence, evaluator))
  )
    return { type: hasNone(initial) ? optionalOf(inherited.type) : inherited.type, why: INHERITED };

  const defaults = filterUnion(initial, isSample);
  // Where `None` will not do to mark a missing value, it is one that callers pass.
  evidence.isOpen ||= isSentinel(initial) && !isInstance(initial, "builtins.object");
  if (defaults !== NEVER)
    evidence.samples.unshift({
      type: defaults,
      clause: node && { text: "of its default", scope, node },
    });
  const choice = choose(evidence, { scope, parameter, evaluator }, suggests);
  if (!choice.sure) {
    const takesMore =
      evidence.isAlsoFlag || evidence.isOpen || evidence.tested.length > 0 || choice.isContradicted;
    const isUnconstrained =
      !takesMore && !isOptional && evidence.demands.length + evidence.samples.length === 0;
    const suggestion = choice.likely && finish(choice.likely.type);
    return {
      type: finish(takesMore ? ANY_TYPE : UNKNOWN),
      suggestion,
      why: choice.likely?.why,
      isUnconstrained,
    };
  }
  const { why, isLoose } = choice.sure;
  const bool = evaluator.annotations.instance("bool");
  const chosen =
    evidence.isAlsoFlag && !mayPass(bool, choice.sure.type, evaluator)
      ? unionOf([bool, choice.sure.type])
      : choice.sure.type;
  // `if not text:` is there for `None` as often as for an empty text.
  const isGuarded =
    evidence.isTestedForTruth &&
    !node &&
    isGuardedByTruth(parameter, frame) &&
    membersOf(chosen).every((each) => !isNumber(each));
  const type = isGuarded ? optionalOf(chosen) : chosen;
  const present = withoutNone(type);
  const written = isLoose ? boundedBy(present) : present;
  return { type: present === type ? finish(written) : optionalOf(written), why };
}

/** Whether `None` would get past every use, since each comes after a test of its truth. */
function isGuardedByTruth({ name }: Parameter, { index }: Frame): boolean {
  const [first] = index.uses.get(name) ?? [];
  const around = first ? nodesAround(nodesOf(first.statement), first.node.start, first.node) : [];
  const isTest = around
    .slice(0, -1)
    .every(
      (each) =>
        each.kind === "conditional" ||
        (each.kind === "operation" && /^(not|and|or)$/.test(each.operator)),
    );
  const isRefused = index.exits.refusals.some(({ arm }) => arm?.test === around[0]);
  return isTest && !isRefused && first?.statement.kind !== "assert";
}

export const INHERITED = "the method that it overrides takes it";

export const isSample = (type: Type): boolean =>
  (type.kind === "instance" && !isSentinel(type)) || type.kind === "class";

function agreesWith(
  type: Type,
  { tested, isOpen, demands }: Evidence,
  evaluator: Evaluator,
): boolean {
  if (isOpen || !tested.every((each) => mayPass(each.type, type, evaluator))) return false;
  return membersOf(withoutNone(type)).some((each) => demands.every(({ accepts }) => accepts(each)));
}

interface Subject {
  scope: FunctionScope;
  parameter: Parameter;
  evaluator: Evaluator;
}

function choose(
  evidence: Evidence,
  subject: Subject,
  suggests: boolean,
): { sure?: Choice; likely?: Choice; isContradicted?: boolean } {
  const { scope, parameter } = subject;
  const evaluator = subject.evaluator.shallow;
  const own = evidence.isOpen ? undefined : settle(evidence, evaluator);
  const described = describedType(scope, parameter, evaluator);
  const mayBeSure =
    !evidence.isOpen &&
    evidence.tested.length === 0 &&
    (isPrivate(scope.name) || described || evidence.demands.some(({ need }) => need !== "pass"));
  if (!own && !mayBeSure && !suggests) return {};
  const passed = passedByCallers(scope, parameter, subject.evaluator);
  const isPlain = evaluator.neighbours.hasPlainOperators(scope.module);
  const examples = isPlain ? passedInExamples(scope, parameter, evaluator) : [];
  const observed: Observation[] = [
    ...passed,
    ...examples,
    ...(described ? [{ type: described }] : []),
  ];
  const seen = observed
    .flatMap(({ type }) => membersOf(type))
    .filter(
      (each) =>
        each === NONE_TYPE ||
        isSample(each) ||
        each.kind === "callable" ||
        each.kind === "function",
    );
  const others = seen.filter((each) => each !== NONE_TYPE);
  const withNone = (type: Type): Type => (seen.includes(NONE_TYPE) ? optionalOf(type) : type);
  const fits = (type: Type): boolean => evidence.demands.every(({ accepts }) => accepts(type));

  if (own) {
    const more = others.filter((each) => !mayPass(each, own.type, evaluator));
    if (more.length === 0) {
      const isWhole =
        own.type.key === "builtins.float" &&
        own.isLoose &&
        others.length > 0 &&
        !passed.some(({ type }) => hasUnknown(type)) &&
        others.every((each) => isInstance(each, "builtins.int"));
      const narrower =
        own.isLoose && others.length > 0 && isTextOfOneKind(own.type, others)
          ? others[0]
          : undefined;
      if (isWhole || narrower) return { sure: { type: withNone(others[0] as Type), why: own.why } };
      return { sure: { ...own, type: withNone(own.type) } };
    }
    const wider = evaluator.join([
      own.type,
      ...more.map((each) => generalized(each, evidence, evaluator)),
    ]);
    const isWritable =
      more.every((each) => isSample(each) && fits(each)) &&
      !hasUnknown(wider) &&
      membersOf(wider).length <= 3;
    return isWritable
      ? { sure: { type: withNone(wider), why: own.why } }
      : { isContradicted: true };
  }
  if (others.length === 0 || !others.every(isSample)) return {};
  const all = [...others, ...evidence.samples.map(({ type }) => widened(type))];
  const type = evaluator.join(
    all.map((each) => generalized(each, evidence, evaluator, described !== undefined)),
  );
  if (hasUnknown(type) || !membersOf(type).every(fits)) return {};
  const why =
    passed.find((each) => !hasUnknown(each.type))?.clause ??
    (described ? "the docstring says so" : "an example passes it");
  const likely = { type: withNone(type), why };
  if (evidence.isOpen || evidence.tested.length > 0) return { likely };
  const isSettled =
    isPrivate(scope.name) && passed.length > 0 && !passed.some((each) => hasUnknown(each.type));
  // Being handed on or put into a table says too little: nearly anything can be.
  const isTelling = ({ need, isMember }: Demand): boolean =>
    isMember ||
    /^(operate|count|call)$/.test(need) ||
    (need !== "pass" && /^typing\./.test(classIdOf(type)));
  const isConfirmed =
    evidence.demands.some(isTelling) || (described !== undefined && others.length > 1);
  const isSafe = isPlain || !membersOf(type).some(isNumber);
  return isSettled || (isConfirmed && isSafe && membersOf(type).length === 1)
    ? { sure: likely }
    : { likely };
}

const isTextOfOneKind = (bound: Type, seen: readonly Type[]): boolean =>
  bound.key === "{builtins.str,builtins.bytes}" && seen.every((each) => each.key === seen[0]?.key);
