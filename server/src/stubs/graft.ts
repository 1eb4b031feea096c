import { slotOf } from "./imports";
import { holdsKept, withImports } from "./needs";
import { type Entry, isConditional, scopeEntries } from "./outline";
import { needsGap } from "./render";

type Carried = ReadonlyMap<Entry, Entry>;

/**
 * The new outline with the old one's kept and carried entries in it. Each takes the place of the
 * entry of its name, or else follows the neighbour that it had. The names of `outside` are left out.
 */
export function graft(
  old: readonly Entry[],
  fresh: readonly Entry[],
  carried: Carried,
  outside: readonly Entry[] = [],
): Entry[] {
  const claims: Claims = new Map();
  for (const entry of scopeEntries(outside)) claim(claims, entry, "");
  return graftScope(old, fresh, carried, claims, true);
}

/** For each name that is the user's, the conditions that it is declared under. */
type Claims = Map<string, Set<string>>;

function graftScope(
  old: readonly Entry[],
  fresh: readonly Entry[],
  carried: Carried,
  claims: Claims,
  isTopLevel: boolean,
): Entry[] {
  collectClaims(old, carried, claims, "");
  const stays = (entry: Entry): boolean =>
    entry.isKept ||
    !!entry.isPartlyKept ||
    carried.has(entry) ||
    (entry.children?.some(stays) ?? false);

  const graftBlock = (
    before: readonly Entry[],
    after: readonly Entry[],
    under: string,
  ): Entry[] => {
    const olds = new Map(before.map((entry) => [entry.key, entry]));
    const placed = new Set<Entry>();
    const slots = after.map((entry): Slot => {
      const twin = olds.get(entry.key);
      const isOpen = twin?.kind === entry.kind && !twin.isKept && twin.children && entry.children;
      if (isOpen) placed.add(twin);
      const grafted = graftEntry(isOpen ? twin : undefined, entry, under);
      // A declaration that was added just below a generated comment has taken that as its own.
      const isAdopted =
        entry.kind === "comment" &&
        before.some(({ isKept, text }) => isKept && text.startsWith(entry.text));
      const isReplaced = isAdopted || (twin?.isKept && !entry.imports);
      return { key: entry.key, entries: grafted && !isReplaced ? [grafted] : [] };
    });
    const movers = new Map<Entry, Entry>();
    for (const entry of before) {
      if (placed.has(entry) || !stays(entry)) continue;
      movers.set(entry, entry.isKept ? entry : (carried.get(entry) ?? shellOf(entry, under)));
    }
    return arrange(before, slots, movers, isTopLevel && under === "");
  };

  const graftEntry = (twin: Entry | undefined, entry: Entry, under: string): Entry | undefined => {
    if (entry.kind === "branch") return graftBranch(twin, entry, under);
    const isClaimed = (name: string): boolean => {
      const conditions = claims.get(name);
      return !!conditions && (under === "" || conditions.has("") || conditions.has(under));
    };
    if (entry.imports) {
      const imports = entry.imports.filter((imported) => !isClaimed(slotOf(imported)));
      return imports.length > 0 ? withImports(entry, imports) : undefined;
    }
    if (twin?.children && entry.children && stays(twin)) {
      const children = graftScope(twin.children, entry.children, carried, new Map(), false);
      return { ...entry, children };
    }
    return entry.names.some(isClaimed) ? undefined : entry;
  };

  const graftBranch = (
    twin: Entry | undefined,
    branch: Entry,
    under: string,
  ): Entry | undefined => {
    const olds = new Map(twin?.children?.map((arm) => [arm.key, arm]));
    const arms = [...(branch.children ?? [])];
    const keys = new Set(arms.map((arm) => arm.key));
    for (const arm of olds.values()) {
      if (keys.has(arm.key) || !stays(arm)) continue;
      const isLast = arm.key.startsWith("1 else") || !arms.at(-1)?.key.startsWith("1 else");
      arms.splice(isLast ? arms.length : -1, 0, { ...arm, children: [] });
    }
    const children = arms.map((arm) => {
      const before = olds.get(arm.key)?.children ?? [];
      const inner = arm.children && graftBlock(before, arm.children, within(under, branch, arm));
      return { ...arm, children: inner };
    });
    // A `try` is no statement without its other arms.
    const isWhole = branch.key.startsWith("1 try") && children.some((arm) => arm.children?.length);
    while (!isWhole && children.at(-1)?.children?.length === 0) children.pop();
    return children.length > 0 ? { ...branch, children } : undefined;
  };

  /** A class or branch that the source lacks, with only what stays of it. */
  const shellOf = (entry: Entry, under: string): Entry => {
    const arms = entry.children?.map((arm) => ({ ...arm, children: [] }));
    const empty = { ...entry, children: entry.kind === "branch" ? arms : [] };
    return graftEntry(entry, empty, under) ?? empty;
  };

  return graftBlock(old, fresh, "");
}

function collectClaims(
  block: readonly Entry[],
  carried: Carried,
  claims: Claims,
  under: string,
): void {
  for (const entry of block) {
    const staying = entry.isKept ? entry : carried.get(entry);
    if (staying) for (const each of scopeEntries([staying])) claim(claims, each, under);
    else if (isConditional(entry)) {
      for (const arm of entry.children ?? []) {
        collectClaims(arm.children ?? [], carried, claims, within(under, entry, arm));
      }
    } else if (entry.children && holdsKept(entry)) claim(claims, entry, under);
  }
}

function claim(claims: Claims, entry: Entry, under: string): void {
  for (const name of entry.names) claims.set(name, (claims.get(name) ?? new Set()).add(under));
}

function within(under: string, branch: Entry, arm: Entry): string {
  return `${under}/${branch.children?.[0]?.key}/${arm.key}`;
}

/** The place of one entry of the new stub, and what goes there. */
interface Slot {
  key: string;
  entries: Entry[];
}

function arrange(
  old: readonly Entry[],
  slots: Slot[],
  movers: ReadonlyMap<Entry, Entry>,
  isTopLevel: boolean,
): Entry[] {
  const start: Slot = { key: "", entries: [] };
  const all = [start, ...slots];
  const places = new Map(all.map((slot, at) => [slot.key, at]));
  const limits = nextPlaces(old, places, movers);
  const isOpening = (slot: Slot): boolean =>
    slot.entries.every(({ kind }) => kind === "comment" || kind === "docstring");
  const isImport = (slot: Slot): boolean => slot.entries[0]?.kind === "import";
  const openingEnd = all.findIndex((slot, at) => !isOpening(all[at + 1] ?? slot) || !all[at + 1]);
  const importsEnd = all.findIndex((_, at) => {
    const next = all[at + 1];
    return !next || !(isOpening(next) || isImport(next));
  });
  const moved = new Set(movers.values());
  let at = 0;
  old.forEach((entry, index) => {
    const place = places.get(entry.key);
    const mover = movers.get(entry);
    if (!mover) {
      at = place ?? at;
      return;
    }
    const limit = limits[index] ?? all.length;
    // What is only partly kept has its place from the source.
    const follows = mover.keptCode !== undefined;
    if (place !== undefined && (follows || (place >= at && place < limit))) at = place;
    else if (mover.kind === "docstring") at = 0;
    else if (mover.imports) at = Math.max(at, openingEnd);
    else if (mover.kind !== "comment" && limit > importsEnd) at = Math.max(at, importsEnd);
    const home = all[mover.imports && !mover.isKept ? (place ?? at) : at] as Slot;
    if (!joinImports(home, mover)) home.entries.push(mover);
  });

  const entries: Entry[] = [];
  let isBroken = false;
  for (const slot of all) {
    isBroken ||= slot !== start && slot.entries.length === 0;
    for (const entry of slot.entries) {
      const above = entries.at(-1);
      const isNewPair = isBroken || moved.has(entry);
      const hasGapAbove = isNewPair
        ? !!above && needsGap(above, entry, isTopLevel)
        : entry.hasGapAbove;
      entries.push({ ...entry, hasGapAbove });
      isBroken = moved.has(entry);
    }
  }
  return entries;
}

/** For each old entry, the place in the new stub of the next one that does not move. */
function nextPlaces(
  old: readonly Entry[],
  places: ReadonlyMap<string, number>,
  movers: ReadonlyMap<Entry, Entry>,
): (number | undefined)[] {
  let next: number | undefined;
  return old
    .toReversed()
    .map((entry) => {
      if (!movers.has(entry)) next = places.get(entry.key) ?? next;
      return next;
    })
    .reverse();
}

/** Adds carried names to the new stub's statement for the same module. */
function joinImports(slot: Slot, mover: Entry): boolean {
  const [host] = slot.entries;
  if (!host?.imports || !mover.imports || mover.isKept || host.isKept) return false;
  const imports = [...host.imports, ...mover.imports];
  const { from } = imports[0] ?? {};
  if (!from || imports.some((each) => each.from !== from || each.name === "*")) return false;
  if (`${host.text}${mover.text}`.includes("#")) return false;
  imports.sort((left, right) => (left.name < right.name ? -1 : 1));
  slot.entries[0] = withImports(host, imports);
  return true;
}
