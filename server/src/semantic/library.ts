import type { Module } from "../model/declaration";
import type { Expression } from "../model/expression";

/** One of typeshed's modules, with its branches settled for one Python. */
export interface LibraryModule {
  module: Module;
  /** When each top-level name exists, for those that do not everywhere. */
  guards: Record<string, Expression>;
}

/** The minor versions of Python 3 that have a module. */
export interface Versions {
  first: number;
  last?: number;
}

/** typeshed's stubs of the standard library. */
export interface Library {
  /** Nothing for a module that is not of the standard library. */
  versionsOf(module: string): Versions | undefined;
  load(module: string): LibraryModule | undefined;
}
