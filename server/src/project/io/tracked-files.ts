import { createHash } from "node:crypto";
import { readdirSync } from "node:fs";
import { dirname, sep } from "node:path";
import type { Database, InputTable } from "../../db/database";
import { fingerprint } from "../../db/fingerprint";
import { Failure, orFailure, unlessFailure } from "../../model/finding";
import { decode } from "./encoding";
import { isFile, readBytes } from "./files";

/** No module is named so. Writing stubs and running Python then leave a folder's listing as it was. */
const NEVER_A_MODULE = /^\.|\.pyi$|^__pycache__$/;

/** The disk as inputs of the database. What has been read stays as it was until `refresh`. */
export class TrackedFiles {
  private readonly contents: InputTable<Buffer | Failure>;
  private readonly existence: InputTable<boolean>;
  private readonly listings: InputTable<ReadonlySet<string>>;
  private readonly events: InputTable<number>;
  private eventCount = 0;

  constructor(db: Database) {
    this.contents = db.input("contents", {
      compute: (path) => orFailure(() => readBytes(path)),
      digest: (bytes) =>
        bytes instanceof Failure
          ? bytes.message
          : createHash("sha1").update(bytes).digest("base64"),
    });
    this.existence = db.input("is file", { compute: isFile, digest: String });
    this.listings = db.input("listing", { compute: namesIn, digest: fingerprint });
    this.events = db.input("events", { compute: () => this.eventCount++, digest: String });
  }

  /** Throws a `Failure`. */
  text(path: string): string {
    const bytes = this.contents.get(path);
    if (bytes instanceof Failure) throw bytes;
    return decode(bytes, path).text;
  }

  textIfReadable(path: string): string | undefined {
    return unlessFailure(() => this.text(path));
  }

  isFile(path: string): boolean {
    return this.existence.get(path);
  }

  /** The names that may be modules, in their exact case. None for what is no folder. */
  namesIn(folder: string): ReadonlySet<string> {
    return this.listings.get(folder);
  }

  /** For what is read in some other way: any word of a change to it, or below it, counts. */
  dependOn(path: string): void {
    this.events.get(path);
  }

  /** Outdates whatever has called `dependOn` with exactly this. */
  touch(path: string): void {
    this.events.refresh(path);
  }

  /** Whether a change to this file or folder may matter to anything that has been worked out. */
  uses(path: string): boolean {
    return this.contents.has(path) || withFoldersAbove(path).some((each) => this.events.has(each));
  }

  /** Takes note that files or folders changed, came or went. */
  refresh(paths: readonly string[]): void {
    const folders = paths.filter((path) => !isFile(path)).map((path) => path + sep);
    const around = new Set(paths.flatMap(withFoldersAbove));
    this.refreshWhere((key) => around.has(key) || folders.some((each) => key.startsWith(each)));
  }

  /** Reads everything again, which mends whatever a missed event has left stale. */
  refreshAll(): void {
    this.refreshWhere(() => true);
  }

  private refreshWhere(test: (key: string) => boolean): void {
    for (const table of [this.contents, this.existence, this.listings, this.events]) {
      for (const key of table.memos.keys()) if (test(key)) table.refresh(key);
    }
  }
}

function withFoldersAbove(path: string): string[] {
  const paths = [path];
  for (let inner = path; dirname(inner) !== inner; inner = dirname(inner))
    paths.push(dirname(inner));
  return paths;
}

function namesIn(folder: string): ReadonlySet<string> {
  try {
    const names = readdirSync(folder).filter((name) => !NEVER_A_MODULE.test(name));
    return new Set(names.sort());
  } catch {
    return new Set();
  }
}
