import { basename, join, relative } from "node:path";
import { checkCython, checkSource, checkStub } from "../../checks/check";
import { type Fixed, fixAll } from "../../checks/fixing";
import type { Pair } from "../../checks/reading/pair";
import type { Stub } from "../../checks/reading/stub";
import type { Module } from "../../model/declaration";
import { Failure, type Finding } from "../../model/finding";
import { moduleSet } from "../../passes/module-set";
import { prepareModule } from "../../passes/prepare";
import { runAtOnce } from "../../passes/steps";
import { toolkitFor } from "../../passes/toolkit";
import { readPython } from "../../readers/python/read";
import { Resolver } from "../../semantic/resolver";
import { keptPaths } from "../../stubs/kept-paths";
import type { SyntaxTree } from "../../syntax/ast";
import { parsePython } from "../../syntax/parse";
import type { Config } from "../config/options";
import { kindOfFile } from "../inputs";
import { isFile, isInside, readText } from "../io/files";
import { Layout } from "../layout";

export interface LintOptions {
  /** The project's folder, under which the sources of the stubs in `output_dir` are looked for. */
  root?: string;
  /** The unsaved text of a stub's source, where there is one. */
  readSource?(path: string): string | undefined;
}

/** The findings for a source or a stub that holds `text`. Python's grammar must be loaded. */
export function lintText(
  path: string,
  text: string,
  config: Config,
  options: LintOptions = {},
): Finding[] {
  const checking = { file: path, disabledRules: config.disabled_rules };
  if (kindOfFile(path)?.language === "Cython") return checkCython(text, checking);
  const tree = parsePython(text);
  if (!/\.pyi$/i.test(path)) return checkSource(tree, checking);
  return checkStub(tree, checking, (stub) => pairOf(path, stub, tree, config, options));
}

/** `text` after every safe fix, and after the guesses too if `isUnsafe`. */
export function fixText(
  path: string,
  text: string,
  config: Config,
  options: LintOptions & { isUnsafe?: boolean } = {},
): Fixed {
  return fixAll(
    text,
    (current) => lintText(path, current, config, options),
    options.isUnsafe ?? false,
  );
}

/** The Python source that a stub describes: the one beside it, or the one that `output_dir` mirrors. */
function sourceOfStub(path: string, config: Config, root?: string): string | undefined {
  const beside = path.slice(0, -1);
  const { output_dir: folder, search_paths: searched } = config;
  const roots = [...searched, ...(root ? [root, join(root, "src")] : [])];
  const mirrored =
    folder && isInside(path, folder)
      ? roots.map((each) => join(each, relative(folder, beside)))
      : [];
  return [beside, ...mirrored].find(isFile);
}

/** Nothing while the source cannot be read, since its own findings say why. */
function pairOf(
  path: string,
  stub: Stub,
  stubTree: SyntaxTree,
  config: Config,
  options: LintOptions,
): Pair | undefined {
  const source = sourceOfStub(path, config, options.root);
  const text = source && (options.readSource?.(source) ?? readIfPossible(source));
  if (!source || text === undefined) return undefined;
  const sourceTree = parsePython(text);
  if (sourceTree.errors.length > 0) return undefined;
  const { name, isPackage } = new Layout(config.search_paths).modulePathOf(source);
  const read = (tree: SyntaxTree, file: string) =>
    readPython(tree, { name, isPackage, file }).module;
  const sourceModule = read(sourceTree, source);
  let generated: Module | undefined;
  return {
    stub,
    stubTree,
    stubModule: read(stubTree, path),
    sourceTree,
    sourceModule,
    sourceName: basename(source),
    kept: keptPaths(stub.text),
    generate() {
      const resolver = new Resolver(moduleSet([sourceModule]));
      generated ??= runAtOnce(prepareModule(sourceModule, toolkitFor(resolver, config)));
      return generated;
    },
  };
}

function readIfPossible(path: string): string | undefined {
  try {
    return readText(path);
  } catch (error) {
    if (error instanceof Failure) return undefined;
    throw error;
  }
}
