import type { Module } from "../../model/declaration";
import { moduleSet } from "../../passes/module-set";
import type { Modules } from "../../semantic/resolver";
import type { SyntaxTree } from "../../syntax/ast";
import { parsePython } from "../../syntax/parse";
import { readText } from "../io/files";
import { Listings } from "../io/listings";
import type { Layout, ModulePath } from "../layout";
import { Family, familyKeyOf } from "./family";
import { importKeys } from "./import-index";
import { readSourceModule, type SourceModule } from "./source-module";

/** The saved Python sources of a project, each read when it is first needed. */
export class Sources {
  readonly listings = new Listings();
  private readonly readings = new Map<string, SourceModule>();
  /** While a file does not parse, its siblings go on linking to what it last said. */
  private readonly lastGood = new Map<string, Module>();
  private readonly families = new Map<string, Family>();

  constructor(
    private readonly layout: Layout,
    private readonly readsProse: boolean,
  ) {}

  read(path: string): SourceModule {
    const known = this.readings.get(path);
    if (known) return known;
    const source = this.readTree(path, () => parsePython(readText(path)));
    this.readings.set(path, source);
    if (source.module) this.lastGood.set(path, source.module);
    return source;
  }

  /** Reads text that is not saved, and remembers nothing of it. */
  readFrom(path: string, text: string): SourceModule {
    return this.readTree(path, () => parsePython(text));
  }

  /** The model that other modules link to, if the file has been read. */
  known(path: string): Module | undefined {
    return this.lastGood.get(path);
  }

  /** The model that other modules link to. */
  moduleAt(path: string): Module | undefined {
    return this.read(path).module ?? this.lastGood.get(path);
  }

  /** None for a test, since what that imports is no part of the API. */
  importKeysOf(path: string): string[] {
    const home = this.layout.modulePathOf(path);
    if (/(^|\.)(tests\.|conftest$)/.test(home.name)) return [];
    try {
      return importKeys(readText(path), home);
    } catch {
      return [];
    }
  }

  familyOf(home: ModulePath): Family {
    const key = familyKeyOf(home);
    const family = this.families.get(key) ?? new Family(home, this);
    this.families.set(key, family);
    return family;
  }

  /** What a module at `home` can link to. `own` are modules that stand in for the saved ones. */
  around(home: ModulePath | undefined, own: readonly Module[]): Modules {
    return home ? this.familyOf(home).modulesWith(own) : moduleSet(own);
  }

  /** To be called when a file or folder changed, came or went. */
  forget(path: string, isGone: boolean): void {
    this.readings.delete(path);
    if (isGone) this.lastGood.delete(path);
    this.listings.forget(path, isGone);
    if (path.endsWith(".py")) this.familyOf(this.layout.modulePathOf(path)).noteChange(path);
  }

  forgetAll(): void {
    for (const cache of [this.readings, this.lastGood, this.listings, this.families]) cache.clear();
  }

  private readTree(path: string, parse: () => SyntaxTree): SourceModule {
    return readSourceModule(path, parse, this.layout.modulePathOf(path), this.readsProse);
  }
}
