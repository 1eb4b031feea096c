import { dirname, join } from "node:path";
import type { Declaration, ImportDeclaration, Module } from "../../model/declaration";
import { forEachName, type Name } from "../../model/expression";
import { firstPart, isPrivate, joinDotted } from "../../model/names";
import { descendants, forEachExpression, memberIndex } from "../../model/walk";
import { FRAMEWORKS } from "../../readers/frameworks";

/** Whether a binary lies at this path, which has no suffix. */
type IsBuilt = (stem: string) => boolean;

export const IMPORT_AND_DELETE = /^from \. import (\w+)[ \t]*(?:#.*)?[\r\n]\s*del \1\b/m;
const REPLACE_SELF = /^sys\.modules\[__name__\] = (\w+)[ \t]*$/m;

/**
 * Gives a source a star import of the binary whose members it gets at run time, so that other
 * modules may use them.
 */
export function withCopiedBinary(module: Module, text: string, isBuilt: IsBuilt): Module {
  const replaced = replacedByBinary(module, text, isBuilt);
  if (replaced || !module.isPackage) return replaced ?? module;
  const stem =
    FRAMEWORKS.map((each) => each.binaryCopiedInto(module, text)).find(Boolean) ??
    fillingBinary(module, text, isBuilt);
  if (!stem) return module;
  const star = starImport(joinDotted(module.name, stem), `.${stem}`);
  return { ...module, body: [star, ...privateNamesUsed(module), ...module.body] };
}

function starImport(module: string, relative: string): ImportDeclaration {
  return { kind: "import", name: "*", module, relative, isReexported: true };
}

/** A binary's submodule has no file, so a source may put it in its own place to make it importable. */
function replacedByBinary(module: Module, text: string, isBuilt: IsBuilt): Module | undefined {
  const name = text.includes("sys.modules[__name__]") && REPLACE_SELF.exec(text)?.[1];
  const [taken] = (name && memberIndex(module.body).get(name)) || [];
  if (taken?.kind !== "import" || !taken.member || !taken.relative || !module.file)
    return undefined;
  const route = taken.relative.slice(1).replace(/^\.+/, (dots) => "../".repeat(dots.length));
  if (!isBuilt(join(dirname(module.file), route))) return undefined;
  const inner = (outer: string): string => joinDotted(outer, taken.member ?? "");
  return { ...module, body: [starImport(inner(taken.module), inner(taken.relative))] };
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
export function fillingBinary(
  { file }: Module,
  text: string,
  isBuilt: IsBuilt,
): string | undefined {
  const stem = IMPORT_AND_DELETE.exec(text)?.[1];
  return stem && file && isBuilt(join(dirname(file), stem)) ? stem : undefined;
}
