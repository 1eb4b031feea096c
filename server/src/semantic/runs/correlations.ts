import { append } from "../../model/collections";
import type { Parameter } from "../../model/declaration";
import type { Evaluator } from "../evaluator";
import type { FunctionScope } from "../inference/scope";
import type { Evidence } from "../parameters/evidence";
import { mayPass } from "../types/assignability";
import { upcast } from "../types/members";
import {
  hasNone,
  hasUnknown,
  instanceOf,
  isInstance,
  membersOf,
  NEVER,
  NONE_TYPE,
  passedFor,
  type Type,
  UNFILLED,
  UNKNOWN,
} from "../types/type";
import { optionalOf, unionOf, withoutNone } from "../types/unions";
import { covering, kindsIn } from "./covering";
import { evidenceFor } from "./parameters";
import { exitTypes, isOpen } from "./results";
import type { Call, Given } from "./runs";

// Results that follow one argument from call to call.

/** Both types hold `passedFor` the parameter, where a type variable goes. */
export interface Generic {
  takes: Type;
  gives: Type;
}

/** The argument, or its items, came back as they were, whatever they were. */
export function genericIn(
  scope: FunctionScope,
  parameter: Parameter,
  evaluator: Evaluator,
): Generic | undefined {
  const result = evaluator.resultOf(scope);
  const pairs = isOpen(result) && !parameter.default ? pairsFor(scope, parameter, evaluator) : [];
  if (pairs.length < 2) return undefined;
  const evidence = evidenceFor(scope, parameter, evaluator) as Evidence;
  const variable = passedFor(parameter.name);
  const taken = evaluator.parameterType(scope, parameter);
  const bound =
    taken.kind === "unknown"
      ? (taken.bound ?? evaluator.explainParameter(scope, parameter).recorded ?? taken)
      : taken;
  const isOptional = hasNone(result) || exitTypes(scope, evaluator).some(hasNone);
  const seenResult = covering(
    pairs.map(({ call }) => call.result).filter((each) => !isOptional || each !== NONE_TYPE),
    evaluator,
  );
  const given = scope.signature.body?.isGenerator
    ? UNKNOWN
    : hasUnknown(result)
      ? seenResult
      : withoutNone(result);
  const others = exitTypes(scope, evaluator)
    .flatMap(membersOf)
    .filter((each) => each !== NONE_TYPE && !isOpen(each));
  if (others.length > 0 && !scope.signature.body?.isGenerator) return undefined;
  for (const from of holesIn(bound, evaluator)) {
    if (
      !takesAnything(
        from.isWhole ? [evidence] : evidence.demands.flatMap(({ inner }) => inner?.() ?? []),
      )
    )
      continue;
    for (const to of holesIn(hasUnknown(result) && !isOpen(given) ? UNKNOWN : given, evaluator)) {
      const shown = pairs
        .filter(({ call }) => !isOptional || call.result !== NONE_TYPE)
        .map(({ argument, call }) => [from.read(argument.type), to.read(call.result)] as const)
        .filter((pair) => !pair.includes(UNFILLED));
      const isSame = shown.every(([left, right]) => !isOpen(left) && left.key === right.key);
      // Two kinds of value may be all that it takes, which overloads say. Items are seldom looked at so.
      const kinds = kindsIn(unionOf(shown.map(([left]) => left)));
      if (!isSame || kinds < (from.isWhole && to.isWhole ? 3 : 2)) continue;
      const gives = to.fill(variable);
      if (result.kind === "instance" && scope.signature.body?.isGenerator)
        return {
          takes: from.fill(variable),
          gives: instanceOf(result.of, result.args.with(0, gives)),
        };
      return { takes: from.fill(variable), gives: isOptional ? optionalOf(gives) : gives };
    }
  }
  return undefined;
}

const takesAnything = (all: readonly Evidence[]): boolean =>
  all.every(({ demands, tested }) => demands.length + tested.length === 0);

/** An unknown part of a type. */
interface Hole {
  isWhole: boolean;
  /** What a value had there. */
  read(value: Type): Type;
  fill(part: Type): Type;
}

function holesIn(type: Type, evaluator: Evaluator): Hole[] {
  if (type.kind === "unknown")
    return [{ isWhole: true, read: (value) => value, fill: (part) => part }];
  if (type.kind !== "instance" || type.items) return [];
  return [...type.args.keys()]
    .filter((at) => type.args[at]?.kind === "unknown")
    .map((at) => ({
      isWhole: false,
      read: (value) =>
        (value.kind === "instance" && upcast(value, type.of, evaluator)?.args[at]) || UNKNOWN,
      fill: (part) => instanceOf(type.of, type.args.with(at, part)),
    }));
}

/** One overload. */
export interface Case {
  takes: Type;
  gives: Type;
  /** The default is among what it takes. */
  hasDefault: boolean;
}

const MOST_CASES = 4;

/**
 * Each thing that the parameter takes was passed, and gave a result of its own. `takes` is the
 * parameter's type. For a flag, the last case is for a `bool` of which the value is not known.
 */
export function casesIn(
  scope: FunctionScope,
  parameter: Parameter,
  takes: Type,
  evaluator: Evaluator,
): Case[] | undefined {
  const pairs = pairsFor(scope, parameter, evaluator);
  const initial = parameter.default && evaluator.annotations.literal(parameter.default, "written");
  const isFlag = isInstance(takes, "builtins.bool") && isInstance(initial, "builtins.bool");
  const flag = (text: string): Type =>
    evaluator.annotations.literal({ kind: "constant", text }, "written") ?? UNKNOWN;
  const options = isFlag ? [flag("False"), flag("True")] : membersOf(takes);
  if (options.length < 2 || options.length > MOST_CASES || (parameter.default && !initial))
    return undefined;
  const results = new Map<Type, Type[]>();
  for (const { argument, call } of pairs) {
    const [option, rival] = options.filter((each) =>
      isFlag
        ? (each.key === initial.key) === argument.isDefault
        : mayPass(argument.type, each, evaluator),
    );
    if (!option || rival) return undefined;
    append(results, option, call.result);
  }
  const exits = exitTypes(scope, evaluator);
  const mayBeNone = exits.some(hasNone) && !pairs.some(({ call }) => call.result === NONE_TYPE);
  const cases = options.map((option): Case => {
    const gives = covering(results.get(option) ?? [UNKNOWN], evaluator);
    const hasDefault = !!initial && mayPass(initial, option, evaluator);
    return { takes: option, gives: mayBeNone ? optionalOf(gives) : gives, hasDefault };
  });
  const all = unionOf(cases.map(({ gives }) => gives));
  const isExact =
    cases.every(({ gives }) => !hasUnknown(gives) && withoutNone(gives).kind !== "union") &&
    new Set(cases.map(({ gives }) => withoutNone(gives).key).filter((key) => key !== NEVER.key))
      .size > 1 &&
    exits.every((each) => mayPass(each, all, evaluator));
  const evidence = evidenceFor(scope, parameter, evaluator) as Evidence;
  // A few calls may agree by chance, so the body must have a way to make them.
  const hasCause =
    (isFlag ? evidence.isTestedForTruth : evidence.tested.length > 0 || evidence.allowsNone) ||
    cases.every(({ takes, gives }) => gives.key.includes(takes.key));
  if (!isExact || !hasCause || !cases.every(({ takes }) => takes.kind !== "unknown"))
    return undefined;
  const ordered = cases.toSorted(
    (left, right) => Number(right.hasDefault) - Number(left.hasDefault),
  );
  return isFlag ? [...ordered, { takes, gives: UNKNOWN, hasDefault: false }] : ordered;
}

/** The calls that show both this argument and a result. */
function pairsFor(
  scope: FunctionScope,
  { name, kind }: Parameter,
  evaluator: Evaluator,
): { argument: Given; call: Call }[] {
  const observed = evaluator.runs.callsOf(scope);
  if (!observed?.isCurrent || kind === "args" || kind === "kwargs") return [];
  return observed.calls.flatMap((call) => {
    const argument = call.arguments.get(name);
    return argument && call.result !== NEVER ? { argument, call } : [];
  });
}
