import { isAbsolute, join } from "node:path";
import { findingOf, hasFailure } from "../../model/finding";
import { type Input, type InputKind, inputId } from "../context";
import { isModuleSource, kindOfFile } from "../inputs";
import { isFile, isFolder, isInside, isStubPath, statOf } from "../io/files";
import { pace } from "../io/pace";
import { filesBelow } from "../io/walk";
import { exists } from "../project";
import { remember } from "../stubs/history";
import { findOrphans } from "../stubs/orphans";
import { isGeneratedStub, planStub, removeOrphan } from "../stubs/stub-file";
import { add, type Generated, type GenerateOptions, generateInputs } from "../tasks/generate";
import { Ghosts, type Orphan } from "./ghosts";
import type { Host, InputReport } from "./host";
import type { LiveProject } from "./live-project";
import { stubPathsOf } from "./tracking";

/** A rename is recognised by comparing texts, which is for a few files and not for a checkout. */
const MOST_RENAME_PAIRS = 2500;

/** Keeps the stubs of one project in step with its files. */
export class Keeper {
  /** The input that each stub was last made from. */
  private readonly owners = new Map<string, Input>();
  /** The stubs that each input has had. */
  private readonly given = new Map<string, string[]>();
  /** Inputs whose last write was refused, to try again when their stub changes. */
  private readonly owed = new Set<string>();
  /** The last report to be begun on each input. An earlier one that ends later is out of date. */
  private readonly latestReports = new Map<string, InputReport>();
  /** Sources whose stub went with them, and comes back with them. */
  private readonly departed = new Set<string>();
  private readonly ghosts: Ghosts;

  constructor(
    readonly project: LiveProject,
    private readonly host: Host,
  ) {
    this.ghosts = new Ghosts(project, host);
  }

  /**
   * Deals with files and folders that changed, came or went. The first one's own stub is written
   * first. `asked` is an input to write whether it is tracked or not.
   */
  async refresh(
    paths: readonly string[],
    options: GenerateOptions = {},
    asked?: Input,
  ): Promise<Generated> {
    const total = nothingGenerated();
    const heard = paths.flatMap((path) => this.filesAt(path));
    const files = [...new Set([...heard, ...this.vanishedBefore(heard)])];
    const gone = this.goneAmong(files);
    if (asked) this.project.forget(asked);
    const { own, others } = await this.project.noteChanges([...new Set([...files, ...paths])]);
    const first = asked ? [asked, ...own] : own;
    const orphans =
      gone.length * first.length > MOST_RENAME_PAIRS ? [] : [...gone, ...this.ghosts.recent];
    const due = new Set<string>();
    for await (const input of inTurn(first, others)) {
      if (due.has(inputId(input))) continue;
      due.add(inputId(input));
      if (options.signal?.aborted) return total;
      const isAsked = asked !== undefined && inputId(asked) === inputId(input);
      if (!isAsked && this.host.isElsewhere?.(input)) continue;
      let treatment = isAsked ? "write" : await this.host.treatmentOf(input);
      const isBack = this.departed.delete(inputId(input));
      const isMoved = treatment !== "look" && (await this.ghosts.follow(input, orphans, total));
      if (treatment === "skip" && (isBack || isMoved)) treatment = "write";
      if (treatment === "skip") this.host.onReport?.({ input, stubs: [], findings: [] });
      else add(total, await this.settle(input, { ...options, isDryRun: treatment === "look" }));
      await this.mergeDocstrings(input, total);
      await pace();
    }
    for (const orphan of gone) await this.bury(orphan, total);
    this.ghosts.sweep();
    for (const path of files.filter((each) => isStubPath(each))) {
      for (const input of await this.project.inputsFor(path)) {
        if (!due.has(inputId(input))) add(total, await this.review(input, options));
      }
      await pace();
    }
    return total;
  }

  /** Removes or reports a stub whose source went while nobody watched. */
  noteOrphan(stub: string, total: Generated, mayRemove: boolean): void {
    if (mayRemove && this.remove(stub, total)) return;
    const { placement, root } = this.project;
    const path = placement.formerSourceOf(stub, root);
    this.ghosts.add({ input: { kind: kindOfFile(path) as InputKind, path }, stub }, total);
  }

  /** Takes over from a run that was made without it. */
  adopt({ stubs: results }: Generated): void {
    const refused = new Set(
      results.filter(({ outcome }) => outcome === "refused").map(({ path }) => path),
    );
    for (const { input, stubs } of this.project.builds()) {
      const paths = stubs.map(({ path }) => path);
      this.given.set(inputId(input), paths);
      for (const path of paths) if (!this.owners.has(path)) this.owners.set(path, input);
      if (paths.some((path) => refused.has(path))) this.owed.add(inputId(input));
    }
  }

  /** Looks at an input's stubs again, and writes them only if a write was refused before. */
  async review(input: Input, options: GenerateOptions = {}): Promise<Generated> {
    if (this.host.isElsewhere?.(input)) return nothingGenerated();
    const treatment = await this.host.treatmentOf(input);
    if (treatment === "write" && this.owed.has(inputId(input))) return this.settle(input, options);
    if (treatment === "skip") this.host.onReport?.({ input, stubs: [], findings: [] });
    else if (this.host.onReport) {
      await this.project.warmUp(input, options.signal);
      await this.settle(input, { isDryRun: true, signal: options.signal });
    }
    return nothingGenerated();
  }

  /** Brings one input's stubs up to date, tracked or not, and reports how they stand. */
  async settle(input: Input, options: GenerateOptions = {}): Promise<Generated> {
    const { project, host } = this;
    const id = inputId(input);
    const { stubs, findings } = await project.build(input, { signal: options.signal });
    if (options.signal?.aborted) return nothingGenerated();
    // A mere look must not hide why a write is waiting.
    const isDue = !options.isDryRun || this.owed.has(id);
    const objections = stubs.flatMap(({ path, text }) => {
      const objection = isDue ? host.objectionTo?.(path) : undefined;
      return objection && planStub(project, { path, text }).state !== "current" ? [objection] : [];
    });
    const isHeld = objections.length > 0;
    if (isHeld) this.owed.add(id);
    const report: InputReport = { input, stubs: [], findings: [] };
    this.latestReports.set(id, report);
    const generated = await generateInputs(project, [...this.rivalsOf(input), input], {
      ...options,
      isDryRun: options.isDryRun || isHeld,
      onProgress: undefined,
      onStub: (result, plan, stub) => {
        if (isHeld && result.outcome === "stale") result.outcome = "refused";
        const isWritten = result.outcome === "written";
        if (isWritten) host.onWrite(stub.path);
        // It may have come from a diff, a checkout or another machine, and be edited next.
        else if (plan.state === "current") remember(project, stub.path, plan.after);
        if (stubs.includes(stub)) {
          this.owners.set(stub.path, input);
          report.stubs.push({ path: stub.path, state: isWritten ? "current" : plan.state });
        }
        options.onStub?.(result, plan, stub);
      },
    });
    generated.findings.push(...objections);
    const paths = stubs.map(({ path }) => path);
    const left = (this.given.get(id) ?? []).filter((path) => !paths.includes(path));
    const isFinal = !options.isDryRun && !hasFailure(findings);
    this.given.set(id, isFinal ? paths : [...paths, ...left]);
    if (isFinal) for (const path of left) this.remove(path, generated);
    if (!options.isDryRun) {
      const isRefused = generated.stubs.some(({ outcome }) => outcome === "refused");
      if (isRefused) this.owed.add(id);
      else this.owed.delete(id);
    }
    if (this.latestReports.get(id) === report) {
      this.latestReports.delete(id);
      host.onReport?.({ ...report, findings: generated.findings });
    }
    return generated;
  }

  /** Removes a stub that nothing gives any more, if it is ours, unedited and keeps nothing. */
  remove(stub: string, total: Generated): boolean {
    try {
      if (this.host.objectionTo?.(stub) || !removeOrphan(this.project, stub)) return false;
      this.owners.delete(stub);
      this.host.onWrite(stub);
      total.removed.push(stub);
      return true;
    } catch (error) {
      total.findings.push(findingOf(error, stub));
      return false;
    }
  }

  /** An event about a folder stands for all that is in it, or was. */
  private filesAt(path: string): string[] {
    if (isFolder(path)) return filesBelow(path);
    if (statOf(path) || /\.\w+$/.test(path)) return [path];
    const inside = this.project.builds().flatMap(({ input }) => input.path ?? []);
    const { root } = this.project.layout.modulePathOf(join(path, "any.py"));
    const unbuilt = findOrphans(this.project, [path], new Set()).flatMap(
      (stub) =>
        this.project.placement.sourcesOf(stub, [root]).find((each) => isInside(each, path)) ?? [],
    );
    return [path, ...inside.filter((each) => isInside(each, path)), ...unbuilt];
  }

  /** A source with no stub may be the second half of a rename whose first half is heard of late, or never. */
  private vanishedBefore(files: readonly string[]): string[] {
    const isNewcomer = (path: string): boolean =>
      isModuleSource(kindOfFile(path)) && isFile(path) && !statOf(this.project.stubPathOf(path));
    if (!files.some(isNewcomer)) return [];
    return this.goneAmong([...this.given.keys()].filter(isAbsolute)).map(({ input }) =>
      inputId(input),
    );
  }

  /** A binary that is gone leaves no orphan: it may only be waiting for the next build. */
  private goneAmong(files: string[]): Orphan[] {
    return files.flatMap((path) => {
      const kind = kindOfFile(path);
      if (!kind || !isModuleSource(kind) || isFile(path)) return [];
      const stub = this.given.get(path)?.[0] ?? this.project.stubPathOf(path);
      return [{ input: { kind, path }, stub }];
    });
  }

  private async bury({ input, stub }: Orphan, total: Generated): Promise<void> {
    if (exists(input) || this.host.isElsewhere?.(input)) return;
    const isWanted = (await this.host.treatmentOf(input)) === "write";
    this.project.drop(input);
    this.given.delete(inputId(input));
    const heirs = await this.project.inputsFor(stub);
    const isInherited = heirs.some(({ path = "" }) => this.project.stubPathOf(path) === stub);
    if (isWanted && !isInherited && this.remove(stub, total)) this.departed.add(inputId(input));
    if (!isInherited && isGeneratedStub(stub)) this.ghosts.add({ input, stub }, total, Date.now());
    this.host.onReport?.({ input, stubs: [], findings: [] });
  }

  /** Other inputs that gave one of this one's stubs first, and so keep it. */
  private rivalsOf(input: Input): Input[] {
    const owners = this.project.stubsOf(input).flatMap(({ path }) => this.owners.get(path) ?? []);
    const outranks = (owner: Input): boolean => owner.kind.form !== "binary" && exists(owner);
    return [...new Set(owners)].filter(
      (each) => inputId(each) !== inputId(input) && outranks(each),
    );
  }

  private async mergeDocstrings(input: Input, total: Generated): Promise<void> {
    const { project, host } = this;
    const source = input.path;
    if (!project.config.merge_on_save || !source) return;
    try {
      const { planMerge, writeMerge } = await import("../tasks/merge");
      for (const stub of await stubPathsOf(project, input)) {
        if (!isFile(stub) || isGeneratedStub(stub) || host.objectionTo?.(stub)) continue;
        const [plan] = (await planMerge(project, { source, stub, update: true })).stubs;
        if (!plan || !writeMerge(project, plan)) continue;
        host.onWrite(stub);
        total.stubs.push({
          path: stub,
          module: project.layout.modulePathOf(source).name,
          outcome: "written",
        });
      }
    } catch (error) {
      total.findings.push(findingOf(error, inputId(input)));
    }
  }
}

async function* inTurn(first: Input[], later: () => Promise<Input[]>): AsyncGenerator<Input> {
  yield* first;
  yield* await later();
}

export const nothingGenerated = (): Generated => ({ stubs: [], removed: [], findings: [] });
