import { dirname, join } from "node:path";
import * as v from "valibot";
import { firstPart } from "../../model/names";
import { isFile } from "../io/files";
import { findStub } from "../stubs/stub-folder";
import { isExtensionModule, stubBeside } from "./binaries";
import { type ProbeContext, runProbe } from "./probe";

export interface CompiledPackage {
  /** The top-level import name. */
  name: string;
  /** Part of the standard library, for which type checkers ship stubs. */
  isStandard: boolean;
  /** Every one of its compiled modules has a stub. */
  hasStubs: boolean;
  modules: CompiledModule[];
}

export interface CompiledModule {
  name: string;
  path: string;
  /** A type checker has something to read: a stub, wherever it is kept, or a source beside it. */
  hasStub: boolean;
}

export interface Environment {
  /** Those with compiled modules that the interpreter could import, by name. */
  packages: CompiledPackage[];
  /** Its `sys.path`. An install changes one of these. */
  searchFolders: string[];
}

export async function listCompiledPackages(context: ProbeContext): Promise<CompiledPackage[]> {
  return (await surveyEnvironment(context)).packages;
}

/** Starts the interpreter, and imports nothing. */
export async function surveyEnvironment(context: ProbeContext): Promise<Environment> {
  const survey = await runProbe({ kind: "survey" }, SURVEY, context);
  const stubFolders = [join(context.root, "typings"), context.config.output_dir ?? []].flat();
  const packages = new Map<string, CompiledPackage>();
  for (const { name, path } of survey.binaries) {
    if (!name || !isExtensionModule(path)) continue;
    const top = firstPart(name);
    const isStandard = survey.standardFolders.includes(dirname(path));
    const beside = stubBeside(path).slice(0, -".pyi".length);
    const hasStub =
      isStandard ||
      survey.stubPackages.includes(top) ||
      isFile(`${beside}.py`) ||
      isFile(`${beside}.pyi`) ||
      isFile(join(beside, "__init__.pyi")) ||
      stubFolders.some((folder) => findStub(folder, name));
    const owner = packages.get(top) ?? { name: top, isStandard, hasStubs: true, modules: [] };
    owner.modules.push({ name, path, hasStub });
    owner.hasStubs &&= hasStub;
    packages.set(top, owner);
  }
  return { packages: [...packages.values()], searchFolders: survey.searchFolders };
}

const SURVEY = v.object({
  binaries: v.array(v.object({ name: v.string(), path: v.string() })),
  stubPackages: v.array(v.string()),
  searchFolders: v.array(v.string()),
  standardFolders: v.array(v.string()),
});
