import { append } from "../../../model/collections";
import type { Scope, Use } from "./scope";

/** Below this many, trying each glob import costs less than an index does. */
const MANY = 16;

interface Index {
  /** The globs of modules that pass on no glob of their own, by each name that they declare. */
  byName: Map<string, Use[]>;
  others: Use[];
  crateSize?: number;
}

/** A scope has nothing here while its index is being made. */
const indexes = new WeakMap<Scope, Index | undefined>();

/** The glob imports of a scope that could bring in a name. `moduleOf` is nothing for a foreign one. */
export function globsFor(
  name: string,
  scope: Scope,
  moduleOf: (glob: Use) => Scope | undefined,
): readonly Use[] {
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

function indexOf(scope: Scope, moduleOf: (glob: Use) => Scope | undefined): Index {
  const index: Index = { byName: new Map(), others: [], crateSize: scope.crate.size };
  for (const glob of scope.usesNamed("*")) {
    const module = moduleOf(glob);
    if (!module) continue;
    // Only the modules inside it see its private imports.
    const passesOn = (use: Use): boolean =>
      isAround(module, scope) || use.node.child("visibility_modifier") !== undefined;
    if (module.usesNamed("*").some(passesOn)) index.others.push(glob);
    else for (const { name } of [...module.items, ...module.uses]) append(index.byName, name, glob);
  }
  return index;
}

const isAround = (outer: Scope, inner: Scope | undefined): boolean =>
  inner !== undefined && (inner === outer || isAround(outer, inner.parent));
