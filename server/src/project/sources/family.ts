import { join } from "node:path";
import type { Module } from "../../model/declaration";
import { firstPart, parentOf } from "../../model/names";
import { isStandardModule } from "../../model/standard-library";
import { moduleSet } from "../../passes/module-set";
import { mentionsOf } from "../../passes/visibility";
import type { Modules } from "../../semantic/resolver";
import type { Listings } from "../io/listings";
import { filesBelow, isTestOrScript } from "../io/walk";
import type { ModulePath } from "../layout";
import { ImportIndex } from "./import-index";

/** What a family needs of the project's sources. */
export interface FamilySources {
  listings: Listings;
  moduleAt(path: string): Module | undefined;
  importKeysOf(path: string): string[];
}

/** A name is followed through this many siblings that only pass it on. */
const LONGEST_DETOUR = 3;

/** Modules that link to each other: one top-level package, or the loose modules of one folder. */
export class Family {
  private readonly root: string;
  /** Empty for loose modules. */
  private readonly top: string;
  private index?: ImportIndex;

  constructor(
    home: ModulePath,
    private readonly sources: FamilySources,
  ) {
    this.root = home.root;
    this.top = topOf(home);
  }

  /** What a member can link to. `own` are modules that stand in for the saved ones. */
  modulesWith(own: readonly Module[]): Modules {
    const found = new Map<string, Module | undefined>(own.map((module) => [module.name, module]));
    const among = moduleSet(own);
    return {
      get: (name) => {
        if (!found.has(name)) found.set(name, this.find(name));
        return found.get(name);
      },
      exists: (name) =>
        among.exists(name) || (this.sees(name) && this.sources.listings.hasModule(name, this.root)),
      wanted: (module, candidates) => {
        const byOwn = new Set(among.wanted(module, candidates));
        const isWanted = this.wishesFor(module, 0);
        return candidates.filter((name) => byOwn.has(name) || isWanted(name));
      },
    };
  }

  /** The members that import `module:name`, or with `module:*` the module itself. */
  importersOf(key: string): Iterable<string> {
    this.index ??= this.indexImports();
    return this.index.filesWith(key);
  }

  noteChange(path: string): void {
    this.index?.set(path, this.sources.importKeysOf(path));
  }

  private find(name: string): Module | undefined {
    const path = this.sees(name) ? this.sources.listings.sourceOf(name, this.root) : undefined;
    const module = path ? this.sources.moduleAt(path) : undefined;
    return module?.name === name ? module : undefined;
  }

  private sees(name: string): boolean {
    if (withoutUnderscore(firstPart(name)) === this.top) return true;
    // What is installed beside a package differs between machines, and must not change its stubs.
    return !/(site|dist)-packages$/.test(this.root) && !isStandardModule(firstPart(name));
  }

  /** Tells whether a sibling's stub could need a name of `module`, or must pass it on to a third. */
  private wishesFor(module: Module, depth: number): (name: string) => boolean {
    let throughPackages: ReadonlySet<string>[] | undefined;
    return (name) => {
      const full = `${module.name}.${name}`;
      for (const path of this.importersOf(`${module.name}:${name}`)) {
        if (path === module.file) continue;
        const sibling = this.sources.moduleAt(path);
        if (!sibling || mentionsOf(sibling).has(full)) return true;
        if (depth < LONGEST_DETOUR && this.wishesFor(sibling, depth + 1)(name)) return true;
      }
      throughPackages ??= this.mentionsThroughPackages(module);
      return throughPackages.some((mentions) => mentions.has(full));
    };
  }

  /** Importing a package is enough to write the dotted name of anything below it. */
  private mentionsThroughPackages({ name, file }: Module): ReadonlySet<string>[] {
    const found: ReadonlySet<string>[] = [];
    for (let outer = name; outer; outer = parentOf(outer)) {
      for (const path of this.importersOf(`${outer}:*`)) {
        const sibling = path === file ? undefined : this.sources.moduleAt(path);
        // Every dotted prefix of a mention is among them.
        if (sibling && (mentionsOf(sibling).has(name) || !name.includes(".")))
          found.push(mentionsOf(sibling));
      }
    }
    return found;
  }

  private indexImports(): ImportIndex {
    const { root, top, sources } = this;
    const index = new ImportIndex();
    const files = top
      ? [top, `_${top}`].flatMap((name) => filesBelow(join(root, name), isTestOrScript))
      : [...sources.listings.namesIn(root)].map((name) => join(root, name));
    for (const path of files) if (path.endsWith(".py")) index.set(path, sources.importKeysOf(path));
    return index;
  }
}

/** The same for all the members of one family. */
export const familyKeyOf = (home: ModulePath): string => `${home.root}\0${topOf(home)}`;

const topOf = ({ name, isPackage }: ModulePath): string =>
  isPackage || name.includes(".") ? withoutUnderscore(firstPart(name)) : "";

/** `pytest` and `_pytest` are one package in two folders. */
const withoutUnderscore = (top: string): string => top.replace(/^_(?=[^_])/, "");
