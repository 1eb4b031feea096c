import { hasFailure } from "../../model/finding";
import { firstPart } from "../../model/names";
import { distinctInputs, type Input, inputId, pythonSourcesOf } from "../context";
import type { Discovered, Targets } from "../discovery";
import { isModuleSource, kindOfFile } from "../inputs";
import { isFile, isInside, readText, statOf } from "../io/files";
import { type Build, type BuildOptions, Project, type Stub } from "../project";
import type { SourceModule } from "../sources/source-module";
import { CLOCK_TICK_MS, stampOf } from "./changes";
import { packagesImportedBy, ReadAhead } from "./read-ahead";

type Texts = ReadonlyMap<string, string>;

/** A project that outlives its builds: each is kept until a change makes it stale. */
export class LiveProject extends Project {
  /** Hears of each file and folder that a build turns out to need. */
  onDependency?: (path: string) => void;
  private readonly running = new Map<string, Promise<Build>>();
  private readonly finished = new Map<string, Build>();
  /** The last build of each input that did not fail, stale or not. */
  private readonly lastGood = new Map<string, Build>();
  private readonly previews = new Map<string, { unsaved: Texts; build: Build }>();
  /** An input that was found by its import name knows more than its path alone can tell. */
  private readonly discovered = new Map<string, Input>();
  private readonly dependencies = new Set<string>();
  private readonly createdAt = Date.now();
  /** How each source was when `changed` last heard of it. */
  private readonly stamps = new Map<string, string>();
  private readonly ahead = new ReadAhead(this.sources, this.layout);
  private readonly warming = new Map<string, Promise<void>>();
  private readonly underWay = new Set<{ input: Input; isSaved: boolean }>();
  private lastReadAt = 0;

  override async discover(targets?: Targets, signal?: AbortSignal): Promise<Discovered> {
    const found = await super.discover(targets, signal);
    for (const input of found.inputs) {
      if (input.isInstalled === undefined) continue;
      if (!this.discovered.has(inputId(input))) this.forget(input);
      this.discovered.set(inputId(input), input);
      if (input.path) this.need(input.path);
    }
    return found;
  }

  override async inputsFor(path: string): Promise<Input[]> {
    const inputs = await super.inputsFor(path);
    return inputs.filter(exists).map((input) => this.asDiscovered(input));
  }

  /** Like `inputsFor`, for a file in an editor, which may be a source that was never saved. */
  inputsForOpen(path: string): Promise<Input[]> {
    return isModuleSource(kindOfFile(path)) && !isFile(path)
      ? super.inputsFor(path)
      : this.inputsFor(path);
  }

  override async changed(path: string): Promise<Input[]> {
    // A first reading that came between the write and its event has nothing to be compared with.
    const lastReadAt =
      this.underWay.size > 0
        ? Number.POSITIVE_INFINITY
        : Math.max(this.lastReadAt, this.ahead.lastReadAt);
    const isReadLate =
      !this.stamps.has(path) && Math.floor(statOf(path)?.mtimeMs ?? 0) <= lastReadAt;
    if (isReadLate && isFile(path)) this.sources.forget(path, true);
    if (path.endsWith(".py")) this.stamps.set(path, stampOf(path));
    const unfinished = this.underWayNear(path);
    const found = [...(await super.changed(path)), ...unfinished, ...this.underWayNear(path)];
    const inputs = distinctInputs(found).map((each) => this.asDiscovered(each));
    for (const input of [...inputs, { path }]) this.forget(input);
    this.previews.clear();
    return inputs.filter(exists);
  }

  override async build(input: Input, options: BuildOptions = {}): Promise<Build> {
    if (options.unsaved?.size) return this.buildAnew(input, options);
    const id = inputId(input);
    // A change during an import makes its result stale before it arrives.
    for (let build = this.finished.get(id); ; build = this.finished.get(id)) {
      if (build) return build;
      const running = this.running.get(id) ?? this.buildAnew(input, options);
      this.running.set(id, running);
      const result = await running;
      const isFresh = this.running.get(id) === running;
      if (isFresh) this.running.delete(id);
      if (options.signal?.aborted) return result;
      if (isFresh) this.remember(result);
    }
  }

  /** Reads a great many sources in the background, so that building them is light work. */
  readAhead(inputs: readonly Input[], signal?: AbortSignal): Promise<void> {
    return this.ahead.read(pythonSourcesOf(inputs), signal);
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
    if (this.isCold(input) && !this.warming.has(path)) {
      // In turn, since builds that run side by side each take a step between two pauses.
      const earlier = [...this.warming.values()].at(-1);
      const work = async (): Promise<void> => {
        await Promise.all([earlier, this.ahead.readAround(path, signal)]);
        if (!signal?.aborted && !this.mayImport(input)) await this.build(input, { signal });
      };
      this.warming.set(
        path,
        work().finally(() => this.warming.delete(path)),
      );
    }
    await this.warming.get(path);
  }

  /** What a Python source says by itself, with nothing linked or inferred. */
  readAlone(path: string, texts: Texts = new Map()): SourceModule {
    this.lastReadAt = Date.now();
    if (!texts.has(path)) return this.sources.read(path);
    return this.context({ unsaved: texts }).readModule(path);
  }

  /** Whether a file has changed or gone with no word of it to `changed`. */
  hasMissed(path: string): boolean {
    const stats = statOf(path);
    if (!stats) return true;
    const stamp = this.stamps.get(path);
    return stamp ? stamp !== stampOf(path) : stats.ctimeMs > this.createdAt - CLOCK_TICK_MS;
  }

  /**
   * An input's stubs as the editor has its text, at once: nothing is imported for this. With `signal`,
   * a build of saved text pauses for other work.
   */
  async preview(input: Input, texts: Texts, signal?: AbortSignal): Promise<Build> {
    const id = inputId(input);
    const saved = this.finished.get(id);
    const isPlain = input.kind.isLinkable;
    const unsaved = new Map([...texts].filter(([path]) => !isPlain || path === input.path));
    if (unsaved.size === 0 && (saved || !this.mayImport(input)))
      return this.build(input, { signal });
    if (input.kind.form === "binary")
      return saved ?? { input, stubs: [], findings: [], dependencies: [] };
    if (unsaved.size === 0) unsaved.set(id, readText(id));
    const known = this.previews.get(id);
    if (known && haveSameTexts(known.unsaved, unsaved)) return known.build;
    const build = await this.build(input, { unsaved });
    this.previews.set(id, { unsaved, build });
    return build;
  }

  /** Makes the next build of an input a new one. */
  forget({ path, module }: Partial<Input>): void {
    const id = inputId({ path, module });
    this.running.delete(id);
    this.finished.delete(id);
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
    if (this.dependencies.has(path) || this.sources.known(path)) return true;
    return [...this.dependencies].some((used) => path.startsWith(used) && isInside(path, used));
  }

  private async buildAnew(input: Input, options: BuildOptions): Promise<Build> {
    const work = { input, isSaved: !options.unsaved?.size };
    this.underWay.add(work);
    try {
      return await super.build(input, options);
    } finally {
      this.underWay.delete(work);
      this.lastReadAt = Date.now();
    }
  }

  /** A build that has paused has yet to record all that it uses, so its imports must tell. */
  private underWayNear(path: string): Input[] {
    if (!path.endsWith(".py")) return [];
    const top = firstPart(this.layout.modulePathOf(path).name);
    const mayUse = ({ kind, path: source }: Input): boolean =>
      !!kind.isLinkable && !!source && packagesImportedBy(source, this.layout).includes(top);
    return [...this.underWay].flatMap(({ input, isSaved }) =>
      isSaved && input.path !== path && mayUse(input) ? [input] : [],
    );
  }

  private mayImport({ kind }: Input): boolean {
    return kind.mayImport?.(this.config) ?? false;
  }

  private asDiscovered(input: Input): Input {
    return this.discovered.get(inputId(input)) ?? input;
  }

  private remember(build: Build): void {
    const id = inputId(build.input);
    this.finished.set(id, build);
    if (build.stubs.length > 0 || !hasFailure(build.findings)) this.lastGood.set(id, build);
    for (const path of build.dependencies) this.need(path);
  }

  private need(path: string): void {
    if (this.dependencies.has(path)) return;
    this.dependencies.add(path);
    this.onDependency?.(path);
  }
}

export const exists = ({ path }: Input): boolean => path === undefined || isFile(path);

function haveSameTexts(left: Texts, right: Texts): boolean {
  return left.size === right.size && [...left].every(([path, text]) => right.get(path) === text);
}
