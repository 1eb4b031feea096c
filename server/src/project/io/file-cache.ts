import { stampOf } from "./files";

const MOST_ENTRIES = 1000;

/**
 * Remembers what `read` makes of some files, until one of them changes. It is for files that no
 * project tracks, such as those that are looked at before it is known whose they are.
 */
export function cachedByFiles<Result>(
  read: (files: readonly string[]) => Result,
  mostEntries = MOST_ENTRIES,
): (files: readonly string[]) => Result {
  const known = new Map<string, { stamp: string; result: Result }>();
  return (files) => {
    const key = files.join("\0");
    const stamp = files.map(stampOf).join("\n");
    const entry = known.get(key);
    if (entry?.stamp === stamp) return entry.result;
    if (known.size >= mostEntries) known.clear();
    const result = read(files);
    known.set(key, { stamp, result });
    return result;
  };
}

export function cachedByFile<Result>(
  read: (file: string) => Result,
  mostEntries?: number,
): (file: string) => Result {
  const cached = cachedByFiles(([file = ""]) => read(file), mostEntries);
  return (file) => cached([file]);
}
