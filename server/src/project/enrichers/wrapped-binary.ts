import { dirname, join } from "node:path";
import type { Module } from "../../model/declaration";
import { joinDotted, lastPart, parentOf } from "../../model/names";
import { mapMembers, memberIndex } from "../../model/walk";
import type { RuntimeReading } from "../../readers/runtime/read";
import type { Config } from "../config/options";
import type { Context, Enricher } from "../context";
import { buildsOf } from "../python/binaries";

/** Adds what a source takes from its binary in a way that reading the source cannot show. */
export const enrich: Enricher = async (module, { path }, context) => {
  if (!path) return module;
  const scope = memberIndex(module.body);
  if (scope.has("_SwigNonDynamicMeta") || scope.has("_swig_repr")) {
    return withProxyTypes(module, path, context);
  }
  return module.isPackage ? withFilledMembers(module, path, context) : module;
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

/** Only importing the binary can tell what it fills its package with. */
async function withFilledMembers(module: Module, path: string, context: Context): Promise<Module> {
  const stem = context.readModule(path).filledBy;
  if (!stem) return module;
  const binary = joinDotted(module.name, stem);
  const reading = await importBeside(path, binary, context);
  if (!reading) return module;
  const { filled } = reading;
  const written = memberIndex(module.body);
  const added = mapMembers(filled?.body ?? [], (each) =>
    written.has(each.name) ? undefined : each,
  );
  const kept = mapMembers(module.body, (each) =>
    each.kind === "import" && (each.name === stem || (each.name === "*" && each.module === binary))
      ? undefined
      : each,
  );
  return { ...module, doc: module.doc ?? filled?.doc, body: [...added, ...kept] };
}

/** Reads the binary of that name in the source's folder, if it has been built. */
async function importBeside(
  source: string,
  module: string,
  context: Context,
): Promise<RuntimeReading | undefined> {
  const [path] = buildsOf(join(dirname(source), lastPart(module)));
  if (!path) return undefined;
  context.dependOn(path);
  const readings = lastReadings.get(context.config) ?? new Map<string, RuntimeReading>();
  lastReadings.set(context.config, readings);
  if (context.isPreview) return readings.get(path);
  const { importBinary } = await import("../python/import-binary");
  const reading = await importBinary({ path, module }, context);
  readings.set(path, reading);
  return reading;
}

/** A preview imports nothing, so it makes do with what the last build saw. */
const lastReadings = new WeakMap<Config, Map<string, RuntimeReading>>();
