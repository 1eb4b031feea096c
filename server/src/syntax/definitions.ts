import type { Node, Statement } from "./ast";
import { type Conversion, childOf, partsOf } from "./conversion";
import { convertArguments, convertExpression } from "./expressions";
import { convertParameters, convertTypeParameters } from "./parameters";
import { bodyOf } from "./statements";
import type { TreeNode } from "./tree";

export function convertDecorated(node: TreeNode, conversion: Conversion): Statement {
  const decorators = node.children
    .slice(0, -1)
    .map((decorator) => convertExpression(decorator.children[1], conversion));
  return convertDefinition(node.children.at(-1) ?? node, decorators, node.start, conversion);
}

export function convertDefinition(
  node: TreeNode,
  decorators: Node[],
  start: number,
  conversion: Conversion,
): Statement {
  const body = bodyOf(node, conversion);
  const name = conversion.identifier(childOf(node, "identifier") ?? node);
  const typeParameters = convertTypeParameters(childOf(node, "type_parameter"), conversion);
  const headerEnd = childOf(node, ":")?.end ?? node.end;
  // The grammar's own end takes in the comments that follow.
  const end = body.at(-1)?.end ?? headerEnd;
  if (node.type === "class_definition") {
    const args = convertArguments(childOf(node, "argument_list"), conversion);
    return { kind: "class", name, decorators, typeParameters, args, headerEnd, body, start, end };
  }
  const list = childOf(node, "parameters") ?? node;
  const returns = childOf(node, "type");
  const gap = returns && conversion.textOf({ start: list.end, end: returns.start });
  if (gap && /^[^\\]*[\r\n]/.test(gap))
    conversion.report(childOf(node, "->") ?? list, "a type must follow `->` on its line");
  return {
    kind: "function",
    name,
    decorators,
    typeParameters,
    isAsync: node.children[0]?.type === "async",
    parameters: convertParameters(list, conversion),
    parameterSpan: { start: list.start, end: list.end },
    returns: returns && convertExpression(returns, conversion),
    headerEnd,
    body,
    start,
    end,
  };
}

export function convertAlias(node: TreeNode, parts: TreeNode[], conversion: Conversion): Statement {
  const { start, end } = node;
  const left = partsOf(parts[1])[0];
  const isGeneric = left?.type === "generic_type";
  const name = isGeneric ? left.children[0] : left;
  const value = convertExpression(parts[3], conversion);
  // The grammar also takes `type(x).y = 1` for an alias.
  if (name?.type !== "identifier") {
    return {
      kind: "assign",
      targets: [{ kind: "other", parts: [], start, end: start }],
      value,
      start,
      end,
    };
  }
  const typeParameters = convertTypeParameters(
    isGeneric ? left.children[1] : undefined,
    conversion,
  );
  return { kind: "alias", name: conversion.identifier(name), typeParameters, value, start, end };
}
