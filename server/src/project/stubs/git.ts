import { spawnSync } from "node:child_process";
import { basename, delimiter, dirname, isAbsolute, join } from "node:path";
import { isFile } from "../io/files";

/** How far back a stub's own commits are searched. */
const MOST_COMMITS = 30;
const TIMEOUT_MS = 5000;

/** A commit that changed a file. */
export interface Commit {
  id: string;
  isMerge: boolean;
}

/** The newest first. Empty with no git, or outside a repository. */
export function commitsOf(path: string): Commit[] {
  const limit = `--max-count=${MOST_COMMITS}`;
  const listed = git(path, ["rev-list", "--parents", limit, "HEAD", "--", basename(path)]);
  return (listed?.toString().match(/^.+$/gm) ?? []).map((line) => {
    const [id = "", ...parents] = line.split(" ");
    return { id, isMerge: parents.length > 1 };
  });
}

/** A file's text in each revision, such as `HEAD` or the index stage `:2`, where it has one. */
export function textsAt(path: string, revisions: readonly string[]): (string | undefined)[] {
  if (revisions.length === 0 || /[\r\n]/.test(path)) return [];
  const input = revisions.map((revision) => `${revision}:./${basename(path)}\n`).join("");
  const output = git(path, ["cat-file", "--batch"], input);
  let at = 0;
  return revisions.map(() => {
    if (!output) return undefined;
    const start = output.indexOf("\n", at) + 1;
    const size = /^[\da-f]+ \w+ (\d+)\n$/.exec(output.toString("latin1", at, start))?.[1];
    at = size === undefined ? start : start + Number(size) + 1;
    return size && output.toString("utf8", start, at - 1).replace(/^\ufeff/, "");
  });
}

function git(path: string, args: string[], input = ""): Buffer | undefined {
  // Windows would look in the current folder first.
  const program = (process.env.PATH ?? "")
    .split(delimiter)
    .filter((folder) => isAbsolute(folder))
    .map((folder) => join(folder, process.platform === "win32" ? "git.exe" : "git"))
    .find(isFile);
  if (!program) return undefined;
  // A hook's variables name the repository relative to its top, which is not where git runs here.
  const { GIT_DIR: _, GIT_WORK_TREE: __, GIT_INDEX_FILE: ___, ...env } = process.env;
  const { status, stdout } = spawnSync(program, ["--literal-pathspecs", ...args], {
    cwd: dirname(path),
    env: { ...env, GIT_NO_LAZY_FETCH: "1" },
    input,
    timeout: TIMEOUT_MS,
    maxBuffer: 2 ** 28,
    windowsHide: true,
  });
  return status === 0 ? stdout : undefined;
}
