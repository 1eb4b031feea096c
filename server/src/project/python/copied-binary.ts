import { dirname, join } from "node:path";
import type { ImportDeclaration, Module } from "../../model/declaration";
import { joinDotted, lastPart } from "../../model/names";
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
  return { ...module, body: [star, ...module.body] };
}

/** A binary that is imported only to be deleted again has done its work by filling the package. */
export function fillingBinary({ file }: Module, text: string): string | undefined {
  const stem = IMPORT_AND_DELETE.exec(text)?.[1];
  return stem && file && buildsOf(join(dirname(file), stem)).length > 0 ? stem : undefined;
}
