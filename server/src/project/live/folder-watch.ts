import { type FSWatcher, lstatSync, readdirSync, watch } from "node:fs";
import { basename, dirname, join, sep } from "node:path";
import { describeSystemError, isFolder, isInside, statOf } from "../io/files";
import { pace } from "../io/pace";
import { CLOCK_TICK_MS } from "./changes";

export interface WatchOptions {
  /** Hears of files and folders that may have changed, often more than once. */
  onEvent(path: string): void;
  onError(message: string): void;
}

/**
 * Watches a folder, and the folders below it that `isWanted` picks. The folder need not exist, and
 * may go and come back. Links below it are not followed.
 *
 * Each folder is watched first and listed second, so no file can come in between unseen. Watching
 * libraries list first, and Node's own recursive watch takes a handle for every file on Linux.
 */
export class FolderWatch {
  /** Resolves once all is watched. The root itself is watched at once. */
  readonly ready: Promise<void>;
  private readonly watched = new Map<string, Handle>();
  /** The nearest folder above the root, which tells when the root comes or goes. */
  private above?: Handle;
  private hasComplained = false;

  constructor(
    private readonly root: string,
    private readonly isWanted: (folder: string) => boolean,
    private readonly options: WatchOptions,
  ) {
    this.watchAbove();
    this.ready = this.enter(root, false);
  }

  close(): void {
    this.above?.watcher.close();
    this.leave(this.root);
  }

  private watchAbove(): void {
    const { root } = this;
    const folder = nearestFolder(dirname(root));
    this.above?.watcher.close();
    this.above = this.open(folder, (name) => {
      // A folder that is moved or removed tells of it under its own name.
      if (name !== basename(folder) && !isInside(root, join(folder, name))) return;
      this.watchAbove();
      if (!isStill(root, this.watched.get(root))) this.renew(root);
    });
    if (nearestFolder(dirname(root)) !== folder) this.watchAbove();
  }

  /** What a new folder already holds has raised no event, so it is announced here. */
  private async enter(folder: string, isNew: boolean): Promise<void> {
    const handle = this.open(folder, (name, isRename) => this.hear(join(folder, name), isRename));
    if (!handle) return;
    this.watched.set(folder, handle);
    for (const entry of this.attempt(() => readdirSync(folder, { withFileTypes: true })) ?? []) {
      const path = join(folder, entry.name);
      if (!entry.isDirectory()) {
        if (isNew) this.options.onEvent(path);
      } else if (this.isWanted(path)) {
        await pace();
        if (this.watched.get(folder) !== handle) return;
        if (!this.watched.has(path)) await this.enter(path, isNew);
      }
    }
  }

  private leave(folder: string): void {
    if (!this.watched.has(folder)) return;
    for (const [path, { watcher }] of this.watched) {
      if (path !== folder && !path.startsWith(join(folder, sep))) continue;
      watcher.close();
      this.watched.delete(path);
    }
  }

  private hear(path: string, isRename: boolean): void {
    if (!isRename) {
      // Some systems say that a folder changed whenever a file in it does.
      if (!isFolder(path)) this.options.onEvent(path);
    } else if (!isStill(path, this.watched.get(path))) this.renew(path);
  }

  /** Something came, went or was replaced under this name. */
  private renew(path: string): void {
    this.leave(path);
    this.options.onEvent(path);
    const isEntered =
      path === this.root ||
      (this.attempt(() => lstatSync(path).isDirectory()) && this.isWanted(path));
    if (isEntered) void this.enter(path, true);
  }

  private open(
    folder: string,
    listener: (name: string, isRename: boolean) => void,
  ): Handle | undefined {
    const identity = identityOf(folder);
    const watcher = this.attempt(() =>
      watch(folder, (event, name) => name && listener(name, event === "rename")),
    );
    return watcher && { watcher: watcher.on("error", (error) => this.complain(error)), identity };
  }

  private attempt<Result>(step: () => Result): Result | undefined {
    try {
      return step();
    } catch (error) {
      this.complain(error);
      return undefined;
    }
  }

  private complain(error: unknown): void {
    const { code = "" } = error as NodeJS.ErrnoException;
    if (this.hasComplained || GONE_OR_FORBIDDEN.includes(code)) return;
    this.hasComplained = true;
    const isFull = code === "ENOSPC" || code === "EMFILE";
    const cause = isFull ? "the system's limit on watches is reached" : describeSystemError(error);
    this.options.onError(`Some changes in ${this.root} will be missed: ${cause}.`);
  }
}

interface Handle {
  watcher: FSWatcher;
  identity: string | undefined;
}

const GONE_OR_FORBIDDEN = ["ENOENT", "ENOTDIR", "EACCES", "EPERM", "ELOOP"];

/** Nothing for a folder so young that a successor could have the same number and birth time. */
function identityOf(folder: string): string | undefined {
  const stats = statOf(folder);
  const isKnown = stats?.birthtimeMs && stats.birthtimeMs < Date.now() - CLOCK_TICK_MS;
  return isKnown ? `${stats.ino} ${stats.birthtimeMs}` : undefined;
}

/** A change of a folder's mode or times looks like its replacement, but for this. */
function isStill(folder: string, handle: Handle | undefined): boolean {
  return handle?.identity !== undefined && handle.identity === identityOf(folder);
}

function nearestFolder(path: string): string {
  return isFolder(path) || dirname(path) === path ? path : nearestFolder(dirname(path));
}
