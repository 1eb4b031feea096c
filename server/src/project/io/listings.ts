import { readdirSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { MODULE_SOURCE_EXTENSIONS } from "../inputs";

/**
 * Finds modules by the names in their folders, which are listed once. Names have their exact case,
 * so a file system that ignores case gives the same answers.
 */
export class Listings {
  private readonly folders = new Map<string, Set<string>>();

  namesIn(folder: string): ReadonlySet<string> {
    let names = this.folders.get(folder);
    if (!names) {
      try {
        names = new Set(readdirSync(folder));
      } catch {
        names = new Set();
      }
      this.folders.set(folder, names);
    }
    return names;
  }

  /** The Python source of a module below `root`. */
  sourceOf(module: string, root: string): string | undefined {
    const { folder, stem } = placeOf(module, root);
    const names = this.namesIn(folder);
    if (names.has(stem) && this.namesIn(join(folder, stem)).has("__init__.py"))
      return join(folder, stem, "__init__.py");
    return names.has(`${stem}.py`) ? join(folder, `${stem}.py`) : undefined;
  }

  /** Also true for a folder, a Cython source and a binary. */
  hasModule(module: string, root: string): boolean {
    const { folder, stem } = placeOf(module, root);
    const names = this.namesIn(folder);
    if (["", ...MODULE_SOURCE_EXTENSIONS].some((each) => names.has(stem + each))) return true;
    for (const name of names) {
      if (name.startsWith(`${stem}.`) && /\.(so|pyd)$/.test(name)) return true;
    }
    return false;
  }

  /** To be called when a file or folder changed, came or went. */
  forget(path: string, isGone: boolean): void {
    for (let inner = path; dirname(inner) !== inner; inner = dirname(inner)) {
      const isListed = this.folders.get(dirname(inner))?.has(basename(inner));
      if (isListed === isGone) this.folders.delete(dirname(inner));
    }
    this.folders.delete(path);
  }

  clear(): void {
    this.folders.clear();
  }
}

function placeOf(module: string, root: string): { folder: string; stem: string } {
  const parts = module.split(".");
  const stem = parts.pop() ?? "";
  return { folder: join(root, ...parts), stem };
}
