import { readdirSync } from "node:fs";
import { extname, join } from "node:path";
import { isIdentifier } from "../../model/names";
import { type Input, placeOf } from "../context";
import { Coverage } from "../coverage";
import { isWalked } from "../inputs";
import { isFile, isFolder } from "../io/files";
import { filesBelow } from "../io/walk";
import { isGeneratedStub } from "../stubs/stub-file";
import type { LiveProject } from "./live-project";

/** Whether someone has asked for an input's stubs. A stub hides its source, so none comes unasked. */
export async function isTracked(
  project: LiveProject,
  input: Input,
  wantsAll: boolean,
): Promise<boolean> {
  const { config, root } = project;
  const { path, kind } = input;
  if (!path || isConfiguredByName(project, input)) return true;
  // Most JSON files describe no API, so a description counts only where a glob names its kind.
  const isMeant = isWalked(kind) || config.include.some((glob) => glob.endsWith(extname(path)));
  if (isMeant && project.covers(path)) return true;
  if (wantsAll && isWalked(kind)) {
    const everything = { ...config, include: [], modules: [], packages: [] };
    if (new Coverage(root, everything).covers(path)) return true;
  }
  if (await hasGeneratedStub(project, input)) return true;
  // A source takes the place of its build, which may be all that the configuration names.
  const builds = config.include.length > 0 ? (await kind.load()).buildsOf?.(path) : undefined;
  return builds?.some((binary) => project.covers(binary)) ?? false;
}

export async function hasGeneratedStub(project: LiveProject, input: Input): Promise<boolean> {
  // Reading a description is costly, and it can have no stub where there is no folder for one.
  if (!isWalked(input.kind) && !project.placement.folders.some(isFolder)) return false;
  return (await stubPathsOf(project, input)).some(isGeneratedStub);
}

/** Where an input's stubs are, or would be. Nothing is imported to find out. */
export async function stubPathsOf(project: LiveProject, input: Input): Promise<string[]> {
  const { kind, path, isInstalled } = input;
  const known = project.stubsOf(input).map((stub) => stub.path);
  if (known.length > 0 || !path) return known;
  if (kind.isModuleFile) {
    const stub = project.placement.ofSource(input.place ?? path, isInstalled || undefined);
    const withSubmodules = join(stub.slice(0, -".pyi".length), "__init__.pyi");
    return [kind.form === "binary" && isFile(withSubmodules) ? withSubmodules : stub];
  }
  return (await project.preview(input, new Map())).stubs.map((stub) => stub.path);
}

/** The top-level names in the folders of stubs that were generated from outside the project. */
export async function installedWithStubs(project: LiveProject): Promise<string[]> {
  const names: string[] = [];
  for (const folder of project.placement.folders.filter(isFolder)) {
    for (const entry of readdirSync(folder)) {
      const path = join(folder, entry);
      const name = entry.replace(/(?:\.pyi|-stubs)$/, "");
      const stub = (isFolder(path) ? filesBelow(path) : [path]).find(isGeneratedStub);
      const isOurs = stub && isIdentifier(name) && (await project.inputsFor(stub)).length === 0;
      if (isOurs) names.push(name);
    }
  }
  return names;
}

function isConfiguredByName(project: LiveProject, input: Input): boolean {
  const path = placeOf(input) ?? "";
  const { modules, packages } = project.config;
  if (
    modules.length + packages.length === 0 ||
    new Coverage(project.root, project.config).isExcluded(path)
  )
    return false;
  const { name } = project.layout.modulePathOf(path);
  return modules.includes(name) || packages.some((each) => `${name}.`.startsWith(`${each}.`));
}
