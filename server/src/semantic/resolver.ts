import type { ImportDeclaration, Module, NamedDeclaration } from "../model/declaration";
import { fullName, type Name, named } from "../model/expression";
import { firstPart, joinDotted } from "../model/names";
import { isStandardSubmodule } from "../model/standard-library";
import { memberIndex } from "../model/walk";
import { TYPING_NAMES } from "../signatures/well-known";
import { CODE, Dependencies, type Memo } from "./dependencies";
import { type Exports, resolveExports } from "./exports";
import type { Library } from "./library";
import { Stars } from "./stars";

/** The modules around the one being printed. Anything that they do not hold is external. */
export interface Modules {
  get(name: string): Module | undefined;
  /** Also true for a module that cannot be read here, such as a compiled one. */
  exists(name: string): boolean;
  /** The names of `module` that other modules mention, of those in `candidates`. */
  wanted(module: Module, candidates: readonly string[]): Iterable<string>;
}

/** A declaration, with where it stands. */
export interface Found<T extends NamedDeclaration = NamedDeclaration> {
  module: Module;
  path: string;
  declaration: T;
}

export type Target =
  /** `rest` is what remains of a name that goes on inside a variable or an inherited member. */
  | ({ kind: "found"; rest: string } & Found)
  | { kind: "module"; name: string }
  | { kind: "external"; name: Name }
  | { kind: "missing" };

export const nameOf = ({ module, path }: Found): Name => named(module.name, path);

/** Chains of imports and aliases that are longer than this go round in a circle. */
const LONGEST_CHAIN = 40;

/** Follows names across modules. Its answers stand until `dependencies` forgets what they used. */
export class Resolver {
  readonly dependencies = new Dependencies();
  readonly modules: Modules;
  readonly stars = new Stars(this);
  private readonly targets = new Map<string, Memo<string, Target>>();
  private readonly exports: Memo<Module, Exports | undefined> = new Map();
  private readonly beingExported = new Set<Module>();
  private readonly circular = new Set<Module>();

  /** With no `library`, the standard library is as unknown as any other package. */
  constructor(
    modules: Modules,
    readonly library?: Library,
  ) {
    const noting = (name: string): string => {
      if (!library?.versionsOf(name)) this.dependencies.use(name);
      return name;
    };
    this.modules = {
      get: (name) => modules.get(noting(name)),
      exists: (name) => modules.exists(noting(name)),
      wanted: (module, candidates) => modules.wanted(module, candidates),
    };
  }

  /** Says that the answer being worked out depends on a top-level name. */
  onUse(module: string, name: string): void {
    if (!this.library?.versionsOf(module) || this.modules.get(module))
      this.dependencies.use(module, name);
  }

  /** The same for the code inside a function, a class or, with no path, a module. */
  onCodeUse({ name, isLibrary }: Module, path = ""): void {
    if (!isLibrary) this.dependencies.use(name, path + CODE);
  }

  /** What a name refers to, through imports. An alias is not followed. */
  lookup(name: Name): Target {
    let known = this.targets.get(name.module);
    if (!known) {
      known = new Map();
      this.targets.set(name.module, known);
    }
    return this.dependencies.remember(known, name.name, () => this.find(name, 0));
  }

  /** Like `resolve`, and on into the standard library. */
  definitionOf(name: Name): Target {
    const target = this.resolve(name);
    if (target.kind !== "external" || !this.library?.versionsOf(target.name.module)) return target;
    const standard = this.inLibrary(target.name);
    return standard.kind === "missing" ? target : standard;
  }

  /** Whatever the project's own modules are called. */
  inLibrary(name: Name): Target {
    return this.library
      ? resolverOf(this.library).resolve(currentSpelling(name))
      : { kind: "external", name };
  }

  /** Like `lookup`, and on through aliases that only rename. */
  resolve(name: Name): Target {
    let target = this.lookup(name);
    for (let step = 0; step < LONGEST_CHAIN; step++) {
      if (target.kind !== "found" || target.declaration.kind !== "alias") return target;
      const next = target.declaration.target;
      if (next.kind !== "name") return target;
      target = this.lookup(named(next.module, joinDotted(next.name, target.rest)));
    }
    return { kind: "missing" };
  }

  /**
   * A spelling that stubs can follow. Submodules move from the path to the module, so that they get
   * imported, and a name that a star import only passes on is taken from where it began.
   */
  canonical(name: Name): Name {
    const first = firstPart(name.name);
    const target = this.lookup(name);
    if (first === name.name && target.kind === "found" && target.module.name === name.module)
      return name;
    const imported = this.importBehindStars(name.module, first);
    if (imported) return followImport(imported, name.name.slice(first.length + 1));
    if (first === "" || name.module === "") return name;
    const submodule = `${name.module}.${first}`;
    const head = this.lookup(named(name.module, first));
    const isSubmodule =
      head.kind === "module"
        ? head.name === submodule
        : head.kind === "external" &&
          first !== name.name &&
          (isStandardSubmodule(submodule) || this.modules.exists(submodule));
    return isSubmodule ? this.canonical(named(submodule, name.name.slice(first.length + 1))) : name;
  }

  /** The module's `__all__`, if it has one. */
  exportsOf(module: Module): Exports | undefined {
    this.onUse(module.name, "__all__");
    const { beingExported, dependencies } = this;
    const isNested = beingExported.size > 0;
    if (beingExported.has(module)) {
      for (const each of beingExported) this.circular.add(each);
      return undefined;
    }
    const resolve = (): Exports | undefined => {
      beingExported.add(module);
      const exports = resolveExports(module, this);
      beingExported.delete(module);
      return exports;
    };
    // In a circle the answer depends on where it was entered, so only one from outside is kept.
    if (isNested && this.circular.has(module)) return resolve();
    const exports = dependencies.remember(this.exports, module, resolve);
    if (isNested && this.circular.has(module)) this.exports.delete(module);
    return exports;
  }

  private importBehindStars(moduleName: string, name: string): ImportDeclaration | undefined {
    let module = this.modules.get(moduleName);
    for (let step = 0; module && step < LONGEST_CHAIN; step++) {
      this.onUse(module.name, name);
      const declared = memberIndex(module.body).get(name)?.[0];
      if (declared) return step > 0 && declared.kind === "import" ? declared : undefined;
      const origin = this.stars.importedBy(module).originOf(name);
      module = origin ? this.modules.get(origin) : undefined;
    }
    return undefined;
  }

  private find(name: Name, depth: number): Target {
    if (depth > LONGEST_CHAIN) return { kind: "missing" };
    if (name.module === "") return { kind: "external", name };
    const module = this.modules.get(name.module);
    if (name.name === "")
      return module ? { kind: "module", name: name.module } : { kind: "external", name };
    const first = firstPart(name.name);
    const rest = name.name.slice(first.length + 1);
    this.onUse(name.module, first);
    const submodule = named(`${name.module}.${first}`, rest);
    if (!module) {
      return this.modules.exists(submodule.module)
        ? this.find(submodule, depth + 1)
        : { kind: "external", name };
    }
    const declared = memberIndex(module.body).get(first) ?? [];
    const own = declared.find(({ kind }) => kind !== "import");
    if (own) return descend({ module, path: first, declaration: own }, rest);
    const imported = declared[0];
    if (imported?.kind === "import") {
      const next = followImport(imported, rest);
      if (fullName(next) !== fullName(name)) return this.find(next, depth + 1);
    }
    const starred = this.findStarred(module, first, rest, depth);
    if (starred?.kind === "found") return starred;
    if (module.isPackage && this.modules.exists(submodule.module))
      return this.find(submodule, depth + 1);
    if (starred) return starred;
    const isOpen = imported !== undefined || memberIndex(module.body).has("__getattr__");
    return isOpen ? { kind: "external", name } : { kind: "missing" };
  }

  private findStarred(
    module: Module,
    first: string,
    rest: string,
    depth: number,
  ): Target | undefined {
    const starred = this.stars.importedBy(module);
    const origin = starred.originOf(first);
    const name = joinDotted(first, rest);
    if (origin && origin !== module.name) return this.find(named(origin, name), depth + 1);
    return starred.isOpen ? { kind: "external", name: named(module.name, name) } : undefined;
  }
}

const libraryResolvers = new WeakMap<Library, Resolver>();

/** The library never changes, so all projects share what is known of it. */
export function resolverOf(library: Library): Resolver {
  let resolver = libraryResolvers.get(library);
  if (!resolver) {
    resolver = new Resolver({
      get: (name) => library.load(name)?.module,
      exists: (name) => library.versionsOf(name) !== undefined,
      wanted: () => [],
    });
    libraryResolvers.set(library, resolver);
  }
  return resolver;
}

/** typeshed declares `typing.List` and its like as mere variables. */
function currentSpelling(name: Name): Name {
  const current = name.module.startsWith("typing") ? TYPING_NAMES.get(name.name) : undefined;
  return current && !current.module.startsWith("typing") ? current : name;
}

/** What the name that an import binds refers to, followed by `rest`. */
export function followImport(
  { module, member, isAliased, name }: ImportDeclaration,
  rest = "",
): Name {
  if (member !== undefined) return named(module, joinDotted(member, rest));
  return named(isAliased ? module : name, rest);
}

function descend(found: Found, rest: string): Target {
  const { declaration } = found;
  const first = firstPart(rest);
  const member =
    rest && declaration.kind === "class" && memberIndex(declaration.body).get(first)?.[0];
  if (!member) return { kind: "found", module: found.module, path: found.path, declaration, rest };
  return descend(
    { module: found.module, path: `${found.path}.${first}`, declaration: member },
    rest.slice(first.length + 1),
  );
}
