import { splice } from "../edits";
import { boundName, type Imported, spelling, targetOf } from "../imports";
import { usedNames } from "../needs";
import { allEntries, type Entry, outline, scopeEntries } from "../outline";
import { itemsOf, withItems } from "./listing";
import type { Constraints, ModuleMerge } from "./module-merge";
import { insertion } from "./placing";
import { lookUp, type Sheet } from "./sheet";

/** Asks for the new re-exports. Gives the spelling of each import that must go. */
export function reexportChanges(merge: ModuleMerge, constraints: Constraints): Set<string> {
  const { stub, source, since, library, adoption } = merge;
  const dropped = new Set<string>();
  const written = scopeEntries(stub.entries).flatMap((entry) =>
    entry.isKept ? [] : (entry.imports ?? []),
  );
  const has = (
    release: Sheet & { has(name: string): boolean },
    sheets: typeof library.stub,
    name: string,
  ): boolean => release.has(name) || lookUp(sheets, release, name)?.entry !== undefined;
  const drop = (name: string): void => {
    for (const each of written) if (boundName(each) === name) dropped.add(spelling(each));
  };
  const lostStars: Sheet[] = [];
  for (const imported of written) {
    const name = boundName(imported);
    const { from = "" } = stub.absolute(imported);
    const isOrphaned = !!library.since?.(from) && !library.source(from);
    if (name === "*") {
      const isIn = (sheet?: Sheet): boolean =>
        !!sheet?.imports.get("*")?.some((each) => each.from === from);
      if (isIn(since) && !isIn(source) && (isOrphaned || !constraints.held.has("*"))) {
        dropped.add(spelling(imported));
        lostStars.push(...[library.stub(from) ?? []].flat());
      }
      continue;
    }
    if (!stub.reexports(name)) continue;
    const isChild = library.source(targetOf(stub.absolute(imported)));
    const wasThere =
      since && library.since
        ? has(since, library.since, name)
        : !isChild && !source.mayMake(name, false) && !source.imports.has("*");
    const isGone = wasThere && !has(source, library.source, name);
    if (isGone && !constraints.held.has(name)) {
      drop(name);
      merge.removed.add(name);
      // Its own types may still need it.
      if (usedNames(allEntries(stub.entries.filter((entry) => !isExportList(entry)))).has(name))
        adoption.import({
          ...stub.absolute(imported),
          alias: imported.alias === imported.name ? undefined : imported.alias,
        });
    }
    const [now] = source.imports.get(name) ?? [];
    const home = library.source(from);
    const isMoved =
      now &&
      now.from !== from &&
      (isOrphaned || (home && !has(home, library.source, imported.name)));
    if (isMoved && adoption.reexport({ ...now, alias: imported.alias && name })) drop(name);
  }
  for (const [name, imports] of source.imports) {
    for (const imported of name === "*" ? imports : imports.slice(0, 1)) {
      // The source may now list by name what it took with a star.
      const wasStarred =
        !stub.binds(name) && lostStars.some((sheet) => lookUp(library.stub, sheet, name)?.entry);
      if ((wasStarred || isNewExport(merge, imported, constraints)) && !stub.members().has(name))
        reexport(merge, imported, drop);
    }
  }
  return dropped;
}

function isNewExport(
  { stub, source, since, library }: ModuleMerge,
  imported: Imported,
  { demanded }: Constraints,
): boolean {
  const name = boundName(imported);
  if (name === "*") {
    const isIn = (sheet?: Sheet): boolean =>
      !!sheet?.imports.get("*")?.some(({ from }) => from === imported.from);
    return !isIn(stub) && !isIn(since) && (!!since || stub.entries.length === 0);
  }
  if (
    stub.reexports(name) ||
    (!stub.binds(name) && stub.imports.has("*") && lookUp(library.stub, stub, name)?.entry)
  )
    return false;
  if (demanded.has(name)) return true;
  const wasPublic = since && (since.exported?.includes(name) ?? since.has(name));
  return source.passesOn(name) && !wasPublic;
}

function reexport(merge: ModuleMerge, imported: Imported, drop: (name: string) => void): void {
  const { stub, adoption, source } = merge;
  const name = boundName(imported);
  const isListed = stub.exported && source.exported?.includes(name);
  const usesAliases = [...stub.imports.values()].flat().some((each) => each.alias === each.name);
  const isPlain = name === "*" || (isListed && !usesAliases) || imported.name.includes(".");
  if (stub.imports.has(name) && name !== "*" && isListed) return;
  const alias = imported.name === name ? (isPlain ? undefined : name) : imported.alias;
  if (!adoption.reexport({ ...imported, alias })) {
    const message = `the source now re-exports it, but these stubs do not reach \`${targetOf(imported)}\`. Add it.`;
    merge.questions.push({ path: name, message });
    return;
  }
  if (name !== "*") drop(name);
  merge.added.add(name);
}

const isExportList = ({ text }: Entry): boolean => /^\s*__all__\b/m.test(text);

/** `sheet` is the stub with all other changes made, since `__all__` may only list what it has. */
export function withExportList(sheet: Sheet, merge: ModuleMerge): string {
  const { source, since, library } = merge;
  const { text, exported: listed } = sheet;
  const exported = source.exported && source.exportOrder;
  const isThere = (name: string): boolean =>
    sheet.binds(name) ||
    !!lookUp(library.stub, sheet, name) ||
    (sheet.imports.has("*") && !!lookUp(library.source, source, name)?.entry && !since?.exported);
  const coming = (exported ?? []).filter(
    (name) =>
      !listed?.includes(name) && isThere(name) && !(listed && since?.exported?.includes(name)),
  );
  if (!listed) {
    const isNew = exported && (since ? !since.exported : merge.stub.entries.length === 0);
    if (!isNew || coming.length === 0) return text;
    merge.added.add("__all__");
    const list = withItems(
      "__all__ = []\n",
      coming.map((name) => `"${name}"`),
      library.style,
    );
    const after = sheet.entries.findLast((entry) =>
      scopeEntries([entry]).some(({ imports, kind }) => imports || kind === "docstring"),
    );
    const next = sheet.entries[after ? sheet.entries.indexOf(after) + 1 : 0];
    const [edit] = insertion(text, { after, next }, outline(list), library.style.step);
    const gap =
      next && !next.hasGapAbove && edit && !edit.newText.endsWith(after ? "\n" : "\n\n")
        ? "\n"
        : "";
    return splice(text, edit ? [{ ...edit, newText: edit.newText + gap }] : []);
  }
  const isGone = (name: string): boolean =>
    (merge.removed.has(name) && !exported?.includes(name)) ||
    (!!exported && !exported.includes(name) && (since?.exported?.includes(name) ?? !since)) ||
    (merge.stub.binds(name) && !sheet.binds(name));
  const lists = scopeEntries(sheet.entries).filter((entry) => isExportList(entry) && !entry.isKept);
  const edits = lists.flatMap((entry, index) => {
    const old = itemsOf(entry.text);
    if (!old) return [];
    const quote = old[0]?.[0] ?? '"';
    const items = old.filter((item) => !isGone(item.slice(1, -1)));
    for (const name of index === 0 ? coming : []) {
      const earlier = exported
        ?.slice(0, exported.indexOf(name))
        .map((each) => quote + each + quote);
      const previous = earlier?.findLast((each) => items.includes(each));
      items.splice(previous ? items.indexOf(previous) + 1 : 0, 0, quote + name + quote);
    }
    if (items.join() === old.join()) return [];
    merge.changed.add("__all__");
    return {
      start: entry.start,
      end: entry.end,
      newText: withItems(entry.text, items, library.style).trimEnd(),
    };
  });
  return splice(text, edits);
}
