/** Adds and removes the imports of a hand-written stub, where an import sorter would put them. */
import { firstPart } from "../../model/names";
import { isStandardModule } from "../../model/standard-library";
import { splice } from "../edits";
import { type Imported, listedName, spelling } from "../imports";
import { allEntries, type Entry, outline } from "../outline";
import type { Style } from "../three-way/context";
import { insertAtTop } from "../top-of-file";
import { itemsOf, withItems } from "./listing";
import { removals } from "./placing";

/** `text` has `\n` line ends. What is marked `keep` stays. */
export function withoutImports(
  text: string,
  isGone: (imported: Imported) => boolean,
  style: Style,
): string {
  const entries = outline(text);
  const emptied = new Set<Entry>();
  const edits = [...allEntries(entries)].flatMap((entry) => {
    const { imports, isKept } = entry;
    if (isKept || !imports?.some(isGone)) return [];
    const staying = itemsOf(entry.text)?.filter((_, at) => !isGone(imports[at] as Imported)) ?? [];
    if (staying.length === 0) emptied.add(entry);
    const newText = withItems(entry.text, staying, style).trimEnd();
    return staying.length === 0 ? [] : { start: entry.start, end: entry.end, newText };
  });
  return splice(text, [...edits, ...removals(text, entries, emptied)]);
}

export function withImport(text: string, imported: Imported, style: Style): string {
  const entries = outline(text);
  const firstCode = entries.findIndex(({ kind }) => !/^(?:import|comment|docstring)$/.test(kind));
  const opening = firstCode < 0 ? entries : entries.slice(0, firstCode);
  const statements = opening.filter((entry) => entry.imports);
  const firstOf = (entry: Entry): Imported => entry.imports?.[0] as Imported;
  const host = statements.find(
    (entry) =>
      imported.from &&
      firstOf(entry).from === imported.from &&
      ![firstOf(entry).name, imported.name].includes("*") &&
      !entry.isKept,
  );
  if (host) {
    const items = itemsOf(host.text) ?? [];
    const item = listedName(imported);
    const place = items.findIndex((each) => nameKey(each) > nameKey(item));
    const wanted = items.toSpliced(place < 0 ? items.length : place, 0, item);
    const newText = withItems(host.text, wanted, style).trimEnd();
    return splice(text, [{ start: host.start, end: host.end, newText }]);
  }
  const line = spelling(imported);
  const sectionOf = (each: Imported): number => sectionIn(each, style);
  const statementKey = (each: Imported): string =>
    `${sectionOf(each)} ${Number(!!each.from)} ${(each.from ?? each.name).toLowerCase()}`;
  const put = (at: number, newText: string): string =>
    splice(text, [{ start: at, end: at, newText }]);
  const gap = (entry: Entry): string =>
    sectionOf(firstOf(entry)) === sectionOf(imported) ? "\n" : "\n\n";
  const above = statements.findLast(
    (entry) => statementKey(firstOf(entry)) <= statementKey(imported),
  );
  const below = statements[above ? statements.indexOf(above) + 1 : 0];
  if (above && (gap(above) === "\n" || !below || gap(below) !== "\n"))
    return put(above.end, gap(above) + line);
  if (below) return put(above ? below.start : below.offset, line + gap(below));
  const doc = opening.find(({ kind }) => kind === "docstring");
  if (doc) return put(doc.end, `\n\n${line}`);
  return splice(text, [insertAtTop(text, entries.length > 0 ? `${line}\n\n` : `${line}\n`)]);
}

function sectionIn({ from, name }: Imported, style: Style): number {
  const module = from ?? name;
  if (module.startsWith(".")) return 2;
  const isForTyping = /^(?:_typeshed|typing_extensions)\b/.test(module);
  return (isForTyping ? style.sortsTypingAsStandard : isStandardModule(firstPart(module))) ? 0 : 1;
}

/** Constants, then classes, then the rest. */
function nameKey(item: string): string {
  const [name = ""] = item.split(" ");
  const rank = /^_*[A-Z][A-Z\d_]+$/.test(name) ? 0 : /^_*[A-Z]/.test(name) ? 1 : 2;
  return rank + name.toLowerCase();
}
