import type { Module } from "../../model/declaration";
import type { Modules } from "../../passes/linker";
import { moduleSet } from "../../passes/module-set";
import type { SyntaxTree } from "../../syntax/ast";
import { finishSkimming, parsePython, skimPython } from "../../syntax/parse";
import { readText } from "../io/files";
import { Listings } from "../io/listings";
import { pace } from "../io/pace";
import type { Layout, ModulePath } from "../layout";
import { Family, familyKeyOf } from "./family";
import { importKeys } from "./import-index";
import { readSourceModule, type SourceModule } from "./source-module";

export interface ReadManyOptions {
  signal?: AbortSignal;
  /** It pauses between files, so that a server goes on answering. */
  keepsThreadFree?: boolean;
}

interface Reading {
  source: SourceModule;
  /** It was skimmed for another's sake, and its own stub needs a look for syntax errors first. */
  isProvisional: boolean;
  importKeys?: string[];
}

/** The saved Python sources of a project, each read when it is first needed. */
export class Sources {
  readonly listings = new Listings();
  private readonly readings = new Map<string, Reading>();
  /** The files that a worker has, and that have not changed since. */
  private readonly awaited = new Set<string>();
  private readonly expected = new Set<string>();
  /** While a file does not parse, its siblings go on linking to what it last said. */
  private readonly lastGood = new Map<string, Module>();
  private readonly families = new Map<string, Family>();

  constructor(
    private readonly layout: Layout,
    private readonly readsProse: boolean,
  ) {}

  /**
   * A file that is only linked to is skimmed. `isThorough` also finds the syntax errors in what
   * skimming passes over, unless the file was one of many.
   */
  read(path: string, isThorough = false): SourceModule {
    const known = this.readings.get(path);
    if (known && !(isThorough && known.isProvisional)) return known.source;
    const skims = !isThorough && !this.expected.has(path);
    const fresh = this.readTree(path, () => (skims ? skimPython : parsePython)(readText(path)));
    // Both readings give the same model, and others already link to the first.
    const source = known?.source.module && fresh.module ? known.source : fresh;
    this.remember(path, { source, isProvisional: skims });
    return source;
  }

  /** Says that these will be read thoroughly, so that none is skimmed first. */
  expect(paths: readonly string[]): void {
    for (const path of paths) this.expected.add(path);
  }

  /** Skims the files of a run so large that parsing every body would take most of its time. */
  async readMany(paths: readonly string[], options: ReadManyOptions = {}): Promise<void> {
    const { skimInBackground } = await import("./skimming-pool");
    const files = paths
      .filter((path) => !this.readings.has(path))
      .map((path) => ({ path, home: this.layout.modulePathOf(path) }));
    for (const { path } of files) this.awaited.add(path);
    for await (const { path, text, tree, importKeys } of skimInBackground(files, options.signal)) {
      if (!this.awaited.delete(path) || this.readings.has(path)) continue;
      const source = this.readTree(path, () => finishSkimming(text, tree));
      this.remember(path, { source, isProvisional: false, importKeys });
      if (options.keepsThreadFree) await pace();
    }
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
      return this.readings.get(path)?.importKeys ?? importKeys(readText(path), home);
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
    this.awaited.delete(path);
    if (isGone) this.lastGood.delete(path);
    this.listings.forget(path, isGone);
    if (path.endsWith(".py")) this.familyOf(this.layout.modulePathOf(path)).noteChange(path);
  }

  forgetAll(): void {
    for (const cache of [this.readings, this.awaited, this.lastGood, this.listings, this.families])
      cache.clear();
  }

  private remember(path: string, reading: Reading): void {
    this.readings.set(path, reading);
    if (reading.source.module) this.lastGood.set(path, reading.source.module);
  }

  private readTree(path: string, parse: () => SyntaxTree): SourceModule {
    return readSourceModule(path, parse, this.layout.modulePathOf(path), this.readsProse);
  }
}
