import { dirname, join } from "node:path";
import type { Declaration, ImportDeclaration, Module } from "../../model/declaration";
import { joinDotted, lastPart } from "../../model/names";
import { memberIndex, members } from "../../model/walk";
import type { Context, Enricher } from "../context";
import { buildsOf } from "../python/binaries";

/** Adds what a source takes from its binary in a way that reading the source cannot show. */
export const enrich: Enricher = async (module, { path }, context) => {
  if (!path) return module;
  const scope = memberIndex(module.body);
  if (scope.has("_SwigNonDynamicMeta") || scope.has("_swig_repr")) {
    return withProxyTypes(module, context.readSource(path), context);
  }
  if (!module.isPackage) return module;
  const text = context.readSource(path);
  return withPreparedBinary(module, text) ?? withFilledMembers(module, text, path, context);
};

async function withProxyTypes(module: Module, text: string, context: Context): Promise<Module> {
  const { isSwigProxy, withSwigTypes } = await import("../../readers/runtime/swig-proxy");
  if (!isSwigProxy(text)) return module;
  const { parsePython } = await import("../../syntax/parse");
  const typed = withSwigTypes(module, parsePython(text));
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
  const [binary] = stem ? buildsOf(join(dirname(path), stem)) : [];
  if (!stem || !binary) return module;
  const { importBinary } = await import("../python/import-binary");
  const request = { path: binary, module: joinDotted(module.name, stem) };
  const { filled } = await importBinary(request, context);
  if (!filled) return module;
  const written = new Set(members(module.body).map(({ name }) => name));
  const isNew = (each: Declaration): boolean => each.kind === "branch" || !written.has(each.name);
  const body = [...filled.body.filter(isNew), ...module.body];
  return { ...module, doc: module.doc ?? filled.doc, body };
}
