import { basename, dirname, join } from "node:path";
import { Database } from "../db/database";
import type { Module } from "../model/declaration";
import type { Finding } from "../model/finding";
import { moduleSet } from "../passes/module-set";
import type { TypeRule } from "../passes/overrides";
import type { Modules } from "../semantic/resolver";
import type { Build, BuildOptions } from "./build";
import { Builder } from "./builder";
import { type ConfigRequest, type LoadedConfig, loadConfig } from "./config/load";
import type { Config } from "./config/options";
import { type Context, distinctInputs, type Input, type ReadModule } from "./context";
import { Coverage } from "./coverage";
import { type Discovered, discover, inputsOfFile, type Targets } from "./discovery";
import { kindOfFile, MODULE_SOURCE_EXTENSIONS, PYTHON } from "./inputs";
import { DiskCache } from "./io/disk-cache";
import { isFile, isStubPath } from "./io/files";
import { SnapshotFile } from "./io/snapshot-file";
import { TrackedFiles } from "./io/tracked-files";
import { Layout } from "./layout";
import type { ModulePath } from "./module-path";
import { Importers } from "./sources/importers";
import { Installed } from "./sources/installed";
import { Linking } from "./sources/linking";
import { groupOf } from "./sources/module-group";
import { Sources } from "./sources/sources";
import { Placement } from "./stubs/placement";

export type { Build, BuildOptions, Stub } from "./build";

export interface ProjectOptions {
  /** True unless said otherwise. */
  isTrusted?: boolean;
  typeRules?: readonly TypeRule[];
  /** For a project that outlives one run: it keeps every build until `changed` outdates it. */
  isLive?: boolean;
  /** Whether the disk cache is read and written. True unless said otherwise. */
  usesCache?: boolean;
}

/** The inputs that a change has outdated. */
export interface Due {
  /** Those that the changed files are, or are a part of. */
  own: Input[];
  others(): Promise<Input[]>;
}

export const exists = ({ path }: Input): boolean => path === undefined || isFile(path);

/** Throws a `Failure` when the configuration is bad. */
export async function openProject(
  request: ConfigRequest,
  options: ProjectOptions = {},
): Promise<Project> {
  return new Project(loadConfig(request), options);
}

/** The engine for one configuration: finds inputs, and builds their stubs in memory. It writes no stub. */
export class Project {
  readonly root: string;
  readonly config: Config;
  readonly isTrusted: boolean;
  readonly layout: Layout;
  readonly sources: Sources;
  readonly placement: Placement;
  /** Absent with `--no-cache`. */
  readonly cache?: DiskCache;
  protected readonly files: TrackedFiles;
  protected readonly importers: Importers;
  protected readonly builder: Builder;
  private readonly linking: Linking;
  private readonly coverage: Coverage;
  private readonly snapshot?: SnapshotFile;

  constructor(
    readonly loaded: LoadedConfig,
    readonly options: ProjectOptions = {},
  ) {
    const { root, config, file } = loaded;
    const { isTrusted = true, isLive = false, usesCache = true, typeRules = [] } = options;
    const db = new Database();
    const files = new TrackedFiles(db);
    const layout = new Layout([...config.search_paths, ...(file ? [root] : [])], db, files);
    const placement = new Placement(root, config, layout);
    const sources = new Sources(db, files, layout, placement, config.infer_types);
    const installed = config.read_installed ? new Installed(db, files) : undefined;
    this.root = root;
    this.config = config;
    this.isTrusted = isTrusted;
    this.files = files;
    this.layout = layout;
    this.placement = placement;
    this.sources = sources;
    this.coverage = new Coverage(root, config);
    this.importers = new Importers(db, files, layout, sources);
    this.linking = new Linking(db, sources, this.importers, installed);
    this.cache = usesCache ? new DiskCache() : undefined;
    // A library user's rules are code, which no key can stand for.
    if (this.cache && typeRules.length === 0)
      this.snapshot = new SnapshotFile(this.cache, db, [root, file, config]);
    const { snapshot } = this;
    this.builder = new Builder({
      ...{ root, config, isTrusted, typeRules, isLive },
      ...{ db, files, layout, placement, sources, installed },
      linking: this.linking,
      get isRecording() {
        return isLive || snapshot?.isOpen === true;
      },
    });
  }

  /** Takes in what earlier processes worked out. It must come before any other work. */
  loadCache(): void {
    this.snapshot?.load();
  }

  /** Leaves what is new for the next process, if `loadCache` was called. */
  saveCache(): void {
    this.snapshot?.save(this.builder.results);
  }

  discover(targets: Targets = {}, signal?: AbortSignal): Promise<Discovered> {
    const { layout, coverage } = this;
    return discover(targets, {
      context: this.context({ signal }),
      layout,
      coverage,
      isConfigured: this.loaded.file !== undefined,
    });
  }

  /** Whether a configuration file asks for the stub of this file. */
  covers(path: string): boolean {
    return this.loaded.file !== undefined && this.coverage.covers(path);
  }

  excludes(path: string): boolean {
    return this.coverage.isExcluded(path);
  }

  /** The inputs that a source is or is a part of; for a stub, the input that it is made from. */
  async inputsFor(path: string): Promise<Input[]> {
    if (!isStubPath(path)) return inputsOfFile(path, true);
    const source = this.placement
      .sourcesOf(path, this.sourceRoots)
      .flatMap((source) =>
        MODULE_SOURCE_EXTENSIONS.flatMap((each) =>
          [each, each.toUpperCase()].map((extension) => source.replace(/\.py$/i, extension)),
        ),
      )
      .find(isFile);
    return source ? inputsOfFile(source, true) : [];
  }

  /** Where the stub of a module's source or binary goes, with no build. The source may be gone. */
  stubPathOf(source: string): string {
    return this.placement.ofSource(source);
  }

  /** The Python source of a module as a file would import it, when the project has one. */
  findModule(name: string, from: string): string | undefined {
    const roots = [this.layout.modulePathOf(from).root, ...this.sourceRoots];
    return roots.map((root) => this.sources.pathOf(name, root)).find((path) => path !== undefined);
  }

  /** What a module at `home` can link to. `own` are modules that stand in for the saved ones. */
  modulesAround(home: ModulePath | undefined, own: readonly Module[]): Modules {
    return home ? this.linking.modulesFor(groupOf(home), own) : moduleSet(own);
  }

  /** It never throws: what went wrong is among the findings. */
  build(input: Input, options?: BuildOptions): Promise<Build> {
    return this.builder.build(input, options);
  }

  /** An input's modules as its reader and the enrichers give them, before linking. Throws a `Failure`. */
  readInput(input: Input, context: Context = this.context()): Promise<ReadModule[]> {
    return this.builder.readInput(input, context);
  }

  /** Warnings for the overrides that matched nothing in the builds so far. */
  unusedOverrides(): Finding[] {
    return this.builder.unusedOverrides();
  }

  /** What readers and enrichers work with. */
  context(options?: BuildOptions): Context {
    return this.builder.context(options);
  }

  /** Takes note that files or folders changed, came or went. Gives the inputs to build again, their own first. */
  async changed(paths: string | readonly string[]): Promise<Input[]> {
    const { own, others } = await this.noteChanges([paths].flat());
    return distinctInputs([...own, ...(await others())]);
  }

  /** Like `changed`, for a caller who has no time to lose on `others` before it has dealt with `own`. */
  async noteChanges(paths: readonly string[]): Promise<Due> {
    const { layout, builder } = this;
    const sources = paths.filter((path) => kindOfFile(path)?.isLinkable);
    const inits = paths.filter((path) => basename(path).startsWith("__init__.py"));
    const names = inits.map((path) => layout.modulePathOf(path).name);
    if (paths.some((path) => this.config.pattern_files.includes(path))) builder.reloadOverrides();
    const built = builder.results.watch();
    this.files.refresh([...paths, ...this.sources.standInsOf(sources)]);
    const others = async (): Promise<Input[]> => {
      // Nothing is on record for a source that has not been built, so the imports must tell.
      const due = [...new Set(sources.flatMap((path) => this.importers.neighboursOf(path)))]
        .filter((path) => !built.has(path))
        .map((path): Input => ({ kind: PYTHON, path }))
        .concat(built.outdated().flatMap(({ build }) => build?.input ?? []));
      const renamed = inits.filter((path, at) => layout.modulePathOf(path).name !== names[at]);
      for (const cwd of renamed.map(dirname))
        due.push(...(await this.discover({ paths: ["."], cwd })).inputs);
      return due.filter(exists);
    };
    const own: Input[] = [];
    for (const path of paths) own.push(...(await inputsOfFile(path, true)));
    return { own: own.filter(exists), others };
  }

  private get sourceRoots(): string[] {
    return [...this.config.search_paths, this.root, join(this.root, "src")];
  }
}
