import { resolve } from "node:path";
import { Coverage } from "../coverage";
import { expandGlobs } from "../discovery";
import type { Project } from "../project";
import { isFile, isFolder, isInside } from "./files";
import { filesBelow } from "./walk";

/**
 * The files that a command's argument names: itself, or what `exclude` leaves of a folder or a glob.
 * A walk passes over the folders that stubs are written to, but for `output_dir` and `stubFolders`.
 */
export async function filesNamedBy(
  argument: string,
  cwd: string,
  { root, config }: Pick<Project, "root" | "config">,
  stubFolders: readonly string[] = [],
): Promise<string[]> {
  const path = resolve(cwd, argument);
  if (isFile(path)) return [path];
  const coverage = new Coverage(root, config);
  const isExcluded = (each: string): boolean => coverage.isExcluded(each);
  const inner = [config.output_dir ?? [], stubFolders]
    .flat()
    .filter((each) => isInside(each, path));
  const found = isFolder(path)
    ? [path, ...inner].flatMap((folder) => filesBelow(folder, isExcluded))
    : await expandGlobs([argument], cwd);
  return found.filter((file) => !isExcluded(file));
}
