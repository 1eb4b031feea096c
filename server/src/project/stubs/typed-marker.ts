import { dirname, join } from "node:path";
import { type Finding, findingOf } from "../../model/finding";
import { isFile } from "../io/files";
import { replaceText } from "../io/write";
import type { Project } from "../project";

interface Placed {
  path: string;
  module: string;
}

/** Writes `py.typed` for some stubs, if the configuration asks for it. Gives what went wrong. */
export function markTyped(project: Project, stubs: readonly Placed[]): Finding[] {
  const within = project.isTrusted ? undefined : project.root;
  return missingMarkers(project, stubs).flatMap((marker) => {
    try {
      replaceText(marker, undefined, "", { within });
      return [];
    } catch (error) {
      return findingOf(error, marker);
    }
  });
}

export function missingMarkers(project: Project, stubs: readonly Placed[]): string[] {
  if (!project.config.py_typed) return [];
  return [...new Set(stubs.map((stub) => markerOf(stub, project)))].filter(
    (marker) => !isFile(marker),
  );
}

/** In the outermost package that is no namespace, which others share, or else beside the stub. */
function markerOf({ path, module }: Placed, project: Project): string {
  const parts = module.split(".");
  const depth = parts.length - (path.endsWith("__init__.pyi") ? 1 : 2);
  let home = dirname(path);
  for (let step = 0, folder = dirname(home); step < depth; step++, folder = dirname(folder)) {
    // A folder of stubs may hold only a part of the package.
    const source = project.findModule(parts.slice(0, depth - step).join("."), path);
    if (source || ["py", "pyi"].some((extension) => isFile(join(folder, `__init__.${extension}`))))
      home = folder;
  }
  return join(home, "py.typed");
}
