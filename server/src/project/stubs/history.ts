import type { History } from "../../stubs/hand-edits";
import { findHeader } from "../../stubs/header";
import type { Config } from "../config/options";
import type { DiskCache } from "../io/disk-cache";
import { commitsOf, textsAt } from "./git";

/** What of a project decides how its stubs are judged and written. */
export interface Custody {
  config: Config;
  /** When false, git is not started. */
  isTrusted: boolean;
  cache?: DiskCache;
}

/** A stub's earlier texts, from the cache and from git. Nothing is read until it is asked for. */
export function historyOf({ cache, isTrusted }: Custody, path: string): History {
  const inGit = (revisions: string[]): (string | undefined)[] =>
    isTrusted ? textsAt(path, revisions) : [];
  const cached = (checksum: string): string | undefined =>
    cache?.get(keyOf(path, checksum))?.toString();
  let committed: { id: string; isMerge: boolean; text?: string }[] | undefined;
  const commitsWith = (checksum: string) => {
    if (!committed) {
      const commits = isTrusted ? commitsOf(path) : [];
      const texts = inGit(commits.map(({ id }) => id));
      committed = commits.map((commit, index) => ({ ...commit, text: texts[index] }));
    }
    return committed.filter(({ text }) => text && findHeader(text)?.checksum === checksum);
  };
  return {
    *written(checksum) {
      yield* present([cached(checksum)]);
      yield* present(commitsWith(checksum).map(({ text }) => text)).reverse();
    },
    merged(checksum) {
      const [head, other, ...stages] = inGit(["HEAD", "MERGE_HEAD", ":2", ":3"]);
      const unfinished = present([other && head, other, ...stages]);
      const merges = head ? commitsWith(checksum).filter(({ isMerge }) => isMerge) : [];
      return [...unfinished, ...present(inGit(merges.flatMap(({ id }) => [`${id}^1`, `${id}^2`])))];
    },
    recorded: () => present([cached(""), ...inGit(["HEAD", "MERGE_HEAD"])]),
  };
}

/** Keeps a text that was written, so that a later edit can be told from it. */
export function remember({ cache }: Custody, path: string, text: string): void {
  const header = findHeader(text);
  const key = header && keyOf(path, header.checksum);
  if (key && cache?.get(key)?.toString() !== text) cache?.put(key, text);
}

/** A checksum finds its text wherever the stub moves. With none, the place must do. */
const keyOf = (path: string, checksum: string): string =>
  checksum ? `generated ${checksum}` : `written to ${path}`;

const present = (texts: (string | undefined)[]): string[] =>
  texts.filter((text) => text !== undefined);
