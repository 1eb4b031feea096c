import type { Parameter, Signature } from "../../model/declaration";
import { sameExpression } from "../../model/expression";
import { hasDecorator } from "../../model/walk";
import type { Evaluator } from "../evaluator";
import { SELF_VARIABLE } from "./annotations";
import { Solution } from "./assignability";
import { construct } from "./constructors";
import { attributeOf, bindingsFor } from "./members";
import {
  ANY_TYPE,
  type FunctionType,
  instanceOf,
  membersOf,
  NONE_TYPE,
  type Type,
  UNKNOWN,
  variableOf,
} from "./type";
import { mapType, widened } from "./unions";

/** One argument. Its type is worked out only when the result depends on it. */
export interface Passed {
  keyword?: string;
  star?: "*" | "**";
  type(): Type;
  /** How many calls deep the caller is being evaluated for particular arguments. */
  depth?: number;
}

export const passing = (type: Type): Passed => ({ type: () => type });

/** One overload that accepts a call. */
export interface Match {
  signature: Signature;
  solution: Solution;
  /** What takes each argument. */
  parameters: (Parameter | undefined)[];
  /** Puts the receiver's types into one that the signature writes, and frees its other variables. */
  specialize(type: Type): Type;
  /** The arguments that passed only for want of types. */
  doubted: number[];
}

/** Nothing when the callee surely refuses these arguments. */
export function callResult(
  callee: Type,
  args: readonly Passed[],
  evaluator: Evaluator,
): Type | undefined {
  switch (callee.kind) {
    case "function":
      return functionResult(callee, args, evaluator);
    case "class":
      return construct(callee.instance, args, evaluator);
    case "callable":
      return callee.result;
    case "never":
      return callee;
    case "none":
    case "module":
      return undefined;
    case "union": {
      const results = callee.members.flatMap((each) => callResult(each, args, evaluator) ?? []);
      return results.length > 0 ? evaluator.join(results) : undefined;
    }
    case "instance": {
      const method = attributeOf(callee, "__call__", evaluator, false);
      return method?.kind === "function"
        ? functionResult(method, args, evaluator)
        : method && UNKNOWN;
    }
    default:
      return UNKNOWN;
  }
}

/** Calls one of the methods that Python's own operations use. */
export function callSpecial(
  receiver: Type,
  name: string,
  args: readonly Type[],
  evaluator: Evaluator,
): Type | undefined {
  const results = membersOf(receiver).flatMap((each) => {
    const method = attributeOf(each, name, evaluator, false);
    return (method && callResult(method, args.map(passing), evaluator)) ?? [];
  });
  return results.length > 0 || receiver.kind === "never" ? evaluator.join(results) : undefined;
}

function functionResult(
  callee: FunctionType,
  args: readonly Passed[],
  evaluator: Evaluator,
): Type | undefined {
  const { signatures } = callee.found.declaration;
  const [only] = signatures;
  if (!only) return UNKNOWN;
  if (signatures.length > 1 || callee.found.module.isLibrary)
    return overloadedResult(callee, args, evaluator);
  const result = givenResult(callee, only, args, evaluator);
  if (!/[~?]| self/.test(result.key)) return result;
  const match = matchSignature(callee, only, args, evaluator, result.key.includes("~"));
  return match ? resultOf(match, result, args, evaluator) : UNKNOWN;
}

function overloadedResult(
  callee: FunctionType,
  args: readonly Passed[],
  evaluator: Evaluator,
): Type | undefined {
  const results = matchOverloads(callee, args, evaluator).map((match) =>
    resultOf(match, givenResult(callee, match.signature, args, evaluator), args, evaluator),
  );
  if (results.length > 0) return results.reduce(agreed);
  // Each member of a union may have an overload of its own.
  const at = args.findIndex((each) => !each.star && each.type().kind === "union");
  const arg = args[at];
  const options = arg ? membersOf(arg.type()) : [];
  const parts = options.map((type) =>
    overloadedResult(callee, args.with(at, { ...arg, type: () => type }), evaluator),
  );
  const accepted = parts.filter((part) => part !== undefined);
  const isWhole = parts.every((part, index) => part || options[index] === NONE_TYPE);
  return isWhole && accepted.length > 0 ? evaluator.join(accepted) : undefined;
}

/** What is sure when unknown arguments leave the choice between two overloads open. */
export function agreed(left: Type, right: Type): Type {
  if (left.key === right.key) return left;
  if (left.kind === "never" || right.kind === "never") return left.kind === "never" ? right : left;
  if (left.kind !== "instance" || right.kind !== "instance" || left.of !== right.of) return UNKNOWN;
  return instanceOf(
    left.of,
    left.args.map((arg, at) => agreed(arg, right.args[at] ?? UNKNOWN)),
  );
}

/** The first overload that accepts the call, and before it those that do only for want of types. */
export function matchOverloads(
  callee: FunctionType,
  args: readonly Passed[],
  evaluator: Evaluator,
): Match[] {
  const matches: Match[] = [];
  for (const signature of callee.found.declaration.signatures) {
    const match = matchSignature(callee, signature, args, evaluator, true);
    if (match && !matches.some((earlier) => takesTheSame(earlier, match))) matches.push(match);
    if (match && !match.solution.isDoubtful) break;
  }
  return matches;
}

/** Whatever the unknown arguments are, the earlier overload takes them if the later one does. */
function takesTheSame({ doubted, parameters }: Match, later: Match): boolean {
  return (
    doubted.length > 0 &&
    doubted.every((at) => {
      const [one, other] = [parameters[at]?.annotation, later.parameters[at]?.annotation];
      return one && other && sameExpression(one.type, other.type);
    })
  );
}

function matchSignature(
  callee: FunctionType,
  signature: Signature,
  args: readonly Passed[],
  evaluator: Evaluator,
  checksTypes: boolean,
): Match | undefined {
  const { owner, isBound, found } = callee;
  const [first] = signature.parameters;
  const isFilled = isBound && first?.kind !== "args";
  const parameters = pairArguments(signature.parameters, args, isFilled ? 1 : 0);
  if (!parameters) return undefined;
  let bindings: Map<string, Type> | undefined;
  const specialize = (type: Type): Type =>
    mapType(type, (part) => {
      const isSelf = part.kind === "instance" && part.mark === "self";
      if (part.kind !== "variable" && !isSelf) return /~| self/.test(part.key) ? undefined : part;
      // Called through its class, a method has its receiver among the arguments.
      const takesReceiver = !isBound && owner && !hasDecorator(signature, "builtins.staticmethod");
      const isPassed = takesReceiver || found.declaration.name === "__new__";
      bindings ??= bindingsFor(
        owner,
        isPassed && !isBound ? args[0]?.type() : callee.receiver,
        evaluator,
      );
      if (part.kind !== "variable") return bindings.get(SELF_VARIABLE.key);
      return bindings.get(part.key) ?? variableOf(part.name, true);
    });
  const solution = new Solution(evaluator);
  const accepts = (parameter: Parameter | undefined, given: () => Type): boolean => {
    const wanted = parameter?.annotation && evaluator.annotations.typeOf(parameter.annotation.type);
    const takesAll = !wanted || wanted.kind === "unknown" || wanted.key === "builtins.object";
    return takesAll || solution.assign(given(), specialize(wanted));
  };
  const match: Match = { signature, solution, parameters, specialize, doubted: [] };
  if (checksTypes && isFilled && !accepts(first, () => callee.receiver ?? UNKNOWN))
    return undefined;
  // No argument has this position, so no later overload is ruled out.
  if (solution.isDoubtful || args.some(({ star }) => star)) match.doubted.push(-1);
  for (const [at, arg] of checksTypes ? args.entries() : []) {
    solution.isDoubtful = false;
    if (!accepts(parameters[at], arg.star ? () => UNKNOWN : arg.type)) return undefined;
    if (solution.isDoubtful) match.doubted.push(at);
  }
  solution.isDoubtful = match.doubted.length > 0;
  return match;
}

/** The parameter that takes each argument. Nothing when their number or a keyword is wrong. */
export function pairArguments(
  parameters: readonly Parameter[],
  args: readonly Pick<Passed, "keyword" | "star">[],
  filled: number,
): (Parameter | undefined)[] | undefined {
  const paired: (Parameter | undefined)[] = [];
  let position = filled;
  let isSpread = false;
  for (const { keyword, star } of args) {
    let parameter: Parameter | undefined;
    if (star) {
      isSpread = true;
      parameter = parameters.find(({ kind }) => kind === (star === "*" ? "args" : "kwargs"));
    } else if (keyword) {
      parameter =
        parameters.find(
          ({ name, kind }) => name === keyword && (kind === "ordinary" || kind === "keyword-only"),
        ) ?? parameters.find(({ kind }) => kind === "kwargs");
      if (!parameter || (parameter.kind !== "kwargs" && paired.includes(parameter)))
        return undefined;
    } else if (!isSpread) {
      parameter = parameters[position];
      if (!parameter || parameter.kind === "keyword-only" || parameter.kind === "kwargs")
        return undefined;
      if (parameter.kind !== "args") position += 1;
    }
    paired.push(parameter);
  }
  const isMissing = (parameter: Parameter, at: number): boolean =>
    at >= filled &&
    !parameter.default &&
    parameter.kind !== "args" &&
    parameter.kind !== "kwargs" &&
    !paired.includes(parameter);
  return isSpread || !parameters.some(isMissing) ? paired : undefined;
}

/** What a call gives, before the arguments and the receiver are put in. */
function givenResult(
  callee: FunctionType,
  signature: Signature,
  args: readonly Passed[],
  evaluator: Evaluator,
): Type {
  const { annotations } = evaluator;
  const isContext = hasDecorator(signature, "contextlib.contextmanager");
  if (!isContext && !evaluator.keepsResult(signature)) return UNKNOWN;
  const scope = evaluator.bodies.scopeOf(signature, callee.found, callee.owner);
  const result = evaluator.resultFor(scope, args, callee.isBound);
  if (isContext) {
    const item = (result.kind === "instance" && result.args[0]) || UNKNOWN;
    return annotations.instance("contextlib.AbstractContextManager", item, UNKNOWN);
  }
  return signature.isAsync
    ? annotations.instance("typing.Coroutine", ANY_TYPE, ANY_TYPE, result)
    : result;
}

function resultOf(
  { solution, specialize, signature, parameters }: Match,
  given: Type,
  args: readonly Passed[],
  evaluator: Evaluator,
): Type {
  const result = solution.apply(specialize(given));
  if (!given.key.includes("?")) return result;
  const passedFor = (name: string): Type => {
    const at = parameters.findIndex((each) => each?.name === name);
    const initial = signature.parameters.find((each) => each.name === name)?.default;
    if (args.some(({ star }) => star)) return UNKNOWN;
    return widened(
      args[at]?.type() ?? (initial && evaluator.annotations.literal(initial)) ?? UNKNOWN,
    );
  };
  // The receiver's own types may stand for the caller's parameters, so they go in last.
  const filled = mapType(given, (part) =>
    part.kind === "unknown" && part.parameter
      ? variableOf({ kind: "name", module: "?", name: part.parameter })
      : undefined,
  );
  return evaluator.join([
    mapType(specialize(filled), (part) => {
      if (part.kind !== "variable" || !part.isFree) return undefined;
      return part.name.module === "?" ? passedFor(part.name.name) : solution.apply(part);
    }),
  ]);
}
