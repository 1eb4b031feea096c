import { join } from "node:path";
import { firstPart } from "../../model/names";
import { statOf } from "../io/files";
import { pace } from "../io/pace";
import { filesBelow, isTestOrScript } from "../io/walk";
import type { Layout } from "../layout";
import type { Importers } from "../sources/importers";
import type { Sources } from "../sources/sources";
import { isInSitePackages } from "../stubs/placement";

/** Less source than this is read in a moment. */
const MUCH_SOURCE_BYTES = 1_000_000;

/**
 * Reads a live project's sources in the background. A build reads whatever it links to without a
 * pause, and in a large package that would keep every request waiting for seconds.
 */
export class ReadAhead {
  /** The sources of each top-level package, by its folder. None, once it needs no reading ahead. */
  private readonly packages = new Map<string, Unread[]>();
  private readonly readings = new Map<string, Promise<void>>();
  private queue = Promise.resolve();

  constructor(
    private readonly sources: Sources,
    private readonly layout: Layout,
    private readonly importers: Importers,
  ) {}

  /** Leaves a few files to be read when they are needed. */
  read(paths: readonly string[], signal?: AbortSignal): Promise<void> {
    // One at a time, so that no file is read twice.
    this.queue = this.queue.then(async () => {
      const unread = paths.filter((path) => !this.sources.isRead(path));
      if (!isMuch(unread.map(withSize))) return;
      for (const path of unread) {
        if (signal?.aborted) break;
        this.sources.read(path);
        await pace();
      }
    });
    return this.queue;
  }

  /** Whether much of a source's package, or of one beside it that it imports, has yet to be read. */
  isPending(path: string): boolean {
    return this.packagesAround(path).some((folder) => this.unreadIn(folder).length > 0);
  }

  async readAround(path: string, signal?: AbortSignal): Promise<void> {
    for (const folder of this.packagesAround(path)) {
      const reading = this.readings.get(folder) ?? this.readPackage(folder, signal);
      this.readings.set(folder, reading);
      await reading;
    }
  }

  private async readPackage(folder: string, signal?: AbortSignal): Promise<void> {
    const paths = this.unreadIn(folder).map((each) => each.path);
    if (paths.length > 0) await this.read(paths, signal);
    // What is left, such as a file with a syntax error, is read when it is needed.
    this.packages.set(folder, []);
  }

  private unreadIn(folder: string): Unread[] {
    const listed = this.packages.get(folder) ?? sourcesIn(folder).map(withSize);
    // A reading that has begun is waited for to its end.
    if (this.readings.has(folder)) return listed;
    const unread = listed.filter((each) => !this.sources.isRead(each.path));
    const pending = isMuch(unread) ? unread : [];
    this.packages.set(folder, pending);
    return pending;
  }

  /** The package folders that a source's first build may read. */
  private packagesAround(path: string): string[] {
    const home = this.layout.modulePathOf(path);
    const imported = isInSitePackages(path) ? [] : this.importers.importsOf(path).map(firstPart);
    const tops = new Set([firstPart(home.name), ...imported].filter(Boolean));
    return [...tops].map((top) => join(home.root, top));
  }
}

const sourcesIn = (folder: string): string[] =>
  filesBelow(folder, isTestOrScript).filter((file) => file.endsWith(".py"));

interface Unread {
  path: string;
  size: number;
}

const withSize = (path: string): Unread => ({ path, size: statOf(path)?.size ?? 0 });

const isMuch = (files: Unread[]): boolean =>
  files.reduce((sum, { size }) => sum + size, 0) >= MUCH_SOURCE_BYTES;
