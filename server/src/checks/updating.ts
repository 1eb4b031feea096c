/** The "Update from source" fixes: the merge that `update` makes, for one declaration at a time. */
import { Lines, lineEndOf } from "../model/lines";
import { lastPart, parentOf } from "../model/names";
import { definitionsOf } from "../stubs/definitions";
import { type Replacement, splice } from "../stubs/edits";
import { spelling } from "../stubs/imports";
import { withLineEnds } from "../stubs/line-ends";
import { usedNames } from "../stubs/needs";
import { allEntries, type Entry } from "../stubs/outline";
import { areUnrelated } from "../stubs/three-way/defaults";
import { ModuleMerge, type Scope } from "../stubs/updating/module-merge";
import { fitsBase, heirsOf, isSilenced, misfitsIn } from "../stubs/updating/overrides";
import { ancestryOf, inherited, Sheet, type Sheets } from "../stubs/updating/sheet";
import type { Pair } from "./reading/pair";
import { guess, type Repair } from "./repair";
import { quoted } from "./rule";

export const UPDATE_FROM_SOURCE = "Update from source";

/** Each of these gives no repair where one would leave a type error behind. */
export function changeRepairs(pair: Pair, path: string): Repair[] {
  return repairsOf(pair, path, UPDATE_FROM_SOURCE, (merge, scope, name) =>
    (merge.stub.members(scope.mine).get(name) ?? []).every((entry) => {
      const text = merge.change(scope, entry);
      return text === undefined || fitsRelatives(merge, scope, name, text);
    }),
  );
}

export function additionRepairs(pair: Pair, path: string): Repair[] {
  const title = `${UPDATE_FROM_SOURCE}: add ${quoted(lastPart(path))}`;
  return repairsOf(
    pair,
    path,
    title,
    (merge, scope, name) =>
      merge.add(scope, name).every(({ text }) => fitsRelatives(merge, scope, name, text)) &&
      // A class whose base the stubs do not reach is for a person.
      merge.questions.length === 0,
  );
}

/** Whether each class that some edits add fits its bases, and those fit one another. */
function addsSoundClasses(
  { stub, library, adoption, added }: ModuleMerge,
  edits: Replacement[],
): boolean {
  if (!edits.some(({ newText }) => /^\s*class .*\(/m.test(newText))) return true;
  const imports = [...adoption.imports.values()].map((each) => `${spelling(each)}\n`).join("");
  const result = new Sheet(stub.name, stub.isPackage, imports + splice(stub.text, edits));
  const sheets: Sheets = (module) => (module === stub.name ? result : library.stub(module));
  return misfitsIn(sheets, result).every(
    ({ path, entry }) => isSilenced(entry.text) || !(added.has(path) || added.has(parentOf(path))),
  );
}

export function removalRepairs(pair: Pair, path: string): Repair[] {
  const title = `${UPDATE_FROM_SOURCE}: remove ${quoted(lastPart(path))}`;
  return repairsOf(pair, path, title, (merge, scope, name) => {
    const { stub, library } = merge;
    const entries = stub.members(scope.mine).get(name) ?? [];
    const own = new Set(allEntries(entries));
    const isType = !scope.mine || entries.some(({ kind }) => kind === "class");
    const word = new RegExp(`(?<!\\w)${name}(?!\\w)`);
    const isNamed =
      usedNames([...allEntries(stub.entries)].filter((entry) => !own.has(entry))).has(name) ||
      stub.text.includes(`.${name}`) ||
      library
        .stubs()
        .some((sheet) => sheet !== stub && word.test(sheet.text) && !sheet.members().has(name));
    merge.remove(scope, name);
    return !(isType && isNamed) && entries.every(({ names }) => names.length === 1);
  });
}

function repairsOf(
  pair: Pair,
  path: string,
  title: string,
  act: (merge: ModuleMerge, scope: Scope, name: string) => boolean,
): Repair[] {
  const library = pair.library();
  const { name } = pair.stubModule;
  const [stub, source] = [library.stub(name), library.source(name)];
  if (!stub || !source) return [];
  const merge = new ModuleMerge(stub, source, library, retyped);
  let scope: Scope | undefined = { path: "" };
  for (const part of parentOf(path).split(".").filter(Boolean)) {
    const owner: Entry | undefined = scope && stub.members(scope.mine).get(part)?.[0];
    scope = scope && owner && merge.scopeOf(scope, owner);
  }
  const edits = scope && act(merge, scope, lastPart(path)) ? merge.edits(true) : [];
  if (edits.length === 0 || !addsSoundClasses(merge, edits)) return [];
  const { text, importer } = pair.stub;
  const [plain, original] = [new Lines(stub.text), pair.stubTree.lines];
  const inFile = edits.map(({ start, end, newText }) => ({
    start: original.offset(plain.position(start)),
    end: original.offset(plain.position(end)),
    newText: withLineEnds(newText, lineEndOf(text)),
  }));
  return [guess(title, ...importer.add(...merge.adoption.imports.values()), ...inFile)];
}

/** The source's type replaces the stub's only where no value fits both. Any other may be the better one. */
const retyped = (mine: string, theirs: string): string =>
  areUnrelated(mine, theirs) ? theirs : mine;

/** Whether a member's new text still fits what it overrides, and what overrides it. */
function fitsRelatives(
  { stub, library }: ModuleMerge,
  { mine }: Scope,
  name: string,
  text: string,
): boolean {
  if (!mine) return true;
  const definitions = definitionsOf(text);
  const [old] = stub.members(mine).get(name) ?? [];
  const before = old && stub.definitions(old);
  const base = inherited(ancestryOf(library.stub, stub, mine), name);
  const above = base?.sheet.definitions(base.entry);
  if (
    above &&
    !isSilenced(text) &&
    !fitsBase(definitions, above) &&
    (!before || fitsBase(before, above))
  )
    return false;
  return heirsOf(library, mine, name).every(({ sheet, entry }) => {
    const below = sheet.definitions(entry);
    return (
      isSilenced(entry.text) || fitsBase(below, definitions) || (before && !fitsBase(below, before))
    );
  });
}
