import type { Database } from "../db/database";
import { TaskTable, Trace } from "../db/tasks";
import type { Module } from "../model/declaration";
import { type Finding, findingOf } from "../model/finding";
import { withoutSettled } from "../passes/foreign-types";
import { prepareModule } from "../passes/prepare";
import { runAtOnce, runWithPauses, type Steps } from "../passes/steps";
import type { Toolkit } from "../passes/toolkit";
import { printModule } from "../printer/print";
import { bodyChecksum } from "../stubs/checksum";
import {
  type Build,
  type BuildOptions,
  revived,
  type StoredBuild,
  type Stub,
  storedFormOf,
} from "./build";
import { type Context, type Input, inputId, placeOf, type ReadModule } from "./context";
import { GENERAL_ENRICHERS } from "./enrichers";
import { readText } from "./io/files";
import { pace } from "./io/pace";
import type { TrackedFiles } from "./io/tracked-files";
import type { Layout } from "./layout";
import type { Overrides } from "./overrides";
import { binaryNamesIn } from "./python/binaries";
import type { Installed } from "./sources/installed";
import { type Linking, Uses } from "./sources/linking";
import { groupOf, type ModuleGroup } from "./sources/module-group";
import type { Sources } from "./sources/sources";
import type { Placement } from "./stubs/placement";
import { Toolkits } from "./toolkits";

/** What a builder needs of its project. */
export interface BuilderHost extends Pick<Context, "root" | "config" | "isTrusted" | "typeRules"> {
  db: Database;
  files: TrackedFiles;
  layout: Layout;
  placement: Placement;
  sources: Sources;
  linking: Linking;
  installed?: Installed;
  isLive: boolean;
  /** Whether anything will ask what a build depended on. */
  isRecording: boolean;
}

/** A single run keeps only the stored form, since the models of a large package take much memory. */
interface Result {
  build?: Build;
  /** Present when tracked files alone decided it, so that another process may believe it. */
  stored?: StoredBuild;
}

/** What a build gathers as it goes. */
interface Gathered {
  trace: Trace;
  findings: Finding[];
  paths: Set<string>;
}

/** Turns an input into stubs, and remembers them for as long as all that they read stays the same. */
export class Builder {
  readonly results: TaskTable<Result>;
  private readonly previews: TaskTable<Result>;
  private readonly toolkits: Toolkits;
  private overrides?: Overrides;
  private readonly binaries = new Map<string, string[]>();

  constructor(private readonly host: BuilderHost) {
    this.toolkits = new Toolkits(host);
    this.results = new TaskTable(host.db, "build", ({ stored }) => stored && { stored });
    this.previews = new TaskTable(host.db, "preview");
  }

  /** It never throws: what went wrong is among the findings. */
  async build(input: Input, options: BuildOptions = {}): Promise<Build> {
    const { host } = this;
    const id = inputId(input);
    const gathered = this.gather();
    const { trace, findings, paths } = gathered;
    const context = this.context(options, gathered);
    const table = context.isPreview ? this.previews : this.results;
    let stubs: Stub[] = [];
    let isStorable = false;
    try {
      if (input.kind.isModuleFile) await host.installed?.prepare(context);
      const overrides = await this.overridesFor(context);
      if (options.unsaved?.size) host.sources.lay(options.unsaved);
      const known = this.known(input, table);
      if (known) return known;
      // A binary may be rebuilt while it is being imported.
      if (this.mayImport(input)) trace.record(() => host.files.dependOn(id));
      const modules = await this.readInput(input, context);
      stubs = await this.stubsFor(input, modules, context, trace, overrides);
      isStorable = paths.size === 0 && !context.isPreview && this.isPlain(input, modules);
    } catch (error) {
      findings.push(findingOf(error, input.path ?? input.module ?? ""));
    }
    const models = stubs.map(({ module }) => module);
    const dependencies = [...paths];
    const build = { input, stubs, findings: withoutSettled(findings, models), dependencies };
    if (!isStorable) trace.record(() => host.files.dependOn(id));
    if (isStorable && host.isRecording && host.config.checksum)
      for (const stub of stubs) stub.checksum = bodyChecksum(stub.text);
    const stored = isStorable ? storedFormOf(build) : undefined;
    if (!options.signal?.aborted && (host.isLive || (stored && host.isRecording)))
      table.set(id, { build: host.isLive ? build : undefined, stored }, trace);
    return build;
  }

  /** An input's build, if one is known and still true. */
  known(input: Input, table = this.results): Build | undefined {
    const result = table.current(inputId(input));
    const { stored } = result ?? {};
    if (stored && stored.isInstalled !== (input.isInstalled ?? false)) return undefined;
    if (result && stored)
      result.build ??= revived(input, stored, (stub) => this.remake(input, stub));
    return result?.build;
  }

  /** Like `known`, and safe before the first build. */
  async isKnown(input: Input): Promise<boolean> {
    await this.host.installed?.prepare(this.context()).catch(() => {});
    return this.known(input) !== undefined;
  }

  mayImport({ kind }: Input): boolean {
    return kind.mayImport?.(this.host.config) ?? false;
  }

  /** An input's modules as its reader and the enrichers give them, before linking. Throws a `Failure`. */
  async readInput(input: Input, context: Context): Promise<ReadModule[]> {
    let modules = await (await input.kind.load()).read(input, context);
    for (const entry of [...(input.kind.enrichers ?? []), ...GENERAL_ENRICHERS]) {
      if (entry.applies?.(context.config) === false) continue;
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

  reloadOverrides(): void {
    this.overrides = undefined;
  }

  /** What readers and enrichers work with. */
  context({ unsaved, signal }: BuildOptions = {}, gathered = this.gather()): Context {
    const { root, config, isTrusted, typeRules, files, layout, sources } = this.host;
    const { trace, findings, paths } = gathered;
    const overlay = unsaved?.size ? unsaved : undefined;
    const read = new Set<string>();
    const dependOn = (path: string): void => {
      paths.add(path);
      trace.record(() => files.dependOn(path));
    };
    return {
      root,
      config,
      isTrusted,
      isPreview: overlay !== undefined,
      typeRules,
      signal,
      readSource(path) {
        dependOn(path);
        read.add(path);
        return trace.record(() => overlay && sources.unsavedText(path, overlay)) ?? readText(path);
      },
      readModule: (path) => trace.record(() => sources.read(path, overlay)),
      sourcesRead: () => [...read],
      dependOn,
      binariesIn: (folder) => {
        const names = this.binaries.get(folder) ?? binaryNamesIn(folder);
        if (!this.host.isLive) this.binaries.set(folder, names);
        return names;
      },
      modulePathOf: (path) => trace.record(() => layout.modulePathOf(path)),
      report: (...more) => void findings.push(...more),
    };
  }

  private gather(): Gathered {
    return { trace: new Trace(this.host.db), findings: [], paths: new Set() };
  }

  /** Whether an input's modules are what its one file says, with nothing run and nothing added. */
  private isPlain(input: Input, modules: ReadModule[]): boolean {
    const { sources, typeRules } = this.host;
    if (!input.kind.isLinkable || this.mayImport(input) || typeRules.length > 0) return false;
    return modules.every(({ module }) => module === sources.read(inputId(input)).module);
  }

  private async stubsFor(
    input: Input,
    modules: ReadModule[],
    context: Context,
    trace: Trace,
    overrides: Overrides | undefined,
  ): Promise<Stub[]> {
    const { config, linking, placement, isLive, isRecording } = this.host;
    const { signal } = context;
    const pause = isLive && signal ? () => pace().then(() => signal.throwIfAborted()) : undefined;
    const own = modules.map(({ module }) => module);
    const group = trace.record(() => this.groupOf(input));
    const uses = isRecording ? new Uses() : undefined;
    const prepare = this.preparerFor(this.toolkits.for(group, own, pause !== undefined), uses);
    const { note } = input.kind;
    const stubs: Stub[] = [];
    try {
      for (const read of modules) {
        const steps = prepare(read.module);
        const prepared = pause ? await runWithPauses(steps, pause) : runAtOnce(steps);
        const module = overrides?.apply(prepared, context) ?? prepared;
        await pause?.();
        const path = trace.record(() => placement.ofModule(read, input));
        const origin = placement.isNamedByHand(input) ? `the module ${module.name}` : note;
        const text = (origin ? `# From ${origin}.\n` : "") + printModule(module, config);
        stubs.push({ path, name: module.name, isPackage: module.isPackage, module, text });
        await pause?.();
      }
    } finally {
      if (group && uses) trace.record(() => linking.dependOn(group, own, uses));
    }
    return stubs;
  }

  /** The passes for some modules of a group. `uses` hears of all that they learn from others. */
  private preparerFor(kit: Toolkit, uses?: Uses): (module: Module) => Steps<Module> {
    const { dependencies } = kit.resolver;
    const { neededKeys } = this.toolkits;
    return function* (module) {
      const trace = dependencies.start();
      const steps = prepareModule(module, kit);
      try {
        for (;;) {
          // Other stubs take their turns with the same toolkit between the steps.
          const step = dependencies.within(trace, () => steps.next());
          for (const key of neededKeys.splice(0)) uses?.neededKeys.push(key);
          if (step.done) return step.value;
          yield;
        }
      } finally {
        if (uses) dependencies.forEachUse(trace, (from, name) => uses.add(from, name));
      }
    };
  }

  private groupOf(input: Input): ModuleGroup | undefined {
    const path = placeOf(input);
    return path && input.kind.isModuleFile
      ? groupOf(this.host.layout.modulePathOf(path))
      : undefined;
  }

  /** A stub's model with the types that are likely too. Only an editor asks, since finding them takes time. */
  withSuggestions(input: Input, stub: Stub): Module {
    return this.remake(input, stub, true);
  }

  /** The model of a stub whose text came from the disk cache. Its source may have broken or gone since. */
  private remake(
    input: Input,
    { name, isPackage }: Omit<Stub, "module">,
    suggests = false,
  ): Module {
    const module = this.host.sources.moduleAt(inputId(input)) ?? { name, isPackage, body: [] };
    const kit = this.toolkits.for(this.groupOf(input), [module], false);
    const prepared = runAtOnce(this.preparerFor({ ...kit, suggests })(module));
    return this.overrides?.apply(prepared, this.context()) ?? prepared;
  }

  private async overridesFor(context: Context): Promise<Overrides | undefined> {
    const { type_map, pattern_files } = context.config;
    if (Object.keys(type_map).length + pattern_files.length + context.typeRules.length === 0)
      return undefined;
    for (const path of pattern_files) context.dependOn(path);
    const { loadOverrides } = await import("./overrides");
    this.overrides ??= loadOverrides(context);
    return this.overrides;
  }
}
