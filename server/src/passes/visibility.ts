import type { ImportDeclaration, Module, NamedDeclaration } from "../model/declaration";
import { type Expression, forEachName, fullName, type Name } from "../model/expression";
import { firstPart, isDunder, isPrivate } from "../model/names";
import { forEachExpression, memberIndex, members } from "../model/walk";
import type { Exports } from "../semantic/exports";
import { followImport } from "../semantic/resolver";

/** The configuration keys that decide what a stub shows. */
export interface VisibilityOptions {
  include_private: boolean;
  respect_all: boolean;
  export_less: boolean;
  type_map?: Readonly<Record<string, string>>;
}

/** Whether a top-level declaration belongs in the stub for its own sake. */
export function isExported(
  declaration: NamedDeclaration,
  module: Module,
  exports: Exports | undefined,
  options: VisibilityOptions,
): boolean {
  const { name } = declaration;
  if (
    declaration.isPublic ||
    declaration.kind === "verbatim" ||
    name === "*" ||
    exports?.names.has(name)
  )
    return true;
  if (declaration.isHidden) return false;
  const isListedOnly = exports !== undefined && !exports.isOpen && options.respect_all;
  if (declaration.kind === "import") {
    return (
      declaration.isReexported === true ||
      (!isListedOnly && !options.export_less && isPassedOn(declaration, module))
    );
  }
  if (isDunder(name)) return true;
  return isPrivate(name) ? options.include_private : !isListedOnly;
}

/** With no `__all__` to say, these imports are taken to be there for the module's users. */
function isPassedOn(declaration: ImportDeclaration, module: Module): boolean {
  if (declaration.member === undefined || isPrivate(declaration.name)) return false;
  // `from . import exc as sa_exc` only makes room for a local name.
  if (declaration.member !== declaration.name && !declaration.isUnused && !module.isPackage)
    return false;
  if (
    declaration.relative ||
    firstPart(declaration.module).replace(/^_/, "") === firstPart(module.name)
  )
    return true;
  return (
    declaration.isUnused === true &&
    !/^(typing|typing_extensions|_typeshed|abc|collections\.abc)$/.test(declaration.module)
  );
}

/** Visits each name that a declaration or any of its members holds. */
export function forEachMention(declaration: NamedDeclaration, visit: (name: Name) => void): void {
  forEachInside(declaration, (expression) => forEachName(expression, visit));
}

function forEachInside(
  declaration: NamedDeclaration,
  visit: (expression: Expression) => void,
): void {
  forEachExpression(declaration, visit);
  if (declaration.kind === "class")
    for (const member of members(declaration.body)) forEachInside(member, visit);
}

const mentions = new WeakMap<Module, ReadonlySet<string>>();

/**
 * The full names in other modules that this one's stub could need, each with all its prefixes.
 * It depends on this module alone, so that a save never has to look further than one step.
 */
export function mentionsOf(module: Module): ReadonlySet<string> {
  const known = mentions.get(module);
  if (known) return known;
  const found = new Set<string>();
  const add = (name: Name): void => {
    // A package reaches its submodules through its own name.
    if ((name.module === module.name && !module.isPackage) || name.module === "builtins") return;
    let full = fullName(name);
    for (; full.includes(".") && !found.has(full); full = full.slice(0, full.lastIndexOf(".")))
      found.add(full);
  };
  const listed = (memberIndex(module.body).get("__all__") ?? []).flatMap((each) =>
    each.kind === "exports" ? each.items : [],
  );
  for (const member of members(module.body)) {
    if (member.kind !== "import") forEachMention(member, add);
    else if (
      !isPrivate(member.name) ||
      member.isUnused ||
      member.isReexported ||
      listed.includes(member.name)
    ) {
      if (member.member !== undefined) add(followImport(member));
    }
  }
  mentions.set(module, found);
  return found;
}
