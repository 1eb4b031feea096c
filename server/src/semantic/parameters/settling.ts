import { isPrivate } from "../../model/names";
import type { Evaluator } from "../evaluator";
import { mayPass } from "../types/assignability";
import { classIdOf } from "../types/members";
import { isNumber } from "../types/operators";
import { hasUnknown, isInstance, membersOf, NEVER, type Type } from "../types/type";
import { mapUnion, optionalOf, unionOf, widened } from "../types/unions";
import { type Clause, type Demand, type Evidence, isOnEveryPath } from "./evidence";
import { asWritten, generalized, shapeOf } from "./shapes";

// What the uses of a value amount to, before any caller is asked.

export interface Choice {
  type: Type;
  why?: Clause | string;
  /** It is an upper bound only, and says too little of the value to compute with. */
  isLoose?: boolean;
}

/** The type that the body alone shows, without `None`. */
export function settle(evidence: Evidence, evaluator: Evaluator): Choice | undefined {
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
