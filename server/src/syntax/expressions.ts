import type { ArgumentNode, ConstantType, Node, StringNode } from "./ast";
import { type Conversion, childOf, partsOf } from "./conversion";
import { convertParameters } from "./parameters";
import { decodeString } from "./strings";
import type { TreeNode } from "./tree";

/** Below this a chain such as `a + b + ...` is left unread, so that no walk overflows the stack. */
const DEEPEST_EXPRESSION = 500;

export function convertExpression(node: TreeNode | undefined, conversion: Conversion): Node {
  if (!node || conversion.expressionDepth > DEEPEST_EXPRESSION) {
    return { kind: "other", parts: [], start: node?.start ?? 0, end: node?.end ?? 0 };
  }
  if (node.type === "identifier") return conversion.identifier(node);
  conversion.expressionDepth += 1;
  const converted = convertCompound(node, conversion);
  conversion.expressionDepth -= 1;
  return converted;
}

export function convertAll(nodes: TreeNode[], conversion: Conversion): Node[] {
  const converted: Node[] = [];
  for (const node of nodes) converted.push(convertExpression(node, conversion));
  return converted;
}

export function convertArguments(
  node: TreeNode | undefined,
  conversion: Conversion,
): ArgumentNode[] {
  if (node?.type === "generator_expression")
    return [{ value: convertExpression(node, conversion) }];
  const args: ArgumentNode[] = [];
  for (const part of partsOf(node)) args.push(convertArgument(part, conversion));
  return args;
}

function convertArgument(node: TreeNode, conversion: Conversion): ArgumentNode {
  if (node.type === "keyword_argument" || node.type === "dictionary_splat") {
    const value = convertExpression(node.children.at(-1), conversion);
    if (node.type === "dictionary_splat") return { keyword: undefined, star: "**", value };
    return { keyword: conversion.textOf(node.children[0] ?? node), star: undefined, value };
  }
  const value = convertExpression(node, conversion);
  return value.kind === "starred"
    ? { keyword: undefined, star: "*", value: value.value }
    : { keyword: undefined, star: undefined, value };
}

const CONSTANTS: Record<string, ConstantType> = {
  integer: "int",
  float: "float",
  true: "bool",
  false: "bool",
  none: "none",
  ellipsis: "ellipsis",
};

function convertCompound(node: TreeNode, conversion: Conversion): Node {
  const { start, end, children: parts } = node;
  switch (node.type) {
    case "attribute":
    case "member_type": {
      const of = convertExpression(parts[0], conversion);
      const name = conversion.nameOf(parts[parts.length - 1] ?? node);
      return liftStar(of, { kind: "attribute", of: withoutStar(of), name, start, end });
    }
    case "call": {
      const callee = convertExpression(parts[0], conversion);
      const args = convertArguments(parts[1], conversion);
      return liftStar(callee, { kind: "call", callee: withoutStar(callee), args, start, end });
    }
    case "dictionary": {
      const entries: { key?: Node; value: Node }[] = [];
      for (const { type, children } of parts) {
        const key = type === "pair" ? convertExpression(children[0], conversion) : undefined;
        entries.push({ key, value: convertExpression(children.at(-1), conversion) });
      }
      return { kind: "dict", entries, start, end };
    }
    case "string":
      return convertString([node], node, conversion);
    case "binary_operator":
    case "boolean_operator":
    case "union_type":
      return convertChain(node, conversion);
    case "integer":
    case "none":
    case "true":
    case "false":
    case "float":
    case "ellipsis":
      return convertConstant(node, conversion);
    default:
      return convertRarer(node, conversion);
  }
}

function convertRarer(node: TreeNode, conversion: Conversion): Node {
  const { start, end, children: parts } = node;
  const convert = (part: TreeNode | undefined): Node => convertExpression(part, conversion);
  switch (node.type) {
    case "subscript":
    case "generic_type": {
      const written = node.type === "subscript" ? parts.slice(1) : partsOf(parts[1]);
      let args = convertAll(written, conversion);
      const only = args[0];
      if (args.length === 1 && only?.kind === "tuple" && only.items.length > 0) args = only.items;
      const of = convert(parts[0]);
      return liftStar(of, { kind: "subscript", of: withoutStar(of), args, start, end });
    }
    case "concatenated_string":
      return convertString(parts, node, conversion);
    case "type":
    case "parenthesized_expression":
    case "parenthesized_list_splat":
    case "as_pattern_target":
      return parts.length > 0 ? convert(parts[0]) : conversion.identifier(node);
    case "tuple_pattern":
      if (parts.length === 1 && !conversion.text.slice(parts[0]?.end, end).includes(","))
        return convert(parts[0]);
      return { kind: "tuple", items: convertAll(parts, conversion), start, end };
    case "tuple":
    case "expression_list":
    case "pattern_list":
      return { kind: "tuple", items: convertAll(parts, conversion), start, end };
    case "list":
    case "list_pattern":
      return { kind: "list", items: convertAll(parts, conversion), start, end };
    case "set":
      return { kind: "set", items: convertAll(parts, conversion), start, end };
    case "list_splat":
    case "list_splat_pattern":
    case "splat_type":
      return { kind: "starred", value: convert(parts[1]), start, end };
    case "await":
      if (parts.length === 0) return conversion.identifier(node);
      return { kind: "await", value: convert(parts[1]), start, end };
    case "unary_operator":
    case "not_operator": {
      const operator = conversion.textOf(parts[0] ?? node);
      if (operator === "*") return { kind: "starred", value: convert(parts[1]), start, end };
      return { kind: "operation", operator, operands: [convert(parts[1])], start, end };
    }
    case "comparison_operator": {
      const operator = parts.length === 3 ? (parts[1] as TreeNode).type : "chain";
      const operands = parts.filter((_, index) => index % 2 === 0).map(convert);
      return { kind: "operation", operator, operands, start, end };
    }
    case "conditional_expression": {
      const [ifTrue, test, ifFalse] = [convert(parts[0]), convert(parts[2]), convert(parts[4])];
      return { kind: "conditional", test, ifTrue, ifFalse, start, end };
    }
    case "yield": {
      const isFrom = parts[1]?.type === "from";
      const value = parts[isFrom ? 2 : 1];
      return { kind: "yield", isFrom, value: value && convert(value), start, end };
    }
    case "lambda": {
      const parameters = convertParameters(childOf(node, "lambda_parameters"), conversion);
      return { kind: "lambda", parameters, body: convert(parts.at(-1)), start, end };
    }
    case "named_expression": {
      const target = conversion.identifier(parts[0] ?? node);
      return { kind: "walrus", target, value: convert(parts[2]), start, end };
    }
    case "list_comprehension":
    case "set_comprehension":
    case "dictionary_comprehension":
    case "generator_expression": {
      const result = COMPREHENSIONS[node.type];
      return { kind: "comprehension", result, parts: convertAll(parts, conversion), start, end };
    }
    default: {
      const kind = node.type === "slice" || node.type === "constrained_type" ? "slice" : "other";
      const operands = parts.filter((part) => !/^(:|for|in|if|async|as)$/.test(part.type));
      return { kind, parts: convertAll(operands, conversion), start, end };
    }
  }
}

const COMPREHENSIONS = {
  list_comprehension: "list",
  set_comprehension: "set",
  dictionary_comprehension: "dict",
  generator_expression: "generator",
} as const;

/** The grammar reads `*a.b` as `(*a).b`. `whole` is made from `head` without its star. */
function liftStar(head: Node, whole: Node): Node {
  if (head.kind !== "starred") return whole;
  whole.start = head.value.start;
  return { kind: "starred", value: whole, start: head.start, end: whole.end };
}

const withoutStar = (node: Node): Node => (node.kind === "starred" ? node.value : node);

/** `a | b | c` becomes one node, so a long chain needs no deep recursion. */
function convertChain(node: TreeNode, conversion: Conversion): Node {
  let parts = partsOf(node);
  const operator = parts[1]?.type ?? "";
  const reversed = [parts[2]];
  while (parts[0]?.type === node.type && partsOf(parts[0])[1]?.type === operator) {
    parts = partsOf(parts[0]);
    reversed.push(parts[2]);
  }
  reversed.push(parts[0]);
  const operands: Node[] = [];
  while (reversed.length > 0) operands.push(convertExpression(reversed.pop(), conversion));
  return { kind: "operation", operator, operands, start: node.start, end: node.end };
}

function convertConstant(node: TreeNode, conversion: Conversion): Node {
  const text = conversion.textOf(node);
  const isNumber = node.type === "integer" || node.type === "float";
  if (node.type === "integer" && text.length > 1 && /^0[0_]*[1-9][\d_]*$|l$/i.test(text)) {
    conversion.report(node, `\`${text}\` is a Python 2 number`);
  }
  const type =
    isNumber && text.length > 1 && /j$/i.test(text)
      ? "complex"
      : (CONSTANTS[node.type] as ConstantType);
  return { kind: "constant", type, text, start: node.start, end: node.end };
}

function convertString(pieces: TreeNode[], whole: TreeNode, conversion: Conversion): StringNode {
  const node: StringNode = {
    kind: "string",
    flavour: "str",
    value: "",
    start: whole.start,
    end: whole.end,
  };
  for (const piece of pieces) {
    const token = conversion.textOf(piece);
    if (token.startsWith("`")) conversion.report(piece, "backticks are not Python 3");
    const { flavour, value } = decodeString(token);
    if (flavour !== "str") node.flavour = flavour;
    node.value += value;
  }
  if (node.flavour === "format" || node.flavour === "template") node.value = "";
  return node;
}
