import type { Span } from "../model/lines";

/** A signature as someone wrote it, mistakes included. Spans are offsets into the given text. */
export interface WrittenSignature extends Span {
  /** Dotted. Absent when the signature starts with its parenthesis. */
  name?: WrittenName;
  typeParameters: WrittenTypeParameter[];
  parameters: WrittenParameter[];
  /** The parameter list, parentheses included. */
  parameterSpan: Span;
  returns?: Written;
  problems: Problem[];
}

export interface WrittenParameter extends Span {
  /** `/` and a bare `*` have a prefix and nothing else. `$` marks the receiver in CPython. */
  prefix: "" | "*" | "**" | "/" | "$";
  name?: WrittenName;
  type?: Written;
  default?: Written;
  /** Inside optional brackets, like `b` in `f(a[, b])`. */
  isOptional: boolean;
}

export interface WrittenTypeParameter {
  name: string;
  prefix: "" | "*" | "**";
  bound?: Written;
  default?: Written;
}

/** A type or a value. */
export type Written = WrittenName | WrittenText | (Span & WrittenGroup);

export interface WrittenName extends Span {
  kind: "name";
  /** Dotted. */
  text: string;
}

export interface WrittenText extends Span {
  /** A `constant` is a number, `...`, `None`, `True` or `False`. A `repr` is `<like this>`. */
  kind: "constant" | "string" | "cpp" | "repr" | "unreadable";
  /** As written, with a string's quotes, but without a C++ name's backticks. */
  text: string;
}

type WrittenGroup =
  | { kind: "subscript" | "call"; base: Written; items: Written[]; isOpen: boolean }
  | { kind: "list" | "tuple" | "set"; items: Written[]; isOpen: boolean }
  | { kind: "union"; items: Written[] }
  /** `key: value` in braces, or `keyword=value` in a call. */
  | { kind: "pair"; key: Written; value: Written }
  | { kind: "starred"; value: Written };

export interface Problem extends Span {
  /**
   * `unclosed` is on the opening bracket and `unopened` on the closing one. `arrow` is on what
   * stands in place of `->`, and is empty when nothing does.
   */
  kind: "unclosed" | "unopened" | "arrow" | "unreadable";
}

export function writtenChildren(node: Written): readonly Written[] {
  if ("base" in node) return [node.base, ...node.items];
  if ("items" in node) return node.items;
  if (node.kind === "pair") return [node.key, node.value];
  return node.kind === "starred" ? [node.value] : [];
}

/** Visits a node and all below it, unless `visit` returns false for one. */
export function forEachWritten(node: Written | undefined, visit: (node: Written) => unknown): void {
  if (!node || visit(node) === false) return;
  for (const child of writtenChildren(node)) forEachWritten(child, visit);
}

/** True for `/` and a bare `*`. */
export const isSeparator = (parameter: WrittenParameter): boolean =>
  parameter.prefix === "/" || (parameter.prefix === "*" && !parameter.name && !parameter.type);
