import { basename } from "node:path";
import type { Module } from "../../model/declaration";
import { Failure } from "../../model/finding";
import { recordedSignatures } from "../../readers/pyannotate/apply";
import { readPython } from "../../readers/python/read";
import { filledSignatures } from "../../stubs/merging/filling";
import { writeSignatures } from "../../stubs/merging/signature-edits";
import { carryOwnership } from "../../stubs/ownership";
import type { SyntaxTree } from "../../syntax/ast";
import { parsePython } from "../../syntax/parse";
import { PYTHON } from "../inputs";
import { textIfReadable } from "../io/files";
import type { Project } from "../project";
import { withTypeInfo } from "../recording/recorded-project";
import { recordsFor, typeInfoOf } from "../recording/type-info";
import { installedFolders, sourceOfStub } from "../stubs/pairing";
import { findStub, stubRootOf } from "../stubs/stub-folder";
import { possibleNames } from "../stubs/stub-names";

/** `name` is the stub's module and `source` its file, where those are known. */
export type TypeMerger = (
  text: string,
  path: string,
  options: { name?: string; source?: string; update?: boolean },
) => Promise<string>;

/** Puts recorded types into stubs. Throws a `Failure` when a file is malformed. */
export function typeMerger(project: Project, files: readonly string[]): TypeMerger {
  const recordsOf = recordsFor(files, project.context());
  const recordedIn = (name: string) => typeInfoOf(files).recording.get(name.normalize("NFKC"));
  let informed: Project | undefined;

  /** Our own records mean something only beside the bodies, so the types are those of a generated stub. */
  async function generatedFor(
    stub: string,
    name: string,
    known?: string,
  ): Promise<Module | undefined> {
    const path =
      known ??
      sourceOfStub(stub, project.config, project.root, await installedFolders(project))?.path;
    if (!path) {
      const message = `the record of \`${name}\` is of no use without its source. Name that with -m.`;
      throw new Failure("no-source", message, stub);
    }
    informed ??= withTypeInfo(project, files, { respect_all: false, include_private: true });
    const { stubs, findings } = await informed.build({ kind: PYTHON, path });
    const failure = findings.find(({ severity }) => severity === "failure");
    if (failure) throw new Failure(failure.rule, failure.message, failure.file, failure.range);
    return stubs[0]?.module;
  }

  return async (text, path, { name: known, source, update }) => {
    const name =
      known ?? possibleNames(path).find((each) => recordsOf(each).length > 0 || recordedIn(each));
    const tree = parsePython(text);
    if (name === undefined || tree.errors.length > 0) return text;
    const module = stubModule(tree, name, path);
    const recorded = recordedIn(name);
    const generated = recorded && (await generatedFor(path, name, source));
    const stubOf = (other: string): Module | undefined => {
      const file = other === name ? undefined : findStub(stubRootOf(path).stubs, other);
      return other === name
        ? module
        : file
          ? stubModule(parsePython(textIfReadable(file)), other, file)
          : undefined;
    };
    const changes = new Map([
      ...(generated ? filledSignatures(module, generated, { recorded, stubOf, update }) : []),
      ...recordedSignatures(module, recordsOf(name), { hasLines: false, update }),
    ]);
    return carryOwnership(text, writeSignatures(tree, module, changes, project.config.union_style));
  };
}

function stubModule(tree: SyntaxTree, name: string, file: string): Module {
  const isPackage = basename(file) === "__init__.pyi";
  return readPython(tree, { name, isPackage, file, readsProse: false }).module;
}
