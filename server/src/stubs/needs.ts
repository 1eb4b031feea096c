import { isBuiltin, isPrivate, KEYWORDS } from "../model/names";
import { boundName, type Imported, importStatement, slotOf, targetOf } from "./imports";
import { isDocstring, logicalLines } from "./logical-lines";
import { allEntries, type Entry, isConditional, scopeEntries } from "./outline";

/** What the user's declarations need of the old stub and would not find in the new one. */
export interface Needs {
  /** Each old entry that must stay, with the part of it that does. */
  carried: Map<Entry, Entry>;
  /** Imports that stay although the new stub takes the same name from elsewhere. */
  clashes: { entry: Entry; ours: Imported; theirs: Imported }[];
}

const TYPE_VARIABLE = /=\s*(?:\w+\.)?(?:TypeVar|ParamSpec|TypeVarTuple)\(/;
const ALIAS =
  /^\s*(?:type \w|\w+\s*:\s*(?:\w+\.)?TypeAlias\b|\w+\s*=\s*(?!None|True|False)[A-Za-z_])/m;
const STRUCTURAL = /[(,.]\s*(?:Protocol|TypedDict)\b/;
const TYPING_MODULES = /^(?:typing|typing_extensions|collections\.abc)\./;

/** `outside` is the user's text around stubpy's markers. */
export function needsOf(
  old: readonly Entry[],
  fresh: readonly Entry[],
  outside: readonly Entry[] = [],
): Needs {
  const needs: Needs = { carried: new Map(), clashes: [] };
  const wanted = usedNames([...allEntries(outside), ...keptParts(old, fresh)]);
  const offered = declaredIn(fresh);
  const declared = declaredIn(old);
  const helpers = byName(spareHelpers(old, fresh));
  // A set's iteration reaches what is added to it meanwhile, so helpers bring their own needs.
  for (const name of wanted) {
    for (const helper of helpers.get(name) ?? []) {
      needs.carried.set(helper, helper);
      for (const used of usedNames(allEntries([helper]))) wanted.add(used);
    }
  }
  const isUnbound = (name: string): boolean =>
    !declared.has(name) && !offered.has(name) && !isBuiltin(name);
  const freshImports = grouped(
    scopeEntries(fresh).flatMap((entry) => entry.imports ?? []),
    (each) => [slotOf(each)],
  );
  const wantsStars = [...wanted].some(isUnbound);
  for (const entry of scopeEntries(old)) {
    if (entry.isKept || !entry.imports) continue;
    const imports = entry.imports.filter((ours) => {
      if (ours.name === "*" ? !wantsStars : !wanted.has(boundName(ours))) return false;
      if (!offered.has(slotOf(ours))) return true;
      const imported = freshImports.get(slotOf(ours)) ?? [];
      const [theirs] = imported;
      if (!theirs || imported.some((each) => sameTarget(each, ours))) return false;
      needs.clashes.push({ entry, ours, theirs });
      return true;
    });
    if (imports.length > 0) needs.carried.set(entry, withImports(entry, imports));
  }
  return needs;
}

/**
 * The generated imports that only replaced declarations used, and that the old stub lacks. Writing
 * them would undo a user's or a linter's tidying.
 */
export function idleImports(
  old: readonly Entry[],
  fresh: readonly Entry[],
  staying: readonly Entry[],
): Entry[] {
  const declared = declaredIn(old);
  const isNew = (each: Imported): boolean =>
    each.alias !== each.name && !declared.has(slotOf(each));
  const candidates = fresh.filter((entry) => entry.imports?.some(isNew));
  if (candidates.length === 0) return [];
  const [wasUsed, isUsed] = [usedNames(allEntries(fresh)), usedNames(allEntries(staying))];
  return candidates.flatMap((entry) => {
    const idle = entry.imports?.filter(
      (each) => isNew(each) && wasUsed.has(boundName(each)) && !isUsed.has(boundName(each)),
    );
    return idle?.length ? withImports(entry, idle) : [];
  });
}

/** The same statement with other names. Its comments stay only if its names do. */
export function withImports(entry: Entry, imports: Imported[]): Entry {
  if (imports.length === entry.imports?.length) return entry;
  const text = importStatement(imports, entry.indent);
  return { ...entry, imports, names: imports.map(slotOf), text };
}

/** The names that entries look up, in quoted annotations too. Their children are not entered. */
export function usedNames(entries: Iterable<Entry>): Set<string> {
  const names = new Set<string>();
  for (const entry of entries) {
    if (entry.imports) continue;
    for (const { code } of logicalLines(entry.text)) {
      if (isDocstring(code)) continue;
      const isFunction = code[0]?.text === "def" || code[1]?.text === "def";
      const arrow = code.findIndex(({ text }) => text === "->");
      code.forEach(({ kind, text, depth }, at) => {
        const before = code[at - 1]?.text ?? "";
        const isInList = isFunction && depth === 1 && (arrow < 0 || at < arrow);
        const isParameter = isInList && /^(?:[(,]|\*\*?)$/.test(before);
        const isTarget = at === 0 && /^[:=]$/.test(code[1]?.text ?? "");
        const isDeclared = isTarget || before === "def" || before === "class" || isParameter;
        if (kind === "name" && !isDeclared && before !== "." && !KEYWORDS.has(text))
          names.add(text);
        const isValue = before === "=" && code[at - 2]?.text !== "TypeAlias";
        if (kind !== "string" || isValue) return;
        for (const [name] of text.matchAll(/(?<![.\p{XID_Continue}])\p{XID_Continue}+/gu)) {
          names.add(name);
        }
      });
    }
  }
  return names;
}

/** One scope's entries by each name that they declare. */
export function declaredIn(entries: readonly Entry[]): Map<string, Entry[]> {
  return byName(scopeEntries(entries));
}

export function holdsKept(entry: Entry): boolean {
  return entry.isKept || !!entry.isPartlyKept || (entry.children?.some(holdsKept) ?? false);
}

/** A type variable, an alias, a protocol or the like, which the source need not have. */
export function isForTypingOnly({ kind, text }: Entry): boolean {
  if (kind === "variable") return TYPE_VARIABLE.test(text) || ALIAS.test(text);
  return /@(?:\w+\.)?type_check_only\b/.test(text) || (kind === "class" && STRUCTURAL.test(text));
}

/** Kept entries, and the headers around them that the new stub lacks. */
function* keptParts(old: readonly Entry[], fresh: readonly Entry[]): Generator<Entry> {
  const twins = new Map(fresh.map((entry) => [entry.key, entry]));
  for (const entry of old.filter(holdsKept)) {
    const twin = twins.get(entry.key)?.children;
    if (entry.keptCode !== undefined) yield { ...entry, text: entry.keptCode };
    if (entry.isKept) yield* entry.keptCode === undefined ? allEntries([entry]) : [];
    else {
      if (!twin) yield entry.kind === "branch" ? armHeaders(entry) : entry;
      yield* keptParts(entry.children ?? [], twin ?? []);
    }
  }
}

function armHeaders(branch: Entry): Entry {
  return { ...branch, text: (branch.children ?? []).map((arm) => arm.text).join("") };
}

/** Private names and type variables that the new stub lacks, in the scopes that kept entries see. */
function* spareHelpers(old: readonly Entry[], fresh: readonly Entry[]): Generator<Entry> {
  const offered = declaredIn(fresh);
  for (const entry of scopeEntries(old)) {
    const [name] = entry.names;
    if (entry.isKept || entry.imports || isConditional(entry) || !name) continue;
    const twins = offered.get(name);
    const isHelper =
      isPrivate(name) || (entry.kind === "variable" && TYPE_VARIABLE.test(entry.text));
    if (isHelper && !twins) yield entry;
    if (entry.children && holdsKept(entry)) {
      yield* spareHelpers(entry.children, twins?.[0]?.children ?? []);
    }
  }
}

const byName = (entries: Iterable<Entry>): Map<string, Entry[]> =>
  grouped(entries, ({ names }) => names);

function grouped<Item>(
  items: Iterable<Item>,
  keysOf: (item: Item) => string[],
): Map<string, Item[]> {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    for (const key of keysOf(item)) {
      if (!groups.get(key)?.push(item)) groups.set(key, [item]);
    }
  }
  return groups;
}

export function sameTarget(left: Imported, right: Imported): boolean {
  const plain = (imported: Imported): string =>
    targetOf(imported).replace(TYPING_MODULES, "typing.");
  return plain(left) === plain(right);
}
