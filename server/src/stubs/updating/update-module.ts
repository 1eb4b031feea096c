/** Decides what of a new release comes into one hand-written stub, and what leaves it. */
import { isDunder, isPrivate, joinDotted } from "../../model/names";
import { splice } from "../edits";
import { boundName, type Imported, spelling } from "../imports";
import { holdsKept, isForTypingOnly, usedNames } from "../needs";
import { allEntries, type Entry, outline } from "../outline";
import { ABSTRACT, isWorthAdding } from "./arrivals";
import { reexportChanges, withExportList } from "./exports";
import { fieldsOf, isEnumMember } from "./fields";
import { withImport, withoutImports } from "./import-edits";
import type { Library, Release } from "./library";
import { type Constraints, ModuleMerge, type Scope } from "./module-merge";
import { ancestryOf, inherited, lookUp, Sheet, type Sheets } from "./sheet";

export function updateModule(
  stub: Sheet,
  source: Release,
  library: Library,
  constraints: Constraints,
): { sheet: Sheet; merge: ModuleMerge } {
  const merge = new ModuleMerge(stub, source, library);
  const { style } = library;
  mergeScope(merge, { path: "" }, constraints);
  const dropped = reexportChanges(merge, constraints);
  const merged = splice(stub.text, merge.edits());
  const isDropped = (each: Imported): boolean => dropped.has(spelling(each));
  let text = withoutImports(merged, isDropped, style);
  const isExported = (name: string): boolean =>
    [...merge.adoption.imports.values()].some((each) => each.alias === name && each.name === name);
  for (const imported of merge.adoption.imports.values()) {
    const name = boundName(imported);
    const isCovered = !imported.alias && imported.name === name && isExported(name);
    if (!isCovered && !merge.adoption.wanted.has(name)) text = withImport(text, imported, style);
  }
  text = withExportList(new Sheet(stub.name, stub.isPackage, text), merge);
  const [usedBefore, used] = [stub.entries, outline(text)].map((all) => usedNames(allEntries(all)));
  const isIdle = (each: Imported): boolean => {
    const name = boundName(each);
    const wasNeeded = usedBefore?.has(name) || !stub.binds(name);
    return each.alias !== each.name && name !== "*" && !!wasNeeded && !used?.has(name);
  };
  const sheet = new Sheet(stub.name, stub.isPackage, withoutImports(text, isIdle, style));
  return { sheet, merge };
}

function mergeScope(
  merge: ModuleMerge,
  scope: Scope,
  constraints: Constraints,
  mayGain = true,
): void {
  const { stub, source } = merge;
  const theirs = source.members(scope.theirs);
  if (areFieldsReordered(merge, scope))
    merge.questions.push({
      path: scope.path,
      message:
        "its fields are in another order in the source, which changes its constructor. Move them.",
    });
  for (const [name, entries] of stub.members(scope.mine)) {
    if (name === "__all__" || entries.some(({ isKept }) => isKept)) continue;
    if (!theirs.has(name)) considerRemoving(merge, scope, name, entries, constraints);
    for (const entry of entries) {
      merge.change(scope, entry);
      const inner = entry.kind === "class" && merge.scopeOf(scope, entry);
      // A class in several arms gains nothing, since each arm would need its own choice.
      if (inner) mergeScope(merge, inner, constraints, entries.length === 1);
    }
  }
  for (const [name, entries] of theirs) {
    if (scope.mine ? stub.members(scope.mine).has(name) : stub.binds(name)) continue;
    const isDemanded = !scope.mine && constraints.demanded.has(name);
    if (!isDemanded && (!mayGain || !isNews(merge, scope, name, entries))) continue;
    const home = scope.mine ? undefined : formerHome(merge, name);
    if (!home) merge.add(scope, name);
    else {
      merge.adoption.import({ from: home.name, name, alias: name });
      const message = `the source has moved it here from \`${home.name}\`. It is imported from that stub, which has its types. Move it.`;
      merge.questions.push({ path: name, message });
    }
  }
}

function areFieldsReordered({ stub, source }: ModuleMerge, { mine, theirs }: Scope): boolean {
  if (!mine || !theirs) return false;
  const [own, other] = [fieldsOf(stub, mine), fieldsOf(source, theirs)];
  const shared = (names: string[]): string =>
    names.filter((name) => own.includes(name) && other.includes(name)).join();
  return shared(own) !== shared(other);
}

function isNews(merge: ModuleMerge, scope: Scope, name: string, entries: Entry[]): boolean {
  const { stub, source, since, library } = merge;
  const before = merge.before(scope, name);
  if (!before && stub.members(scope.mine).has("__getattr__")) return false;
  // It would make checkers accept every misspelt name.
  if (name === "__getattr__" && stub.entries.length > 0) return false;
  if (scope.mine) {
    const ancestry = ancestryOf(library.stub, stub, scope.mine);
    if (merge.movedDown(scope, name) || implementsWhatBecameAbstract(merge, scope, name))
      return true;
    const wasInherited =
      since &&
      scope.base &&
      library.since &&
      inherited(ancestryOf(library.since, since, scope.base), name) &&
      !inherited(ancestry, name);
    // With no earlier release, it may only repeat what a base from elsewhere says.
    if (
      before
        ? before.length > 0 || wasInherited
        : ancestry.isOpen && isDunder(name) && name !== "__init__"
    )
      return false;
    const isRepeated =
      ancestry.isOpen &&
      entries.every(({ kind }) => kind === "variable") &&
      scope.theirs &&
      inherited(ancestryOf(library.source, source, scope.theirs), name);
    return !isRepeated && entries.some((entry) => isWorthAdding(entry, ancestry));
  }
  const isPublicIn = (release: Release): boolean =>
    release.has(name) && (release.exported?.includes(name) ?? !isPrivate(name));
  const isListed = source.exported?.includes(name);
  if (
    /^(?:__all__|TYPE_CHECKING)$/.test(name) ||
    !isPublicIn(source) ||
    (since && isPublicIn(since))
  )
    return false;
  if (!isListed && entries.some((entry) => /=\s*(?:\w+\.)?(?:TypeVar|ParamSpec)/.test(entry.text)))
    return false;
  return !stub.imports.has("*") || !lookUp(library.stub, stub, name)?.entry;
}

/** Left out, it would make the class abstract. */
function implementsWhatBecameAbstract(
  { source, since, library }: ModuleMerge,
  { theirs, base }: Scope,
  name: string,
): boolean {
  const isAbstractAbove = (sheets: Sheets, sheet: Sheet, owner: Entry): boolean =>
    ABSTRACT.test(inherited(ancestryOf(sheets, sheet, owner), name)?.entry.text ?? "");
  if (!theirs || !base || !since || !library.since) return false;
  return (
    isAbstractAbove(library.source, source, theirs) && !isAbstractAbove(library.since, since, base)
  );
}

/** The stub that declares a name which the source has moved into this module. */
function formerHome({ library, source }: ModuleMerge, name: string): Sheet | undefined {
  const [kind] =
    source
      .members()
      .get(name)
      ?.map((entry) => entry.kind) ?? [];
  return library.stubs().find((sheet) => {
    const now = library.source(sheet.name);
    if (
      !sheet
        .members()
        .get(name)
        ?.some((entry) => entry.kind === kind) ||
      now?.members().has(name)
    )
      return false;
    if (now?.has(name)) return now.originOf(name) === source.name;
    return kind !== "variable" && library.since?.(sheet.name)?.members().has(name);
  });
}

/** Removes what the source has lost, or else says why that needs a person. */
function considerRemoving(
  merge: ModuleMerge,
  scope: Scope,
  name: string,
  entries: readonly Entry[],
  { held }: Constraints,
): void {
  const path = joinDotted(scope.path, name);
  const fate = entries.some(({ names }) => names.length > 1)
    ? "stays"
    : fateOf(merge, scope, name, entries);
  const ask = (message: string): void => void merge.questions.push({ path, message });
  if (fate === "stays") return;
  if (fate === "unclear")
    ask("the source no longer declares it, but may make it at run time. Remove it if not.");
  else if (entries.some(holdsKept))
    ask("it is gone from the source, but holds what you keep. Remove it.");
  else if (!held.has(path)) merge.remove(scope, name);
  else if (!entries.some(isForTypingOnly) && !isPrivate(name))
    ask("it is gone from the source, but these stubs still name it. Remove it with its uses.");
}

/** For a name that the source does not declare in this scope. */
function fateOf(
  merge: ModuleMerge,
  scope: Scope,
  name: string,
  entries: readonly Entry[],
): "stays" | "gone" | "unclear" {
  const { source, since, library } = merge;
  const ancestry = scope.theirs && ancestryOf(library.source, source, scope.theirs);
  const isThere = ancestry
    ? inherited(ancestry, name)
    : source.has(name) || (source.imports.has("*") && lookUp(library.source, source, name));
  if (isThere) return "stays";
  const before = merge.before(scope, name);
  const mayBeMade = source.mayMake(name, !!ancestry);
  if (before) {
    if (before.length === 0 && (ancestry || !since?.has(name))) return "stays";
    const isNewlyMade = mayBeMade && !since?.mayMake(name, !!ancestry);
    return isNewlyMade || (!ancestry && source.maySpread(name)) ? "unclear" : "gone";
  }
  const { mine } = scope;
  if (mine && !mayBeMade && entries.every((entry) => isEnumMember(mine, entry))) return "gone";
  const isField = mine && fieldsOf(merge.stub, mine).includes(name);
  const isRemade = !isField && scope.theirs && /^\s*@|metaclass/m.test(scope.theirs.text);
  const isOpen = ancestry
    ? (ancestry.isOpen && !(isField && /NamedTuple/.test(mine.text))) ||
      isRemade ||
      source.members(scope.theirs).has("__getattr__")
    : source.imports.has("*");
  const isOnPurpose = name.startsWith("_") || entries.some(isForTypingOnly);
  const mayInherit = ancestry?.classes.some(({ sheet }) =>
    library.source(sheet.name)?.mayMake(name, true),
  );
  return isOnPurpose || isOpen || mayBeMade || mayInherit ? "stays" : "gone";
}
