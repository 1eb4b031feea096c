import { LIMITS } from "../../../model/limits";
import { globsFor } from "./globs";
import type { Item, Scope, Use } from "./scope";

/** Rust keeps types and modules apart from functions and constants. */
export type Namespace = "type" | "value";

/** An item whose source was read, or the full path of something from elsewhere. */
export type Resolved = { item: Item; path?: undefined } | { item?: undefined; path: string[] };

/** Follows a path through modules, `use` declarations, globs and other crates. */
export function resolve(path: readonly string[], scope: Scope, namespace: Namespace): Resolved {
  return new Resolver().path(path, scope, namespace);
}

export function findItem(
  path: readonly string[],
  scope: Scope,
  namespace: Namespace,
): Item | undefined {
  return resolve(path, scope, namespace).item;
}

/** The item that a `use` brings in, be it a value or a type. */
export function findUsed(use: Use, scope: Scope): Item | undefined {
  const find = (namespace: Namespace) => new Resolver().follow(use, scope, namespace)?.item;
  return find("value") ?? find("type");
}

const isValue = (item: Item): boolean => item.kind === "function" || item.kind === "constant";

class Resolver {
  /** Modules glob-import each other in circles, so each question is asked once. */
  private readonly answers = new Map<Scope, Map<string, Resolved | undefined>>();
  private depth = 0;

  path(path: readonly string[], from: Scope, namespace: Namespace): Resolved {
    const name = path.at(-1) ?? "";
    const owner = path.length > 1 ? this.module(path.slice(0, -1), from) : from;
    if (Array.isArray(owner)) return { path: [...owner, name] };
    return this.name(name, owner, namespace) ?? { path: [...path] };
  }

  moduleOf(glob: Use, from: Scope): Scope | undefined {
    const module = this.module(glob.path, from);
    return Array.isArray(module) ? undefined : module;
  }

  /** The module at a path, or else that path spelled in full. */
  private module(path: readonly string[], from: Scope): Scope | string[] {
    let scope = from;
    for (const [index, name] of path.entries()) {
      if (name === "crate") scope = scope.crate.scopes[0] as Scope;
      else if (name === "self") scope = scope.module;
      else if (name === "super") scope = scope.module.parent?.module ?? scope;
      else {
        const found = this.name(name, scope, "type");
        const crate = found?.path ?? (index === 0 ? [name] : []);
        const next =
          found?.item?.inner ??
          (crate.length === 1 ? scope.crate.dependency(crate[0] as string) : undefined);
        if (!next) return found?.path ? [...found.path, ...path.slice(index + 1)] : [...path];
        scope = next;
      }
    }
    return scope;
  }

  /** With a `viewer`, only what a glob import in that scope brings in. */
  private name(
    name: string,
    scope: Scope,
    namespace: Namespace,
    viewer = scope,
  ): Resolved | undefined {
    const reach = reachOf(viewer, scope);
    const item = scope
      .itemsNamed(name)
      .find((each) => isValue(each) === (namespace === "value") && isWithin(each, reach));
    if (item) return { item };
    const answers = this.answers.get(scope) ?? new Map<string, Resolved | undefined>();
    const key = `${namespace} ${reach} ${name}`;
    if (answers.has(key) || this.depth > LIMITS.blockDepth) return answers.get(key);
    this.answers.set(scope, answers.set(key, undefined));
    this.depth += 1;
    const found = this.imported(name, scope, namespace, reach);
    this.depth -= 1;
    answers.set(key, found);
    return found;
  }

  private imported(
    name: string,
    scope: Scope,
    namespace: Namespace,
    reach: Reach,
  ): Resolved | undefined {
    const named = usesOf(name, scope, reach).flatMap(
      (use) => this.follow(use, scope, namespace) ?? [],
    );
    return (
      named.find((each) => each.item) ?? named[0] ?? this.implied(name, scope, namespace, reach)
    );
  }

  /** A `use` never shadows itself: in `use a::a`, the first `a` may be one that a glob brings in. */
  follow({ name, path }: Use, scope: Scope, namespace: Namespace): Resolved | undefined {
    const [first, ...rest] = path;
    const isShadowing = first === name && !scope.itemsNamed(name).some(({ inner }) => inner);
    const module = isShadowing && this.implied(name, scope, "type", "private")?.item?.inner;
    if (!module || rest.length === 0) return this.path(path, scope, namespace);
    const found = this.path(rest, module, namespace);
    return found.item ? found : undefined;
  }

  /** What a glob import brings in, or a block sees around it. */
  private implied(
    name: string,
    scope: Scope,
    namespace: Namespace,
    reach: Reach,
  ): Resolved | undefined {
    let foreign: Resolved | undefined;
    // The index outlives this question, so it is made apart from the ones that are still open.
    let apart: Resolver | undefined;
    const moduleOf = (glob: Use, from: Scope): Scope | undefined => {
      apart ??= new Resolver();
      return apart.moduleOf(glob, from);
    };
    for (const glob of globsFor(name, scope, moduleOf)) {
      if (!isWithin(glob, reach)) continue;
      const module = this.module(glob.path, scope);
      const found = Array.isArray(module) ? undefined : this.name(name, module, namespace, scope);
      if (found?.item) return found;
      foreign ??= found;
    }
    const outer =
      scope.isBlock && scope.parent ? this.name(name, scope.parent, namespace) : undefined;
    return outer ?? foreign;
  }
}

const usesOf = (name: string, scope: Scope, reach: Reach): Use[] =>
  scope.usesNamed(name).filter((use) => isWithin(use, reach));

/** The least visibility that a name needs to be seen. */
type Reach = "private" | "crate" | "public";

function reachOf(viewer: Scope, scope: Scope): Reach {
  for (let around: Scope | undefined = viewer; around; around = around.parent) {
    if (around === scope) return "private";
  }
  return viewer.crate === scope.crate ? "crate" : "public";
}

function isWithin({ node, call }: Pick<Item, "node" | "call">, reach: Reach): boolean {
  if (reach === "private" || call) return true;
  const visibility = node.child("visibility_modifier");
  return reach === "crate" ? visibility !== undefined : visibility?.text === "pub";
}
