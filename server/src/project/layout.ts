import { basename, dirname, join, relative, sep } from "node:path";
import { firstPart, isIdentifier, joinDotted, KEYWORDS } from "../model/names";
import { isFile, isInside, readText } from "./io/files";

/** A module's place in the import system. */
export interface ModulePath {
  name: string;
  isPackage: boolean;
  /** The folder that must be on `sys.path` for the name to work. */
  root: string;
}

const ROOT_NAMES = /^(src|lib|python|source|site-packages|dist-packages)$/i;
const PROJECT_FILES = ["pyproject.toml", "setup.py", "setup.cfg", "stubwright.toml", "stubpy.toml"];

/** Works out import names from where files lie, for regular, `src/` and namespace packages. */
export class Layout {
  private readonly folders = new Map<string, { root: string; name: string }>();
  private readonly namespaces = new Set<string>();

  /** Below any of `searchRoots`, a folder with no `__init__` is a namespace package. */
  constructor(private readonly searchRoots: readonly string[]) {}

  /** Says that a folder was named as a package, though it may have no `__init__`. */
  addPackage(folder: string, depth = 1): void {
    let top = folder;
    for (let step = 1; step < depth; step++) top = dirname(top);
    this.namespaces.add(top);
    this.folders.clear();
  }

  /** Whether a folder is one that holds packages, and is none itself. */
  isRoot(folder: string): boolean {
    if (hasInit(folder)) return false;
    const name = basename(folder);
    return (
      this.searchRoots.includes(folder) ||
      ROOT_NAMES.test(name) ||
      !canBeImported(name) ||
      PROJECT_FILES.some((file) => isFile(join(folder, file)))
    );
  }

  modulePathOf(path: string): ModulePath {
    const { root, name: outer } = this.packageAt(dirname(path));
    const file = basename(path);
    const stem = /\.(so|pyd)$/.test(file) ? firstPart(file) : file.replace(/\.\w+$/, "");
    const isPackage = stem === "__init__" && outer !== "";
    return { name: isPackage ? outer : joinDotted(outer, stem), isPackage, root };
  }

  /** Forgets what it worked out, after an `__init__` or a project file came or went. */
  reset(): void {
    this.folders.clear();
  }

  /** The name is empty for a root. */
  private packageAt(folder: string): { root: string; name: string } {
    let known = this.folders.get(folder);
    if (!known) {
      const root = this.findRoot(folder);
      known = { root, name: relative(root, folder).replaceAll(sep, ".") };
      this.folders.set(folder, known);
    }
    return known;
  }

  private findRoot(folder: string): string {
    let outermost: string | undefined;
    let named: string | undefined;
    let limit = folder;
    for (; dirname(limit) !== limit; limit = dirname(limit)) {
      if (this.searchRoots.includes(limit) && !hasInit(limit)) break;
      // A folder such as `lib` inside a package is part of it.
      if (this.isRoot(limit) && !(canBeImported(basename(limit)) && hasInit(dirname(limit)))) break;
      if (hasInit(limit)) outermost = limit;
      if (this.namespaces.has(limit)) named = limit;
    }
    if (outermost && importsItself(outermost, basename(outermost))) return dirname(outermost);
    const isMarked =
      this.searchRoots.includes(limit) || /^(src|(site|dist)-packages)$/.test(basename(limit));
    if (isMarked) return limit;
    if (named && (!outermost || isInside(outermost, named))) return dirname(named);
    if (!outermost) return folder;
    const parent = dirname(outermost);
    const isInNamespace =
      parent !== limit && importsItself(outermost, `${basename(parent)}.${basename(outermost)}`);
    return isInNamespace ? dirname(parent) : parent;
  }
}

/** `importlib` reaches a package that is named like a keyword, such as `async`. */
const canBeImported = (name: string): boolean => isIdentifier(name) || KEYWORDS.has(name);

function hasInit(folder: string): boolean {
  return ["py", "pyx"].some((extension) => isFile(join(folder, `__init__.${extension}`)));
}

/** Whether a package's `__init__` imports from `name`, which shows what the package is called. */
function importsItself(folder: string, name: string): boolean {
  try {
    const statement = new RegExp(`^(from|import) ${name.replace(/\W/g, "\\$&")}[. \\r\\n]`, "m");
    return statement.test(readText(join(folder, "__init__.py")));
  } catch {
    return false;
  }
}
