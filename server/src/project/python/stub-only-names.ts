import { join } from "node:path";
import type { AliasDeclaration, Module } from "../../model/declaration";
import { INCOMPLETE } from "../../model/expression";
import { firstPart, isDunder, lastPart, parentOf } from "../../model/names";
import { memberIndex } from "../../model/walk";
import { mentionsOf } from "../../passes/visibility";
import type { Context } from "../context";
import { readText, statOf } from "../io/files";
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

interface Source {
  path: string;
  text: string;
}

/** The last walk, which each binary of the package asks for. */
let last: { folder: string; paths: string[]; stamp: string; sources: Source[] } | undefined;

/** The sources below a folder that mention `TYPE_CHECKING`. */
function typeCheckingSources(folder: string): Source[] {
  if (last?.folder === folder && last.stamp === stampOf(last.paths)) return last.sources;
  const folders = [folder];
  const files = filesBelow(folder, (inner) => {
    folders.push(inner);
    return isTestOrScript(inner);
  }).filter((path) => path.endsWith(".py"));
  const paths = [...folders, ...files];
  const stamp = stampOf(paths);
  const sources = files
    .map((path) => ({ path, text: textOf(path) }))
    .filter(({ text }) => text.includes("TYPE_CHECKING"));
  last = { folder, paths, stamp, sources };
  return sources;
}

const stampOf = (paths: string[]): string => paths.map((path) => statOf(path)?.ctimeMs).join();

function textOf(path: string): string {
  try {
    return readText(path);
  } catch {
    // Its own build reports that.
    return "";
  }
}
