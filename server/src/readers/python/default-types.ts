import type { Parameter } from "../../model/declaration";
import { builtin, type Expression } from "../../model/expression";
import type { FunctionStatement, Node } from "../../syntax/ast";
import type { SourceFile } from "./scope";

/** Whole-number defaults of these usually stand for a `float`. */
const MEASURE =
  /(timeout|delay|interval|seconds|secs|duration|tolerance|threshold|factor|ratio|scale)$/i;

/**
 * The type of a parameter's literal default, unless the body shows that it takes other things too,
 * by testing its type or comparing it with a literal of another kind.
 */
export function typeOfDefault(
  { name }: Parameter,
  statement: FunctionStatement,
  file: SourceFile,
): Expression | undefined {
  const node = statement.parameters.find((parameter) => parameter.name.id === name)?.default;
  const type = node && literalType(node);
  if (!type) return undefined;
  const body = file.tree.text.slice(statement.headerEnd, statement.end);
  for (let at = body.indexOf(name); at >= 0; at = body.indexOf(name, at + name.length)) {
    const before = body.slice(Math.max(at - 12, 0), at);
    const after = body.slice(at + name.length, at + name.length + 16);
    if (/[\w.]$/.test(before) || /^\w/.test(after)) continue;
    if (/\b(isinstance|callable|type|hasattr)\($/.test(before)) return undefined;
    const compared = /^ (?:is(?: not)?|[=!]=|(?:not )?in) [([{]?(None|True|False|["']|\d)/.exec(
      after,
    )?.[1];
    if (compared && !COMPARABLE[type]?.test(compared)) return undefined;
  }
  return builtin(type === "int" && MEASURE.test(name) ? "float" : type);
}

const COMPARABLE: Record<string, RegExp> = {
  bool: /True|False/,
  int: /\d/,
  float: /\d/,
  str: /["']/,
};

function literalType(node: Node): string | undefined {
  if (node.kind === "string") return node.flavour === "bytes" ? "bytes" : "str";
  if (node.kind === "constant") return /^(none|ellipsis)$/.test(node.type) ? undefined : node.type;
  const isSigned =
    node.kind === "operation" && node.operands.length === 1 && /^[-+]$/.test(node.operator);
  return isSigned && node.operands[0]?.kind === "constant"
    ? literalType(node.operands[0])
    : undefined;
}
