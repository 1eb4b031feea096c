import { createHash } from "node:crypto";
import {
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { statOf } from "./files";

const MOST_BYTES = 512 * 2 ** 20;
/** What a small file takes on disk. */
const BLOCK_BYTES = 4096;
/** The size is looked at once in this many bytes written, on average. */
const TRIM_SHARE = 1 / 32;
/** An entry's time says when it was last used, to within this. */
const DAY_MS = 86_400_000;
const DIGEST_BYTES = 32;
/** Nothing else is ever removed, whatever folder the user names. */
const OUR_NAMES = /^[0-9a-f]{40}(\.\d+-\w+\.tmp)?$/;

/**
 * Bytes by key, in a folder that other processes may share. It never throws: an entry that is torn,
 * foreign or unreadable is missing, and one that cannot be written is not kept.
 */
export class DiskCache {
  private readonly folder: string;

  constructor(
    home = userCacheFolder(),
    private readonly mostBytes = MOST_BYTES,
  ) {
    this.folder = join(home, "entries");
  }

  get(key: string): Buffer | undefined {
    const path = this.pathOf(key);
    const stats = statOf(path);
    if (!stats?.isFile() || stats.size > this.mostBytes) return undefined;
    const stored = attempt(() => readFileSync(path));
    const bytes = stored?.subarray(DIGEST_BYTES);
    if (!stored || !bytes || !sealOf(key, bytes).equals(stored.subarray(0, DIGEST_BYTES)))
      return undefined;
    const now = new Date();
    if (now.getTime() - stats.mtimeMs > DAY_MS) attempt(() => utimesSync(path, now, now));
    return bytes;
  }

  put(key: string, value: Uint8Array | string): void {
    const bytes = typeof value === "string" ? Buffer.from(value) : value;
    const path = this.pathOf(key);
    const temporary = `${path}.${process.pid}-${Math.random().toString(36).slice(2)}.tmp`;
    const seal = sealOf(key, bytes);
    try {
      mkdirSync(this.folder, { recursive: true, mode: 0o700 });
      writeFileSync(temporary, Buffer.concat([seal, bytes]), { flag: "wx" });
      renameSync(temporary, path);
    } catch {
      attempt(() => rmSync(temporary, { force: true }));
      return;
    }
    // The seal is as good as a random number, and needs no count that processes would have to share.
    const chance = (bytes.length + BLOCK_BYTES) / (this.mostBytes * TRIM_SHARE);
    if (seal.readUInt32BE() / 2 ** 32 < chance) attempt(() => this.trim());
  }

  /** Removes the entries that were used longest ago, until the rest fit. */
  private trim(): void {
    const entries = readdirSync(this.folder)
      .filter((name) => OUR_NAMES.test(name))
      .map((name) => ({ path: join(this.folder, name), stats: statOf(join(this.folder, name)) }))
      .sort((left, right) => (right.stats?.mtimeMs ?? 0) - (left.stats?.mtimeMs ?? 0));
    let total = 0;
    for (const { path, stats } of entries) {
      total += Math.max(stats?.size ?? 0, BLOCK_BYTES);
      if (total > this.mostBytes) attempt(() => rmSync(path));
    }
  }

  private pathOf(key: string): string {
    return join(this.folder, createHash("sha256").update(key).digest("hex").slice(0, 40));
  }
}

function userCacheFolder(): string {
  const { STUBWRIGHT_CACHE_DIR: named, XDG_CACHE_HOME: xdg, LOCALAPPDATA: local } = process.env;
  if (named) return resolve(named);
  const home = attempt(homedir) ?? "";
  if (process.platform === "win32")
    return join(local || join(home, "AppData", "Local"), "stubwright", "Cache");
  const usual = process.platform === "darwin" ? "Library/Caches" : ".cache";
  return join(xdg || join(home, usual), "stubwright");
}

const sealOf = (key: string, bytes: Uint8Array): Buffer =>
  createHash("sha256").update(`${key}\0`).update(bytes).digest();

function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
