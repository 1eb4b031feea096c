import type { Node, Statement, StringNode } from "./ast";

/** `a.b.c` as text, when the node is nothing but that. */
export function dottedName(node: Node | undefined): string | undefined {
  if (node?.kind === "name") return node.id;
  if (node?.kind !== "attribute") return undefined;
  const owner = dottedName(node.of);
  return owner && `${owner}.${node.name}`;
}

/** The string that a statement consists of, if it could be a docstring. */
export function docstringNode(statement: Statement | undefined): StringNode | undefined {
  if (statement?.kind !== "expression" || statement.value.kind !== "string") return undefined;
  return statement.value.flavour === "str" ? statement.value : undefined;
}

const NOTHING: readonly never[] = [];

/** The blocks of a compound statement that run in the same scope: never a definition's body. */
export function blocksOf(statement: Statement): readonly Statement[][] {
  switch (statement.kind) {
    case "if":
      return statement.arms.map((arm) => arm.body);
    case "try":
      return [
        statement.body,
        ...statement.handlers.map((handler) => handler.body),
        statement.orElse,
        statement.final,
      ];
    case "loop":
      return [statement.body, statement.orElse];
    case "with":
      return [statement.body];
    case "match":
      return statement.cases.map((each) => each.body);
    default:
      return NOTHING;
  }
}

/** Every statement of one scope, in source order. */
export function forEachStatement(
  body: readonly Statement[],
  visit: (statement: Statement) => void,
): void {
  for (const statement of body) {
    visit(statement);
    if (statement.kind === "if")
      for (const arm of statement.arms) forEachStatement(arm.body, visit);
    else if (statement.kind !== "return")
      for (const block of blocksOf(statement)) forEachStatement(block, visit);
  }
}

/** The expressions that a statement holds itself, outside its blocks. */
export function nodesOf(statement: Statement): readonly (Node | undefined)[] {
  switch (statement.kind) {
    case "function":
      return [
        ...statement.decorators,
        ...statement.parameters.flatMap((parameter) => [parameter.annotation, parameter.default]),
        statement.returns,
      ];
    case "class":
      return [...statement.decorators, ...statement.args.map((argument) => argument.value)];
    case "assign":
      return [...statement.targets, statement.annotation, statement.value];
    case "augment":
      return [statement.target, statement.value];
    case "alias":
    case "expression":
    case "return":
      return [statement.value];
    case "if":
      return statement.arms.map((arm) => arm.test);
    case "try":
      return statement.handlers.flatMap((handler) => handler.caught);
    case "loop":
      return [statement.target, statement.subject];
    case "with":
      return statement.items.flatMap((item) => [item.value, item.target]);
    case "match":
      return [statement.subject, ...statement.cases.map((each) => each.guard)];
    default:
      return "parts" in statement ? statement.parts : NOTHING;
  }
}

export function childNodes(node: Node): readonly (Node | undefined)[] {
  switch (node.kind) {
    case "name":
    case "string":
    case "constant":
      return NOTHING;
    case "attribute":
      return [node.of];
    case "subscript":
      return [node.of, ...node.args];
    case "call":
      return [node.callee, ...node.args.map((argument) => argument.value)];
    case "list":
    case "tuple":
    case "set":
      return node.items;
    case "dict":
      return node.entries.flatMap((entry) => [entry.key, entry.value]);
    case "starred":
    case "await":
    case "yield":
      return [node.value];
    case "operation":
      return node.operands;
    case "conditional":
      return [node.ifTrue, node.test, node.ifFalse];
    case "lambda":
      return [...node.parameters.map((parameter) => parameter.default), node.body];
    case "comprehension":
      return [
        ...node.elements,
        ...node.clauses.flatMap(({ target, subject, tests }) => [target, subject, ...tests]),
      ];
    case "walrus":
      return [node.target, node.value];
    default:
      return node.parts;
  }
}

/** Visits a node and all below it, unless `visit` returns false for one. */
export function forEachNode(node: Node | undefined, visit: (node: Node) => unknown): void {
  if (!node || visit(node) === false) return;
  for (const child of childNodes(node)) forEachNode(child, visit);
}

/** The nodes that hold an offset, outermost first, down to `last` if it is among them. */
export function nodesAround(
  nodes: readonly (Node | undefined)[],
  offset: number,
  last?: Node,
): Node[] {
  const around: Node[] = [];
  for (let candidates = nodes; around.length === 0 || around.at(-1) !== last; ) {
    const node = candidates.find((each) => each && each.start <= offset && offset < each.end);
    if (!node) break;
    around.push(node);
    candidates = childNodes(node);
  }
  return around;
}

/** The single targets inside an assignment's target, such as `a`, `b` and `c.d` of `a, (*b, c.d)`. */
export function targetLeaves(target: Node): Node[] {
  if (target.kind === "starred") return targetLeaves(target.value);
  const isGroup = target.kind === "tuple" || target.kind === "list";
  return isGroup ? target.items.flatMap(targetLeaves) : [target];
}
