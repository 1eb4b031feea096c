import { statOf } from "./files";

/** Remembers the last result of `read` until it is asked for other files, or one of them changes. */
export function cachedByFiles<Result>(
  read: (files: readonly string[]) => Result,
): (files: readonly string[]) => Result {
  let last: { stamp: string; result: Result } | undefined;
  return (files) => {
    const stamps = files.map((file) => {
      const stats = statOf(file);
      return `${file} ${stats?.size} ${stats?.mtimeMs} ${stats?.ctimeMs}`;
    });
    const stamp = stamps.join("\n");
    if (last?.stamp !== stamp) last = { stamp, result: read(files) };
    return last.result;
  };
}
