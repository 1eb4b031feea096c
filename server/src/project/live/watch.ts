import { basename, dirname } from "node:path";
import { isFile, isFolder, isInside } from "../io/files";
import { isPassedOver } from "../io/walk";
import { isBinaryName } from "../python/binaries";
import { FolderWatch, type WatchOptions } from "./folder-watch";
import { Poller } from "./poller";
import { RecursiveWatch } from "./recursive-watch";

const isWindows = process.platform === "win32";

/** Watches folders, never single files: that costs far fewer handles, and survives a file being replaced. */
export class Watcher {
  private readonly trees = new Map<string, FolderWatch | RecursiveWatch>();
  /** Folders watched only for the sake of some files in them. */
  private readonly shelves = new Map<string, { watch: FolderWatch; files: Set<string> }>();
  /** On Windows, watching such a folder would keep a clean build from removing it. */
  private readonly poller = new Poller((path) => this.options.onEvent(path));

  constructor(private readonly options: WatchOptions) {}

  /**
   * Watches all below a folder, and resolves once it does. Links to folders are not followed.
   * `workspace` is a folder above it that may be kept open in its place.
   */
  addTree(root: string, workspace?: string): Promise<void> {
    const isWanted = (folder: string): boolean => !isUnwatched(folder);
    const watch =
      this.trees.get(root) ??
      (isWindows
        ? new RecursiveWatch(root, isWanted, this.options, workspace)
        : new FolderWatch(root, isWanted, this.options));
    this.trees.set(root, watch);
    return watch.ready;
  }

  removeTree(root: string): void {
    this.trees.get(root)?.close();
    this.trees.delete(root);
  }

  /** Watches something that a build needed, unless the watching of `roots` covers it. */
  addDependency(path: string, roots: readonly string[]): void {
    if (roots.some((root) => isWatchedBelow(path, root))) return;
    const workspace = roots.find((root) => isInside(path, root));
    if (isFolder(path)) void this.addTree(path, workspace);
    // Manifests are looked for in every folder above, and those can be very busy.
    else if (isFile(path) || isBinaryName(path)) this.addFile(path);
  }

  /** Watches one file from now on. Neither it nor its folder need exist, as after a clean build. */
  addFile(path: string): void {
    if (isWindows) this.poller.add(path);
    else this.shelve(path);
  }

  close(): void {
    for (const watch of this.trees.values()) watch.close();
    for (const { watch } of this.shelves.values()) watch.close();
    this.poller.close();
  }

  private shelve(path: string): void {
    const folder = dirname(path);
    if (this.shelves.get(folder)?.files.add(path)) return;
    const files = new Set([path]);
    const onEvent = (changed: string): void => {
      for (const file of files)
        if (changed === file || changed === folder) this.options.onEvent(file);
    };
    const watch = new FolderWatch(folder, () => false, { ...this.options, onEvent });
    this.shelves.set(folder, { watch, files });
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
