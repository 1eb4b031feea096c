import { basename } from "node:path";
import { CONFIG_FILE_NAMES } from "../config/load";
import { kindOfFile, kindOfPart } from "../inputs";
import { GONE, isStubPath, stampOf, statOf } from "../io/files";
import { isBinaryName } from "../python/binaries";

/** A burst of events, such as a checkout, is over after this much quiet. */
const QUIET_MS = 40;
/** Events that never stop cannot hold work back for longer. */
const LONGEST_WAIT_MS = 1000;
/** A linker has finished when its output has stood still for this long. */
const LINKER_QUIET_MS = 400;

/** Turns file events into batches of real changes: repeats and our own writes fall out. */
export class ChangeBatcher {
  private readonly seen = new Map<string, string>();
  private readonly waiting = new Set<string>();
  private readonly linking = new Map<string, NodeJS.Timeout>();
  private timer: NodeJS.Timeout | undefined;
  private firstEventAt = 0;

  constructor(private readonly onBatch: (paths: string[]) => void) {}

  /** Something may have happened to a file or a folder. */
  notice(path: string): void {
    if (isBinaryName(path)) this.awaitLinker(path);
    else this.enqueue(path);
  }

  /** The file as it is now has been dealt with, so late events about it mean nothing. */
  acknowledge(path: string): void {
    this.seen.set(path, stampOf(path));
  }

  close(): void {
    for (const timer of [this.timer, ...this.linking.values()]) clearTimeout(timer);
  }

  private awaitLinker(path: string): void {
    const stamp = stampOf(path);
    const look = (): void => {
      this.linking.delete(path);
      if (stampOf(path) !== stamp) this.awaitLinker(path);
      // A linker creates its output empty, and may think for long before it writes.
      else if (statOf(path)?.size !== 0) this.enqueue(path);
    };
    clearTimeout(this.linking.get(path));
    this.linking.set(path, setTimeout(look, LINKER_QUIET_MS));
  }

  private enqueue(path: string): void {
    if (this.waiting.size === 0) this.firstEventAt = performance.now();
    this.waiting.add(path);
    if (performance.now() - this.firstEventAt > LONGEST_WAIT_MS) return;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.flush(), QUIET_MS);
  }

  private flush(): void {
    const changed = [...this.waiting].filter((path) => this.isNews(path));
    this.waiting.clear();
    if (changed.length > 0) this.onBatch(changed);
  }

  private isNews(path: string): boolean {
    const stamp = stampOf(path);
    if (this.seen.get(path) === stamp) return false;
    // Names that come and go, such as temporary files, must not pile up.
    if (stamp === GONE) this.seen.delete(path);
    else this.seen.set(path, stamp);
    return true;
  }
}

export const isConfigFile = (path: string): boolean => CONFIG_FILE_NAMES.includes(basename(path));

/** Whether a path could be a source, a stub or a configuration file, or a folder of them. */
export function mayMatter(path: string): boolean {
  const name = basename(path);
  if (isStubPath(name) || isConfigFile(path) || kindOfFile(path) || kindOfPart(path)) return true;
  return statOf(path)?.isDirectory() ?? !name.includes(".");
}

/** A file's times come from a coarse clock, which can be this far behind `Date.now()`. */
export const CLOCK_TICK_MS = 50;
