import type { Module } from "../../model/declaration";
import { hasFailure } from "../../model/finding";
import type { LoadedConfig } from "../config/load";
import { type Input, inputId, pythonSourcesOf } from "../context";
import type { Discovered, Targets } from "../discovery";
import { isModuleSource, kindOfFile } from "../inputs";
import { isFile, readText } from "../io/files";
import { pace } from "../io/pace";
import {
  type Build,
  type BuildOptions,
  type Due,
  exists,
  Project,
  type ProjectOptions,
  type Stub,
} from "../project";
import { ReadAhead } from "./read-ahead";

type Texts = ReadonlyMap<string, string>;

/** The disk cache is written once nothing has been built for this long. */
const IDLE_MS = 3000;

/** A project that outlives its builds, and shares each among all who wait for it. */
export class LiveProject extends Project {
  /** Hears of each file and folder that a build turns out to need, maybe more than once. */
  onDependency?: (path: string) => void;
  private readonly running = new Map<string, { input: Input; build: Promise<Build> }>();
  /** The last build of each input that did not fail, stale or not. */
  private readonly lastGood = new Map<string, Build>();
  private readonly inputsByStub = new Map<string, Input>();
  /** An input that was found by its import name knows more than its path alone can tell. */
  private readonly discovered = new Map<string, Input>();
  private readonly ahead = new ReadAhead(this.sources, this.layout, this.importers);
  private readonly warming = new Map<string, Promise<void>>();
  private readonly suggested = new WeakMap<Stub, Module>();
  private idleTimer?: NodeJS.Timeout;

  constructor(loaded: LoadedConfig, options: ProjectOptions = {}) {
    super(loaded, { ...options, isLive: true });
    this.loadCache();
  }

  override async discover(targets?: Targets, signal?: AbortSignal): Promise<Discovered> {
    const found = await super.discover(targets, signal);
    for (const input of found.inputs) {
      if (input.isInstalled === undefined) continue;
      if (!this.isNamed(input)) this.forget(input);
      this.discovered.set(inputId(input), input);
      if (input.path) this.onDependency?.(input.path);
    }
    return found;
  }

  override async inputsFor(path: string): Promise<Input[]> {
    const known = this.inputsByStub.get(path);
    const inputs = known ? [known] : await super.inputsFor(path);
    return inputs.filter(exists).map((input) => this.asDiscovered(input));
  }

  /** Like `inputsFor`, for a file in an editor, which may be a source that was never saved. */
  inputsForOpen(path: string): Promise<Input[]> {
    const isUnsaved = isModuleSource(kindOfFile(path)) && !isFile(path);
    return isUnsaved ? super.inputsFor(path) : this.inputsFor(path);
  }

  override async noteChanges(paths: readonly string[]): Promise<Due> {
    // A build that has paused has yet to say what it depends on.
    const unfinished = [...this.running.values()].map(({ input }) => input).filter(exists);
    const { own, others } = await super.noteChanges(paths);
    const named = (inputs: Input[]): Input[] => inputs.map((input) => this.asDiscovered(input));
    return { own: named(own), others: async () => named([...(await others()), ...unfinished]) };
  }

  override async build(input: Input, options: BuildOptions = {}): Promise<Build> {
    if (options.unsaved?.size) return super.build(input, options);
    const id = inputId(input);
    // A change during an import or a pause makes a result stale before it arrives.
    for (;;) {
      const running = this.running.get(id) ?? {
        input,
        build: super.build(input, options).finally(() => this.running.delete(id)),
      };
      this.running.set(id, running);
      const build = await running.build;
      if (options.signal?.aborted) return build;
      if (this.builder.known(input) === build) return this.remember(build);
    }
  }

  /** Reads a great many sources in the background, so that building them is light work. */
  async readAhead(inputs: readonly Input[], signal?: AbortSignal): Promise<void> {
    const unknown: Input[] = [];
    for (const input of inputs) {
      if (!(await this.builder.isKnown(input))) unknown.push(input);
      await pace();
    }
    await this.ahead.read(pythonSourcesOf(unknown), signal);
  }

  /** Whether a first build of this input might have to read a large package, with no pause. */
  isCold(input: Input): boolean {
    const { kind, path } = input;
    if (!kind.isLinkable || !path || this.lastGood.has(path)) return false;
    return this.warming.has(path) || this.ahead.isPending(path);
  }

  /** Reads and builds a cold input in the background. */
  async warmUp(input: Input, signal?: AbortSignal): Promise<void> {
    const path = inputId(input);
    if (input.kind.isLinkable && (await this.builder.isKnown(input))) {
      // Its stub may be from the disk cache, and then its first save would have to read its package.
      void this.ahead.readAround(path, signal);
      await this.build(input, { signal });
    } else if (this.isCold(input) && !this.warming.has(path)) {
      // In turn, since builds that run side by side each take a step between two pauses.
      const earlier = [...this.warming.values()].at(-1);
      const work = async (): Promise<void> => {
        await Promise.all([earlier, this.ahead.readAround(path, signal)]);
        if (!signal?.aborted && !this.builder.mayImport(input)) await this.build(input, { signal });
      };
      this.warming.set(
        path,
        work().finally(() => this.warming.delete(path)),
      );
    }
    await this.warming.get(path);
  }

  /**
   * An input's stubs as the editor has its text, at once: nothing is imported for this. With `signal`,
   * a build of saved text pauses for other work.
   */
  async preview(input: Input, texts: Texts, signal?: AbortSignal): Promise<Build> {
    const id = inputId(input);
    const saved = this.builder.mayImport(input) ? this.builder.known(input) : undefined;
    const unsaved = new Map(input.kind.isLinkable && !texts.has(id) ? [] : texts);
    if (unsaved.size === 0 && (saved || !this.builder.mayImport(input)))
      return this.build(input, { signal });
    if (input.kind.form === "binary")
      return saved ?? { input, stubs: [], findings: [], dependencies: [] };
    if (unsaved.size === 0) unsaved.set(id, readText(id));
    return this.build(input, { unsaved });
  }

  /** The model of one of an input's stubs, with the types that are only likely too. */
  async suggesting(input: Input, path: string, signal: AbortSignal): Promise<Module | undefined> {
    if (!input.kind.isLinkable || this.builder.mayImport(input)) return undefined;
    if (this.isCold(input)) await this.warmUp(input, signal);
    const stub = (await this.build(input, { signal })).stubs.find((each) => each.path === path);
    if (stub && !this.suggested.has(stub))
      this.suggested.set(stub, this.builder.withSuggestions(input, stub));
    return stub && this.suggested.get(stub);
  }

  /** Makes the next build of an input import its module again. */
  forget(input: Input): void {
    this.files.touch(inputId(input));
  }

  /** Reads every file again, and makes every input that imports a module import it again. */
  refreshAll(): void {
    this.files.refreshAll();
  }

  /** The stubs that an input last gave. */
  stubsOf(input: Input): Stub[] {
    return this.lastGood.get(inputId(input))?.stubs ?? [];
  }

  /** Every input that has given stubs, with them. Its file may be gone. */
  builds(): Build[] {
    return [...this.lastGood.values()];
  }

  /** Forgets an input whose file is gone. */
  drop(input: Input): void {
    this.lastGood.delete(inputId(input));
  }

  /** Whether it was asked for by its import name. */
  isNamed(input: Input): boolean {
    return this.discovered.has(inputId(input));
  }

  /** Whether a change to this file or folder may matter to what has been built. */
  uses(path: string): boolean {
    return this.discovered.has(path) || this.files.uses(path);
  }

  private asDiscovered(input: Input): Input {
    return this.discovered.get(inputId(input)) ?? input;
  }

  private remember(build: Build): Build {
    const { input, stubs, findings, dependencies } = build;
    if (this.lastGood.get(inputId(input)) === build) return build;
    if (stubs.length > 0 || !hasFailure(findings)) this.lastGood.set(inputId(input), build);
    for (const { path } of stubs) this.inputsByStub.set(path, input);
    for (const path of dependencies) this.onDependency?.(path);
    clearTimeout(this.idleTimer);
    this.idleTimer = setTimeout(() => this.saveCache(), IDLE_MS).unref();
    return build;
  }
}
