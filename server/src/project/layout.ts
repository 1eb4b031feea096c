import { basename, dirname, join, relative, sep } from "node:path";
import { Database, type InputTable, type QueryTable } from "../db/database";
import { fingerprint } from "../db/fingerprint";
import { firstPart, isIdentifier, joinDotted, KEYWORDS } from "../model/names";
import { MODULE_SOURCE_EXTENSIONS } from "./inputs";
import { isInside } from "./io/files";
import { TrackedFiles } from "./io/tracked-files";
import type { ModulePath } from "./module-path";

const ROOT_NAMES = /^(src|lib|python|source|site-packages|dist-packages)$/i;
const PROJECT_FILES = ["pyproject.toml", "setup.py", "setup.cfg", "stubwright.toml", "stubpy.toml"];

/** Works out import names from where files lie, for regular, `src/` and namespace packages. */
export class Layout {
  /** By folder. The name is empty for a root. */
  private readonly packages: QueryTable<{ root: string; name: string }>;
  private readonly isNamed: InputTable<boolean>;
  private readonly namespaces = new Set<string>();

  /** Below any of `searchRoots`, a folder with no `__init__` is a namespace package. */
  constructor(
    private readonly searchRoots: readonly string[],
    db = new Database(),
    private readonly files = new TrackedFiles(db),
  ) {
    this.isNamed = db.input("named package", {
      compute: (folder) => this.namespaces.has(folder),
      digest: String,
    });
    this.packages = db.query("package", {
      compute: (folder) => {
        const root = this.findRoot(folder);
        return { root, name: relative(root, folder).replaceAll(sep, ".") };
      },
      digest: fingerprint,
      isStored: true,
    });
  }

  /** Says that a folder was named as a package, though it may have no `__init__`. */
  addPackage(folder: string, depth = 1): void {
    let top = folder;
    for (let step = 1; step < depth; step++) top = dirname(top);
    this.namespaces.add(top);
    this.isNamed.refresh(top);
  }

  /** Whether a folder is one that holds packages, and is none itself. */
  isRoot(folder: string): boolean {
    if (this.hasInit(folder)) return false;
    const name = basename(folder);
    return (
      this.searchRoots.includes(folder) ||
      ROOT_NAMES.test(name) ||
      !canBeImported(name) ||
      PROJECT_FILES.some((file) => this.files.isFile(join(folder, file)))
    );
  }

  modulePathOf(path: string): ModulePath {
    const { root, name: outer } = this.packages.get(dirname(path));
    const file = basename(path);
    const stem = /\.(so|pyd)$/.test(file) ? firstPart(file) : file.replace(/\.\w+$/, "");
    const isPackage = stem === "__init__" && outer !== "";
    return { name: isPackage ? outer : joinDotted(outer, stem), isPackage, root };
  }

  private findRoot(folder: string): string {
    let outermost: string | undefined;
    let named: string | undefined;
    let limit = folder;
    for (; dirname(limit) !== limit; limit = dirname(limit)) {
      if (this.searchRoots.includes(limit) && !this.hasInit(limit)) break;
      // A folder such as `lib` inside a package is part of it.
      if (this.isRoot(limit) && !(canBeImported(basename(limit)) && this.hasInit(dirname(limit))))
        break;
      if (this.hasInit(limit)) outermost = limit;
      if (this.isNamed.get(limit)) named = limit;
    }
    if (outermost && this.importsItself(outermost, basename(outermost))) return dirname(outermost);
    const isMarked =
      this.searchRoots.includes(limit) || /^(src|(site|dist)-packages)$/.test(basename(limit));
    if (isMarked) return limit;
    if (named && (!outermost || isInside(outermost, named))) return dirname(named);
    if (!outermost) {
      // Only its relative imports show that a folder with no `__init__` is a package.
      let root = folder;
      for (let up = this.deepestImport(folder, limit); up > 0 && root !== limit; up--)
        root = dirname(root);
      return root;
    }
    const parent = dirname(outermost);
    const isInNamespace =
      parent !== limit &&
      this.importsItself(outermost, `${basename(parent)}.${basename(outermost)}`);
    return isInNamespace ? dirname(parent) : parent;
  }

  /** How many dots the relative imports of a folder's sources start with, at most. */
  private deepestImport(folder: string, limit: string): number {
    let deepest = 0;
    for (const name of folder === limit ? [] : this.files.namesIn(folder)) {
      const text = name.endsWith(".py") ? this.files.textIfReadable(join(folder, name)) : "";
      for (const [, dots = ""] of text?.matchAll(/^[ \t]*from (\.+)[\w.]* import /gm) ?? [])
        deepest = Math.max(deepest, dots.length);
    }
    return deepest;
  }

  private hasInit(folder: string): boolean {
    return MODULE_SOURCE_EXTENSIONS.some((each) =>
      this.files.isFile(join(folder, `__init__${each}`)),
    );
  }

  /** Whether a package's `__init__` imports from `name`, which shows what the package is called. */
  private importsItself(folder: string, name: string): boolean {
    const statement = new RegExp(`^(from|import) ${name.replace(/\W/g, "\\$&")}[. \\r\\n]`, "m");
    return statement.test(this.files.textIfReadable(join(folder, "__init__.py")) ?? "");
  }
}

/** `importlib` reaches a package that is named like a keyword, such as `async`. */
const canBeImported = (name: string): boolean => isIdentifier(name) || KEYWORDS.has(name);
