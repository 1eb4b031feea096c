import { realpathSync } from "node:fs";
import { basename, dirname, sep } from "node:path";
import { Failure, type Finding, pointRange } from "../../model/finding";
import { type LoadedConfig, loadConfig } from "../config/load";
import type { Input } from "../context";
import { isFolder, isInside, isStubPath, statOf } from "../io/files";
import { isConfigFile, mayMatter } from "./changes";
import type { Host, InputReport } from "./host";
import { Keeper } from "./keeper";
import { LiveProject } from "./live-project";
import { isTracked } from "./tracking";

export interface FolderSettings {
  /** By configuration key. */
  values: Record<string, unknown>;
  mode: "tracked" | "always" | "never";
}

/** What a workspace needs of the editor, and tells it. */
export interface Editor {
  isTrusted(): boolean;
  settingsOf(folder: string): FolderSettings;
  hasUnsavedEdits(path: string): boolean;
  onReport(report: InputReport): void;
  onConfigured(file: string, findings: Finding[]): void;
  onWrite(path: string): void;
  onDependency(path: string): void;
}

/** The part of a workspace folder that one configuration governs. */
export interface Home {
  /** The workspace folder. For a file that is in none, its own folder. */
  folder: string;
  project: LiveProject;
  keeper: Keeper;
}

/** An editor's folders, with a project for each configuration in them. */
export class Workspace {
  folders: readonly string[] = [];
  private readonly homesByKey = new Map<string, Home>();
  private readonly homesByFolder = new Map<string, Home | Failure>();
  /** Those that have been read, good or bad. */
  private readonly configFiles = new Set<string>();
  private lifetime = new AbortController();

  constructor(private readonly editor: Editor) {}

  /** Aborts when the present projects are replaced. */
  get signal(): AbortSignal {
    return this.lifetime.signal;
  }

  get homes(): Home[] {
    return [...this.homesByKey.values()];
  }

  /** Drops every project, and stops the work that they were doing. */
  reset(): void {
    this.lifetime.abort();
    this.lifetime = new AbortController();
    this.homesByKey.clear();
    this.homesByFolder.clear();
    this.configFiles.clear();
  }

  /** Stops all work for good. */
  close(): void {
    this.lifetime.abort();
    for (const { project } of this.homes) project.saveCache();
  }

  /** Throws a `Failure` when the configuration for the path is bad. */
  homeOf(path: string): Home {
    const home = this.findHome(path);
    if (home instanceof Failure) throw home;
    return home;
  }

  homeOrNothing(path: string): Home | undefined {
    const home = this.findHome(path);
    return home instanceof Failure ? undefined : home;
  }

  /** Whether a change to this file or folder has changed some configuration. */
  reconfigures(path: string): boolean {
    if (!isConfigFile(path)) {
      const isBelow = (file: string): boolean => file.startsWith(path + sep);
      return [...this.configFiles].filter(isBelow).some((file) => this.reconfigures(file));
    }
    const isFrom = (home: Home | Failure): boolean =>
      (home instanceof Failure ? home.finding.file : home.project.loaded.file) === path;
    const before = [...this.homesByFolder.values()].find(isFrom);
    try {
      const now = this.load(dirname(path));
      if (!before || before instanceof Failure) return before !== undefined || now.file === path;
      return JSON.stringify(now) !== JSON.stringify(before.project.loaded);
    } catch {
      return true;
    }
  }

  /** Whether an event about this path is worth a look. */
  cares(path: string): boolean {
    return mayMatter(path) || this.uses(path);
  }

  /** Whether some project has read this file, or looked for it. */
  uses(path: string): boolean {
    return this.homes.some(({ project }) => project.loaded.file === path || project.uses(path));
  }

  /** Finds out how the stubs of a file stand. One outside the folders may have changed unseen. */
  async review(path: string): Promise<void> {
    const home = this.homeOrNothing(path);
    for (const input of (await home?.project.inputsFor(path)) ?? []) {
      if (input.path && this.folderOf(path) === undefined) await home?.project.changed(input.path);
      await home?.keeper.review(input, { signal: this.signal });
    }
  }

  /** Hands changed files to each project that they concern, their own first. */
  async refresh(paths: readonly string[]): Promise<void> {
    const { signal } = this;
    const shares = new Map<Home, string[]>();
    for (const path of paths) {
      const own =
        this.folderOf(path) === undefined && this.uses(path) ? [] : [this.homeOrNothing(path)];
      const holds = ({ project }: Home): boolean =>
        project.uses(path) || isInside(project.root, path);
      for (const home of new Set([...own, ...this.homes.filter(holds)])) {
        if (home && !shares.get(home)?.push(path)) shares.set(home, [path]);
      }
    }
    for (const [{ keeper }, share] of shares) await keeper.refresh(share, { signal });
    // What a reset cut short is still owed.
    if (signal.aborted && !this.signal.aborted) await this.refresh(paths);
  }

  async treatmentOf(home: Home, input: Input): ReturnType<Host["treatmentOf"]> {
    const { mode } = this.editor.settingsOf(home.folder);
    const isForeign = this.folders.length > 0 && !this.folders.includes(home.folder);
    if (!(await isTracked(home.project, input, mode === "always" && !isForeign))) return "skip";
    return mode === "never" ? "look" : "write";
  }

  isElsewhere(home: Home, input: Input): boolean {
    const { path } = input;
    return path !== undefined && !home.project.isNamed(input) && this.findHome(path) !== home;
  }

  /** The folder that a write may not leave. */
  confinesOf({ folder }: Home): string | undefined {
    return this.editor.isTrusted() ? undefined : folder;
  }

  /** Why a stub may not be written just now. */
  objectionTo({ folder }: Home, file: string): Finding | undefined {
    const range = pointRange(0);
    if (this.editor.hasUnsavedEdits(file)) {
      const message = `${basename(file)} has unsaved edits, so it was left as it is. Save or revert it.`;
      return { rule: "unsaved-stub", severity: "error", message, file, range };
    }
    if (this.editor.isTrusted() || isInside(resolveLinks(file), resolveLinks(folder)))
      return undefined;
    const message = `${basename(file)} lies outside the workspace, so it was not written. Trust the workspace first.`;
    return { rule: "untrusted", severity: "failure", message, file, range };
  }

  private folderOf(path: string): string | undefined {
    const around = this.folders.filter((folder) => isInside(path, folder));
    return around.sort((left, right) => right.length - left.length)[0];
  }

  private findHome(path: string): Home | Failure {
    // An output folder may lie outside its project.
    const keepsStub = ({ project: { config } }: Home): boolean =>
      config.output_dir !== undefined && isInside(path, config.output_dir);
    const owners = isStubPath(path) ? this.homes.filter(keepsStub) : [];
    const gave = ({ project }: Home): boolean =>
      project.builds().some(({ stubs }) => stubs.some((stub) => stub.path === path));
    const owner = owners.length > 1 ? (owners.find(gave) ?? owners[0]) : owners[0];
    if (owner) return owner;
    const from = isFolder(path) ? path : dirname(path);
    let home = this.homesByFolder.get(from);
    if (!home) {
      home = this.open(from);
      this.homesByFolder.set(from, home);
    }
    return home;
  }

  private load(from: string): LoadedConfig {
    const folder = this.folderOf(from) ?? from;
    return loadConfig({ from, folder, settings: this.editor.settingsOf(folder).values });
  }

  private open(from: string): Home | Failure {
    const { editor, signal } = this;
    const folder = this.folderOf(from) ?? from;
    let loaded: LoadedConfig;
    try {
      loaded = this.load(from);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      this.configFiles.add(error.finding.file);
      editor.onConfigured(error.finding.file, [error.finding]);
      return error;
    }
    const key = `${folder}\0${loaded.file}`;
    const known = this.homesByKey.get(key);
    if (known) return known;
    const project = new LiveProject(loaded, { isTrusted: editor.isTrusted() });
    project.onDependency = (path) => editor.onDependency(path);
    const keeper = new Keeper(project, {
      treatmentOf: (input) => this.treatmentOf(home, input),
      isElsewhere: (input) => this.isElsewhere(home, input),
      objectionTo: (stub) => this.objectionTo(home, stub),
      onWrite: (path) => editor.onWrite(path),
      onReport: (report) => signal.aborted || editor.onReport(report),
    });
    const home: Home = { folder, project, keeper };
    this.homesByKey.set(key, home);
    if (loaded.file) this.configFiles.add(loaded.file);
    editor.onConfigured(loaded.file ?? folder, loaded.findings);
    return home;
  }
}

/** Where a path leads, as far as it exists. */
function resolveLinks(path: string): string {
  return statOf(path) || dirname(path) === path
    ? realpathSync.native(path)
    : resolveLinks(dirname(path));
}
