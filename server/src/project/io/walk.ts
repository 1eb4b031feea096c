import { type Dirent, readdirSync, realpathSync } from "node:fs";
import { basename, join } from "node:path";
import { isFile, statOf } from "./files";

const NEVER_SOURCE = /^(\..*|__pycache__|node_modules|site-packages|.*\.(egg|dist)-info)$/;

/** Skipped unless they are packages. */
const USUALLY_OUTPUT = /^(build|dist|target|out|typings)$/;

/**
 * Every file below a folder that could be a source, in a fixed order. Caches, environments and
 * build output are passed over, and each real folder is entered once, so links cannot loop.
 */
export function filesBelow(
  folder: string,
  skips: (folder: string) => boolean = () => false,
): string[] {
  const files: string[] = [];
  const entered = new Set<string>();
  const links: string[] = [];
  const enter = (current: string): void => {
    for (const entry of entriesOnce(current, entered)) {
      const path = join(current, entry.name);
      const kind = entry.isSymbolicLink() ? statOf(path) : entry;
      if (kind?.isFile()) files.push(path);
      else if (!kind?.isDirectory() || isPassedOver(path) || skips(path)) continue;
      else if (entry.isSymbolicLink()) links.push(path);
      else enter(path);
    }
  };
  enter(folder);
  // Links go last, so that a folder is known by its real name where it has one here.
  for (const link of links) enter(link);
  return files;
}

export function isPassedOver(folder: string): boolean {
  const name = basename(folder);
  if (NEVER_SOURCE.test(name)) return true;
  if (!USUALLY_OUTPUT.test(name)) return isFile(join(folder, "pyvenv.cfg"));
  return !isFile(join(folder, "__init__.py")) && !isFile(join(folder, "__init__.pyi"));
}

/** A stub hides its source from type checkers, which nobody wants for tests and build scripts. */
export function isTestOrScript(path: string): boolean {
  const name = basename(path);
  if (name === "tests" || name === "conftest.py") return true;
  return /^(setup|noxfile)\.py$/.test(name) && !isFile(join(path, "../__init__.py"));
}

function entriesOnce(folder: string, entered: Set<string>): Dirent[] {
  try {
    const real = realpathSync.native(folder);
    if (entered.has(real)) return [];
    entered.add(real);
    return readdirSync(folder, { withFileTypes: true }).sort((left, right) =>
      left.name < right.name ? -1 : 1,
    );
  } catch {
    return [];
  }
}
