import { join, relative } from "node:path";
import type { Module } from "../model/declaration";
import { type Finding, findingOf } from "../model/finding";
import { withoutSettled } from "../passes/foreign-types";
import type { TypeRule } from "../passes/overrides";
import { prepareModule } from "../passes/prepare";
import { runAtOnce, runWithPauses } from "../passes/steps";
import { toolkitFor } from "../passes/toolkit";
import { printModule } from "../printer/print";
import { Resolver } from "../semantic/resolver";
import { type ConfigRequest, type LoadedConfig, loadConfig } from "./config/load";
import type { Config } from "./config/options";
import type { Context, Input, ReadModule } from "./context";
import { Coverage } from "./coverage";
import { type Discovered, discover, inputsOfFile, type Targets } from "./discovery";
import { GENERAL_ENRICHERS } from "./enrichers";
import { MODULE_SOURCE_EXTENSIONS } from "./inputs";
import { DiskCache } from "./io/disk-cache";
import { isFile, isInside, readText } from "./io/files";
import { pace } from "./io/pace";
import { Layout } from "./layout";
import { Dependants } from "./live/dependants";
import { noteChange } from "./live/staleness";
import type { Overrides } from "./overrides";
import { familyKeyOf } from "./sources/family";
import type { SourceModule } from "./sources/source-module";
import { Sources } from "./sources/sources";
import { Placement } from "./stubs/placement";

export interface Stub {
  path: string;
  /** The model as printed: linked, inferred and overridden, with places and origins. */
  module: Module;
  /** With no header. */
  text: string;
}

export interface Build {
  input: Input;
  /** Empty after a failure, and for a source that asks for no stub. */
  stubs: Stub[];
  findings: Finding[];
  /** The files and folders that were read or looked for, apart from linked Python modules. */
  dependencies: string[];
}

export interface BuildOptions {
  /** Text by path, to read in place of the saved files. Nothing of it is remembered as saved. */
  unsaved?: ReadonlyMap<string, string>;
  signal?: AbortSignal;
}

export interface ProjectOptions {
  /** True unless said otherwise. */
  isTrusted?: boolean;
  typeRules?: readonly TypeRule[];
  /** For a project that outlives one run: it records what each build used, so `changed` is exact. */
  isLive?: boolean;
  /** Whether the disk cache is read and written. True unless said otherwise. */
  usesCache?: boolean;
}

/** Throws a `Failure` when the configuration is bad. */
export async function openProject(
  request: ConfigRequest,
  options: ProjectOptions = {},
): Promise<Project> {
  const loaded = loadConfig(request);
  return new Project(loaded, options);
}

/** The engine for one configuration: finds inputs, and builds their stubs in memory. It writes nothing. */
export class Project {
  readonly root: string;
  readonly config: Config;
  readonly isTrusted: boolean;
  readonly layout: Layout;
  readonly sources: Sources;
  readonly placement: Placement;
  /** Absent with `--no-cache`. */
  readonly cache?: DiskCache;
  private readonly coverage: Coverage;
  private readonly dependants = new Dependants();
  private readonly sharedResolvers = new Map<string, Resolver>();
  private readonly inputsByStub = new Map<string, Input>();
  private lastUnsaved?: { path: string; text: string; source: SourceModule };
  private overrides?: Overrides;

  constructor(
    readonly loaded: LoadedConfig,
    readonly options: ProjectOptions = {},
  ) {
    const { root, config, file } = loaded;
    this.root = root;
    this.config = config;
    this.isTrusted = options.isTrusted ?? true;
    this.cache = options.usesCache === false ? undefined : new DiskCache();
    this.layout = new Layout([...config.search_paths, ...(file ? [root] : [])]);
    this.sources = new Sources(this.layout, config.infer_types);
    this.placement = new Placement(root, config, this.layout);
    this.coverage = new Coverage(root, config);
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

  /** The inputs that a source is or is a part of; for a stub, the input that it is made from. */
  async inputsFor(path: string): Promise<Input[]> {
    if (!path.endsWith(".pyi")) return inputsOfFile(path, true);
    const known = this.inputsByStub.get(path);
    if (known) return [known];
    const folder = this.placement.folders.find((each) => isInside(path, each));
    const roots = this.sourceRoots;
    const stems = [
      path,
      ...(folder ? roots.map((root) => join(root, relative(folder, path))) : []),
    ];
    const source = stems
      .flatMap((stem) => MODULE_SOURCE_EXTENSIONS.map((each) => stem.replace(/\.pyi$/, each)))
      .find(isFile);
    return source ? inputsOfFile(source, true) : [];
  }

  /** Where the stub of a `.py`, `.pyx` or binary goes, with no build. The source may be gone. */
  stubPathOf(source: string): string {
    return this.placement.ofSource(source);
  }

  /** The Python source of a module as a file would import it, when the project has one. */
  findModule(name: string, from: string): string | undefined {
    const roots = [this.layout.modulePathOf(from).root, ...this.sourceRoots];
    return roots
      .map((root) => this.sources.listings.sourceOf(name, root))
      .find((path) => path !== undefined);
  }

  /** It never throws: what went wrong is among the findings. */
  async build(input: Input, options: BuildOptions = {}): Promise<Build> {
    const findings: Finding[] = [];
    const paths = new Set<string>();
    const names = new Set<string>();
    const context = this.context(options, findings, paths);
    const isRecorded = this.options.isLive && !context.isPreview;
    // The sets fill as the build goes, so a change in one of its pauses finds it too.
    if (isRecorded) this.dependants.record({ input, paths, names });
    let stubs: Stub[] = [];
    try {
      stubs = await this.stubsFor(input, context, names);
    } catch (error) {
      findings.push(findingOf(error, input.path ?? input.module ?? ""));
    }
    if (isRecorded) for (const { path } of stubs) this.inputsByStub.set(path, input);
    return {
      input,
      stubs,
      findings: withoutSettled(
        findings,
        stubs.map(({ module }) => module),
      ),
      dependencies: [...paths],
    };
  }

  /** An input's modules as its reader and the enrichers give them, before linking. Throws a `Failure`. */
  async readInput(input: Input, context: Context = this.context()): Promise<ReadModule[]> {
    let modules = await (await input.kind.load()).read(input, context);
    for (const entry of [...(input.kind.enrichers ?? []), ...GENERAL_ENRICHERS]) {
      if (entry.applies?.(this.config) === false) continue;
      const { enrich } = await entry.load();
      const enriched: ReadModule[] = [];
      for (const read of modules)
        enriched.push({ ...read, module: await enrich(read.module, input, context) });
      modules = enriched;
    }
    return modules;
  }

  /** Warnings for the overrides that matched nothing in the builds so far. */
  unusedOverrides(): Finding[] {
    return this.overrides?.unused() ?? [];
  }

  /** Takes note that a file changed, came or went. Gives the inputs to build again, its own first. */
  async changed(path: string): Promise<Input[]> {
    this.sharedResolvers.clear();
    if (this.config.pattern_files.includes(path)) this.overrides = undefined;
    const { layout, sources, dependants } = this;
    const discoverIn = async (folder: string) => (await this.discover({ paths: [folder] })).inputs;
    return noteChange(path, { layout, sources, dependants, discoverIn });
  }

  /** What readers and enrichers work with. The findings and the paths used are added to those given. */
  context(
    { unsaved, signal }: BuildOptions = {},
    findings: Finding[] = [],
    paths = new Set<string>(),
  ): Context {
    const read = new Set<string>();
    return {
      root: this.root,
      config: this.config,
      isTrusted: this.isTrusted,
      isPreview: (unsaved?.size ?? 0) > 0,
      typeRules: this.options.typeRules ?? [],
      signal,
      readSource(path) {
        paths.add(path);
        read.add(path);
        return unsaved?.get(path) ?? readText(path);
      },
      readModule: (path) => {
        const text = unsaved?.get(path);
        if (text === undefined) return this.sources.read(path);
        if (this.lastUnsaved?.path !== path || this.lastUnsaved.text !== text) {
          this.lastUnsaved = { path, text, source: this.sources.readFrom(path, text) };
        }
        return this.lastUnsaved.source;
      },
      sourcesRead: () => [...read],
      dependOn: (path) => void paths.add(path),
      modulePathOf: (path) => this.layout.modulePathOf(path),
      report: (...more) => void findings.push(...more),
    };
  }

  private get sourceRoots(): string[] {
    return [...this.config.search_paths, this.root, join(this.root, "src")];
  }

  private async stubsFor(input: Input, context: Context, names: Set<string>): Promise<Stub[]> {
    // Work that can be cancelled is background work, and lets a save or a hover go first.
    const pause = this.options.isLive && context.signal ? pace : undefined;
    const modules = await this.readInput(input, context);
    const resolver = this.resolverFor(input, modules, names);
    const overrides = await this.overridesFor(context);
    const { note } = input.kind;
    const stubs: Stub[] = [];
    for (const read of modules) {
      // Each stub has its own toolkit, so what is inferred never depends on the order of work.
      const steps = prepareModule(read.module, toolkitFor(resolver, this.config));
      const prepared = pause ? await runWithPauses(steps, pause) : runAtOnce(steps);
      const module = overrides?.apply(prepared, context) ?? prepared;
      await pause?.();
      const text = (note ? `# From ${note}.\n` : "") + printModule(module, this.config);
      stubs.push({ path: this.placement.ofModule(read, input), module, text });
      await pause?.();
    }
    return stubs;
  }

  /** In a single run, the saved sources of one family share a resolver and what it has learned. */
  private resolverFor({ kind, path }: Input, read: ReadModule[], names: Set<string>): Resolver {
    const modules = read.map(({ module }) => module);
    const home = path && kind.isModuleFile ? this.layout.modulePathOf(path) : undefined;
    const [first] = modules;
    const isSaved =
      home && path && first === this.sources.known(path) && first?.name !== "__init__";
    if (this.options.isLive || !isSaved) {
      const onUse = (module: string, name: string): void => void names.add(`${module}:${name}`);
      return new Resolver(this.sources.around(home, modules), onUse);
    }
    const key = familyKeyOf(home);
    const resolver = this.sharedResolvers.get(key) ?? new Resolver(this.sources.around(home, []));
    this.sharedResolvers.set(key, resolver);
    return resolver.modules.get(home.name) === first
      ? resolver
      : new Resolver(this.sources.around(home, modules));
  }

  private async overridesFor(context: Context): Promise<Overrides | undefined> {
    const { type_map, pattern_files } = this.config;
    if (Object.keys(type_map).length + pattern_files.length + context.typeRules.length === 0)
      return undefined;
    for (const path of pattern_files) context.dependOn(path);
    this.overrides ??= (await import("./overrides")).loadOverrides(context);
    return this.overrides;
  }
}
