import { dirname, join } from "node:path";
import type { Declaration, ImportDeclaration, Module } from "../../model/declaration";
import { forEachName, type Name } from "../../model/expression";
import { firstPart, isPrivate, joinDotted, lastPart } from "../../model/names";
import { descendants, forEachExpression, memberIndex } from "../../model/walk";
import { buildsOf } from "./binaries";

const PREPARE = /^[ \t]*(?:Tf\.)?PreparePythonModule\((?:["'](\w+)["'])?\)/m;
const IMPORT_AND_DELETE = /^from \. import (\w+)[ \t]*(?:#.*)?\s+del \1\b/m;

/**
 * Gives a package a star import of the binary whose members it gets at run time, so that other
 * modules may use them. OpenUSD's `Tf.PreparePythonModule()` copies `pxr.Sdf._sdf` into `pxr.Sdf`.
 */
export function withCopiedBinary(module: Module, text: string): Module {
  if (!module.isPackage) return module;
  const call = PREPARE.exec(text);
  const own = lastPart(module.name);
  const stem = call
    ? (call[1] ?? `_${own.charAt(0).toLowerCase()}${own.slice(1)}`)
    : fillingBinary(module, text);
  if (!stem) return module;
  const star: ImportDeclaration = {
    kind: "import",
    name: "*",
    module: joinDotted(module.name, stem),
    relative: `.${stem}`,
    isReexported: true,
  };
  return { ...module, body: [star, ...privateNamesUsed(module), ...module.body] };
}

/** The package gets the binary's private names too, which no star import brings. They stay unknown. */
function privateNamesUsed(module: Module): Declaration[] {
  const declared = memberIndex(module.body);
  const names = new Set<string>();
  const add = (used: Name): void => {
    const name = firstPart(used.name);
    const isOwn = used.module === "" || used.module === module.name;
    if (isOwn && isPrivate(name) && !declared.has(name)) names.add(name);
  };
  for (const [, declaration] of descendants(module.body)) {
    forEachExpression(declaration, (expression) => forEachName(expression, add));
  }
  return [...names].map((name) => ({ kind: "variable", name }));
}

/** A binary that is imported only to be deleted again has done its work by filling the package. */
export function fillingBinary({ file }: Module, text: string): string | undefined {
  const stem = IMPORT_AND_DELETE.exec(text)?.[1];
  return stem && file && buildsOf(join(dirname(file), stem)).length > 0 ? stem : undefined;
}
