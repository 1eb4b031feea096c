import { isDunder } from "../../model/names";
import type { CallNode, Node } from "../../syntax/ast";
import { dottedName, forEachNode } from "../../syntax/walk";
import type { Evaluator } from "../evaluator";
import type { Arm, Exits } from "../flow/definition";
import { dunderResult } from "../special-methods";
import { type Passed, pairArguments } from "../types/calls";
import { elementOf } from "../types/operators";
import {
  hasUnknown,
  isInstance,
  membersOf,
  NEVER,
  NONE_TYPE,
  somePart,
  type Type,
  UNKNOWN,
} from "../types/type";
import { widened, withoutFalseChoices, withoutNone, withoutParameters } from "../types/unions";
import { dispatchedResult, isDispatched } from "./dispatch";
import { Frame } from "./frame";
import { hookResult } from "./hooks";
import { inheritedResult } from "./inherited";
import { isReached } from "./narrowing";
import type { FunctionScope } from "./scope";

/** Unknown, and surely not the function that it was given, as a type checker would assume of a decorator. */
export const SOME_CALLABLE: Type = { kind: "unknown", key: "some callable", size: 1 };

/** The result of a function that does not write one. */
export function inferResult(scope: FunctionScope, evaluator: Evaluator): Type {
  const demanded = scope.owner && dunderResult(scope.name);
  if (demanded) return evaluator.annotations.typeOf(demanded);
  if (isDispatched(scope)) {
    const frame = new Frame(scope, evaluator);
    return dispatchedResult(returnedType(frame.index.exits, frame), scope, evaluator);
  }
  const own = bodyResult(scope, evaluator);
  return inheritedResult(own, scope, evaluator) ?? own;
}

export function bodyResult(scope: FunctionScope, evaluator: Evaluator): Type {
  const { body } = scope.signature;
  if (!body || evaluator.conversionsOf(scope.signature).result) return UNKNOWN;
  if (body.isPlaceholder) return hookResult(scope, evaluator);
  const frame = new Frame(scope, evaluator);
  const { exits } = frame.index;
  if (body.isGenerator) return generatorType(exits, frame);
  const type = returnedType(body.alwaysReturns ? { ...exits, ends: [] } : exits, frame);
  if (type === NEVER && isOverridable(exits, frame))
    return scope.given ? UNKNOWN : hookResult(scope, evaluator);
  if (!dependsOnArguments(type, frame)) return withoutFalseChoices(type);
  const isCallable = (each: Type): boolean =>
    each.kind === "instance" && !!evaluator.hierarchy.member(each.of, "__call__");
  return membersOf(type).some(isCallable) ? SOME_CALLABLE : UNKNOWN;
}

/** What the `return`s give, with `None` for running off the end. */
export function returnedType({ returns, ends, yields }: Exits, frame: Frame): Type {
  if (yields.length > 0) return UNKNOWN;
  const types: Type[] = [];
  for (const { value, arm } of returns) {
    if (!isReached(arm, frame)) continue;
    const type = value ? frame.typeOf(value) : NONE_TYPE;
    if (membersOf(type).some((each) => each.kind === "unknown" && !each.parameter)) return UNKNOWN;
    types.push(type);
  }
  const givesValues = returns.some(({ value }) => value);
  for (const { call, arm } of ends) {
    if (!isReached(arm, frame)) continue;
    if (types.includes(NONE_TYPE)) break;
    const goesOn = call ? returnsFrom(call, frame) : true;
    // If that call never returns, the `None` is not real.
    if (goesOn === undefined && givesValues) return UNKNOWN;
    if (goesOn !== false) types.push(NONE_TYPE);
  }
  return widened(frame.evaluator.join(types));
}

/** Whether a call comes back. Nothing when what is called is unknown. */
function returnsFrom(call: CallNode, frame: Frame): boolean | undefined {
  const { evaluator } = frame;
  const callee = frame.typeOf(call.callee);
  if (callee.kind !== "function") return hasUnknown(callee) ? undefined : true;
  const { found, owner } = callee;
  return found.declaration.signatures.some((signature) => {
    const scope = evaluator.bodies.scopeOf(signature, found, owner);
    const mayNot =
      signature.returns ||
      (!signature.isAsync && evaluator.bodies.indexOf(scope).exits.returns.length === 0);
    return !mayNot || evaluator.resultOf(scope) !== NEVER;
  });
}

/** A method that never returns is often there to be replaced, unless it replaces one itself. */
function isOverridable({ returns, refusals }: Exits, { scope, evaluator }: Frame): boolean {
  if (returns.length > 0) return false;
  const isUnfinished = refusals.some(({ exception }) =>
    /^NotImplemented/.test(
      dottedName(exception?.kind === "call" ? exception.callee : exception) ?? "",
    ),
  );
  return (
    isUnfinished || (!!scope.owner && evaluator.neighbours.isOverridden(scope.owner, scope.name))
  );
}

function generatorType(exits: Exits, frame: Frame): Type {
  const { evaluator } = frame;
  const items = exits.yields.map(({ value, isFrom }) => {
    const type = value ? frame.typeOf(value) : NONE_TYPE;
    return isFrom ? (elementOf(type, evaluator) ?? UNKNOWN) : type;
  });
  const joined = items.length > 0 ? widened(evaluator.join(items)) : UNKNOWN;
  const item = dependsOnArguments(joined, frame) ? UNKNOWN : joined;
  const sent = exits.receives ? UNKNOWN : NONE_TYPE;
  if (frame.index.definition?.isAsync)
    return evaluator.annotations.instance("typing.AsyncGenerator", item, sent);
  const returned = exits.returns.some(({ value }) => value)
    ? returnedType({ ...exits, yields: [] }, frame)
    : NONE_TYPE;
  return evaluator.annotations.instance("typing.Generator", item, sent, returned);
}

/** A union would make callers test for what they know from their own arguments. */
function dependsOnArguments(type: Type, frame: Frame): boolean {
  const { index, scope, evaluator } = frame;
  const options = withoutNone(type);
  if (options.kind !== "union" || options.alias || scope.given) return false;
  if (options.members.filter(({ kind }) => kind !== "unknown").length < 2) return false;
  const parameters = scope.signature?.parameters.slice(scope.owner ? 1 : 0) ?? [];
  const tests = new Set<Node>();
  for (const uses of index.uses.values()) for (const { arm } of uses) noteTests(arm, tests);
  for (const { arm } of index.exits.returns) noteTests(arm, tests);
  let isTested = false;
  for (const test of tests) {
    forEachNode(test, (node) => {
      isTested ||= node.kind === "name" && parameters.some(({ name }) => name === node.id);
    });
  }
  return (
    isTested ||
    parameters.some(
      (each) => withoutNone(evaluator.parameterType(scope as FunctionScope, each)).kind === "union",
    )
  );
}

function noteTests(start: Arm | undefined, tests: Set<Node>): void {
  for (let arm = start; arm; arm = arm.outer) if (arm.test) tests.add(arm.test);
}

/** How many calls deep a body is evaluated for the arguments of one call. */
const DEEPEST_SPECIALIZATION = 2;
const LONGEST_SPECIALIZED = 1500;

/** What a short body gives for these arguments, where it gives nothing sure for all. */
export function specializedResult(
  scope: FunctionScope,
  general: Type,
  args: readonly Passed[],
  isBound: boolean,
  evaluator: Evaluator,
): Type | undefined {
  const { signature, name } = scope;
  const { body, doc = "" } = signature;
  const depth = args[0]?.depth;
  if (!body || body.isPlaceholder || body.text.length - doc.length > LONGEST_SPECIALIZED)
    return undefined;
  if (depth === undefined || depth >= DEEPEST_SPECIALIZATION || isDunder(name)) return undefined;
  if (!somePart(general, (part) => part === UNKNOWN) || args.some(({ star }) => star))
    return undefined;
  const paired = pairArguments(signature.parameters, args, isBound ? 1 : 0);
  if (!paired) return undefined;
  const given = new Map<string, Type>();
  let isNews = false;
  for (const parameter of signature.parameters.slice(isBound ? 1 : 0)) {
    if (parameter.annotation || parameter.kind === "args" || parameter.kind === "kwargs") continue;
    const passed =
      args[paired.indexOf(parameter)]?.type() ??
      (parameter.default && evaluator.annotations.literal(parameter.default));
    if (passed === NEVER) return NEVER;
    // Of all literals only a flag decides which way the body goes.
    const type = isInstance(passed, "builtins.bool")
      ? passed
      : withoutParameters(widened(passed ?? UNKNOWN));
    if (hasUnknown(type) || /~| self/.test(type.key)) continue;
    given.set(parameter.name, type);
    isNews ||= type.key !== evaluator.parameterType(scope, parameter).key;
  }
  if (!isNews) return undefined;
  const result = evaluator.resultWith(scope, given, depth + 1);
  return withoutNone(result).kind === "union" || result === UNKNOWN || result === NEVER
    ? undefined
    : result;
}
