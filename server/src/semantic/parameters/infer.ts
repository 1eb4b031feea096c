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
import { filterUnion, mapUnion, optionalOf, unionOf, widened, withoutNone } from "../types/unions";
import { describedType, type Observation, passedByCallers, passedInExamples } from "./callers";
import { type Clause, type Demand, type Evidence, isOnEveryPath, isSentinel } from "./evidence";
import { asWritten, generalized, shapeOf } from "./shapes";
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

interface Choice {
  type: Type;
  why?: Clause | string;
  /** It is an upper bound only, and says too little of the value to compute with. */
  isLoose?: boolean;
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

/** The type that the body alone shows, without `None`. */
function settle(evidence: Evidence, evaluator: Evaluator): Choice | undefined {
  const { tested, isClosed } = evidence;
  if (tested.length === 0) return settleUntested(evidence, evaluator);
  const classes = tested.map(({ type }) => type);
  const samples = evidence.samples.filter(
    ({ type }) => !classes.some((each) => mayPass(type, each, evaluator)),
  );
  const rest = settleUntested({ ...evidence, samples }, evaluator);
  // What fails the tests is of some other class.
  const isOther = rest && !mayPass(rest.type, unionOf(classes), evaluator);
  if (!isOther && !isClosed) return undefined;
  const type = asWritten(unionOf([...classes, ...(rest ? [rest.type] : [])]), evaluator);
  const isLoose = rest?.isLoose || membersOf(type).length > 3;
  return membersOf(type).length > MOST_ALTERNATIVES
    ? undefined
    : { type, why: tested[0]?.clause, isLoose };
}

const MOST_ALTERNATIVES = 7;

function settleUntested(evidence: Evidence, evaluator: Evaluator): Choice | undefined {
  const { demands, samples, escapes } = evidence;
  const { annotations } = evaluator;
  const fits = (type: Type): boolean => demands.every(({ accepts }) => accepts(type));
  const sampled = evaluator.join(samples.map(({ type }) => widened(type)));
  const isDemanded = isOnEveryPath(evidence);

  const bound = isDemanded || sampled !== NEVER ? commonBound(evidence, evaluator) : undefined;
  if (bound && mayPass(sampled, bound.type, evaluator)) return bound;
  if (sampled !== NEVER) {
    const rest = membersOf(sampled).every(fits)
      ? undefined
      : settleUntested({ ...evidence, samples: [] }, evaluator);
    if (!rest && !membersOf(sampled).some(fits)) return undefined;
    const isMeasure =
      demands.some(({ peer }) => peer?.key === "builtins.float") &&
      isInstance(sampled, "builtins.int");
    const type = evaluator.join([
      isMeasure ? annotations.instance("float") : generalized(sampled, evidence, evaluator),
      rest?.type ?? NEVER,
    ]);
    const isLoose = rest?.isLoose || (escapes.length > 0 && /^typing\./.test(classIdOf(type)));
    return hasUnknown(type) ? undefined : { type, why: samples[0]?.clause, isLoose };
  }
  if (!isDemanded || demands.length === 0) return undefined;

  const peers = demands.filter(({ peer }) => peer && fits(peer));
  const [first] = peers;
  if (first?.peer) {
    const float = annotations.instance("float");
    if (!isNumber(first.peer)) return { type: first.peer, why: first.clause };
    const isWhole = !fits(float) || demands.some(({ need }) => need === "count");
    return isWhole
      ? { type: annotations.instance("int"), why: first.clause }
      : {
          type: float,
          why: first.clause,
          isLoose: !peers.some(({ peer }) => peer?.key === float.key),
        };
  }
  const why = demands[0]?.clause;
  const sibling = privateOwner(demands, evaluator);
  if (sibling && fits(sibling)) return { type: generalized(sibling, evidence, evaluator), why };
  if (demands.some(isSlicedForBuffer) && !fits(annotations.instance("str"))) {
    const type = buffersThat(fits, evaluator);
    if (type !== NEVER) return { type, why, isLoose: type.kind === "union" };
  }
  const mayBeText = demands.some(({ isMember, bound }) => isMember || bound);
  const texts = mayBeText
    ? unionOf(["str", "bytes"].map((name) => annotations.instance(name)).filter(fits))
    : NEVER;
  if (texts !== NEVER && isTextual(evidence))
    return { type: texts, why, isLoose: texts.kind === "union" };
  const shape = shapeOf(demands, (inner) => settleInner(inner, evaluator), evaluator);
  return shape && fits(shape) ? { type: shape, why, isLoose: escapes.length > 0 } : undefined;
}

const buffersThat = (fits: (type: Type) => boolean, { annotations }: Evaluator): Type =>
  unionOf(["bytes", "bytearray", "memoryview"].map((id) => annotations.instance(id)).filter(fits));

const isBuffer = (type: Type): boolean =>
  /^(_collections_abc|typing_extensions)\.Buffer$/.test(classIdOf(type));

const isSlicedForBuffer = ({ need, operands, inner }: Demand): boolean =>
  need === "index" &&
  isInstance(operands?.()[0], "builtins.slice") &&
  !!inner?.().demands.some((each) => takesBuffer(each) || isSlicedForBuffer(each));

const takesBuffer = ({ bound }: Demand): boolean => !!bound?.key.includes("Buffer");

/** A method that reads a private member of its own class from an argument was given one of its kind. */
function privateOwner(
  demands: readonly Demand[],
  { hierarchy, annotations }: Evaluator,
): Type | undefined {
  const used = demands.filter(({ isMember }) => isMember);
  const owner = used.find(({ need }) => isPrivate(need))?.clause.scope.owner;
  return owner && used.every(({ need }) => hierarchy.member(owner, need))
    ? annotations.unspecialized(owner)
    : undefined;
}

function settleInner(evidence: Evidence, evaluator: Evaluator): Type | undefined {
  const choice = evidence.isOpen ? undefined : settle(evidence, evaluator);
  return choice && (evidence.allowsNone ? optionalOf(choice.type) : choice.type);
}

/** One method's name proves nothing. Two uses that only text allows do. */
function isTextual({ demands }: Evidence): boolean {
  const weigh = (all: Evidence["demands"]): number =>
    all.reduce((sum, { isMember, operands, inner, bound, peer }) => {
      const hasText = [...(operands?.() ?? []), bound, peer].some(
        (each) => each && /^builtins\.(str|bytes)$/.test(classIdOf(each)),
      );
      return sum + Number(isMember === true) + Number(hasText) + weigh(inner?.().demands ?? []);
    }, 0);
  const hasBuffer = demands.some(takesBuffer);
  return hasBuffer || (weigh(demands) >= 2 && demands.some(({ isMember }) => isMember));
}

/** What is left of the types that it is handed to, when every use has had its say. */
function commonBound({ demands, escapes }: Evidence, evaluator: Evaluator): Choice | undefined {
  const fits = (type: Type): boolean => demands.every(({ accepts }) => accepts(type));
  // A `Buffer` declares next to nothing, and the usual ones can do more.
  const fitting = (type: Type): Type =>
    fits(type) ? type : isBuffer(type) ? buffersThat(fits, evaluator) : NEVER;
  let best: Choice | undefined;
  for (const { bound, clause } of demands) {
    const left = bound && mapUnion(asWritten(bound, evaluator), fitting);
    if (!left || left === NEVER || isVague(left)) continue;
    if (!best || (mayPass(best.type, left, evaluator) && !mayPass(left, best.type, evaluator)))
      best = { type: left, why: clause };
  }
  if (!best) return undefined;
  const options = membersOf(best.type);
  const isAbstract = (type: Type): boolean =>
    type.kind !== "instance" || /^(typing|_typeshed)/.test(classIdOf(type));
  return {
    ...best,
    isLoose:
      options.length > 2 ||
      (escapes.length > 0 && (options.length > 1 || options.some(isAbstract))),
  };
}

/** Nearly anything has these, so the other uses say more. */
const isVague = (type: Type): boolean =>
  membersOf(type).every(
    (each) =>
      /Hashable|Sized|SupportsDunder|SupportsAbs|SupportsR?Add|^builtins\.object$/.test(
        classIdOf(each),
      ) || each.key === "typing.Iterable[?]",
  );
