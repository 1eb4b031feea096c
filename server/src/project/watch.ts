import { dirname, join } from "node:path";
import { type FSWatcher, watch } from "chokidar";
import { describeSystemError, isFolder, isInside } from "./files";

export interface WatchOptions {
  /** Hears of files and folders that may have changed, often more than once. */
  onEvent(path: string): void;
  onError(message: string): void;
  isSkipped(folder: string): boolean;
}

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

  /** Watches one file, which need not exist, also when a clean build replaces its folder. */
  addFile(path: string): void {
    let shelf = dirname(path);
    if (isFolder(shelf)) shelf = dirname(shelf);
    while (!isFolder(shelf) && dirname(shelf) !== shelf) shelf = dirname(shelf);
    const known = this.shelves.get(shelf);
    if (known?.files.has(path)) return;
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
    isWanted = (folder: string) => !this.options.isSkipped(folder),
    onEvent: (path: string) => void,
  ): FSWatcher {
    const watcher = watch(root, {
      ignoreInitial: true,
      ignorePermissionErrors: true,
      followSymlinks: false,
      ignored: (path, stats) =>
        stats !== undefined && path !== root && !(stats.isDirectory() && isWanted(path)),
    });
    return watcher
      .on("raw", (_event, name, details) => {
        const { watchedPath } = details as { watchedPath?: string };
        if (watchedPath) onEvent(name ? join(watchedPath, name) : watchedPath);
      })
      .on("addDir", onEvent)
      .on("unlinkDir", onEvent)
      .on("error", (error) => {
        const isFull = (error as NodeJS.ErrnoException).code === "ENOSPC";
        const cause = isFull
          ? "the system's limit on watches is reached"
          : describeSystemError(error);
        this.options.onError(`Some changes in ${root} will be missed: ${cause}.`);
      });
  }
}
