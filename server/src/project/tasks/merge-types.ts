import { basename } from "node:path";
import { recordedSignatures } from "../../readers/pyannotate/apply";
import { readPython } from "../../readers/python/read";
import { writeSignatures } from "../../stubs/merging/signature-edits";
import { carryOwnership } from "../../stubs/ownership";
import { parsePython } from "../../syntax/parse";
import type { Project } from "../project";
import { recordsFor } from "../recording/type-info";
import { possibleNames } from "../stubs/stub-names";

/** `name` is the stub's module, when its source has told. */
export type TypeMerger = (
  text: string,
  path: string,
  options: { name?: string; update?: boolean },
) => string;

/** Puts the types of pyannotate files into stubs. Throws a `Failure` when a file is malformed. */
export function typeMerger(project: Project, files: readonly string[]): TypeMerger {
  const recordsOf = recordsFor(files, project.context());
  return (text, path, { name: known, update }) => {
    const name = known ?? possibleNames(path).find((each) => recordsOf(each).length > 0);
    const tree = parsePython(text);
    if (name === undefined || tree.errors.length > 0) return text;
    const isPackage = basename(path) === "__init__.pyi";
    const { module } = readPython(tree, { name, isPackage, file: path, readsProse: false });
    const changes = recordedSignatures(module, recordsOf(name), { hasLines: false, update });
    return carryOwnership(text, writeSignatures(tree, module, changes, project.config.union_style));
  };
}
