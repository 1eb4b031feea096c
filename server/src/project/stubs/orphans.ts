import { join, relative } from "node:path";
import { isFile, isFolder, readText } from "../io/files";
import { filesBelow } from "../io/walk";
import type { Project } from "../project";

/**
 * The stubs of Python sources that are gone from some folders. Other stubs say what they are from,
 * and are left alone: their binary may simply not be built yet.
 */
export function findOrphans(
  project: Project,
  folders: readonly string[],
  live: ReadonlySet<string>,
): string[] {
  return folders.flatMap((folder) => {
    const stubFolder = join(project.stubPathOf(join(folder, "any.py")), "..");
    // The top of an output folder also holds the stubs of other runs.
    const packages = project.placement.folders.includes(stubFolder) ? subfolders(folder) : [folder];
    return packages.flatMap((source) => {
      const stubs = join(project.stubPathOf(join(source, "any.py")), "..");
      if (project.placement.folders.includes(stubs) || !isFolder(stubs)) return [];
      const isOrphan = (stub: string): boolean =>
        stub.endsWith(".pyi") &&
        !live.has(stub) &&
        !isFile(join(source, relative(stubs, stub)).slice(0, -1)) &&
        isFromPython(stub);
      return filesBelow(stubs, (path) => path === project.config.output_dir).filter(isOrphan);
    });
  });
}

function subfolders(folder: string): string[] {
  const found: string[] = [];
  filesBelow(folder, (path) => found.push(path) > 0);
  return found;
}

function isFromPython(stub: string): boolean {
  try {
    return !/^# From .*\.\r?$/m.test(readText(stub).slice(0, 400));
  } catch {
    return false;
  }
}
