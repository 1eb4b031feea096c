import { joinDotted } from "../model/names";
import { canonical } from "./canonical";
import { spelling } from "./imports";
import { differsOnlyInKeptParts } from "./kept-parts";
import type { Entry } from "./outline";

/** An entry that a write would change or remove. */
export interface Loss {
  entry: Entry;
  /** Finds it again while only markers are added. */
  id: string;
  /** How a message names it. */
  label: string;
  /** The same entry in the bases, or with no base in the new stub. */
  twins: Entry[];
  /** Its text is unchanged, and only its place differs. */
  isMoved?: boolean;
}

type Block = readonly Entry[];

/**
 * What `old` has that neither `next` nor any of `bases` has. An addition is no loss, and neither is
 * layout. What is `stuck` is in `next` only for now, so that does not count.
 */
export function lossesOf(
  old: Block,
  next: Block,
  bases: readonly Block[] = [],
  stuck: ReadonlySet<Entry> = new Set(),
): Loss[] {
  const visit = (
    block: Block,
    versions: readonly Block[],
    owner: string,
    within: string,
  ): Loss[] => {
    const all = versions.flat();
    const imported = new Set(all.flatMap((entry) => entry.imports?.map(spelling) ?? []));
    const comments = new Set(all.flatMap((entry) => (entry.imports ? commentsOf(entry) : [])));
    const finders = versions.map((version) => twinFinder(block, version));
    return block.flatMap((entry): Loss[] => {
      if (entry.isKept) return [];
      const id = within + entry.key;
      if (entry.imports) {
        const lost = entry.imports.map(spelling).find((each) => !imported.has(each));
        if (!lost && commentsOf(entry).every((comment) => comments.has(comment))) return [];
        return [{ entry, id, label: lost ? `\`${lost}\`` : "a comment", twins: [] }];
      }
      const found = finders.map((find, at) => (at > 0 || !stuck.has(entry) ? find(entry) : {}));
      const same = found.filter(({ twin }) => twin && isSame(entry, twin));
      const twins = found.slice(bases.length > 0 ? 1 : 0).flatMap(({ twin }) => twin ?? []);
      const loss = { entry, id, label: labelOf(entry, owner), twins, isMoved: same.length > 0 };
      const own = same.some(({ isInOrder }) => isInOrder) ? [] : [loss];
      if (!entry.children || found.every(({ twin }) => !twin)) return own;
      const inner = entry.kind === "class" ? joinDotted(owner, entry.names[0] ?? "") : owner;
      const blocks = found.map(({ twin }) => twin?.children ?? []);
      return [...own, ...visit(entry.children, blocks, inner, `${id}\0`)];
    });
  };
  return visit(old, [next, ...bases], "", "");
}

function twinFinder(
  block: Block,
  version: Block,
): (entry: Entry) => { twin?: Entry; isInOrder?: boolean } {
  const places = new Map(version.map((entry, at) => [entry.key, at]));
  const ordered = block.filter((entry) => !entry.isKept && !entry.imports && places.has(entry.key));
  const inOrder = longestRise(ordered, (entry) => places.get(entry.key) ?? 0);
  return (entry) => ({ twin: version[places.get(entry.key) ?? -1], isInOrder: inOrder.has(entry) });
}

function isSame({ text, isPartlyKept }: Entry, twin: Entry): boolean {
  if (isPartlyKept) return differsOnlyInKeptParts(text, twin.text);
  return text === twin.text || canonical(text) === canonical(twin.text);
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
