import type { ImportDeclaration, Module, NamedDeclaration } from "../model/declaration";
import { type Name, named } from "../model/expression";
import { isUnconditional, mapSignatures, memberIndex } from "../model/walk";
import { starNames, starProvides } from "../semantic/exports";
import type { Resolver } from "../semantic/resolver";
import { withCodes } from "./suppressions/comments";

// Where a star import and something else bind one name.

/** Type checkers take a name that replaces one of a star import for an override that does not fit. */
export function withClashIgnored(
  star: ImportDeclaration,
  own: Iterable<NamedDeclaration>,
  resolver: Resolver,
): ImportDeclaration {
  const clashes = [...own].some(({ name }) => starProvides(star.module, name, resolver));
  return clashes ? { ...star, ignore: star.ignore ?? "# type: ignore[assignment]" } : star;
}

/** mypy reports a variable or function that replaces a name of a star import. */
export function withRedefinitionNoted(
  own: NamedDeclaration,
  module: Module,
  resolver: Resolver,
): NamedDeclaration {
  const isStarred = (memberIndex(module.body).get("*") ?? []).some(
    (star) => star.kind === "import" && starProvides(star.module, own.name, resolver),
  );
  if (!isStarred) return own;
  const noted = <T extends { ignore?: string }>(each: T): T => ({
    ...each,
    ignore: withCodes(each.ignore, ["no-redef", "unused-ignore"]),
  });
  return own.kind === "variable" || own.kind === "class" ? noted(own) : mapSignatures(own, noted);
}

export function ownNamesOf(star: ImportDeclaration, resolver: Resolver): string[] {
  const source = resolver.modules.get(star.module);
  return (source ? starNames(source, resolver) : []).filter(
    (name) => resolver.lookup(named(star.module, name)).kind === "found",
  );
}

/** Whether a star import brings a name that the module comes to bind to something else. */
export function importsClash(module: Module, resolver: Resolver): boolean {
  const index = memberIndex(module.body);
  const targetOf = (name: Name): unknown => {
    const target = resolver.lookup(name);
    return target.kind === "found" ? target.declaration : undefined;
  };
  return (index.get("*") ?? []).some((star) => {
    const source = star.kind === "import" ? resolver.modules.get(star.module) : undefined;
    if (!source || !isUnconditional(star, module)) return false;
    return starNames(source, resolver).some(
      (name) =>
        (index.get(name)?.[0]?.kind ?? "import") === "import" &&
        targetOf(named(source.name, name)) !== targetOf(named(module.name, name)),
    );
  });
}
