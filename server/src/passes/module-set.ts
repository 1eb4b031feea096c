import type { Module } from "../model/declaration";
import type { Modules } from "../semantic/resolver";
import { mentionsOf } from "./visibility";

/** Modules to link with no other in sight. */
export function moduleSet(all: readonly Module[]): Modules {
  const modules = new Map(all.map((module) => [module.name, module]));
  return {
    get: (name) => modules.get(name),
    exists: (name) => modules.has(name),
    wanted: (module, candidates) =>
      candidates.filter((name) =>
        all.some((other) => other !== module && mentionsOf(other).has(`${module.name}.${name}`)),
      ),
  };
}
