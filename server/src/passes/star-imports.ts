import type { ImportDeclaration, Module, NamedDeclaration } from "../model/declaration";
import { named } from "../model/expression";
import { isUnconditional, mapSignatures, memberIndex } from "../model/walk";
import type { Resolver } from "../semantic/resolver";
import { withCodes } from "./suppressions/comments";

// Where a star import and something else bind one name.

/** Gives each of a module's star imports what the printer needs to know of it. */
export function starFinisher(
  module: Module,
  own: Iterable<NamedDeclaration>,
  resolver: Resolver,
): (star: ImportDeclaration) => ImportDeclaration {
  const starred = resolver.stars.importedBy(module);
  const replaced = [...own].filter(({ name }) => starred.originOf(name));
  const keepsOrder = importsClash(module, resolver);
  return (star) => {
    const offered = resolver.stars.offeredBy(star.module);
    // Type checkers take a name that replaces one of a star import for an override that does not fit.
    const isReplaced = replaced.some(({ name }) => offered.originOf(name));
    const ignore = star.ignore ?? (isReplaced ? "# type: ignore[assignment]" : undefined);
    return { ...star, ignore, keepsOrder, provides: (name) => offered.isInStub(name) };
  };
}

/** mypy reports a variable or function that replaces a name of a star import. */
export function withRedefinitionNoted(
  own: NamedDeclaration,
  module: Module,
  resolver: Resolver,
): NamedDeclaration {
  if (!resolver.stars.importedBy(module).originOf(own.name)) return own;
  const noted = <T extends { ignore?: string }>(each: T): T => ({
    ...each,
    ignore: withCodes(each.ignore, ["no-redef", "unused-ignore"]),
  });
  return own.kind === "variable" || own.kind === "class" ? noted(own) : mapSignatures(own, noted);
}

/** Whether a star import brings a name that the module comes to bind to something else. */
function importsClash(module: Module, resolver: Resolver): boolean {
  const index = memberIndex(module.body);
  const targetOf = (from: string, name: string): unknown => {
    const target = resolver.lookup(named(from, name));
    return target.kind === "found" ? target.declaration : undefined;
  };
  const stars = index.get("*") ?? [];
  const starred = resolver.stars.importedBy(module);
  return stars.some((star) => {
    if (star.kind !== "import" || !isUnconditional(star, module)) return false;
    const offered = resolver.stars.offeredBy(star.module);
    return (stars.length > 1 ? offered.names() : [...index.keys()]).some((name) => {
      const origin = offered.originOf(name);
      const own = index.get(name)?.[0];
      const mayDiffer = own ? own.kind === "import" : origin !== starred.originOf(name);
      return origin && mayDiffer && targetOf(origin, name) !== targetOf(module.name, name);
    });
  });
}
