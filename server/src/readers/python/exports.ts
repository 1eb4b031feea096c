import type { ExportItem, ExportsDeclaration } from "../../model/declaration";
import type { Node, Statement } from "../../syntax/ast";
import { dottedName, forEachNode } from "../../syntax/walk";
import type { ConditionNames } from "./conditions";

const UNKNOWN_ITEMS: ExportItem[] = [{ unknown: true }];

/** What a statement does to `__all__`, if anything. */
export function readExports(
  statement: Statement,
  names: ConditionNames,
): ExportsDeclaration | undefined {
  const declare = (operation: ExportsDeclaration["operation"], items: ExportItem[]) =>
    ({ kind: "exports", name: "__all__", operation, items }) satisfies ExportsDeclaration;
  if (statement.kind === "assign" && statement.targets.some(isAll) && statement.value) {
    const isExtension = mentionsAll(statement.value);
    const declared = declare(isExtension ? "add" : "set", itemsOf(statement.value, names, 0));
    return { ...declared, isTuple: makesTuple(statement.value) };
  }
  if (statement.kind === "augment" && isAll(statement.target)) {
    return declare(
      statement.operator === "-" ? "remove" : "add",
      itemsOf(statement.value, names, 0),
    );
  }
  if (statement.kind !== "expression" || statement.value.kind !== "call") return undefined;
  const argument = statement.value.args.at(-1)?.value;
  if (!argument) return undefined;
  switch (dottedName(statement.value.callee)) {
    case "__all__.extend":
      return declare("add", itemsOf(argument, names, 0));
    case "__all__.append":
    case "__all__.insert":
      return declare("add", itemOf(argument));
    case "__all__.remove":
      return declare("remove", itemOf(argument));
    default:
      return undefined;
  }
}

/** A decorator or other function that adds to `__all__` leaves it open. */
export function changesExportsLater(statement: Statement, text: string): boolean {
  if (statement.kind !== "function") return false;
  return /\b__all__\s*(\.(append|extend)|\+=)/.test(text.slice(statement.start, statement.end));
}

const isAll = (node: Node): boolean => node.kind === "name" && node.id === "__all__";

function makesTuple(value: Node): boolean {
  if (value.kind === "operation") return value.operands.some(makesTuple);
  return value.kind === "call" ? dottedName(value.callee) === "tuple" : value.kind === "tuple";
}

function mentionsAll(value: Node): boolean {
  let found = false;
  forEachNode(value, (node) => {
    found ||= isAll(node);
  });
  return found;
}

function itemOf(node: Node): ExportItem[] {
  if (node.kind === "string" && node.flavour === "str") return [node.value];
  const isOwnName =
    node.kind === "attribute" && node.name === "__name__" && node.of.kind === "name";
  return isOwnName ? [dottedName(node.of) ?? ""] : UNKNOWN_ITEMS;
}

function itemsOf(node: Node, names: ConditionNames, depth: number): ExportItem[] {
  const inner = (each: Node): ExportItem[] => itemsOf(each, names, depth + 1);
  if (depth > 20) return UNKNOWN_ITEMS;
  if (isAll(node)) return [];
  if ("items" in node) {
    return node.items.flatMap((item) =>
      item.kind === "starred" ? inner(item.value) : itemOf(item),
    );
  }
  if (node.kind === "dict")
    return node.entries.flatMap(({ key, value }) => (key ? itemOf(key) : inner(value)));
  if (node.kind === "operation" && /^[+|]$/.test(node.operator))
    return node.operands.flatMap(inner);
  if (node.kind === "call") {
    const { callee, args } = node;
    if (callee.kind === "attribute" && callee.name === "split" && callee.of.kind === "string") {
      const separator = args[0]?.value.kind === "string" ? args[0].value.value : /\s+/;
      return callee.of.value.split(separator).filter((word) => word !== "");
    }
    if (callee.kind === "attribute" && /^(copy|keys)$/.test(callee.name)) return inner(callee.of);
    const isCopy = /^(list|tuple|sorted|set)$/.test(dottedName(callee) ?? "");
    return isCopy && args[0] ? inner(args[0].value) : UNKNOWN_ITEMS;
  }
  const dotted = dottedName(node) ?? "";
  const imported = names.importedAs(dotted);
  if (imported.endsWith(".__all__")) return [{ allOf: imported.slice(0, -".__all__".length) }];
  const value = names.valueOf(dotted);
  // An empty table is there to be filled.
  const items = value ? inner(value) : [];
  return items.length > 0 ? items : UNKNOWN_ITEMS;
}
