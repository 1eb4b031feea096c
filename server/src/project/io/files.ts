import { readdirSync, readFileSync, type Stats, statSync } from "node:fs";
import { isAbsolute, relative, sep } from "node:path";
import { Failure, unlessFailure } from "../../model/finding";
import { LIMITS } from "../../model/limits";
import { type Decoded, decode } from "./encoding";
import { noteReading } from "./tuning";

/** The one way to read a user's text file. Throws a `Failure` that names the cause. */
export const readDecoded = (path: string, limit?: number): Decoded =>
  decode(readBytes(path, limit), path);

/** Windows and macOS take an extension in any case. */
export const isStubPath = (path: string): boolean => /\.pyi$/i.test(path);

/** Throws a `Failure` that names the cause. */
export function readBytes(path: string, limit: number = LIMITS.fileBytes): Buffer {
  try {
    const stats = statSync(path);
    if (!stats.isFile()) throw new Failure("unreadable", "this is not a file.", path);
    if (stats.size > limit) {
      throw new Failure("too-large", `larger than the limit of ${limit / 2 ** 20} MB.`, path);
    }
    noteReading(stats.size);
    return readFileSync(path);
  } catch (error) {
    if (error instanceof Failure) throw error;
    throw new Failure("unreadable", `cannot be read: ${describeSystemError(error)}.`, path);
  }
}

export const readText = (path: string, limit?: number): string => readDecoded(path, limit).text;

/** For a file that is only scanned: empty when it cannot be read. Its own build reports why. */
export function textIfReadable(path: string, limit?: number): string {
  return unlessFailure(() => (isFile(path) ? readText(path, limit) : "")) ?? "";
}

const SYSTEM_ERRORS: Record<string, string> = {
  EACCES: "permission denied",
  EPERM: "permission denied",
  EROFS: "the file system is read-only",
  ENOENT: "no such file or folder",
  ENOTDIR: "part of the path is not a folder",
  EISDIR: "it is a folder",
  ENOSPC: "the disk is full",
  ELOOP: "its symbolic links form a loop",
  EBUSY: "another program holds it open",
};

export function describeSystemError(error: unknown): string {
  const { code, message } = error as NodeJS.ErrnoException;
  return SYSTEM_ERRORS[code ?? ""] ?? message;
}

/** Nothing when the path cannot be reached, whatever the reason. */
export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export const isFile = (path: string): boolean => statOf(path)?.isFile() ?? false;
export const isFolder = (path: string): boolean => statOf(path)?.isDirectory() ?? false;

/** The names in a folder. None when it cannot be read. */
export function entriesOf(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

/** True for the folder itself too. Links are not followed. */
export function isInside(path: string, folder: string): boolean {
  const route = relative(folder, path);
  return route !== ".." && !route.startsWith(`..${sep}`) && !isAbsolute(route);
}

/** The stamp of what is not there. */
export const GONE = "gone";

/** Differs after any change to a file. A folder's is only its identity. */
export function stampOf(path: string): string {
  const stats = statOf(path);
  if (!stats) return GONE;
  if (stats.isDirectory()) return `${stats.ino} ${stats.birthtimeMs}`;
  return `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
}
