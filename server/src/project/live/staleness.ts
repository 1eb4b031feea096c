import { basename, dirname } from "node:path";
import type { Module } from "../../model/declaration";
import { parentOf } from "../../model/names";
import { memberIndex } from "../../model/walk";
import { mentionsOf } from "../../passes/visibility";
import { type Input, inputId } from "../context";
import { inputsOfFile } from "../discovery";
import { PYTHON } from "../inputs";
import { isFile, statOf } from "../io/files";
import type { Layout } from "../layout";
import type { Sources } from "../sources/sources";
import type { Dependants } from "./dependants";

/** What a project remembers of its files. */
export interface Memory {
  layout: Layout;
  sources: Sources;
  dependants: Dependants;
  discoverIn(folder: string): Promise<Input[]>;
}

/** Forgets what a change to a file or folder outdates. Gives the inputs to build again, its own first. */
export async function noteChange(path: string, memory: Memory): Promise<Input[]> {
  const { layout, sources, dependants } = memory;
  const isGone = !statOf(path);
  const before = sources.known(path);
  const isInit = basename(path).startsWith("__init__.py");
  const { name } = layout.modulePathOf(path);
  if (isInit && (isGone || !before)) layout.reset();
  const isRenaming = isInit && layout.modulePathOf(path).name !== name;
  // A folder that went may have held any module.
  if (isRenaming || (isGone && !basename(path).includes("."))) sources.forgetAll();
  sources.forget(path, isGone);
  if (isGone) dependants.forget(path);
  const own = (await inputsOfFile(path, true)).filter((input) => isFile(input.path ?? ""));
  const linked = path.endsWith(".py") ? linkedTo(path, before, isGone, memory) : [];
  const moved = isRenaming ? await memory.discoverIn(dirname(path)) : [];
  const inputs = new Map<string, Input>();
  for (const input of [...own, ...dependants.ofPath(path), ...linked, ...moved]) {
    if (!inputs.has(inputId(input))) inputs.set(inputId(input), input);
  }
  return [...inputs.values()];
}

/** The other Python sources whose stubs may differ now that this one has changed. */
function linkedTo(
  path: string,
  before: Module | undefined,
  isGone: boolean,
  { layout, sources, dependants }: Memory,
): Input[] {
  const after = isGone ? undefined : sources.read(path).module;
  if (!after && !isGone) return [];
  const home = layout.modulePathOf(path);
  const names = changedNames(before, after);
  const recorded = dependants.ofNames(home.name, names, !before || isGone);
  const wanted = modulesWantedDifferently(before, after).flatMap(
    (name) => sources.listings.sourceOf(name, home.root) ?? [],
  );
  // Nothing is on record for a file that has not been built, so its imports must tell.
  const importers = new Set<string>();
  const keys = new Set(names.flatMap((name) => [`${home.name}:${name}`, `${home.name}:*`]));
  for (const key of keys) {
    for (const importer of sources.familyOf(home).importersOf(key)) {
      if (!dependants.isKnown(importer)) importers.add(importer);
      const { name, isPackage } = layout.modulePathOf(importer);
      if (isPackage) for (const each of names) keys.add(`${name}:${each}`);
    }
  }
  const others = [...wanted, ...importers].map((each): Input => ({ kind: PYTHON, path: each }));
  return [...recorded, ...others];
}

/** The top-level names whose meaning to other modules differs between two versions of a module. */
function changedNames(before: Module | undefined, after: Module | undefined): string[] {
  const [old, now] = [memberIndex(before?.body ?? []), memberIndex(after?.body ?? [])];
  return [...new Set([...old.keys(), ...now.keys()])].filter(
    (name) => !haveSameShape(old.get(name), now.get(name)),
  );
}

/** The modules that must now keep more or fewer hidden names for this one. */
function modulesWantedDifferently(before: Module | undefined, after: Module | undefined): string[] {
  const [old, now] = [before, after].map((module) =>
    module ? mentionsOf(module) : new Set<string>(),
  ) as [ReadonlySet<string>, ReadonlySet<string>];
  const differing = [...old, ...now].filter((name) => old.has(name) !== now.has(name));
  return [...new Set(differing.map(parentOf))];
}

/** Equality of models, apart from positions and docstrings, which no other module sees. */
function haveSameShape(left: unknown, right: unknown): boolean {
  if (left === right) return true;
  if (typeof left !== "object" || typeof right !== "object" || !left || !right) return false;
  const [one, other] = [left, right] as Record<string, unknown>[] as [
    Record<string, unknown>,
    Record<string, unknown>,
  ];
  for (const key in one) {
    if (key !== "place" && key !== "doc" && !haveSameShape(one[key], other[key])) return false;
  }
  for (const key in other) if (!(key in one) && other[key] !== undefined) return false;
  return true;
}
