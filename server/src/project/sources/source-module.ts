import type { Module } from "../../model/declaration";
import { Failure, type Finding, findingOf } from "../../model/finding";
import { mapDescendants, mapSignatures } from "../../model/walk";
import { isIgnored, readPython } from "../../readers/python/read";
import { parsePython } from "../../syntax/parse";
import type { TrackedFiles } from "../io/tracked-files";
import { TYPESHED } from "../io/typeshed";
import type { ModulePath } from "../module-path";
import { buildsOf } from "../python/binaries";
import { fillingBinary, withCopiedBinary } from "../python/copied-binary";

/** What one Python file says. It has no module when it cannot be read, and the findings say why. */
export interface SourceModule {
  module?: Module;
  findings: Finding[];
  /** It asks for no stub. */
  isIgnored?: boolean;
  /** The binary beside it that fills its package when it is imported. */
  filledBy?: string;
}

export function readSourceModule(
  file: string,
  readText: () => string,
  { name, isPackage }: ModulePath,
  {
    readsProse,
    files,
  }: { readsProse: boolean; files: { namesIn(folder: string): Iterable<string> } },
): SourceModule {
  try {
    const tree = parsePython(readText());
    const { text } = tree;
    const [error] = tree.errors;
    if (error && isIgnored(text)) return { findings: [], isIgnored: true };
    if (error) {
      throw new Failure(
        "syntax-error",
        `${error.message}. The stub was left as it is.`,
        file,
        tree.lines.range(error),
      );
    }
    const { module, findings } = readPython(tree, {
      name,
      isPackage,
      file,
      readsProse,
      library: TYPESHED,
    });
    const isBuilt = (stem: string): boolean =>
      buildsOf(stem, (folder) => [...files.namesIn(folder)]).length > 0;
    return {
      module: withCopiedBinary(module, text, isBuilt),
      findings,
      isIgnored: isIgnored(text),
      filledBy: isPackage ? fillingBinary(module, text, isBuilt) : undefined,
    };
  } catch (error) {
    return { findings: [findingOf(error, file)] };
  }
}

/** What a file declares for the sake of others. Nothing when it is missing or does not parse. */
export function readStubModule(
  file: string,
  { name, isPackage }: Pick<ModulePath, "name" | "isPackage">,
  files: TrackedFiles,
): Module | undefined {
  const text = files.textIfReadable(file);
  const tree = text === undefined ? undefined : parsePython(text);
  if (!tree || tree.errors.length > 0) return undefined;
  const { module } = readPython(tree, { name, isPackage, file, readsProse: false });
  // A body of `...` does not say that its function returns `None`.
  const body = mapDescendants(module.body, (member) =>
    mapSignatures(member, (signature) => ({ ...signature, body: undefined })),
  );
  return { ...module, body };
}
