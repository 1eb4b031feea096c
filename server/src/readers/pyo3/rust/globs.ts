import { append } from "../../../model/collections";
import type { Scope, Use } from "./scope";

/** Below this many, trying each glob import costs less than an index does. */
const MANY = 16;

/** A glob that leads to more than this many others is tried for every name. */
const MOST_FOLLOWED = 64;

/** The module that a glob in a scope imports from. Nothing for a foreign one. */
type ModuleOf = (glob: Use, scope: Scope) => Scope | undefined;

interface Index {
  /** The globs, by each name that they could bring in. */
  byName: Map<string, Use[]>;
  others: Use[];
  crateSize?: number;
}

/** A scope has nothing here while its index is being made. */
const indexes = new WeakMap<Scope, Index | undefined>();

/** The glob imports of a scope that could bring in a name. */
export function globsFor(name: string, scope: Scope, moduleOf: ModuleOf): readonly Use[] {
  const globs = scope.usesNamed("*");
  if (globs.length < MANY || scope.isBlock) return globs;
  const known = indexes.get(scope);
  if (!indexes.has(scope) || (known && known.crateSize !== scope.crate.size)) {
    indexes.set(scope, undefined);
    indexes.set(scope, indexOf(scope, moduleOf));
  }
  const index = indexes.get(scope);
  return index ? [...(index.byName.get(name) ?? []), ...index.others] : globs;
}

function indexOf(scope: Scope, moduleOf: ModuleOf): Index {
  const index: Index = { byName: new Map(), others: [], crateSize: scope.crate.size };
  for (const glob of scope.usesNamed("*")) {
    const modules = reachedBy(glob, scope, moduleOf);
    if (!modules) index.others.push(glob);
    const named = (modules ?? []).flatMap(({ items, uses }) => [...items, ...uses]);
    for (const name of new Set(named.map((each) => each.name))) append(index.byName, name, glob);
  }
  return index;
}

/** The modules whose names a glob passes on, short of its own scope. Nothing when they are many. */
function reachedBy(glob: Use, scope: Scope, moduleOf: ModuleOf): Scope[] | undefined {
  const modules: Scope[] = [];
  const globs: [Use, Scope][] = [[glob, scope]];
  const followed = new Set([glob]);
  for (const [each, viewer] of globs) {
    const module = moduleOf(each, viewer);
    if (!module || module === scope) continue;
    modules.push(module);
    for (const use of module.usesNamed("*")) {
      // Only the modules inside it see its private imports.
      const passesOn = isAround(module, viewer) || use.node.child("visibility_modifier");
      if (passesOn && !followed.has(use)) globs.push([use, module]);
      if (passesOn) followed.add(use);
    }
    if (globs.length > MOST_FOLLOWED) return undefined;
  }
  return modules;
}

const isAround = (outer: Scope, inner: Scope | undefined): boolean =>
  inner !== undefined && (inner === outer || isAround(outer, inner.parent));
