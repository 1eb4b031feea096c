import type { ParameterKind } from "../model/declaration";
import type { ParameterNode, TypeParameterNode } from "./ast";
import { type Conversion, partAfter, partsOf } from "./conversion";
import { convertExpression } from "./expressions";
import type { TreeNode } from "./tree";

/** Also reports the orders that the grammar accepts and Python does not. */
export function convertParameters(
  list: TreeNode | undefined,
  conversion: Conversion,
): ParameterNode[] {
  const parameters: ParameterNode[] = [];
  const seen = new Set<string>();
  let next: ParameterKind = "ordinary";
  let bareStar: TreeNode | undefined;
  let hasDefault = false;
  let previous: ParameterKind | undefined;
  for (const node of partsOf(list)) {
    if (previous === "kwargs") conversion.report(node, "nothing may follow `**`");
    if (node.type === "positional_separator") {
      if (next !== "ordinary" || parameters[0]?.kind !== "ordinary") {
        conversion.report(node, "`/` must come once, after a parameter and before `*`");
      } else for (const earlier of parameters) earlier.kind = "positional-only";
      continue;
    }
    const parameter: ParameterNode | undefined =
      node.type === "keyword_separator" ? undefined : convertParameter(node, next, conversion);
    if (!parameter || parameter.kind === "args") {
      if (next === "keyword-only") conversion.report(node, "`*` may come only once");
      next = "keyword-only";
    }
    if (!parameter) {
      bareStar = node;
      continue;
    }
    const { id } = parameter.name;
    if (parameter.kind === "keyword-only") bareStar = undefined;
    if (seen.has(id)) conversion.report(parameter.name, `the parameter \`${id}\` is repeated`);
    if (parameter.kind === "ordinary" && hasDefault && !parameter.default) {
      conversion.report(
        parameter,
        `\`${id}\` has no default, but follows a parameter that has one`,
      );
    }
    hasDefault ||= parameter.default !== undefined;
    seen.add(id);
    previous = parameter.kind;
    parameters.push(parameter);
  }
  if (bareStar) conversion.report(bareStar, "a named parameter must follow a bare `*`");
  return parameters;
}

function convertParameter(
  node: TreeNode,
  position: ParameterKind,
  conversion: Conversion,
): ParameterNode {
  const parts = node.children;
  const head = parts.length > 0 && node.type.endsWith("parameter") ? (parts[0] ?? node) : node;
  const kind =
    head.type === "list_splat_pattern"
      ? "args"
      : head.type === "dictionary_splat_pattern"
        ? "kwargs"
        : position;
  const name = kind === position ? head : (head.children.at(-1) ?? head);
  if (name.type !== "identifier") conversion.report(name, "a parameter must be a name");
  const annotation = partAfter(parts, ":");
  const value = partAfter(parts, "=");
  return {
    name: conversion.identifier(name),
    kind,
    annotation: annotation && convertExpression(annotation, conversion),
    default: value && convertExpression(value, conversion),
    start: node.start,
    end: node.end,
  };
}

export function convertTypeParameters(
  list: TreeNode | undefined,
  conversion: Conversion,
): TypeParameterNode[] {
  return partsOf(list).map((node) => {
    const [, stars = "", name = ""] = /^(\*{0,2})\s*([^\s:]*)/.exec(conversion.textOf(node)) ?? [];
    const inner = partsOf(node)[0];
    const bound = inner?.type === "constrained_type" ? partsOf(inner).at(-1) : undefined;
    return {
      name,
      prefix: stars as TypeParameterNode["prefix"],
      bound: bound && convertExpression(bound, conversion),
      default: conversion.typeDefaults.get(node.start),
    };
  });
}
