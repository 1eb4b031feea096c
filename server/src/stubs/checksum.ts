import { checksumOf } from "./header";
import { boundName, spelling } from "./imports";
import { withoutKeptParts } from "./kept-parts";
import { mayKeep } from "./markers";
import { declaredIn, usedNames, withImports } from "./needs";
import { allEntries, type Entry, outline } from "./outline";
import { render } from "./render";

/** The checksum of a stub's generated part, which is all of its body but what is kept. */
export function bodyChecksum(body: string): string {
  return checksumOf(mayKeep(body) ? render(sealedEntries(outline(body))) : body);
}

/** What the checksum covers. */
export function sealedEntries(entries: readonly Entry[]): Entry[] {
  return entries
    .filter((entry) => !entry.isKept)
    .map((entry) => ({
      ...entry,
      text: entry.isPartlyKept ? withoutKeptParts(entry.text) : entry.text,
      children: entry.children && sealedEntries(entry.children),
    }));
}

/** Each guess reads the whole stub once. */
const MOST_GUESSED_CHARACTERS = 4_000_000;

/**
 * Whether a checksum fails only over text that stays anyway. Marking a declaration takes it out of
 * the generated part, and may add imports; without this, a change to the source before the next
 * write would look like an edit. It guesses at the stub as it was written, and a match is proof.
 */
export function failsOnlyOverKept(
  checksum: string,
  old: readonly Entry[],
  fresh: readonly Entry[],
  carried: ReadonlyMap<Entry, Entry>,
): boolean {
  let budget = MOST_GUESSED_CHARACTERS;
  // A part of an import stays without its comments, so no guess may take those away as well.
  const harmless = [...carried].filter(
    ([entry, part]) => part === entry || !entry.text.includes("#"),
  );
  for (const guess of guesses(old, new Map(harmless))) {
    const text = render(undo(old, fresh, guess));
    if (checksumOf(text) === checksum) return true;
    budget -= text.length + 1000;
    if (budget < 0) break;
  }
  return false;
}

interface Guess {
  /** The entries that were marked since the stub was written. */
  marked: ReadonlySet<Entry>;
  /** What each of them was then: as the source has it now, as it is, or not there. */
  was: "fresh" | "same" | "absent";
  /** The imports and helpers that were added for them. */
  added: ReadonlyMap<Entry, Entry>;
}

function* guesses(old: readonly Entry[], carried: ReadonlyMap<Entry, Entry>): Generator<Guess> {
  const kept = [...allEntries(old)].filter((entry) => entry.isKept || entry.isPartlyKept);
  const groups = kept.length > 1 ? [kept, ...kept.map((entry) => [entry])] : [kept];
  for (const group of groups) {
    const marked = new Set(group);
    const earlier = usedNames(allEntries(kept.filter((entry) => !marked.has(entry))));
    const added = new Map<Entry, Entry>();
    for (const [entry, part] of carried) {
      const imports = part.imports?.filter((imported) => !earlier.has(boundName(imported)));
      if (imports) added.set(entry, withImports(part, imports));
      else if (!part.names.some((name) => earlier.has(name))) added.set(entry, part);
    }
    for (const was of ["fresh", "same", "absent"] as const) {
      yield { marked, was, added };
      if (added.size > 0) yield { marked, was, added: new Map() };
    }
  }
  for (const pair of carried) yield { marked: new Set(), was: "absent", added: new Map([pair]) };
}

function undo(old: readonly Entry[], fresh: readonly Entry[], guess: Guess): Entry[] {
  const restored: Entry[] = [];
  const undoBlock = (block: readonly Entry[], others: readonly Entry[]): Entry[] => {
    const twins = new Map(others.map((entry) => [entry.key, entry]));
    return block.flatMap((entry): Entry | Entry[] => {
      if (entry.isKept && (!guess.marked.has(entry) || guess.was === "absent")) return [];
      if (entry.isKept && guess.was === "same") return unmarked(entry);
      const added = guess.added.get(entry);
      if (added) {
        const left = entry.imports?.filter((imported) => !added.imports?.includes(imported)) ?? [];
        return left.length > 0 ? withImports(entry, left) : [];
      }
      const twin = twins.get(entry.key);
      if (!entry.isKept) {
        const children = entry.children && undoBlock(entry.children, twin?.children ?? []);
        if (!entry.isPartlyKept) return { ...entry, children };
        const was = guess.marked.has(entry) ? guess.was : "absent";
        const other = { fresh: twin?.text, same: entry.text, absent: "" }[was];
        const undone = { ...entry, text: withoutKeptParts(entry.text, other), children };
        restored.push({ ...undone, children: undefined });
        return undone;
      }
      if (twin) restored.push(twin);
      return twin ?? [];
    });
  };
  const entries = undoBlock(old, fresh);
  return withImportsFor(restored, entries, fresh);
}

/** Brings back the imports that the user removed along with the last use of them. */
function withImportsFor(restored: Entry[], entries: Entry[], fresh: readonly Entry[]): Entry[] {
  const used = usedNames(allEntries(restored));
  const declared = declaredIn(entries);
  const present = new Set(entries.flatMap((entry) => entry.imports?.map(spelling) ?? []));
  const missing = fresh.flatMap((entry) => {
    const imports = entry.imports?.filter(
      (each) =>
        used.has(boundName(each)) && !declared.has(boundName(each)) && !present.has(spelling(each)),
    );
    return imports?.length ? withImports(entry, imports) : [];
  });
  const at = entries.findIndex(({ kind }) => kind !== "comment" && kind !== "docstring");
  return entries.toSpliced(at < 0 ? entries.length : at, 0, ...missing);
}

function unmarked(entry: Entry): Entry {
  const text = entry.text.replace(/#[^\n]*/g, (comment) => (mayKeep(comment) ? "" : comment));
  return { ...entry, text, children: entry.children?.map(unmarked) };
}
