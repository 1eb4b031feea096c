import { readdirSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { Module } from "../model/declaration";
import { firstPart, parentOf } from "../model/names";
import { isStandardModule } from "../model/standard-library";
import type { Modules } from "../passes/linker";
import { mentionsOf } from "../passes/visibility";
import type { SyntaxTree } from "../syntax/ast";
import { finishSkimming, parsePython, skimPython } from "../syntax/parse";
import { readText } from "./files";
import { ImportIndex, importKeys } from "./import-index";
import type { Layout, ModulePath } from "./layout";
import { pace } from "./pace";
import { readSourceModule, type SourceModule } from "./source-module";
import { filesBelow, isTestOrScript } from "./walk";

/** Modules that link to each other: one top-level package, or the loose modules of one folder. */
interface Family {
  root: string;
  /** Empty for loose modules. */
  top: string;
}

export interface ReadManyOptions {
  signal?: AbortSignal;
  /** It pauses between files, so that a server goes on answering. */
  keepsThreadFree?: boolean;
}

/** The saved Python sources of a project, each read when it is first needed. */
export class Sources {
  private readonly modules = new Map<string, SourceModule>();
  private readonly skimmed = new Set<string>();
  private readonly awaited = new Set<string>();
  /** The import keys of the files that were read ahead. */
  private readonly readAhead = new Map<string, string[]>();
  /** While a file does not parse, its siblings go on linking to what it last said. */
  private readonly lastGood = new Map<string, Module>();
  private readonly listings = new Map<string, Set<string>>();
  private readonly indexes = new Map<string, ImportIndex>();

  constructor(
    private readonly layout: Layout,
    private readonly readsProse: boolean,
  ) {}

  /**
   * A file that is only linked to is skimmed. `isThorough` also finds the syntax errors in what
   * skimming passes over, unless the file was read ahead.
   */
  read(path: string, isThorough = false): SourceModule {
    const skims = !isThorough || this.readAhead.has(path);
    const known = this.modules.get(path);
    if (known && (skims || !this.skimmed.has(path))) return known;
    const source = this.readTree(path, () => (skims ? skimPython : parsePython)(readText(path)));
    if (skims) this.skimmed.add(path);
    else this.skimmed.delete(path);
    // Both readings give the same model, and others already link to the first.
    if (known?.module && source.module) return known;
    this.modules.set(path, source);
    if (source.module) this.lastGood.set(path, source.module);
    return source;
  }

  /** Skims the files of a run so large that parsing every body would take most of its time. */
  async readMany(paths: readonly string[], options: ReadManyOptions = {}): Promise<void> {
    const { skimInBackground } = await import("./skimming-pool");
    const files = paths
      .filter((path) => !this.modules.has(path))
      .map((path) => ({ path, home: this.layout.modulePathOf(path) }));
    for (const { path } of files) this.awaited.add(path);
    for await (const { path, text, tree, importKeys } of skimInBackground(files, options.signal)) {
      // It may have been read, or have changed, while a worker had it.
      if (!this.awaited.delete(path) || this.modules.has(path)) continue;
      const source = this.readTree(path, () => finishSkimming(text, tree));
      this.modules.set(path, source);
      this.readAhead.set(path, importKeys);
      if (source.module) this.lastGood.set(path, source.module);
      if (options.keepsThreadFree) await pace();
    }
  }

  /** Reads text that is not saved, and remembers nothing of it. */
  readFrom(path: string, text: () => string): SourceModule {
    return this.readTree(path, () => parsePython(text()));
  }

  /** The model that other modules link to, if the file has been read. */
  known(path: string): Module | undefined {
    return this.lastGood.get(path);
  }

  /** To be called when a file or folder changed, came or went. */
  forget(path: string, isGone: boolean): void {
    this.modules.delete(path);
    this.readAhead.delete(path);
    this.awaited.delete(path);
    if (isGone) this.lastGood.delete(path);
    for (let folder = path; dirname(folder) !== folder; folder = dirname(folder)) {
      if (this.listings.get(dirname(folder))?.has(basename(folder)) === isGone)
        this.listings.delete(dirname(folder));
    }
    this.listings.delete(path);
    if (!path.endsWith(".py")) return;
    const index = this.indexes.get(familyKey(familyOf(this.layout.modulePathOf(path))));
    index?.set(path, isGone || isTest(path, this.layout) ? [] : this.keysOf(path));
  }

  forgetAll(): void {
    for (const cache of [
      this.modules,
      this.awaited,
      this.readAhead,
      this.lastGood,
      this.listings,
      this.indexes,
    ])
      cache.clear();
  }

  /** The source of a module below `root`. */
  pathOf(name: string, root: string): string | undefined {
    const parts = name.split(".");
    const last = parts.pop() ?? "";
    const folder = join(root, ...parts);
    const listing = this.listing(folder);
    if (listing.has(last) && this.listing(join(folder, last)).has("__init__.py"))
      return join(folder, last, "__init__.py");
    return listing.has(`${last}.py`) ? join(folder, `${last}.py`) : undefined;
  }

  /** The files of the same family that import `module:name`. */
  importersOf(key: string, home: ModulePath): Iterable<string> {
    return this.indexOf(familyOf(home)).filesWith(key);
  }

  /** What a module at `home` can link to. `own` are modules that stand in for the saved ones. */
  around(home: ModulePath | undefined, own: readonly Module[]): Modules {
    const standIns = new Map(own.map((module) => [module.name, module]));
    const found = new Map<string, Module | undefined>(standIns);
    const family = home && familyOf(home);
    // What is installed beside a package differs between machines, and must not change its stubs.
    const seesNeighbours = family !== undefined && !/(site|dist)-packages$/.test(family.root);
    const isVisible = (name: string): boolean =>
      topOf(name) === family?.top || (seesNeighbours && !isStandardModule(firstPart(name)));
    return {
      get: (name) => {
        if (found.has(name)) return found.get(name);
        const path = family && isVisible(name) ? this.pathOf(name, family.root) : undefined;
        const module = path ? this.moduleAt(path) : undefined;
        found.set(name, module?.name === name ? module : undefined);
        return found.get(name);
      },
      exists: (name) =>
        standIns.has(name) ||
        (family !== undefined && isVisible(name) && this.exists(name, family.root)),
      wanted: (module, candidates) => {
        if (candidates.length === 0) return [];
        const others = own.filter((other) => other !== module);
        const isWanted = family && this.wishesFor(module, this.indexOf(family), 0);
        return candidates.filter(
          (name) =>
            others.some((other) => mentionsOf(other).has(`${module.name}.${name}`)) ||
            isWanted?.(name),
        );
      },
    };
  }

  private readTree(path: string, parse: () => SyntaxTree): SourceModule {
    return readSourceModule(path, parse, this.layout.modulePathOf(path), this.readsProse);
  }

  private moduleAt(path: string): Module | undefined {
    return this.read(path).module ?? this.lastGood.get(path);
  }

  /** Tells whether a sibling's stub could need a name of `module`, or must pass it on to a third. */
  private wishesFor(module: Module, index: ImportIndex, depth: number): (name: string) => boolean {
    let viaPackages: ReadonlySet<string>[] | undefined;
    return (name) => {
      const full = `${module.name}.${name}`;
      for (const path of index.filesWith(`${module.name}:${name}`)) {
        if (path === module.file) continue;
        const sibling = this.moduleAt(path);
        if (!sibling || mentionsOf(sibling).has(full)) return true;
        if (depth < 3 && this.wishesFor(sibling, index, depth + 1)(name)) return true;
      }
      viaPackages ??= this.mentionsViaPackages(module, index);
      return viaPackages.some((mentions) => mentions.has(full));
    };
  }

  /** Importing a package is enough to write the dotted name of anything below it. */
  private mentionsViaPackages(module: Module, index: ImportIndex): ReadonlySet<string>[] {
    const found: ReadonlySet<string>[] = [];
    for (let outer = module.name; outer; outer = parentOf(outer)) {
      for (const path of index.filesWith(`${outer}:*`)) {
        const sibling = path === module.file ? undefined : this.moduleAt(path);
        const mentions = sibling && mentionsOf(sibling);
        // Every prefix of a mention is among them.
        if (mentions?.has(module.name) || (mentions && !module.name.includes(".")))
          found.push(mentions);
      }
    }
    return found;
  }

  private exists(name: string, root: string): boolean {
    const parts = name.split(".");
    const last = parts.pop() ?? "";
    const listing = this.listing(join(root, ...parts));
    if (listing.has(last) || listing.has(`${last}.py`) || listing.has(`${last}.pyx`)) return true;
    for (const entry of listing) {
      if (entry.startsWith(`${last}.`) && /\.(so|pyd)$/.test(entry)) return true;
    }
    return false;
  }

  /** Names in their exact case, so that a file system which ignores case gives the same answers. */
  private listing(folder: string): Set<string> {
    let names = this.listings.get(folder);
    if (!names) {
      try {
        names = new Set(readdirSync(folder));
      } catch {
        names = new Set();
      }
      this.listings.set(folder, names);
    }
    return names;
  }

  private indexOf(family: Family): ImportIndex {
    let index = this.indexes.get(familyKey(family));
    if (index) return index;
    index = new ImportIndex();
    const { root, top } = family;
    const files = top
      ? [top, `_${top}`].flatMap((name) => filesBelow(join(root, name), isTestOrScript))
      : [...this.listing(root)].map((name) => join(root, name));
    for (const path of files) {
      if (path.endsWith(".py") && !isTest(path, this.layout)) index.set(path, this.keysOf(path));
    }
    this.indexes.set(familyKey(family), index);
    return index;
  }

  private keysOf(path: string): string[] {
    try {
      return this.readAhead.get(path) ?? importKeys(readText(path), this.layout.modulePathOf(path));
    } catch {
      return [];
    }
  }
}

function familyOf({ name, isPackage, root }: ModulePath): Family {
  return { root, top: isPackage || name.includes(".") ? topOf(name) : "" };
}

/** `pytest` and `_pytest` are one package in two folders. */
const topOf = (name: string): string => firstPart(name).replace(/^_(?=[^_])/, "");

const familyKey = ({ root, top }: Family): string => `${root}\0${top}`;

export const familyKeyOf = (home: ModulePath): string => familyKey(familyOf(home));

/** What a test imports is no part of the API. */
function isTest(path: string, layout: Layout): boolean {
  return /(^|\.)(tests\.|conftest$)/.test(layout.modulePathOf(path).name);
}
