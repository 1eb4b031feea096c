import { quoteFor } from "./text";

/**
 * A type, or one of the few values that a stub spells out: a default, a decorator, a condition.
 * Names know their module, so nothing here depends on the imports of any one file.
 */
export type Expression =
  | Name
  | { kind: "subscript"; base: Expression; args: Expression[] }
  | { kind: "union"; members: Expression[] }
  | { kind: "string"; value: string }
  | Constant
  | { kind: "list" | "tuple" | "set"; items: Expression[] }
  | { kind: "dict"; entries: { key: Expression; value: Expression }[] }
  | { kind: "starred"; value: Expression }
  | Call
  | { kind: "operation"; operator: string; operands: Expression[] };

export interface Name {
  kind: "name";
  /** Absolute. Empty while unresolved: linking looks in the module's scope and its star imports. */
  module: string;
  /** Dotted path inside the module, such as `Outer.Inner`. Empty for the module itself. */
  name: string;
}

/** `None`, `True`, `False`, `...`, a number or a bytes literal, as Python source. */
export interface Constant {
  kind: "constant";
  text: string;
}

export interface Call {
  kind: "call";
  callee: Expression;
  args: Argument[];
}

export interface Argument {
  keyword?: string;
  value: Expression;
}

export const named = (module: string, name: string): Name => ({ kind: "name", module, name });
export const builtin = (name: string): Name => named("builtins", name);
export const typing = (name: string): Name => named("typing", name);
export const abc = (name: string): Name => named("collections.abc", name);
export const constant = (text: string): Constant => ({ kind: "constant", text });
export const string = (value: string): Expression => ({ kind: "string", value });

/** `value` holds one character for each byte. */
export function bytes(value: string): Constant {
  const quote = quoteFor(value);
  const escaped = value.replace(/[^ -~]|["'\\]/g, (byte) => {
    if (/["']/.test(byte)) return byte === quote ? `\\${byte}` : byte;
    const short = { "\\": "\\\\", "\n": "\\n", "\r": "\\r", "\t": "\\t" }[byte];
    return short ?? `\\x${(byte.charCodeAt(0) & 0xff).toString(16).padStart(2, "0")}`;
  });
  return constant(`b${quote}${escaped}${quote}`);
}

export const NONE = constant("None");
export const ELLIPSIS = constant("...");
export const ANY = typing("Any");
export const INCOMPLETE = named("_typeshed", "Incomplete");
export const SELF = named("typing_extensions", "Self");

export function subscript(base: Expression, ...args: Expression[]): Expression {
  return { kind: "subscript", base, args };
}

/** Flattens nested unions and drops repeats. One member is returned as it is. */
export function union(...types: Expression[]): Expression {
  const first = types[0];
  if (first && first.kind !== "union" && types.every((type) => type === first)) return first;
  const members: Expression[] = [];
  const seen = new Set<string>();
  for (const type of types) {
    for (const member of unionMembers(type)) {
      if (members.length < 8 && members.includes(member)) continue;
      const key = expressionKey(member);
      if (!seen.has(key)) members.push(member);
      seen.add(key);
    }
  }
  return members.length === 1 && members[0] ? members[0] : { kind: "union", members };
}

export const optional = (type: Expression): Expression => union(type, NONE);

export function unionMembers(type: Expression): Expression[] {
  return type.kind === "union" ? type.members : [type];
}

export function fullName({ module, name }: Name): string {
  return module && name ? `${module}.${name}` : module || name;
}

/** The name that a subscript or call starts with: `list` in `list[int]`. */
export function headName(expression: Expression | undefined): Name | undefined {
  switch (expression?.kind) {
    case "name":
      return expression;
    case "subscript":
      return headName(expression.base);
    case "call":
      return headName(expression.callee);
    default:
      return undefined;
  }
}

/** The full name of the head, with `typing_extensions` read as `typing`; empty when it has none. */
export function headId(expression: Expression | undefined): string {
  const head = headName(expression);
  if (!head) return "";
  return head.module === "typing_extensions" ? `typing.${head.name}` : fullName(head);
}

export function isConstant(expression: Expression | undefined, text: string): boolean {
  return expression?.kind === "constant" && expression.text === text;
}

export const isIncomplete = (type: Expression | undefined): boolean =>
  headId(type) === "_typeshed.Incomplete";

/** The class of a string, a number, bytes or a truth value. Nothing for `None` and `...`. */
export function classOfLiteral(value: Expression): Name | undefined {
  if (value.kind === "string") return builtin("str");
  if (value.kind !== "constant" || /^(None|\.\.\.)$/.test(value.text)) return undefined;
  if (/^(True|False)$/.test(value.text)) return builtin("bool");
  if (value.text.startsWith("b")) return builtin("bytes");
  if (/^[-+]?(0[xob]\w+|[\d_]+)$/i.test(value.text)) return builtin("int");
  return builtin(/j$/i.test(value.text) ? "complex" : "float");
}

/** Equal for equal trees; for sets and comparisons, never for output. */
export function expressionKey(expression: Expression): string {
  switch (expression.kind) {
    case "name":
      return headId(expression);
    case "constant":
      return expression.text;
    case "string":
      return JSON.stringify(expression.value);
    default: {
      const label =
        expression.kind === "operation"
          ? expression.operator
          : expression.kind === "call"
            ? `call ${expression.args.map((argument) => argument.keyword)}`
            : expression.kind;
      return `${label}(${children(expression).map(expressionKey)})`;
    }
  }
}

export function sameExpression(left: Expression, right: Expression): boolean {
  return left === right || expressionKey(left) === expressionKey(right);
}

export function forEachName(expression: Expression, visit: (name: Name) => void): void {
  if (expression.kind === "name") visit(expression);
  else for (const child of children(expression)) forEachName(child, visit);
}

export function someName(expression: Expression, test: (name: Name) => boolean): boolean {
  if (expression.kind === "name") return test(expression);
  for (const child of children(expression)) if (someName(child, test)) return true;
  return false;
}

/** Rebuilds a tree from the leaves up. */
export function mapExpression(
  expression: Expression,
  change: (node: Expression) => Expression,
): Expression {
  return change(mapChildren(expression, (child) => mapExpression(child, change)));
}

export function mapChildren(node: Expression, map: (child: Expression) => Expression): Expression {
  switch (node.kind) {
    case "subscript":
      return { kind: "subscript", base: map(node.base), args: node.args.map((arg) => map(arg)) };
    case "union":
      return union(...node.members.map((member) => map(member)));
    case "list":
    case "tuple":
    case "set":
      return { kind: node.kind, items: node.items.map((item) => map(item)) };
    case "dict":
      return {
        kind: "dict",
        entries: node.entries.map(({ key, value }) => ({ key: map(key), value: map(value) })),
      };
    case "starred":
      return { kind: "starred", value: map(node.value) };
    case "call":
      return {
        kind: "call",
        callee: map(node.callee),
        args: node.args.map((argument) => ({ ...argument, value: map(argument.value) })),
      };
    case "operation":
      return { ...node, operands: node.operands.map((operand) => map(operand)) };
    default:
      return node;
  }
}

const LEAF: readonly Expression[] = [];

export function children(node: Expression): readonly Expression[] {
  switch (node.kind) {
    case "subscript":
      return [node.base, ...node.args];
    case "union":
      return node.members;
    case "list":
    case "tuple":
    case "set":
      return node.items;
    case "dict":
      return node.entries.flatMap(({ key, value }) => [key, value]);
    case "starred":
      return [node.value];
    case "call":
      return [node.callee, ...node.args.map((argument) => argument.value)];
    case "operation":
      return node.operands;
    default:
      return LEAF;
  }
}
