import { type Dirent, type FSWatcher, readdirSync, watch } from "node:fs";
import { dirname, join } from "node:path";
import { describeSystemError, isFolder, isInside } from "../io/files";
import type { WatchOptions } from "./folder-watch";
import { Poller } from "./poller";

/**
 * What `FolderWatch` does, for Windows. There an open folder cannot be removed, nor can those above
 * it be renamed. So this opens only `base`, which is `root` or lies above it, and hears of all below.
 */
export class RecursiveWatch {
  readonly ready = Promise.resolve();
  private watcher?: FSWatcher;
  /** Tells when the base comes, goes or is replaced. */
  private readonly poller = new Poller(() => this.reopen());

  constructor(
    private readonly root: string,
    private readonly isWanted: (folder: string) => boolean,
    private readonly options: WatchOptions,
    private readonly base = root,
  ) {
    this.poller.add(base);
    this.open();
  }

  close(): void {
    this.poller.close();
    this.watcher?.close();
  }

  private open(): void {
    if (!isFolder(this.base)) return;
    try {
      this.watcher = watch(this.base, { recursive: true }, (event, name) =>
        this.hear(name, event === "rename"),
      );
      // The removal of the base is reported as an error.
      this.watcher.on("error", () => this.reopen());
    } catch (error) {
      const cause = describeSystemError(error);
      this.options.onError(`Some changes in ${this.root} will be missed: ${cause}.`);
    }
  }

  private reopen(): void {
    this.watcher?.close();
    this.open();
    this.announce(this.root);
  }

  private hear(name: string | null, isRename: boolean): void {
    // Some versions of Node name a removed base without end, and keep it from going.
    const isBaseGone = name?.startsWith("\\\\?\\");
    // With no name, there were more changes than the system could hold.
    const path = name === null ? this.root : join(this.base, name);
    if (isBaseGone) this.reopen();
    else if (isInside(this.root, path)) {
      if (isRename || name === null) this.announce(this.root);
    } else if (isInside(path, this.root) && this.isEntered(dirname(path))) {
      if (isRename) this.announce(path);
      // A folder is said to change whenever a file in it does.
      else if (!isFolder(path)) this.options.onEvent(path);
    }
  }

  /** Something came, went or was replaced. What a moved folder holds raises no event of its own. */
  private announce(path: string): void {
    this.options.onEvent(path);
    if (!isFolder(path) || !this.isEntered(path)) return;
    for (const entry of entriesWithTypes(path)) {
      if (entry.isDirectory()) this.announce(join(path, entry.name));
      else this.options.onEvent(join(path, entry.name));
    }
  }

  private isEntered(folder: string): boolean {
    if (folder.length <= this.root.length) return true;
    return this.isEntered(dirname(folder)) && this.isWanted(folder);
  }
}

function entriesWithTypes(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}
