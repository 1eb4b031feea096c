import { join } from "node:path";
import type { AliasDeclaration, Module } from "../../model/declaration";
import { INCOMPLETE } from "../../model/expression";
import { firstPart, isDunder, lastPart, parentOf } from "../../model/names";
import { memberIndex } from "../../model/walk";
import { mentionsOf } from "../../passes/visibility";
import type { Context } from "../context";
import { readText } from "../files";
import { filesBelow, isTestOrScript } from "../walk";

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
  for (const path of filesBelow(join(place.root, firstPart(place.name)), isTestOrScript)) {
    if (!path.endsWith(".py") || !checksTypesWith(path, lastPart(module.name))) continue;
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

function checksTypesWith(path: string, stem: string): boolean {
  try {
    const text = readText(path);
    return text.includes("TYPE_CHECKING") && text.includes(stem);
  } catch {
    // Its own build reports that.
    return false;
  }
}
