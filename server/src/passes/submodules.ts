import { submoduleImport } from "../model/build";
import type { Declaration, ImportDeclaration, Module } from "../model/declaration";
import { named } from "../model/expression";
import { firstPart, isPrivate, joinDotted } from "../model/names";
import { memberIndex } from "../model/walk";
import type { Resolver } from "../semantic/resolver";

/**
 * Importing a package makes an attribute of each submodule that gets loaded on the way. These are
 * the imports that say so, for those that `body`, the package's stub, does not show already.
 */
export function loadedSubmodules(
  module: Module,
  body: readonly Declaration[],
  resolver: Resolver,
): ImportDeclaration[] {
  if (!module.isPackage) return [];
  const prefix = `${module.name}.`;
  const childrenLoadedBy = (importer: Module): string[] =>
    importer.body.flatMap((each) => {
      if (each.kind !== "import" || each.isHidden) return [];
      const target = joinDotted(each.module, each.member ?? "");
      const child = target.startsWith(prefix) && firstPart(target.slice(prefix.length));
      return child && resolver.modules.exists(prefix + child) ? child : [];
    });
  const loaded = new Set(childrenLoadedBy(module));
  for (const child of loaded) {
    resolver.onUse(prefix + child, "**");
    const source = resolver.modules.get(prefix + child);
    for (const other of source ? childrenLoadedBy(source) : []) loaded.add(other);
  }
  // Type checkers take `from .child import name` to bind `child` too.
  const shown = new Set(
    body.map(
      (each) => each.kind === "import" && (each.isReexported || each.name === "*") && each.relative,
    ),
  );
  return [...loaded]
    .filter((name) => !isPrivate(name) && !shown.has(`.${name}`))
    .filter((name) => !memberIndex(body).has(name) && !isReplaced(name, module, resolver))
    .map((name) => submoduleImport(module.name, name));
}

const isReplaced = (name: string, module: Module, resolver: Resolver): boolean =>
  resolver.lookup(named(module.name, name)).kind === "found";
