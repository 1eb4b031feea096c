import type { Expr, FunctionDeclaration, TypeSyntax } from "./ast";
import { templateParametersOf } from "./declarations";
import type { Node } from "./node";
import { literalText, numberOf } from "./tokens";
import { functionOf, pathOf, typeOf } from "./types";

/** Stands for tokens that the grammar refused. */
export const UNREAD = "__unread__";

export function expressionOf(node: Node): Expr {
  const at = node.first;
  const { children } = node;
  const child = (index: number): Expr => {
    const found = children.at(index);
    return found ? expressionOf(found) : { kind: "other", at };
  };
  const operator = children[1]?.first.text ?? "";
  switch (node.type) {
    case "identifier":
    case "type_identifier":
    case "qualified_identifier":
    case "template_function":
    case "template_type":
    case "primitive_type":
      return at.text === UNREAD ? { kind: "unread", at } : { kind: "name", path: pathOf(node), at };
    case "string_literal":
    case "concatenated_string":
    case "user_defined_literal":
      return stringOf(node);
    case "number_literal": {
      const number = numberOf(node.last.text);
      const type = number?.isFloat ? "double" : "int";
      return number ? { kind: "number", value: number.value, type, at } : { kind: "other", at };
    }
    case "char_literal":
      return { kind: "number", value: literalText(at.text).charCodeAt(0), type: "char", at };
    case "true":
    case "false":
      return { kind: "number", value: Number(node.type === "true"), type: "bool", at };
    case "null":
    case "this":
      return { kind: node.type, at };
    case "parenthesized_expression":
      return child(1);
    case "call_expression":
    case "field_expression":
      return chainOf(node);
    case "subscript_expression": {
      const index = children[1]?.parts[0];
      return { kind: "index", object: child(0), index: index ? expressionOf(index) : child(9), at };
    }
    case "unary_expression":
    case "pointer_expression":
      return { kind: "unary", operator: at.text, operand: child(1), at };
    case "update_expression": {
      const isPrefix = at.text === "++" || at.text === "--";
      const value: Expr = { kind: "number", value: 1, type: "int", at };
      const sign = (isPrefix ? at.text : operator)[0];
      return {
        kind: "assignment",
        operator: `${sign}=`,
        target: child(isPrefix ? 1 : 0),
        value,
        at,
      };
    }
    case "sizeof_expression":
      return { kind: "unary", operator: "sizeof", operand: sizedOf(node), at };
    case "binary_expression":
    case "comma_expression":
      return { kind: "binary", operator, left: child(0), right: child(2), at };
    case "assignment_expression":
      return { kind: "assignment", operator, target: child(0), value: child(2), at };
    case "conditional_expression":
      return { kind: "conditional", condition: child(0), yes: child(2), no: child(-1), at };
    case "cast_expression":
      return { kind: "cast", type: typeOf(children[1]), value: child(-1), at };
    case "compound_literal_expression":
    case "new_expression": {
      const isNew = node.type === "new_expression";
      const last = children.at(-1) as Node;
      const type = typeOf(node.parts.find(({ type }) => !/^(?:new|argument_list)$/.test(type)));
      if (!isNew) return { kind: "cast", type, value: expressionOf(last), at };
      return { kind: "construction", type, args: argumentsOf(last), isNew, at };
    }
    case "initializer_list": {
      const { parts } = node;
      const isPair = ({ type }: Node): boolean => type === "initializer_pair";
      const items = parts.map((part) =>
        expressionOf(isPair(part) ? (part.parts.at(-1) ?? part) : part),
      );
      const designators = parts.map((part) =>
        isPair(part) ? part.children[0]?.last.text : undefined,
      );
      return { kind: "list", items, designators, at };
    }
    case "lambda_expression":
      return { kind: "lambda", function: lambdaOf(node), at };
    case "parameter_pack_expansion":
      return { kind: "expansion", value: child(0), at };
    case "fold_expression":
      return { kind: "expansion", value: child(children[1]?.type === "..." ? 3 : 1), at };
    default:
      return { kind: "other", at };
  }
}

export const argumentsOf = (list: Node): Expr[] =>
  list.type.endsWith("_list") ? list.parts.map(expressionOf) : [];

/** A loop, since a chain of `.def` calls can be thousands long. */
function chainOf(outermost: Node): Expr {
  const links: Node[] = [];
  let node = outermost;
  for (; /^(?:call|field)_expression$/.test(node.type); node = node.children[0] as Node)
    links.push(node);
  let value = expressionOf(node);
  for (const link of links.reverse()) {
    const last = link.children.at(-1) as Node;
    if (link.type === "call_expression") {
      value = callOf(value, argumentsOf(last), link);
      continue;
    }
    const { name = "", args } = pathOf(last).at(-1) ?? {};
    const isArrow = link.children[1]?.type === "->";
    value = { kind: "member", object: value, name, args, isArrow, at: last.first };
  }
  return value;
}

function callOf(callee: Expr, args: Expr[], node: Node): Expr {
  const { at } = callee;
  const [only, ...others] = callee.kind === "name" ? callee.path : [];
  const [type] = only?.args ?? [];
  const isCast =
    others.length === 0 && /^(?:static|reinterpret|const|dynamic)_cast$/.test(only?.name ?? "");
  if (isCast && type && args[0]) return { kind: "cast", type, value: args[0], at };
  return { kind: "call", callee, args, at, end: node.last };
}

/** A macro that was not found, among the parts, makes the text unknown. */
function stringOf(node: Node): Expr {
  const { tokens, first: at } = node;
  const isKnown = tokens.every(({ kind }) => kind === "string");
  const value = tokens.map(({ text }) => literalText(text)).join("");
  const suffix = /"(_\w*)$/.exec(node.last.text)?.[1] ?? "";
  if (isKnown) return { kind: "string", value, suffix, at };
  const to: TypeSyntax = { kind: "named", path: [{ name: "char" }], at };
  return { kind: "cast", type: { kind: "pointer", to }, value: { kind: "other", at }, at };
}

function sizedOf(node: Node): Expr {
  const operand = node.parts.at(-1) ?? node;
  const name = operand.type === "type_descriptor" ? operand.parts[0] : operand;
  return name && name !== node ? expressionOf(name) : { kind: "other", at: node.first };
}

function lambdaOf(node: Node): FunctionDeclaration {
  const template = node.child("template_parameter_list");
  return {
    kind: "function",
    name: "",
    at: node.first,
    type: functionOf(node.child("abstract_function_declarator"), { kind: "auto" }),
    template: template && templateParametersOf(template),
    isStatic: true,
    body: node.child("compound_statement")?.body,
  };
}
