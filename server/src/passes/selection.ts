import { submoduleImport } from "../model/build";
import type {
  Declaration,
  ImportDeclaration,
  Module,
  NamedDeclaration,
} from "../model/declaration";
import { type Name, named } from "../model/expression";
import { firstPart, lastPart } from "../model/names";
import { isUnconditional, mapMembers, memberIndex, members } from "../model/walk";
import { withLiteralExports } from "../semantic/exports";
import { followImport, type Resolver } from "../semantic/resolver";
import { isMissingFrom } from "../semantic/standard-names";
import { withAvailabilityBranch } from "./optional-imports";
import { withOwnFields } from "./own-fields";
import { starFinisher, withRedefinitionNoted } from "./star-imports";
import type { Steps } from "./steps";
import { loadedSubmodules } from "./submodules";
import { forEachMention, isExported, type VisibilityOptions } from "./visibility";

export type Finish = (declaration: NamedDeclaration) => Steps<NamedDeclaration>;

/**
 * The module's body as its stub has it: what it exports, what siblings want of it, and whatever
 * those need in turn. `finish` runs only on what is kept, and may bring in more.
 */
export function* selectDeclarations(
  module: Module,
  resolver: Resolver,
  options: VisibilityOptions,
  finish: Finish,
): Steps<Declaration[]> {
  const exports = resolver.exportsOf(module);
  const index = memberIndex(module.body);
  const exported = new Set<string>();
  for (const member of members(module.body)) {
    const isIncidental =
      member.kind === "import" &&
      !exports?.names.has(member.name) &&
      isForeignDetour(member, module, resolver);
    if (!isIncidental && isExported(member, module, exports, options)) exported.add(member.name);
  }
  const publicNames = [...exported].filter((name) => !/^[_*]/.test(name));
  const hidden = [...index.keys()].filter((name) => !exported.has(name));
  for (const name of resolver.modules.wanted(module, hidden)) exported.add(name);

  const needed = new Set(exported);
  const finished = yield* reachable(module, needed, (each) =>
    finish(withOwnFields(each, resolver)),
  );
  const finishStar = starFinisher(module, finished.values(), resolver);
  const finishImport = (written: ImportDeclaration): Declaration => {
    const isFirstParty = !written.relative && resolver.modules.exists(firstPart(written.module));
    const member = isFirstParty ? { ...written, isFirstParty } : written;
    if (member.name === "*") return finishStar(member);
    // Every module has its own.
    if (!exported.has(member.name) || member.name === "__doc__") return member;
    const isListed = exports?.names.has(member.name) ?? false;
    if (
      !isListed &&
      isUnconditional(written, module) &&
      isConditional(followImport(member), resolver)
    )
      return member;
    return reexport(member, isListed, resolver);
  };
  const body = mapMembers(module.body, (member) => {
    if (member.kind === "import") return withAvailabilityBranch(member, resolver, finishImport);
    if (member.kind === "exports") return member;
    const own = finished.get(member);
    return own && withRedefinitionNoted(own, module, resolver);
  });
  for (const name of needed) {
    // The source's annotations use it, and nothing defines it.
    const isUndefined =
      name && !index.has(name) && resolver.lookup(named(module.name, name)).kind === "missing";
    if (isUndefined && !exports?.names.has(name) && !Object.hasOwn(options.type_map ?? {}, name))
      body.push({ kind: "variable", name });
  }
  const missing = [...(exports?.names ?? [])]
    .filter((name) => !index.has(name))
    .flatMap((name) => supply(name, module, resolver));
  body.push(...missing);
  if (!options.export_less) body.push(...loadedSubmodules(module, body.slice(), resolver));
  if (!exports) return body;
  const starred = (): string[] =>
    (index.get("*") ?? []).flatMap((star) => {
      const source = star.kind === "import" ? resolver.modules.get(star.module) : undefined;
      return source
        ? resolver.stars
            .offeredBy(source.name)
            .names()
            .filter((name) => !isForeignModule(name, source, resolver))
        : [];
    });
  return withLiteralExports(module, body, () => [...publicNames, ...starred()], resolver);
}

/** The finished form of each declaration that `names` lead to. The names met on the way are added. */
export function* reachable(
  module: Module,
  names: Set<string>,
  finish: Finish,
): Steps<Map<NamedDeclaration, NamedDeclaration>> {
  const index = memberIndex(module.body);
  const finished = new Map<NamedDeclaration, NamedDeclaration>();
  // A set's iterator also visits what is added on the way.
  for (const name of names) {
    for (const declaration of index.get(name) ?? []) {
      if (declaration.kind === "import") continue;
      const result = yield* finish(declaration);
      finished.set(declaration, result);
      forEachMention(result, (mention) => {
        if (mention.module === module.name) names.add(firstPart(mention.name));
      });
    }
  }
  return finished;
}

/** Whether a module imports, for its own use, a third party's name that a sibling only passes on. */
function isForeignDetour(
  declaration: ImportDeclaration,
  module: Module,
  resolver: Resolver,
): boolean {
  const { isReexported, isUnused, member } = declaration;
  if (
    isReexported ||
    isUnused ||
    module.isPackage ||
    !member ||
    !resolver.modules.get(declaration.module)
  )
    return false;
  const target = resolver.lookup(followImport(declaration));
  return target.kind === "external" && firstPart(target.name.module) !== firstPart(module.name);
}

/** A star import also brings what `import os` binds, which no `__all__` would list. */
function isForeignModule(name: string, source: Module, resolver: Resolver): boolean {
  const target = resolver.lookup(named(source.name, name));
  return target.kind === "external" && target.name.name === "";
}

/** Whether a name is declared for only some versions or platforms. */
function isConditional(name: Name, resolver: Resolver): boolean {
  const target = resolver.lookup(name);
  if (target.kind !== "found" || target.path.includes(".")) return false;
  return (
    memberIndex(target.module.body).get(target.path)?.length === 1 &&
    !isUnconditional(target.declaration, target.module)
  );
}

/** Only `X as X` and `__all__` re-export, so an import under another name becomes an assignment. */
function reexport(
  declaration: ImportDeclaration,
  isListed: boolean,
  resolver: Resolver,
): Declaration {
  const target = followImport(declaration);
  const { name, place } = declaration;
  // The source's own comment may say that type checkers do not know the name.
  const { ignore = "", isUnused } = declaration;
  const isUnknown =
    (isUnused && /attr-defined|AttributeAccess/.test(ignore)) ||
    (!resolver.modules.exists(target.module) && isMissingFrom(resolver.library, target));
  if (isUnknown || resolver.lookup(target).kind === "missing")
    return { kind: "variable", name, place };
  const isRenamed =
    name !== (declaration.member ?? (declaration.isAliased ? declaration.module : name));
  if (!isRenamed || isListed) return { ...declaration, isReexported: true };
  if (declaration.member === undefined && name === lastPart(declaration.module)) {
    const module = declaration.module.slice(0, -name.length - 1);
    return { kind: "import", name, module, member: name, isReexported: true, place };
  }
  return { kind: "alias", name, form: "implicit", target: resolver.canonical(target), place };
}

/** A name of `__all__` that the module does not bind: a submodule, or something made at run time. */
function supply(name: string, module: Module, resolver: Resolver): Declaration[] {
  const target = resolver.lookup(named(module.name, name));
  const submodule = `${module.name}.${name}`;
  if (target.kind !== "found" && module.isPackage && resolver.modules.exists(submodule)) {
    return [submoduleImport(module.name, name)];
  }
  const isLazy = target.kind === "external" && !memberIndex(module.body).has("*");
  return target.kind === "missing" || isLazy ? [{ kind: "variable", name }] : [];
}
