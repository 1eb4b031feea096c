import { readFileSync } from "node:fs";
import { basename, dirname, extname, join, relative, sep } from "node:path";
import { append } from "../../../model/collections";
import { LIMITS } from "../../../model/limits";
import { firstPart } from "../../../model/names";
import { cachedByFile } from "../../io/file-cache";
import { isFile, statOf } from "../../io/files";
import { filesBelow } from "../../io/walk";
import { isBinaryName } from "../../python/binaries";
import { SOURCE_EXTENSIONS } from "./extensions";

/** The files of a C or C++ project, as far as their names and a scan of their text tell. */
export class SourceTree {
  readonly files: string[];
  private readonly byName = new Map<string, string[]>();

  constructor(readonly root: string) {
    this.files = filesBelow(root);
    for (const path of this.files) append(this.byName, basename(path), path);
  }

  get sources(): string[] {
    return this.files.filter((path) => SOURCE_EXTENSIONS.includes(extname(path)));
  }

  /** The file whose path ends with `name`, and that is nearest to `from`. */
  find(name: string, from: string): string | undefined {
    const ending = sep + join(name.replace(/^(?:\.\.?\/)+/, ""));
    const found = this.byName.get(basename(name))?.filter((path) => path.endsWith(ending));
    return found && nearestFirst(found, from)[0];
  }

  /** The main file of a module, by the last part of its name. */
  sourceOf(module: string, from: string): string | undefined {
    return nearestFirst(
      this.mainFiles.filter((main) => defines(main, module)),
      from,
    )[0];
  }

  /** The build of a module that lies among the sources, and not in a build folder. */
  binaryOf(module: string, main: string): string | undefined {
    return nearestFirst(
      this.files.filter((path) => isBinaryName(path) && moduleOf(path) === module),
      main,
    )[0];
  }

  sourceOfBinary(binary: string): string | undefined {
    const main = this.sourceOf(moduleOf(binary), binary);
    const own = main && this.binaryOf(moduleOf(binary), main);
    return own && dirname(own) === dirname(binary) ? main : undefined;
  }

  /** The files that define a module of the project's own. */
  get mainFiles(): string[] {
    return this.sources.filter(
      (path) => !isVendored(path, this.root) && scanOf(path).modules.length > 0,
    );
  }
}

/** What a file's text shows without being parsed. */
export interface TextScan {
  /** The modules that it seems to define. A name is empty where a macro makes it. */
  modules: string[];
  usesPython: boolean;
  includes: string[];
}

const MOST_SCANS = 100_000;

/** A walk asks about every C and C++ file, so each is scanned once until it changes. */
export const scanOf = cachedByFile((path): TextScan => {
  const text = rawText(path);
  const usesPython = /PyObject|pybind11|nanobind|PyInit_|_MODULE\b|\b(?:py|nb)::/.test(text);
  const isMain = usesPython && !GENERATED.test(text.slice(0, 2000));
  const modules = isMain
    ? [...text.matchAll(MODULE)].map(([, bound, wrapped, own]) => bound ?? wrapped ?? own ?? "")
    : [];
  const includes = [...text.matchAll(/^[ \t]*#[ \t]*include[ \t]*["<]([^">\r\n]+)/gm)].map(
    ([, name = ""]) => name,
  );
  return { modules, usesPython, includes };
}, MOST_SCANS);

/** Its bytes, one for each character. Empty when it cannot be read. */
export function rawText(path: string): string {
  try {
    const stats = statOf(path);
    return stats?.isFile() && stats.size <= LIMITS.fileBytes ? readFileSync(path, "latin1") : "";
  } catch {
    return "";
  }
}

/**
 * The outermost folder with a build file, inside the file's repository. With none, `fallback` if
 * that is close above the file.
 */
export function rootOf(path: string, fallback?: string): string {
  const folders: string[] = [];
  for (
    let folder = dirname(path);
    folders.length < FOLDERS_UP && dirname(folder) !== folder;
    folder = dirname(folder)
  ) {
    if (/^(?:site|dist)-packages$/.test(basename(folder))) break;
    folders.push(folder);
    if (statOf(join(folder, ".git")) || isFile(join(folder, "PKG-INFO"))) break;
  }
  const marked = folders.findLast((folder) =>
    BUILD_FILES.some((name) => isFile(join(folder, name))),
  );
  const usual = folders
    .slice(0, 3)
    .findLastIndex((folder) => /^(?:src|include|bindings?)$/.test(basename(folder)));
  return (
    marked ??
    folders.slice(0, 3).find((folder) => folder === fallback) ??
    folders[usual + 1] ??
    dirname(path)
  );
}

/** The project around a file. `memo` lets one walk list it once. */
export function treeAround(path: string, memo: Map<string, unknown>): SourceTree {
  const root = rootOf(path);
  const key = `source tree ${root}`;
  if (!memo.has(key)) memo.set(key, new SourceTree(root));
  return memo.get(key) as SourceTree;
}

export const isVendored = (path: string, root: string): boolean =>
  relative(root, dirname(path))
    .split(sep)
    .some((part) => VENDORED.test(part));

/** By how many folders they share with `from`, and then by how few more they have. */
export function nearestFirst(paths: readonly string[], from: string): string[] {
  const rank = new Map(
    paths.map((path) => [path, sharedFolders(path, from) * 1000 - path.split(sep).length]),
  );
  return paths.toSorted((left, right) => (rank.get(right) ?? 0) - (rank.get(left) ?? 0));
}

export function sharedFolders(left: string, right: string): number {
  const [first, second] = [dirname(left).split(sep), dirname(right).split(sep)];
  const differs = first.findIndex((part, index) => part !== second[index]);
  return differs < 0 ? first.length : differs;
}

function defines(main: string, module: string): boolean {
  const { modules } = scanOf(main);
  return (
    modules.includes(module) || (modules.includes("") && rawText(main).includes(`(${module})`))
  );
}

const moduleOf = (binary: string): string => firstPart(basename(binary));

const FOLDERS_UP = 8;
const BUILD_FILES = [
  "pyproject.toml",
  "setup.py",
  "CMakeLists.txt",
  "meson.build",
  "compile_commands.json",
  "stubwright.toml",
];
const VENDORED =
  /^(?:third[-_]?party|3rd[-_]?party|extern(?:als?)?|vendor(?:ed)?|_deps|subprojects|pybind11|nanobind)$/i;

/** The true source of these is another file, and their build says more than they do. */
const GENERATED =
  /generated (?:by|with|from)[^\n]*(?:Cython|SWIG|f2py|Nuitka|Pythran)|#define _CFFI_|mypyc/i;
const MODULE =
  /^[ \t]*(?:PYBIND11_PLUGIN|(?:PYBIND11|NB)_MODULE)\s*\(\s*(\w+)|\bPyMODINIT_FUNC\s+[A-Z][A-Z_\d]*\s*\(\s*(\w+)\s*\)\s*\(|\bPyInit_(\w*)(?:(?<=#[ \t]*define[^\n]{1,200})\b|\s*##|\s*\([\w\s]*\)\s*(?:[{#]|\/[/*]|noexcept\s*\{))/gm;
