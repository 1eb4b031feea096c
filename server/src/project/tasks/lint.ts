import { basename } from "node:path";
import { checkCython, checkSource, checkStub } from "../../checks/check";
import { type Fixed, fixAll } from "../../checks/fixing";
import type { Pair } from "../../checks/reading/pair";
import type { Stub } from "../../checks/reading/stub";
import type { Module } from "../../model/declaration";
import { type Finding, unlessFailure } from "../../model/finding";
import { moduleSet } from "../../passes/module-set";
import { prepareModule } from "../../passes/prepare";
import { runAtOnce } from "../../passes/steps";
import { toolkitFor } from "../../passes/toolkit";
import { readPython } from "../../readers/python/read";
import { Resolver } from "../../semantic/resolver";
import { findConflict } from "../../stubs/conflicts";
import { keptPaths } from "../../stubs/kept-paths";
import { keptWarnings } from "../../stubs/ownership";
import { type Library, Release } from "../../stubs/updating/library";
import { Sheet } from "../../stubs/updating/sheet";
import { styleOf } from "../../stubs/updating/style";
import type { SyntaxTree } from "../../syntax/ast";
import { parsePython } from "../../syntax/parse";
import type { Config } from "../config/options";
import { kindOfFile } from "../inputs";
import { readText } from "../io/files";
import { TYPESHED } from "../io/typeshed";
import { sourceOfStub } from "../stubs/pairing";
import { configFor, isMissingFromStandard } from "../stubs/releases";
import { siblingsOf } from "../stubs/sheets";
export interface LintOptions {
  /** The project's folder, under which the sources of the stubs in `output_dir` are looked for. */
  root?: string;
  /** The unsaved text of a stub's source, where there is one. */
  readSource?(path: string): string | undefined;
  /** The interpreter's folders, where a stub's source may be installed. */
  installed?: readonly string[];
  /** For a generated stub, what its source gives now. What it keeps is compared with that. */
  generated?: string;
}

/** The findings for a source or a stub that holds `text`. */
export function lintText(
  path: string,
  text: string,
  config: Config,
  options: LintOptions = {},
): Finding[] {
  const checking = { file: path, disabledRules: config.disabled_rules };
  if (kindOfFile(path)?.language === "Cython") return checkCython(text, checking);
  const tree = parsePython(text);
  const conflict = tree.errors.length > 0 ? findConflict(text) : undefined;
  if (conflict) {
    // Any fix would be a guess at which side is meant.
    const message = "it has merge-conflict markers, so it was not checked. Resolve them first.";
    const range = tree.lines.range({ start: conflict.offset, end: conflict.offset + 7 });
    return [{ rule: "merge-conflict", severity: "error", message, file: path, range }];
  }
  if (!/\.pyi$/i.test(path)) return checkSource(tree, checking);
  const kept =
    options.generated === undefined
      ? []
      : keptWarnings(text, options.generated, path, config.line_length);
  return [
    ...checkStub(tree, checking, (stub) => pairOf(path, stub, tree, config, options)),
    ...kept.filter(({ rule }) => !config.disabled_rules.includes(rule)),
  ];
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

/** Nothing while the source cannot be read, since its own findings say why. */
function pairOf(
  path: string,
  stub: Stub,
  stubTree: SyntaxTree,
  config: Config,
  options: LintOptions,
): Pair | undefined {
  const found = sourceOfStub(path, config, options.root, options.installed);
  const source = found?.path;
  const text = source && (options.readSource?.(source) ?? unlessFailure(() => readText(source)));
  if (!found || !source || text === undefined) return undefined;
  const sourceTree = parsePython(text);
  if (sourceTree.errors.length > 0) return undefined;
  const { name, isPackage } = found;
  const read = (tree: SyntaxTree, file: string) =>
    readPython(tree, { name, isPackage, file }).module;
  const sourceModule = read(sourceTree, source);
  let library: Library | undefined;
  return {
    stub,
    stubTree,
    stubModule: read(stubTree, path),
    sourceTree,
    sourceModule,
    sourceName: basename(source),
    kept: keptPaths(stub.text),
    library() {
      library ??= libraryOf(path, stub.text, sourceModule, text, config);
      return library;
    },
  };
}

/** A stub among its siblings, and its source with no other module in sight. */
function libraryOf(
  path: string,
  text: string,
  source: Module,
  code: string,
  config: Config,
): Library {
  const { name, isPackage } = source;
  const own = new Sheet(name, isPackage, text);
  const style = styleOf([own], config);
  const whole = configFor(config, style);
  const toolkit = toolkitFor(new Resolver(moduleSet([source]), TYPESHED), whole);
  const prepared = runAtOnce(prepareModule(source, toolkit));
  const release = new Release({ prepared, read: source, code }, whole, own);
  let sheets: Map<string, Sheet> | undefined;
  const all = (): Map<string, Sheet> => {
    sheets ??= siblingsOf(path).set(name, own);
    return sheets;
  };
  return {
    style,
    isMissingFromStandard,
    stub: (module) => (module === name ? own : all().get(module)),
    stubs: () => [...all().values()],
    source: (module) => (module === name ? release : undefined),
  };
}
