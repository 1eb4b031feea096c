import type { Module } from "../model/declaration";
import type { Finding } from "../model/finding";
import type { Context } from "./context";

/** `type_map`, pattern files and a library user's type rules, loaded for one project. */
export interface Overrides {
  /** Runs after inference, on the declarations that the stub will hold. */
  apply(module: Module, context: Context): Module;
  /** Warnings for the rules that have matched nothing so far. */
  unused(): Finding[];
}

/** Called only when some override is configured, and again when a pattern file changes. */
export function loadOverrides(_context: Context): Overrides {
  return { apply: (module) => module, unused: () => [] };
}
