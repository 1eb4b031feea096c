import { dirname } from "node:path";
import * as v from "valibot";
import { isFile, isFolder } from "../io/files";
import { isBinaryName, stubBeside } from "./binaries";
import { findInterpreter } from "./interpreter";
import { moduleNotFound, type ProbeContext, runProbe } from "./probe";

/** The longest leading part of the name that the interpreter's finders know. */
const FOUND = v.object({
  name: v.string(),
  file: v.optional(v.string()),
  folders: v.array(v.string()),
});

/** A module's file or a package's folders; none for a module that only importing can reach. */
export async function askInterpreter(name: string, context: ProbeContext): Promise<string[]> {
  const found = await runProbe({ kind: "find", module: name }, FOUND, context);
  if (found.name === name) {
    // An editable install adds its build to a package's folders, or names none that exists.
    const isRegular = found.folders.length > 0 && found.file !== undefined;
    const folders = (isRegular ? [dirname(found.file as string)] : found.folders).filter(isFolder);
    if (folders.length > 0 || !found.file) return folders;
    const source = stubBeside(found.file).slice(0, -1);
    return [source, found.file].filter(isFile).slice(0, 1);
  }
  const isBuiltIn = found.name !== "" && !found.file && found.folders.length === 0;
  if (isBuiltIn || isBinaryName(found.file ?? "")) return [];
  throw moduleNotFound(name, findInterpreter(context));
}
