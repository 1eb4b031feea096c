import { deserialize, serialize } from "node:v8";
import type { Database, Memo, Table } from "../../db/database";
import { restoreSnapshot, type Snapshot, takeSnapshot } from "../../db/snapshot";
import type { DiskCache } from "./disk-cache";
import { isFile } from "./files";

/** A digest of Stubwright's own sources, which the bundler fills in. */
declare const BUILD_ID: string | undefined;

/** Of the results that a run did not ask for, this many stay, so that loading never grows slow. */
const MOST_IDLE_RESULTS = 3000;

/** Carries a database from one process to the next, as one entry of the disk cache. */
export class SnapshotFile {
  private readonly key: string;
  isOpen = false;

  /** `settings` is all that the results depend on apart from the database's inputs. */
  constructor(
    private readonly cache: DiskCache,
    private readonly db: Database,
    settings: unknown,
  ) {
    const build = typeof BUILD_ID === "undefined" ? "unbundled" : BUILD_ID;
    this.key = JSON.stringify(["snapshot", build, process.versions.v8, settings]);
  }

  load(): void {
    if (this.isOpen) return;
    this.isOpen = true;
    const bytes = this.cache.get(this.key);
    if (bytes) restoreSnapshot(this.db, deserialize(bytes) as Snapshot);
  }

  /** `results` are by the path of their source. */
  save(results: Table & { has(key: string): boolean }): void {
    if (!this.isOpen || !this.db.hasNews) return;
    const used: Memo[] = [];
    const idle: Memo[] = [];
    for (const memo of results.memos.values()) (results.has(memo.key) ? used : idle).push(memo);
    const kept = idle.slice(0, MOST_IDLE_RESULTS).filter(({ key }) => isFile(key));
    const snapshot = takeSnapshot(this.db, [...used, ...kept]);
    if (snapshot.keys.length > 0) this.cache.put(this.key, serialize(snapshot));
  }
}
