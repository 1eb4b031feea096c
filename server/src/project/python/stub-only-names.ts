import { join } from "node:path";
import type { AliasDeclaration, Module } from "../../model/declaration";
import { INCOMPLETE } from "../../model/expression";
import { firstPart, isDunder, lastPart, parentOf } from "../../model/names";
import { memberIndex } from "../../model/walk";
import { mentionsOf } from "../../passes/visibility";
import type { Context } from "../context";
import { cachedByFiles } from "../io/file-cache";
import { textIfReadable } from "../io/files";
import { filesBelow, isTestOrScript } from "../io/walk";

/**
 * Under `TYPE_CHECKING`, a package's sources may use aliases that only a hand-written stub of its
 * binary had. They are declared as unknown, so that the stubs of those sources stay valid.
 */
export function withStubOnlyNames(module: Module, context: Context): Module {
  const place = module.file ? context.modulePathOf(module.file) : undefined;
  // What a package lacks may be a submodule.
  if (!place?.name.includes(".") || module.isPackage) return module;
  const declared = memberIndex(module.body);
  const missing = new Set<string>();
  for (const { path, text } of typeCheckingSources(join(place.root, firstPart(place.name)))) {
    if (!text.includes(lastPart(module.name))) continue;
    const source = context.readModule(path).module;
    for (const full of source ? mentionsOf(source) : []) {
      const name = lastPart(full);
      if (parentOf(full) !== module.name || declared.has(name) || isDunder(name)) continue;
      missing.add(name);
      context.dependOn(path);
    }
  }
  const aliases = [...missing]
    .sort()
    .map(
      (name): AliasDeclaration => ({ kind: "alias", name, target: INCOMPLETE, form: "explicit" }),
    );
  return aliases.length > 0 ? { ...module, body: [...aliases, ...module.body] } : module;
}

/** The sources below a folder that mention `TYPE_CHECKING`. */
const typeCheckingSources = (folder: string) =>
  thoseWithTypeChecking(filesBelow(folder, isTestOrScript).filter((path) => path.endsWith(".py")));

/** Each binary of a package asks for the same. */
const thoseWithTypeChecking = cachedByFiles(
  (files) =>
    files
      .map((path) => ({ path, text: textIfReadable(path) }))
      .filter(({ text }) => text.includes("TYPE_CHECKING")),
  1,
);
