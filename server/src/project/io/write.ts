import * as fs from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { Failure } from "../../model/finding";
import { decode, encode } from "./encoding";
import { describeSystemError, isInside, readDecoded, statOf } from "./files";

export interface WriteOptions {
  /** A folder that the write may not leave, even through a symbolic link. */
  within?: string;
  /** Waits for the disk, so that a power cut cannot lose text that nothing could regenerate. */
  isDurable?: boolean;
  /** Replaces a read-only file too. */
  force?: boolean;
}

/**
 * Replaces a file's text all at once, provided that it still holds `before` (or is still missing).
 * Its mode, encoding and byte-order mark stay, and a symbolic link is written through. Returns
 * false when it holds `after` already. Throws a `Failure`, and then the file is as it was.
 */
export function replaceText(
  path: string,
  before: string | undefined,
  after: string,
  options: WriteOptions = {},
): boolean {
  let temporary: string | undefined;
  try {
    const target = options.within || isLink(path) ? followLinks(path) : path;
    if (options.within && !isInside(target, followLinks(options.within))) {
      const message = `leads outside ${options.within}, so it was not written.`;
      throw new Failure("write-failed", message, path);
    }
    const stats = statOf(target);
    const stored = stats && readDecoded(target);
    if (stored?.text === after) return false;
    if (stored?.text !== before) throw changedMeanwhile(path);
    if (stats && !(stats.mode & 0o222) && !options.force)
      throw new Failure(
        "read-only",
        "it is read-only, so it was left as it is. Make it writable.",
        path,
      );
    const bytes = stored ? encodeLike(stored, after, path) : after;
    prepareFolder(dirname(target));
    temporary = join(dirname(target), `.stubwright-${process.pid}-${uniqueSuffix()}.tmp`);
    writeTemporary(temporary, bytes, stats, options.isDurable ?? false);
    if (renameOver(temporary, target, stats)) {
      temporary = undefined;
      return true;
    }
    if (statOf(target) && readDecoded(target).text === after) return false;
    throw changedMeanwhile(path);
  } catch (error) {
    if (error instanceof Failure) throw error;
    const message = `cannot be written: ${describeSystemError(error)}. Nothing was changed.`;
    throw new Failure("write-failed", message, path);
  } finally {
    if (temporary) discard(temporary);
  }
}

/** Deletes a file, provided that it still holds `before`. Throws a `Failure`. */
export function removeText(path: string, before: string, { within }: WriteOptions = {}): boolean {
  if (within && !isInside(followLinks(dirname(path)), followLinks(within)))
    throw new Failure("write-failed", `lies outside ${within}, so it was not removed.`, path);
  if (!statOf(path)) return false;
  if (readDecoded(path).text !== before) throw changedMeanwhile(path);
  try {
    fs.unlinkSync(path);
  } catch (error) {
    throw new Failure("write-failed", `cannot be removed: ${describeSystemError(error)}.`, path);
  }
  // An empty folder would still be a namespace package.
  attempt(() => fs.rmdirSync(dirname(path)));
  return true;
}

export function isLink(path: string): boolean {
  return fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() ?? false;
}

function changedMeanwhile(path: string): Failure {
  const message = "changed while its new text was being made, so it was left as it is. Try again.";
  return new Failure("write-failed", message, path);
}

/** A legacy encoding stays only while the text still has the `coding:` line that declares it. */
function encodeLike(stored: ReturnType<typeof decode>, text: string, path: string): Buffer {
  if (stored.hasBom || stored.encoding === "utf-8") return encode({ ...stored, text }, path);
  const opening = Buffer.from(text.slice(0, 1024).replace(/[^\0-\x7f]/g, "?"));
  return encode({ text, encoding: decode(opening, path).encoding, hasBom: false }, path);
}

/** Like `realpath`, for a path whose last parts may not exist yet. */
function followLinks(path: string): string {
  try {
    return fs.realpathSync.native(path);
  } catch (error) {
    if (codeOf(error) !== "ENOENT" || dirname(path) === path) throw error;
    const folder = followLinks(dirname(path));
    if (!isLink(path)) return join(folder, basename(path));
    return followLinks(resolve(folder, fs.readlinkSync(path)));
  }
}

const sweptFolders = new Set<string>();

/** Makes the folder, or clears it once of the temporary files of writers that were killed. */
function prepareFolder(folder: string): void {
  if (!statOf(folder)) fs.mkdirSync(folder, { recursive: true });
  else if (!sweptFolders.has(folder)) {
    for (const name of fs.readdirSync(folder)) {
      const writer = /^\.stubwright-(\d+)-\w+\.tmp$/.exec(name)?.[1];
      if (writer && !isRunning(Number(writer))) discard(join(folder, name));
    }
  }
  sweptFolders.add(folder);
}

function writeTemporary(
  path: string,
  content: string | Buffer,
  like: fs.Stats | undefined,
  isDurable: boolean,
): void {
  const descriptor = fs.openSync(path, "wx", like?.mode);
  try {
    fs.writeFileSync(descriptor, content);
    if (like) {
      // Only root may give a file away, and a stub must not become root's by being regenerated.
      if (process.getuid?.() === 0) attempt(() => fs.fchownSync(descriptor, like.uid, like.gid));
      attempt(() => fs.fchmodSync(descriptor, like.mode));
    }
    if (isDurable) fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Windows refuses a rename while an editor, indexer or virus scanner has the file open. */
const HELD_OPEN = new Set(["EPERM", "EACCES", "EBUSY"]);
const RETRY_MILLISECONDS = [5, 20, 50, 125, 300, 500];

/** Returns false, and renames nothing, if the target is no longer the file that was `seen`. */
function renameOver(temporary: string, target: string, seen: fs.Stats | undefined): boolean {
  for (let tries = 0; ; tries++) {
    const now = statOf(target);
    if (now?.ino !== seen?.ino || now?.mtimeMs !== seen?.mtimeMs || now?.size !== seen?.size) {
      return false;
    }
    try {
      fs.renameSync(temporary, target);
      return true;
    } catch (error) {
      if (process.platform !== "win32" || !HELD_OPEN.has(codeOf(error))) throw error;
      const pause = RETRY_MILLISECONDS[tries];
      if (pause === undefined) throw Object.assign(error as Error, { code: "EBUSY" });
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
    }
  }
}

function isRunning(pid: number): boolean {
  try {
    // Signal 0 only asks whether the process exists.
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) !== "ESRCH";
  }
}

/** For steps that some file systems lack, and that the text does not depend on. */
function attempt(step: () => void): void {
  try {
    step();
  } catch {}
}

const discard = (path: string): void => attempt(() => fs.unlinkSync(path));
const uniqueSuffix = (): string => Math.random().toString(36).slice(2, 12);
const codeOf = (error: unknown): string => (error as NodeJS.ErrnoException).code ?? "";
