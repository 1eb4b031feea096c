import type { Body } from "../../model/code";
import type { CallNode, Node } from "../../syntax/ast";
import { dottedName, forEachNode } from "../../syntax/walk";
import type { Definition, Exits, FlowIndex } from "./definition";
import { indexCode } from "./index";

// What the function that a decorator returns does with the function that it wraps.

export type Nested = Definition & { kind: "function" };

export function nestedOf(node: Node | undefined, index: FlowIndex): Nested | undefined {
  const definition = node && index.useOf.get(node)?.definition;
  return definition?.kind === "function" ? definition : undefined;
}

/** The nested function that is all that a body returns. */
export function onlyNested({ returns, ends }: Exits, index: FlowIndex): Nested | undefined {
  return returns.length === 1 && ends.length === 0 ? nestedOf(returns[0]?.value, index) : undefined;
}

/** The position or keyword of an argument. With `star`, all from that position on. */
interface Argument {
  at: number | string;
  star: boolean;
}

/** Where a call hands on a parameter of the wrapper that has been given another value. */
export function convertedArguments(call: CallNode, wrapper: Nested, index: FlowIndex): Argument[] {
  const isParameter = (node: Node): boolean =>
    wrapper.statement.parameters.some(({ name }) => name.id === dottedName(node));
  const isAssigned = (definition: Definition | undefined, depth = 0): boolean =>
    definition?.kind === "join"
      ? depth > 8 || definition.options.some((each) => isAssigned(each, depth + 1))
      : definition?.kind === "narrowed"
        ? isAssigned(definition.of, depth)
        : definition !== undefined && definition.kind !== "unknown";
  const isConverted = (value: Node): boolean =>
    value.kind === "call"
      ? value.args.some((each) => isParameter(each.value))
      : isParameter(value) && isAssigned(index.useOf.get(value)?.definition);
  return call.args.flatMap(({ keyword, star, value }, at) =>
    star !== "**" && isConverted(value) ? { at: keyword ?? at, star: star === "*" } : [],
  );
}

/** Where callers of a decorated function surely see something else than its body does. */
export interface Conversions {
  arguments: readonly Argument[];
  result: boolean;
  /** It takes more or fewer arguments than it passes on. */
  parameters: boolean;
}

export const NO_CONVERSIONS: Conversions = { arguments: [], result: false, parameters: false };

export const convertsParameter = (
  conversions: Conversions,
  name: string,
  position: number,
): boolean =>
  conversions.arguments.some(
    ({ at, star }) => at === name || at === position || (star && Number(at) < position),
  );

const known = new WeakMap<Body, Conversions[]>();

/** `isCalled` says that the decorator is used with arguments, and so returns the real one. */
export function conversionsBy(decorator: Body, isCalled: boolean): Conversions {
  let both = known.get(decorator);
  if (!both) {
    const index = indexCode(decorator, true);
    both = [conversionsIn(index, false), conversionsIn(index, true)];
    known.set(decorator, both);
  }
  return both[Number(isCalled)] as Conversions;
}

function conversionsIn(index: FlowIndex, isCalled: boolean): Conversions {
  const own = index.definition && { statement: index.definition, exits: index.exits };
  const taker = isCalled ? onlyNested(index.exits, index) : own;
  const wrapper = taker && onlyNested(taker.exits, index);
  const wrapped = taker?.statement.parameters[0]?.name.id;
  const calls = index.calls.filter(({ callee }) => dottedName(callee) === wrapped);
  if (!wrapper || calls.length === 0) return NO_CONVERSIONS;
  const { returns, yields } = wrapper.exits;
  const dropsResult = yields.length === 0 && returns.every(({ value }) => !value);
  return {
    arguments: calls.flatMap((call) => convertedArguments(call, wrapper, index)),
    result: dropsResult || returns.some(({ value }) => isMadeFrom(value, calls, index)),
    parameters: calls.every((call) => changesCount(call, wrapper)),
  };
}

function changesCount({ args }: CallNode, { statement: { parameters } }: Nested): boolean {
  const named = parameters.filter(({ kind }) => kind !== "args" && kind !== "kwargs");
  const spread = args.filter(({ star }) => star).map(({ value }) => dottedName(value));
  const passesRest = parameters.every(
    (each) => named.includes(each) || spread.includes(each.name.id),
  );
  const isPlain = passesRest && spread.length === parameters.length - named.length;
  return isPlain && args.length - spread.length !== named.length;
}

/** Whether a value is computed from the result of one of the calls, and is not that result itself. */
function isMadeFrom(
  value: Node | undefined,
  calls: readonly CallNode[],
  index: FlowIndex,
): boolean {
  const sourceOf = (node: Node): Node => {
    const definition = index.useOf.get(node)?.definition;
    if (definition?.kind === "value") return sourceOf(definition.node);
    return node.kind === "await" ? sourceOf(node.value) : node;
  };
  const isResult = (node: Node): boolean => calls.includes(sourceOf(node) as CallNode);
  if (!value || isResult(value)) return false;
  const source = sourceOf(value);
  if (source.kind === "conditional")
    return [source.ifTrue, source.ifFalse].some((each) => isMadeFrom(each, calls, index));
  let isInside = false;
  forEachNode(source, (node) => {
    isInside ||= isResult(node);
  });
  return isInside;
}
