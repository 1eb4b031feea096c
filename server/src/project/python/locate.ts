import { join } from "node:path";
import { Failure } from "../../model/finding";
import { isDottedName } from "../../model/names";
import { isFile, isFolder } from "../io/files";
import { buildsOf, isBinaryName } from "./binaries";
import type { ProbeContext } from "./probe";
import { searchFolders } from "./search-path";

/** Where an import name leads. */
export interface Located {
  /** A source, a binary or a package's folders. Empty when only importing can reach the module. */
  paths: string[];
}

/** Finds a module without importing it. Throws a `Failure` when there is none. */
export async function locate(name: string, context: ProbeContext): Promise<Located> {
  if (!isDottedName(name)) {
    const message = "this is no import name. Give a file or folder without -m or -p.";
    throw new Failure("module-not-found", message, name);
  }
  const local = findInFolders(name.split("."), searchFolders(context));
  if (local && !local.isDoubtful) return { paths: local.paths };
  try {
    const { askInterpreter } = await import("./find");
    return { paths: await askInterpreter(name, context) };
  } catch (error) {
    if (local && error instanceof Failure) return { paths: local.paths };
    throw error;
  }
}

interface Found extends Located {
  /** The interpreter may know better: an installed package beats a folder with no `__init__`. */
  isDoubtful: boolean;
}

/** Follows the rules of Python's path finder. */
function findInFolders([part = "", ...rest]: string[], folders: string[]): Found | undefined {
  const portions: string[] = [];
  for (const folder of folders) {
    const inner = join(folder, part);
    if (isRegularPackage(inner)) {
      return rest.length > 0 ? findInFolders(rest, [inner]) : { paths: [inner], isDoubtful: false };
    }
    const [file] = filesOf(part, folder);
    if (file && rest.length > 0) {
      return isBinaryName(file) ? { paths: [], isDoubtful: false } : undefined;
    }
    if (file) return { paths: [file], isDoubtful: false };
    if (isFolder(inner)) portions.push(inner);
  }
  if (portions.length === 0) return undefined;
  return rest.length > 0 ? findInFolders(rest, portions) : { paths: portions, isDoubtful: true };
}

/** Whether a folder is a package with an `__init__`. */
export const isRegularPackage = (folder: string): boolean => filesOf("__init__", folder).length > 0;

/** The files that could be the module `stem`. A source comes first: it says more than its build. */
function filesOf(stem: string, folder: string): string[] {
  const path = join(folder, stem);
  return [`${path}.py`, ...buildsOf(path)].filter(isFile);
}
