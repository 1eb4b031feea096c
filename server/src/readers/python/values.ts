import {
  type Argument,
  bytes,
  constant,
  ELLIPSIS,
  type Expression,
  string,
} from "../../model/expression";
import type { ArgumentNode, Node } from "../../syntax/ast";
import { resolveNode, type Scope } from "./scope";

/** Longer literals make a signature hard to read, and are shown as `...`. */
const LONGEST_LITERAL = 80;
const MOST_ITEMS = 10;

/** A default as a stub shows it: a short literal, or `...`. */
export function readDefault(node: Node): Expression {
  return readSimple(node, 0) ?? ELLIPSIS;
}

/** A constant, a signed number or a string. */
export function readLiteral(node: Node): Expression | undefined {
  if (node.kind === "constant") return constant(node.text);
  if (node.kind === "string") {
    if (node.flavour === "bytes") return bytes(node.value);
    return node.flavour === "str" ? string(node.value) : undefined;
  }
  if (node.kind !== "operation" || node.operands.length !== 1) return undefined;
  const [operand] = node.operands;
  const isNumber = operand?.kind === "constant" && /^(int|float|complex)$/.test(operand.type);
  return isNumber && /^[-+]$/.test(node.operator)
    ? constant(node.operator + operand.text)
    : undefined;
}

/** A value made only of literals, names and calls, as in a decorator. Nothing for any other. */
export function readValue(node: Node, scope: Scope): Expression | undefined {
  if (node.kind === "name" || node.kind === "attribute") return resolveNode(node, scope);
  if (node.kind === "call") {
    const callee = resolveNode(node.callee, scope);
    const args = readArguments(node.args, scope);
    return callee && args && { kind: "call", callee, args };
  }
  if (!("items" in node)) return readLiteral(node);
  const items = allOrNothing(node.items.map((item) => readValue(item, scope)));
  return items && { kind: node.kind, items };
}

function readArguments(args: ArgumentNode[], scope: Scope): Argument[] | undefined {
  return allOrNothing(
    args.map(({ keyword, star, value: node }) => {
      const value = star ? undefined : readValue(node, scope);
      return value && { keyword, value };
    }),
  );
}

function readSimple(node: Node, depth: number): Expression | undefined {
  const inner = (each: Node | undefined): Expression | undefined =>
    each && readSimple(each, depth + 1);
  if (node.kind === "string" && node.value.length > LONGEST_LITERAL) return undefined;
  if ("items" in node) {
    const items =
      depth < 2 && node.items.length <= MOST_ITEMS && allOrNothing(node.items.map(inner));
    return items ? { kind: node.kind, items } : undefined;
  }
  if (node.kind !== "dict") return readLiteral(node);
  if (depth >= 2 || node.entries.length > MOST_ITEMS) return undefined;
  const entries = allOrNothing(
    node.entries.map((entry) => {
      const [key, value] = [inner(entry.key), inner(entry.value)];
      return key && value && { key, value };
    }),
  );
  return entries && { kind: "dict", entries };
}

export function allOrNothing<T>(items: (T | undefined)[]): T[] | undefined {
  return items.includes(undefined) ? undefined : (items as T[]);
}
