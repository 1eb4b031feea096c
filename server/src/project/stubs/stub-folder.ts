import { readdirSync, realpathSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { isIdentifier } from "../../model/names";
import { isFile, isFolder } from "../io/files";

/** The stub of a module under a folder of stubs, as a type checker would choose it. */
export function findStub(root: string, name: string): string | undefined {
  return placesOf(root, name)
    .flatMap((place) => [join(place, "__init__.pyi"), `${place}.pyi`])
    .find(isFile);
}

/** The names of a module and its submodules that have a stub under `root`, parents first. */
export function stubbedModules(root: string, name: string, seen = new Set<string>()): string[] {
  const children = new Set<string>();
  for (const folder of placesOf(root, name).filter(isFolder)) {
    const real = realpathSync(folder);
    if (seen.has(real)) continue;
    seen.add(real);
    for (const entry of readdirSync(folder)) children.add(entry.replace(/\.pyi$/, ""));
  }
  const inside = [...children]
    .filter((child) => isIdentifier(child) && child !== "__init__")
    .sort()
    .flatMap((child) => stubbedModules(root, `${name}.${child}`, seen));
  return findStub(root, name) ? [name, ...inside] : inside;
}

/** The module that a `.pyi` file describes, and the folder of stubs that holds it. */
export function stubRootOf(path: string): { module: string; stubs: string } {
  const stem = basename(path).replace(/\.pyi$/i, "");
  const parts = stem === "__init__" ? [] : [stem];
  let folder = dirname(path);
  for (; isPackageFolder(folder) && folder !== dirname(folder); folder = dirname(folder)) {
    parts.unshift(basename(folder).replace(/-stubs$/, ""));
  }
  return { module: parts.join("."), stubs: folder };
}

const isPackageFolder = (folder: string): boolean =>
  folder.endsWith("-stubs") ||
  ["__init__.pyi", "__init__.py"].some((name) => isFile(join(folder, name)));

function placesOf(root: string, name: string): string[] {
  const [top = "", ...rest] = name.split(".");
  return [join(root, `${top}-stubs`, ...rest), join(root, top, ...rest)];
}
