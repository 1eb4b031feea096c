import type { Module } from "../../model/declaration";
import type { Finding } from "../../model/finding";
import type { SyntaxTree } from "../../syntax/ast";
import { collectBindings } from "./bindings";
import { readBlock } from "./block";
import { computedNames, withSetAttributes } from "./computed-names";
import { readDocstring } from "./docstrings";
import { withOuterChanges } from "./outer-changes";
import { moduleScope, type ReadOptions, sourceFile } from "./scope";

/** Reads a source or a stub. The caller decides what `tree.errors` mean. */
export function readPython(
  tree: SyntaxTree,
  options: ReadOptions,
): { module: Module; findings: Finding[] } {
  const file = sourceFile(tree, options);
  const scope = moduleScope(file, collectBindings(tree.body, file));
  const written = withOuterChanges(readBlock(scope.block, scope), scope);
  const body = [...withSetAttributes(written, scope), ...computedNames(scope)];
  const { name, isPackage } = options;
  return {
    module: {
      name,
      isPackage,
      doc: readDocstring(tree.body[0]),
      body,
      assumes: scope.block.assumes,
      file: options.file,
    },
    findings: file.findings,
  };
}

/** Whether a comment before any code asks for no stub. */
export function isIgnored(text: string): boolean {
  for (const [line] of text.matchAll(/[^\r\n]+/g)) {
    if (/^\s*#\s*(stubwright|stubpy):\s*ignore\s*$/i.test(line)) return true;
    if (!/^\s*(#|$)/.test(line)) return false;
  }
  return false;
}
