import type { ImportDeclaration, Module, NamedDeclaration } from "../../model/declaration";
import { named } from "../../model/expression";
import { firstPart, lastPart, parentOf } from "../../model/names";
import { memberIndex } from "../../model/walk";
import { relativeModule } from "../names";
import { currentName } from "./types";

/** Linters and type checkers know the names of these modules only under their own spelling. */
const KNOWN_BY_SPELLING = /^(typing|typing_extensions|collections\.abc|builtins|sys|abc|enum)$/;

/** Nothing for an import that only suggests a spelling, and a worse one than the printer's own. */
export function conventionalImport(
  written: ImportDeclaration,
  module: Module,
  version: number,
): ImportDeclaration | undefined {
  const { name, member, isAliased, isReexported } = written;
  if (member === undefined && name !== "*") {
    if (isAliased && written.module.includes(".") && name === lastPart(written.module)) {
      const from = { module: parentOf(written.module), member: name, isAliased: undefined };
      return conventionalImport({ ...written, ...from }, module, version);
    }
    const isOwn = firstPart(written.module) === firstPart(module.name);
    const isRespelled = isAliased && KNOWN_BY_SPELLING.test(written.module);
    return !isReexported && (isOwn || isRespelled) ? undefined : written;
  }
  const isRenamed = member !== undefined && member !== name;
  const isDetour = isRenamed
    ? KNOWN_BY_SPELLING.test(written.module)
    : `${written.module}.${member}` === "collections.abc.Set";
  if (isDetour && !isReexported) return undefined;
  const current = currentName(named(written.module, member ?? ""), version);
  // The printer imports these once for all branches, unless one branch has another source.
  const isOfTyping = (each: NamedDeclaration): boolean =>
    each.kind !== "import" || /^typing(_extensions)?$/.test(each.module);
  if (!isReexported && member && isOfTyping(written)) {
    const isShared = memberIndex(module.body).get(name)?.every(isOfTyping) ?? true;
    return isShared ? undefined : written;
  }
  if (current.module === written.module)
    return { ...written, relative: relativeModule(written.module, module) ?? written.relative };
  return current.name === member ? { ...written, module: current.module } : written;
}

/** Under its own name, `collections.abc.Set` is too easily taken for `set`. */
export function withSetAlias(module: Module): Module {
  if (memberIndex(module.body).has("AbstractSet")) return module;
  const alias: ImportDeclaration = {
    kind: "import",
    name: "AbstractSet",
    module: "collections.abc",
    member: "Set",
  };
  return { ...module, body: [...module.body, alias] };
}
