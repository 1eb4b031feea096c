import { type Expression, fullName, type Name } from "../../model/expression";
import { firstPart, lastPart } from "../../model/names";
import type { SyntaxTree } from "../../syntax/ast";
import { type Resolver, typeFromText } from "../meaning";
import { STANDARD_CLASSES, splitDotted, wellKnownName } from "../well-known";
import { nameKindsOf } from "./name-kinds";
import { findSigAliases } from "./pygenstub";

export interface SourceNames {
  tree: SyntaxTree;
  resolve(dotted: string): Name | undefined;
}

/** For fields and comments that exist only to hold a type, whose author is believed. */
export function declaredTypes(source: SourceNames): Resolver {
  const plain: Resolver = { name: (dotted) => declaredName(dotted, source) };
  return {
    name(dotted) {
      const alias = findSigAliases(source.tree).get(dotted);
      return alias === undefined ? plain.name(dotted) : typeFromText(alias, plain);
    },
  };
}

/** For text that may be prose, where a word counts only if it is surely a type. */
export function certainTypes(source: SourceNames): Resolver {
  return { name: (dotted) => certainName(dotted, source) };
}

function declaredName(dotted: string, { tree, resolve }: SourceNames): Name | undefined {
  const found = resolve(dotted);
  if (isInner(found, dotted)) return found;
  const kind = nameKindsOf(tree.body).get(firstPart(dotted));
  if (kind) return kind !== "function" && found?.name ? found : undefined;
  // What is left of `found` is a builtin function, or a name that a star import may supply.
  const starred = found?.module === "builtins" ? undefined : found;
  return wellKnownName(dotted) ?? importedByName(dotted) ?? starred;
}

/** A type parameter, or a type that a class around the function declares. */
function isInner(found: Name | undefined, dotted: string): boolean {
  return found !== undefined && (found.module === "" || found.name.endsWith(`.${dotted}`));
}

/** `a.b.Outer.Inner` is in the module `a.b`, and `Outer.Inner` in none. */
function importedByName(dotted: string): Name | undefined {
  return dotted.includes(".") && !/^_*[A-Z]/.test(dotted) ? splitDotted(dotted) : undefined;
}

const LOWER_CASE_CLASSES = /^numpy\.(?:ndarray|dtype|matrix|(?:u?int|float|complex)\d+)$/;
export const SPELLED_OUT: ReadonlyMap<string, string> = new Map(
  Object.entries({ string: "str", integer: "int", boolean: "bool", dictionary: "dict" }),
);
/** As words of prose these seldom mean the builtin. */
const EVERYDAY_WORDS = new Set(["filter", "map", "property", "range", "reversed", "super", "zip"]);

function certainName(dotted: string, { tree, resolve }: SourceNames): Expression | undefined {
  const found = resolve(dotted);
  if (isInner(found, dotted)) return found;
  const kind = nameKindsOf(tree.body).get(firstPart(dotted));
  if (!kind) {
    if (EVERYDAY_WORDS.has(dotted)) return undefined;
    const short = SPELLED_OUT.get(dotted);
    if (short) return wellKnownName(short);
    const standard = STANDARD_CLASSES.get(lastPart(dotted));
    return standard && fullName(standard) === dotted ? standard : wellKnownName(dotted);
  }
  if (kind === "function" || kind === "value") return undefined;
  if (!found?.name) return undefined;
  if (kind === "type" && !dotted.includes(".")) return found;
  const last = lastPart(found.name);
  const isClass =
    /^_?[A-Z][A-Z\d]*[a-z]/.test(last) ||
    wellKnownName(fullName(found)) ||
    STANDARD_CLASSES.get(last)?.module === found.module ||
    LOWER_CASE_CLASSES.test(fullName(found));
  return isClass ? found : undefined;
}
