import { join } from "node:path";
import type { Context } from "../context";
import { isFolder } from "../io/files";

/** Where top-level modules are looked for, before the interpreter's own path. */
export function searchFolders({ root, config }: Pick<Context, "root" | "config">): string[] {
  return [...config.search_paths, root, join(root, "src")].filter(isFolder);
}
