import { join } from "node:path";
import type { FindModule, ModuleViews } from "../../hover/resolve";
import type { Module } from "../../model/declaration";
import { readPython } from "../../readers/python/read";
import type { SyntaxTree } from "../../syntax/ast";
import { parsePython } from "../../syntax/parse";
import type { Input } from "../context";
import { MODULE_SOURCE_EXTENSIONS } from "../inputs";
import { cachedByFile } from "../io/file-cache";
import { isFile, readText } from "../io/files";
import { searchFolders } from "../python/search-path";
import { correctedModule } from "../stubs/corrections";
import { isInSitePackages } from "../stubs/placement";
import { findStub } from "../stubs/stub-folder";
import type { LiveProject } from "./live-project";

/** Finds modules as the file `from` would import them, from unsaved text too. Nothing is imported. */
export function modulesSeenFrom(
  project: LiveProject,
  from: string,
  unsaved: ReadonlyMap<string, string>,
  signal: AbortSignal,
): FindModule {
  const roots = [project.layout.modulePathOf(from).root, ...searchFolders(project)];
  const find = async (name: string): Promise<ModuleViews | undefined> => {
    const stems = roots.map((root) => join(root, ...name.split(".")));
    const source =
      project.findModule(name, from) ??
      stems.flatMap((stem) => MODULE_SOURCE_EXTENSIONS.map((each) => stem + each)).find(isFile);
    const [input] = source ? await project.inputsFor(source) : [];
    if (input) return (await viewsOf(project, input, unsaved, signal))[0];
    const built = project
      .builds()
      .flatMap(({ stubs }) => stubs)
      .find((stub) => stub.name === name);
    if (built) return { generated: built.module };
    const stub = [...project.placement.folders, ...roots]
      .map((root) => findStub(root, name))
      .find(Boolean);
    return stub ? viewsOfStubFile(stub, name) : undefined;
  };
  const found = new Map<string, Promise<ModuleViews | undefined>>();
  return (name) => {
    const views = found.get(name) ?? find(name);
    found.set(name, views);
    return views;
  };
}

/**
 * The modules of an input: from the unsaved text, or the saved text while that cannot be read. In a
 * large package that is yet to be read, they are as the source has them, and the reading starts.
 */
export async function viewsOf(
  project: LiveProject,
  input: Input,
  unsaved: ReadonlyMap<string, string>,
  signal: AbortSignal,
): Promise<ModuleViews[]> {
  const { kind, path = "" } = input;
  const alone = project.isCold(input) && project.sources.read(path, unsaved).module;
  if (alone) {
    // An installed package is the type checker's business, and not worth the memory.
    if (!isInSitePackages(path)) void project.warmUp(input, signal);
    return [{ generated: alone, takenFrom: "source" }];
  }
  const { stubs } = await project.preview(input, unsaved, signal);
  const written = (): Module | undefined =>
    kind.isLinkable
      ? (project.sources.read(path, unsaved).module ?? project.sources.read(path).module)
      : undefined;
  const shown = stubs.length > 0 ? stubs : project.stubsOf(input);
  if (shown.length > 0)
    return shown.map((stub) => ({ generated: correctedModule(project, stub, unsaved), written }));
  // A source that asks for no stub still declares things.
  const module = written();
  return module ? [{ generated: { ...module, body: [] }, written }] : [];
}

/** What a stub's own text declares. */
export function viewsOfStub(tree: SyntaxTree, file: string, name: string): ModuleViews {
  const isPackage = /(^|[\\/])__init__\.pyi$/.test(file);
  const { module } = readPython(tree, { name, isPackage, file, readsProse: false });
  return { generated: module, takenFrom: "stub" };
}

const MOST_KEPT_STUBS = 64;
/** Of each stub file, what it declares under each name that it was imported by. */
const viewsByName = cachedByFile(() => new Map<string, ModuleViews>(), MOST_KEPT_STUBS);

function viewsOfStubFile(path: string, name: string): ModuleViews {
  const known = viewsByName(path);
  const views = known.get(name) ?? viewsOfStub(parsePython(readText(path)), path, name);
  known.set(name, views);
  return views;
}
