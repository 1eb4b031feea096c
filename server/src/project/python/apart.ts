import { realpathSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import * as v from "valibot";
import { Failure } from "../../model/finding";
import { lastPart, parentOf } from "../../model/names";
import { isFile, isFolder } from "../io/files";
import { buildsOf, isExtensionModule } from "./binaries";
import { holdsInstallOf } from "./built-binary";
import { isRegularPackage, locate } from "./locate";
import { type ProbeContext, runProbe } from "./probe";

// An editable install leaves a package's sources where they are, and its binaries in a build folder
// or in `site-packages`. No type checker looks for their stubs there.

/** A binary, or a source that the build made, which lies apart from its package. */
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

/**
 * What the interpreter's install of these sources has, and they lack. It imports nothing. Throws a
 * `Failure` when the install's finder does.
 */
export async function modulesApart(home: Package, context: ProbeContext): Promise<Apart[]> {
  const installed = await runProbe({ kind: "members", module: home.name }, MEMBERS, context).catch(
    (error) => {
      if (!(error instanceof Failure)) throw error;
      const { rule, message } = error.finding;
      // Sources need no interpreter.
      if (rule === "no-interpreter" || rule === "untrusted") return undefined;
      throw new Failure(rule, `its built modules could not be listed: ${message}`, home.folder);
    },
  );
  if (!installed?.file) return [];
  const folder = dirname(installed.file);
  const isEditable = isFolder(folder) && realpathSync(folder) === realpathSync(home.folder);
  const site = join(folder, ...home.name.split(".").map(() => ".."));
  if (!isEditable && !holdsInstallOf(site, home.folder)) return [];
  return installed.modules.flatMap(({ name: module, file: path }) => {
    const place = placeIn(home, module, path);
    const stem = join(dirname(place), lastPart(module));
    const isAtHome = [place, `${stem}.py`, ...buildsOf(stem)].some(isFile);
    // A copy may still have sources that were removed since.
    const isMade = isEditable && path.endsWith(".py") && isFile(path);
    return !isAtHome && (isMade || isExtensionModule(path)) ? { module, path, place } : [];
  });
}

const MEMBERS = v.object({
  file: v.optional(v.string()),
  modules: v.array(v.object({ name: v.string(), file: v.string() })),
});
