import { dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { firstPart, lastPart, parentOf } from "../../model/names";
import type { Context } from "../context";
import { entriesOf, isFolder, isInside, readText, statOf } from "../io/files";
import { findInterpreter } from "./interpreter";
import { searchFolders } from "./search-path";

/** An extension module on disk, and how to import it. */
export interface Binary {
  module: string;
  file: string;
  importRoot: string;
  /** It lies in a package of its own name, which stands for it. */
  isWrapped: boolean;
  modified: number;
}

/**
 * The builds of a source's module, newest first. For a submodule they may be its parent's. Starts
 * no program, since it runs on every save.
 */
export function findBinaries(
  name: string,
  source: string,
  context: Context,
  roots: string[] = [],
): Binary[] {
  const folder = dirname(source);
  const homes = [
    context.modulePathOf(source).root,
    folder,
    join(folder, "python"),
    ...roots,
    ...searchFolders(context),
  ];
  const builds = [...new Set([context.root, ...homes, ...homes.map((home) => dirname(home))])]
    .filter((project) => isInside(project, context.root) || homes.includes(project))
    .flatMap((project) =>
      // CMake leaves a module in the build folder itself.
      ["", ...entriesOf(join(project, "build"))].flatMap((entry) => {
        const build = join(project, "build", entry);
        // setuptools lays a build out by import name, and meson as the sources are.
        return [build, join(build, relative(project, homes[0] as string))];
      }),
    );
  const local = [...new Set([...homes, ...builds])];
  const installed = sitePackages(context);
  for (let module = name; module; module = parentOf(module)) {
    const found = [
      ...local.flatMap((root) => binariesOf(module, root, context)),
      ...installed
        .flatMap((root) => binariesOf(module, root, context))
        .filter(({ importRoot }) => holdsInstallOf(importRoot, source)),
    ];
    if (found.length > 0) return found.sort((left, right) => right.modified - left.modified);
  }
  return [];
}

function binariesOf(module: string, importRoot: string, context: Context): Binary[] {
  const stem = lastPart(module);
  const place = join(importRoot, ...module.split("."));
  // maturin wraps a lone binary in a package of the same name.
  return [dirname(place), place].flatMap((folder) =>
    context
      .binariesIn(folder)
      .filter((entry) => firstPart(entry) === stem)
      .map((entry) => join(folder, entry))
      .map((file) => ({
        module: folder === place ? `${module}.${stem}` : module,
        file,
        importRoot,
        isWrapped: folder === place,
        modified: statOf(file)?.mtimeMs ?? 0,
      })),
  );
}

function sitePackages(context: Context): string[] {
  let folder: string;
  try {
    folder = dirname(findInterpreter(context));
  } catch {
    return [];
  }
  // On Windows, only a virtual environment has its interpreter in a folder below the top.
  const prefix = isFolder(join(folder, "Lib")) ? folder : dirname(folder);
  const versions = entriesOf(join(prefix, "lib")).filter((entry) => entry.startsWith("python"));
  const libraries = [join(prefix, "Lib"), ...versions.map((entry) => join(prefix, "lib", entry))];
  return libraries.map((library) => join(library, "site-packages"));
}

/** A copy from a registry may be any release, so only one installed from this source counts. */
export function holdsInstallOf(site: string, source: string): boolean {
  return entriesOf(site).some((entry) => {
    if (!entry.endsWith(".dist-info")) return false;
    try {
      const { url } = JSON.parse(readText(join(site, entry, "direct_url.json")));
      return isInside(source, fileURLToPath(url));
    } catch {
      return false;
    }
  });
}
