import type { Module } from "../../model/declaration";
import { Failure, type Finding, findingOf } from "../../model/finding";
import { isIgnored, readPython } from "../../readers/python/read";
import type { SyntaxTree } from "../../syntax/ast";
import type { ModulePath } from "../layout";
import { withCopiedBinary } from "../python/copied-binary";

/** What one Python file says. It has no module when it cannot be read, and the findings say why. */
export interface SourceModule {
  module?: Module;
  findings: Finding[];
  /** It asks for no stub. */
  isIgnored?: boolean;
}

export function readSourceModule(
  file: string,
  parse: () => SyntaxTree,
  { name, isPackage }: ModulePath,
  readsProse: boolean,
): SourceModule {
  try {
    const tree = parse();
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
    const { module, findings } = readPython(tree, { name, isPackage, file, readsProse });
    return { module: withCopiedBinary(module, text), findings, isIgnored: isIgnored(text) };
  } catch (error) {
    return { findings: [findingOf(error, file)] };
  }
}
