import { LIMITS } from "../../../model/limits";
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
    const uses = (bound: string): Use[] =>
      scope.usesNamed(bound).filter((use) => isWithin(use, reach));
    const named = uses(name).map((use) => this.path(use.path, scope, namespace));
    if (named.length > 0) return named.find((each) => each.item) ?? named[0];
    let foreign: Resolved | undefined;
    for (const glob of uses("*")) {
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
