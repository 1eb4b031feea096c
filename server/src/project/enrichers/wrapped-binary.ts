import { dirname, join } from "node:path";
import type { ImportDeclaration, Module } from "../../model/declaration";
import { joinDotted, lastPart, parentOf } from "../../model/names";
import { mapMembers, memberIndex } from "../../model/walk";
import type { RuntimeReading } from "../../readers/runtime/read";
import type { Context, Enricher } from "../context";
import { buildsOf } from "../python/binaries";

/** Adds what a source takes from its binary in a way that reading the source cannot show. */
export const enrich: Enricher = async (module, { path }, context) => {
  if (!path) return module;
  const scope = memberIndex(module.body);
  if (scope.has("_SwigNonDynamicMeta") || scope.has("_swig_repr")) {
    return withProxyTypes(module, path, context);
  }
  if (!module.isPackage) return module;
  const text = context.readSource(path);
  return withPreparedBinary(module, text) ?? withFilledMembers(module, text, path, context);
};

async function withProxyTypes(module: Module, path: string, context: Context): Promise<Module> {
  const text = context.readSource(path);
  const { isSwigProxy, withSwigTypes } = await import("../../readers/runtime/swig-proxy");
  if (!isSwigProxy(text)) return module;
  const { parsePython } = await import("../../syntax/parse");
  const stem = `_${lastPart(module.name)}`;
  const binary = await importBeside(path, joinDotted(parentOf(module.name), stem), context);
  const typed = withSwigTypes(module, parsePython(text), binary?.modules[0]);
  context.report(...typed.findings);
  return typed.module;
}

const PREPARE = /^[ \t]*(?:Tf\.)?PreparePythonModule\((?:["'](\w+)["'])?\)/m;

/** OpenUSD's `Tf.PreparePythonModule()` copies all of `pxr.Sdf._sdf` into `pxr.Sdf`. */
function withPreparedBinary(module: Module, text: string): Module | undefined {
  const call = PREPARE.exec(text);
  if (!call) return undefined;
  const own = lastPart(module.name);
  const binary = call[1] ?? `_${own.charAt(0).toLowerCase()}${own.slice(1)}`;
  const star: ImportDeclaration = {
    kind: "import",
    name: "*",
    module: joinDotted(module.name, binary),
    relative: `.${binary}`,
    isReexported: true,
  };
  return { ...module, body: [star, ...module.body] };
}

const IMPORT_AND_DELETE = /^from \. import (\w+)[ \t]*(?:#.*)?\s+del \1\b/m;

/**
 * A binary that is imported only to be deleted again has done its work by filling the package.
 * Only importing it can tell with what.
 */
async function withFilledMembers(
  module: Module,
  text: string,
  path: string,
  context: Context,
): Promise<Module> {
  const stem = IMPORT_AND_DELETE.exec(text)?.[1];
  const binary = stem
    ? await importBeside(path, joinDotted(module.name, stem), context)
    : undefined;
  const filled = binary?.filled;
  if (!filled) return module;
  const written = memberIndex(module.body);
  const added = mapMembers(filled.body, (each) => (written.has(each.name) ? undefined : each));
  const kept = mapMembers(module.body, (each) => (each.name === stem ? undefined : each));
  return { ...module, doc: module.doc ?? filled.doc, body: [...added, ...kept] };
}

/** Reads the binary of that name in the source's folder, if it has been built. */
async function importBeside(
  source: string,
  module: string,
  context: Context,
): Promise<RuntimeReading | undefined> {
  const [path] = buildsOf(join(dirname(source), lastPart(module)));
  if (!path) return undefined;
  const { importBinary } = await import("../python/import-binary");
  return importBinary({ path, module }, context);
}
