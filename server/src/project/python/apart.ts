import { realpathSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import * as v from "valibot";
import { Failure, type Finding } from "../../model/finding";
import { lastPart, parentOf } from "../../model/names";
import { isFile } from "../io/files";
import { buildsOf, isBinaryName, isExtensionModule } from "./binaries";
import { holdsInstallOf } from "./built-binary";
import { isRegularPackage, locate } from "./locate";
import { type ProbeContext, runProbe } from "./probe";

// An editable install leaves a package's sources where they are, and its binaries in a build folder
// or in `site-packages`. No type checker looks for their stubs there.

/** A binary that lies apart from its package. */
export interface Apart {
  module: string;
  path: string;
  /** The path that it would have in the package. */
  place: string;
}

/** The outermost package around a name that has an `__init__`. */
export interface Package {
  name: string;
  folder: string;
}

export async function packageAround(
  module: string,
  context: ProbeContext,
): Promise<Package | undefined> {
  const parts = module.split(".");
  for (const name of parts.map((_, index) => parts.slice(0, index + 1).join("."))) {
    const { paths } = await locate(name, context).catch((error) => {
      if (error instanceof Failure) return { paths: [] };
      throw error;
    });
    const folder = paths.find(isRegularPackage);
    if (folder || paths.length === 0) return folder ? { name, folder } : undefined;
  }
  return undefined;
}

/** Where the file of a module below a package would lie in there. */
export function placeIn({ name, folder }: Package, module: string, path: string): string {
  const isInit = basename(path).startsWith("__init__.");
  const inner = (isInit ? module : parentOf(module)).split(".").slice(name.split(".").length);
  return join(folder, ...inner, basename(path));
}

/** What the interpreter's install of these sources has, and they lack. It imports nothing. */
export async function modulesApart(
  home: Package,
  isWanted: (module: string) => boolean,
  context: ProbeContext,
): Promise<{ binaries: Apart[]; findings: Finding[] }> {
  const result = { binaries: [] as Apart[], findings: [] as Finding[] };
  const warn = (message: string, file: string): number =>
    result.findings.push({ rule: "incomplete-package", severity: "warning", message, file });
  const installed = await runProbe({ kind: "members", module: home.name }, MEMBERS, context).catch(
    (error) => {
      if (!(error instanceof Failure)) throw error;
      // Sources need no interpreter.
      if (!["no-interpreter", "untrusted"].includes(error.finding.rule))
        warn(`its compiled modules could not be listed: ${error.finding.message}`, home.folder);
    },
  );
  if (!installed?.file || !isInstallOf(home, dirname(installed.file))) return result;
  for (const { name: module, file: path } of installed.modules) {
    const place = placeIn(home, module, path);
    const stem = join(dirname(place), lastPart(module));
    const isAtHome = [place, `${stem}.py`, ...buildsOf(stem)].some(isFile);
    if (isAtHome || !isWanted(module)) continue;
    if (isExtensionModule(path)) result.binaries.push({ module, path, place });
    else if (!isBinaryName(path))
      warn(`\`${module}\` is not among its package's sources, so it has no stub.`, path);
  }
  return result;
}

const MEMBERS = v.object({
  file: v.optional(v.string()),
  modules: v.array(v.object({ name: v.string(), file: v.string() })),
});

function isInstallOf({ name, folder }: Package, installed: string): boolean {
  const site = join(installed, ...name.split(".").map(() => ".."));
  return (
    realpathSync.native(installed) === realpathSync.native(folder) || holdsInstallOf(site, folder)
  );
}
