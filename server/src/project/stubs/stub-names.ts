import { relative, sep } from "node:path";
import { Failure } from "../../model/finding";
import { isFile, isFolder, isStubPath } from "../io/files";
import { filesBelow } from "../io/walk";
import { stubRootOf } from "./stub-folder";

/** The stub at a path, or all below it. Throws a `Failure` when there is none. */
export function stubsAt(path: string): string[] {
  const stubs = (isFolder(path) ? filesBelow(path) : [path].filter(isFile)).filter((file) =>
    isStubPath(file),
  );
  if (stubs.length > 0) return stubs;
  const cause = isFolder(path)
    ? "this folder holds no stub"
    : isFile(path)
      ? "this is no `.pyi` file"
      : "no such file or folder";
  throw new Failure("no-input", `${cause}. To make a new stub, run \`stubwright generate\`.`, path);
}

/**
 * The import names that a stub's place allows, longest first. Folders with no `__init__` may be
 * namespace packages, so only its sources can tell which is meant.
 */
export function possibleNames(stub: string): string[] {
  const parts = nameParts(stub);
  const shortest = stubRootOf(stub).module.split(".").length;
  return parts.map((_, at) => parts.slice(at).join(".")).slice(0, parts.length - shortest + 1);
}

/** A stub's dotted path below a folder; empty for that folder's `__init__.pyi`. */
export const nameBelow = (folder: string, stub: string): string =>
  nameParts(relative(folder, stub)).join(".");

function nameParts(path: string): string[] {
  const parts = path.replace(/\.pyi$/i, "").split(sep);
  return parts
    .filter((part) => part && part !== "__init__")
    .map((part) => part.replace(/-stubs$/, ""));
}
