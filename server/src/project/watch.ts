import { realpathSync } from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import { type FSWatcher, watch } from "chokidar";
import { describeSystemError, isFile, isFolder, isInside } from "./files";
import { isBinaryName } from "./python/binaries";
import { filesBelow, isPassedOver } from "./walk";

export interface WatchOptions {
  /** Hears of files and folders that may have changed, often more than once. */
  onEvent(path: string): void;
  onError(message: string): void;
}

/** A new folder is announced before it is watched, and what is written in between raises no event. */
const SECOND_LOOKS_MS = [1000, 5000];

/**
 * Watches folders, never single files: that costs far fewer handles, survives a file being replaced,
 * and avoids chokidar's throttle, which drops the second of two quick writes to a file.
 */
export class Watcher {
  private readonly trees = new Map<string, FSWatcher>();
  /** Folders watched only for the sake of some files in them. */
  private readonly shelves = new Map<string, { watcher: FSWatcher; files: Set<string> }>();

  constructor(private readonly options: WatchOptions) {}

  /** Watches all below a folder, and resolves once it does. Links to folders are not followed. */
  async addTree(root: string): Promise<void> {
    if (this.trees.has(root)) return;
    const watcher = this.start(root, undefined, this.options.onEvent);
    this.trees.set(root, watcher);
    await new Promise<void>((resolve) => watcher.once("ready", resolve));
  }

  async removeTree(root: string): Promise<void> {
    const watcher = this.trees.get(root);
    this.trees.delete(root);
    await watcher?.close();
  }

  /** Watches something that a build needed, unless the watching of `roots` covers it. */
  addDependency(path: string, roots: readonly string[]): void {
    if (roots.some((root) => isWatchedBelow(path, root))) return;
    if (isFolder(path)) void this.addTree(path);
    // Manifests are looked for in every folder above, and those can be very busy.
    else if (isFile(path) || isBinaryName(path)) this.addFile(path);
  }

  /** Watches one file, which need not exist. A clean build may replace a binary's folder too. */
  addFile(path: string): void {
    let shelf = dirname(path);
    if (isBinaryName(path)) shelf = dirname(shelf);
    while (!isFolder(shelf) && dirname(shelf) !== shelf) shelf = dirname(shelf);
    const known = this.shelves.get(shelf);
    if (known?.files.has(path)) return;
    if (known && dirname(path) === shelf) {
      known.files.add(path);
      return;
    }
    void known?.watcher.close();
    const files = new Set([...(known?.files ?? []), path]);
    const leadsToFile = (folder: string): boolean =>
      [...files].some((file) => isInside(file, folder));
    const onEvent = (changed: string): void => {
      for (const file of files) if (isInside(file, changed)) this.options.onEvent(file);
    };
    this.shelves.set(shelf, { watcher: this.start(shelf, leadsToFile, onEvent), files });
  }

  async close(): Promise<void> {
    const shelves = [...this.shelves.values()].map(({ watcher }) => watcher);
    await Promise.all([...this.trees.values(), ...shelves].map((watcher) => watcher.close()));
  }

  private start(
    root: string,
    isWanted = (folder: string) => !isUnwatched(folder),
    onEvent: (path: string) => void,
  ): FSWatcher {
    // No link is followed, so one that leads to the root itself has to be resolved here.
    const real = isFolder(root) ? realpathSync(root) : root;
    const asGiven = (path: string): string => join(root, relative(real, path));
    const watcher = watch(real, {
      ignoreInitial: true,
      ignorePermissionErrors: true,
      followSymlinks: false,
      ignored: (path, stats) => {
        const given = asGiven(path);
        return stats !== undefined && given !== root && !(stats.isDirectory() && isWanted(given));
      },
    });
    return watcher
      .on("raw", (event, name, details) => {
        const { watchedPath } = details as { watchedPath?: string };
        const path = watchedPath && name && join(asGiven(watchedPath), name);
        // Some systems say that a folder changed whenever a file in it does.
        if (path && !(event === "change" && isFolder(path))) onEvent(path);
      })
      .on("addDir", (path) => {
        const folder = asGiven(path);
        onEvent(folder);
        const lookAgain = (): void => {
          if (!watcher.closed) for (const file of filesBelow(folder, () => true)) onEvent(file);
        };
        for (const delay of SECOND_LOOKS_MS) setTimeout(lookAgain, delay).unref();
      })
      .on("unlinkDir", (path) => onEvent(asGiven(path)))
      .on("error", (error) => {
        const isFull = (error as NodeJS.ErrnoException).code === "ENOSPC";
        const cause = isFull
          ? "the system's limit on watches is reached"
          : describeSystemError(error);
        this.options.onError(`Some changes in ${root} will be missed: ${cause}.`);
      });
  }
}

/** Whether watching all below `root` covers the path. */
export function isWatchedBelow(path: string, root: string): boolean {
  if (!isInside(path, root)) return false;
  for (let folder = path; folder.length > root.length; folder = dirname(folder)) {
    if (isUnwatched(folder) && (folder !== path || isFolder(path))) return false;
  }
  return true;
}

/** Environments and caches are left out. Folders that may hold stubs or binaries are not. */
function isUnwatched(folder: string): boolean {
  return !/^(build|dist|out|typings)$/.test(basename(folder)) && isPassedOver(folder);
}
