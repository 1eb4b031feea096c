/** Finds the source that a hand-written stub describes. */
import { join, resolve } from "node:path";
import { Failure } from "../../model/finding";
import { firstPart, isDottedName, joinDotted } from "../../model/names";
import type { Config } from "../config/options";
import type { Input } from "../context";
import { kindOfFile, kindOfPart } from "../inputs";
import { isFile, isFolder, isStubPath, statOf } from "../io/files";
import { Layout } from "../layout";
import type { BuildOptions, Project } from "../project";
import { Placement } from "./placement";
import { findStub } from "./stub-folder";
import { nameBelow, possibleNames } from "./stub-names";

export interface SourceRequest extends BuildOptions {
  /** What relative paths start from; the project's root by default. */
  cwd?: string;
}

export interface ModuleNames {
  /** Of every module that was named, read or not. */
  names: Set<string>;
  /** The module that holds all the others, if one does. */
  top?: string;
}

export function namesOf(names: readonly string[]): ModuleNames {
  const [shortest = ""] = names.toSorted((left, right) => left.length - right.length);
  const isNested = names.every((name) => `${name}.`.startsWith(`${shortest}.`));
  return { names: new Set(names), top: isNested ? shortest : undefined };
}

/**
 * The Python source of a stub: where `generate` would have found it, or else the module of its
 * import name, in the project or in one of the `installed` folders.
 */
export function sourceOfStub(
  stub: string,
  config: Config,
  root?: string,
  installed: readonly string[] = [],
): { path: string; name: string; isPackage: boolean } | undefined {
  const roots = [...config.search_paths, ...(root ? [root, join(root, "src")] : [])];
  const layout = new Layout(config.search_paths);
  const placed = new Placement(root ?? "", config, layout).sourcesOf(stub, roots).find(isFile);
  if (placed) return { ...layout.modulePathOf(placed), path: placed };
  for (const name of possibleNames(stub)) {
    const path = [...roots, ...installed]
      .map((folder) => join(folder, ...name.split(".")))
      .flatMap((stem) => [join(stem, "__init__.py"), `${stem}.py`])
      .find(isFile);
    if (path) return { path, name, isPackage: path.endsWith("__init__.py") };
  }
  return undefined;
}

/** The hand-written stub of a source, where such stubs are usually kept. */
export function stubOfSource(
  { layout, root, placement }: Project,
  source: string,
): string | undefined {
  const { name, root: home } = layout.modulePathOf(source);
  const usual = ["stubs", join("stubs", firstPart(name)), "src"].map((folder) =>
    join(root, folder),
  );
  return [...placement.folders, home, root, ...usual]
    .map((folder) => findStub(folder, name))
    .find(Boolean);
}

const importPaths = new WeakMap<Project, Promise<string[]>>();

/** Where the interpreter finds packages. Empty when there is none to ask. Nothing is imported. */
export function installedFolders(project: Project): Promise<string[]> {
  const ask = async (): Promise<string[]> => {
    const { importPathOf } = await import("../python/import-path");
    const folders = project.isTrusted ? await importPathOf(project.context()) : [];
    // A project's `types.pyi` is not about the standard library.
    return folders.filter((folder) => !isFile(join(folder, "os.py")));
  };
  const folders = importPaths.get(project) ?? ask().catch(() => []);
  importPaths.set(project, folders);
  return folders;
}

/** A file, a folder or an importable name. Throws a `Failure` when there is none. */
export async function findInputs(
  project: Project,
  source: string,
  request: SourceRequest,
): Promise<Input[]> {
  const { cwd = project.root, signal } = request;
  const isName =
    !statOf(resolve(cwd, source)) &&
    isDottedName(source) &&
    !isStubPath(source) &&
    !(kindOfFile(source) ?? kindOfPart(source))?.isModuleFile;
  const targets = isName ? { packages: [source] } : { paths: [source], cwd };
  const { inputs, findings } = await project.discover(targets, signal);
  const [failure] = findings;
  if (failure) throw new Failure(failure.rule, failure.message, failure.file, failure.range);
  return inputs;
}

/** The module that a stub is for. One that the source lacks may still have names from its siblings. */
export function sourceName(
  stub: string,
  target: string,
  { names, top }: ModuleNames,
): string | undefined {
  const possible = possibleNames(stub);
  const known = possible.find((name) => names.has(name));
  if (known !== undefined || top === undefined) return known;
  if (!isFolder(target))
    return possible.find((name) => names.size > 1 && name.startsWith(`${top}.`)) ?? top;
  const inside = possible.find((name) => name.startsWith(`${top}.`));
  if (inside) return names.size > 1 ? inside : undefined;
  // The folder stands for the package, under another name.
  const renamed = joinDotted(top, nameBelow(target, stub));
  const isOtherPart = possible.some((name) => firstPart(name) === firstPart(top));
  return names.has(renamed) && !isOtherPart ? renamed : undefined;
}
