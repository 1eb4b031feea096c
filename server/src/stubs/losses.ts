import { joinDotted } from "../model/names";
import { canonical } from "./canonical";
import { spelling } from "./imports";
import type { Entry } from "./outline";

/** An entry that a write would change or remove. */
export interface Loss {
  entry: Entry;
  /** How a message names it. */
  label: string;
}

/** What `old` has and `next` lacks. An addition is no loss, and neither is layout. */
export function lossesOf(old: readonly Entry[], next: readonly Entry[], owner = ""): Loss[] {
  const places = new Map(next.map((entry, at) => [entry.key, at]));
  const imported = new Set(next.flatMap((entry) => entry.imports?.map(spelling) ?? []));
  const comments = new Set(next.flatMap((entry) => (entry.imports ? commentsOf(entry) : [])));
  const ordered = old.filter((entry) => !entry.isKept && !entry.imports && places.has(entry.key));
  const inOrder = longestRise(ordered, (entry) => places.get(entry.key) ?? 0);
  return old.flatMap((entry): Loss[] => {
    if (entry.isKept) return [];
    if (entry.imports) {
      const lost = entry.imports.map(spelling).find((each) => !imported.has(each));
      if (lost) return [{ entry, label: `\`${lost}\`` }];
      const hasComments = commentsOf(entry).every((comment) => comments.has(comment));
      return hasComments ? [] : [{ entry, label: "a comment" }];
    }
    const twin = next[places.get(entry.key) ?? -1];
    const loss = { entry, label: labelOf(entry, owner) };
    if (!twin || !inOrder.has(entry) || canonical(entry.text) !== canonical(twin.text))
      return [loss];
    if (!entry.children) return [];
    const inner = entry.kind === "class" ? joinDotted(owner, entry.names[0] ?? "") : owner;
    return lossesOf(entry.children, twin.children ?? [], inner);
  });
}

function labelOf({ kind, names, text }: Entry, owner: string): string {
  if (kind === "comment") return "a comment";
  if (kind === "docstring") return owner ? `the docstring of \`${owner}\`` : "the module docstring";
  if (names[0]) return `\`${joinDotted(owner, names[0])}\``;
  return kind === "other" && text.includes("__all__") ? "`__all__`" : "a statement";
}

function commentsOf({ text }: Entry): string[] {
  if (!text.includes("#")) return [];
  return canonical(text)
    .split("\n")
    .filter((row) => row.startsWith("#"));
}

/** The largest subset whose ranks rise: what is left when the fewest items count as moved. */
function longestRise<Item>(items: readonly Item[], rank: (item: Item) => number): Set<Item> {
  interface Link {
    item: Item;
    previous?: Link;
  }
  const ends: Link[] = [];
  for (const item of items) {
    let low = 0;
    let high = ends.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (rank((ends[middle] as Link).item) < rank(item)) low = middle + 1;
      else high = middle;
    }
    ends[low] = { item, previous: ends[low - 1] };
  }
  const rise = new Set<Item>();
  for (let link = ends.at(-1); link; link = link.previous) rise.add(link.item);
  return rise;
}
