import { readdirSync } from "node:fs";
import { basename, dirname, extname, join, resolve } from "node:path";
import { append } from "../../model/collections";
import { isDottedName } from "../../model/names";
import { buildDirectives } from "../../readers/cython/directives";
import type { CythonFiles, FileText } from "../../readers/cython/includes";
import { readCython } from "../../readers/cython/read";
import { isIgnored } from "../../readers/python/read";
import { type Context, type InputReader, inputId } from "../context";
import { cachedByFile } from "../io/file-cache";
import { isFile, isInside, textIfReadable } from "../io/files";

/** Reads a `.pyx`, or a `.py` that is written for Cython's pure-Python mode. */
export const read: InputReader = async (input, context) => {
  const file = inputId(input);
  const text = context.readSource(file);
  if (isIgnored(text)) return [];
  const { name, isPackage, root } = context.modulePathOf(file);
  const readsProse = context.config.infer_types;
  const { module, findings } = readCython(text, {
    name,
    isPackage,
    file,
    readsProse,
    directives: directivesFor(root, context),
    files: filesOf(file, root, context),
  });
  context.report(...findings);
  return [{ module, besidePath: withExtension(file, ".pyi") }];
};

/** A `.pyx` that another one includes is a part, and no module of its own. */
export const accepts = (path: string, memo: Map<string, unknown>): boolean =>
  includersOf(path, memo).length === 0;

export function ownersOf(part: string): string[] {
  const sources = part.endsWith(".pxd")
    ? [".pyx", ".py"].map((each) => withExtension(part, each))
    : [];
  const memo = new Map<string, unknown>();
  const includers = includersOf(part, memo).filter((source) => accepts(source, memo));
  return [...sources.filter(isFile).slice(0, 1), ...includers];
}

const withExtension = (path: string, extension: string): string =>
  path.slice(0, -extname(path).length) + extension;

const BUILD_FILES = ["setup.py", "pyproject.toml", "meson.build", "CMakeLists.txt"];

/** A build file is beside the top package, or one folder up when that is in `src`. */
function directivesFor(root: string, context: Context): Map<string, string> {
  const folders = isInside(dirname(root), context.root) ? [root, dirname(root)] : [root];
  const paths = folders.flatMap((folder) => BUILD_FILES.map((name) => join(folder, name)));
  for (const path of paths) context.dependOn(path);
  return buildDirectives(paths.map((path) => textIfReadable(path)).join("\n"));
}

function filesOf(file: string, root: string, context: Context): CythonFiles {
  const folders = [...new Set([root, dirname(file), ...context.config.search_paths, context.root])];
  const first = (paths: string[]): FileText | undefined => {
    for (const path of paths) {
      if (isFile(path)) return { path, text: context.readSource(path) };
      context.dependOn(path);
    }
    return undefined;
  };
  return {
    ownDeclarations: () => first([withExtension(file, ".pxd")]),
    included: (name, from) =>
      first([dirname(from), dirname(file), ...folders].map((folder) => resolve(folder, name))),
    declarationsOf(module) {
      if (!isDottedName(module)) return undefined;
      const stems = folders.map((folder) => join(folder, ...module.split(".")));
      const found = first(stems.flatMap((stem) => [`${stem}.pxd`, join(stem, "__init__.pxd")]));
      if (!found) return undefined;
      // Inside a package, `cimport sibling` finds a module whose full name is longer.
      const { name } = context.modulePathOf(withExtension(found.path, ".pyx"));
      const isPackage = basename(found.path) === "__init__.pxd";
      return { ...found, module: name.endsWith(`.${module}`) ? name : module, isPackage };
    },
  };
}

/** How far above a part the module that includes it may be. */
const FOLDERS_UP = 3;

/** The `.pyx` files near a part that include it, directly or through other parts. */
function includersOf(part: string, memo: Map<string, unknown>): string[] {
  const folders = [dirname(part)];
  for (let level = 0; level < FOLDERS_UP; level++) folders.push(dirname(folders.at(-1) as string));
  return [...new Set(folders)].flatMap((folder) => {
    const key = `includers ${folder}`;
    if (!memo.has(key)) memo.set(key, includersByPart(folder));
    return (memo.get(key) as Map<string, string[]>).get(part) ?? [];
  });
}

function includersByPart(folder: string): Map<string, string[]> {
  const includers = new Map<string, string[]>();
  for (const source of sourcesIn(folder)) {
    for (const part of includedBy(source)) if (part !== source) append(includers, part, source);
  }
  return includers;
}

function sourcesIn(folder: string): string[] {
  try {
    return readdirSync(folder)
      .filter((name) => name.endsWith(".pyx"))
      .map((name) => join(folder, name));
  } catch {
    return [];
  }
}

function includedBy(source: string): Set<string> {
  const found = new Set([source]);
  for (const path of found) {
    for (const name of includeNames(path)) {
      const target = [dirname(path), dirname(source)]
        .map((folder) => resolve(folder, name))
        .find(isFile);
      if (target) found.add(target);
    }
  }
  return found;
}

/** The editor asks at every change, so each file is scanned once until it changes. */
const includeNames = cachedByFile((path): string[] => {
  const includes = textIfReadable(path).matchAll(/^[ \t]*include[ \t]+["']([^"'\r\n]+)/gm);
  return [...includes].map(([, name = ""]) => name);
});
