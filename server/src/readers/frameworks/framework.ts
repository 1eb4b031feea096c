import type { Module } from "../../model/declaration";

/** What a C++ library's own binding layer does, which its modules do not tell. */
export interface Framework {
  /** The top-level package of its modules. */
  package: string;
  /** The module that registers its converters. */
  coreModule: string;
  /** Each of its binaries imports all that its signatures name, so several may share a process. */
  importsWhatItNames: boolean;
  /** C++ types that it converts to `str`, and smart pointers that it converts to their target. */
  strings: readonly string[];
  holders: readonly string[];
  /** A C++ spelling without the framework's internal namespaces. */
  plainSpelling(spelling: string): string;
  /** The class of `collections.abc` that it converts a C++ container to. */
  collectionFor(container: string, name: string): string | undefined;
  /** The binary beside a package's `__init__.py` whose members that source copies. */
  binaryCopiedInto(module: Module, text: string): string | undefined;
}
