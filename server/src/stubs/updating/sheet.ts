import { append } from "../../model/collections";
import { absoluteModule, firstPart, joinDotted } from "../../model/names";
import { type Definition, definitionsOf } from "../definitions";
import { boundName, type Imported } from "../imports";
import { withLineEnds } from "../line-ends";
import { splitAt } from "../logical-lines";
import { declaredIn } from "../needs";
import { type Entry, outline, scopeEntries } from "../outline";
import { quotedNames } from "./listing";

/** One module as stub text: a hand-written stub, or what a release of the source gives. */
export class Sheet {
  /** With `\n` line ends. */
  readonly text: string;
  readonly entries: Entry[];
  /** By the name that they bind, with an absolute `from`. Star imports are under `*`. */
  readonly imports = new Map<string, Imported[]>();
  /** What `__all__` lists, if there is one. */
  readonly exported?: string[];
  private readonly scopes = new Map<Entry | undefined, Map<string, Entry[]>>();

  constructor(
    readonly name: string,
    readonly isPackage: boolean,
    text: string,
  ) {
    this.text = withLineEnds(text, "\n");
    this.entries = outline(this.text);
    const all = scopeEntries(this.entries);
    for (const imported of all.flatMap((entry) => entry.imports ?? []))
      append(this.imports, boundName(imported), this.absolute(imported));
    const lists = all.filter(({ text }) => /^\s*__all__\s*(?::.*)?\+?=/m.test(text));
    if (lists.length > 0) this.exported = lists.flatMap(({ text }) => quotedNames(text));
  }

  absolute(imported: Imported): Imported {
    const { from } = imported;
    return from ? { ...imported, from: absoluteModule(from, this) ?? from } : imported;
  }

  /** What the module, or one of its classes, declares by each name. Imports do not count. */
  members(owner?: Entry): Map<string, Entry[]> {
    let found = this.scopes.get(owner);
    if (!found) {
      const isOwn = ({ kind }: Entry): boolean => kind !== "import" && kind !== "docstring";
      found = declaredIn(scopeEntries(owner ? (owner.children ?? []) : this.entries).filter(isOwn));
      this.scopes.set(owner, found);
    }
    return found;
  }

  binds(name: string): boolean {
    return this.members().has(name) || this.imports.has(name);
  }

  /** Whether other modules may import a name that this one imports. */
  reexports(name: string): boolean {
    const isMarked = this.imports.get(name)?.some((each) => each.alias === each.name);
    return isMarked || (this.imports.has(name) && !!this.exported?.includes(name));
  }

  /** Their offsets are from the entry's start. */
  definitions(entry: Entry): Definition[] {
    return definitionsOf(this.text.slice(entry.start, entry.children?.[0]?.start ?? entry.end));
  }
}

/** The modules of one side: the stubs, or a release. */
export type Sheets = (module: string) => Sheet | undefined;

export interface Found {
  sheet: Sheet;
  /** Absent for the module itself. */
  entry?: Entry;
}

const MOST_HOPS = 16;

/** What a dotted name means in a module. Nothing if that lies outside `sheets`, or nowhere. */
export function lookUp(sheets: Sheets, sheet: Sheet, dotted: string, hops = 0): Found | undefined {
  const [name = "", ...rest] = dotted.split(".");
  if (hops > MOST_HOPS) return undefined;
  if (!name) return { sheet };
  const [own] = sheet.members().get(name) ?? [];
  if (own) {
    const entry = rest.reduce<Entry | undefined>(
      (owner, part) => owner && sheet.members(owner).get(part)?.[0],
      own,
    );
    return entry && { sheet, entry };
  }
  const inModule = (module: string | undefined, path: string): Found | undefined => {
    const other = module === undefined ? undefined : sheets(module);
    return other && lookUp(sheets, other, path, hops + 1);
  };
  const [imported] = sheet.imports.get(name) ?? [];
  const inner = rest.join(".");
  if (imported && !imported.from)
    return inModule(imported.alias ? imported.name : firstPart(imported.name), inner);
  if (imported) {
    const isOwnChild = imported.from === sheet.name;
    return (
      (isOwnChild ? undefined : inModule(imported.from, joinDotted(imported.name, inner))) ??
      inModule(`${imported.from}.${imported.name}`, inner)
    );
  }
  for (const star of sheet.imports.get("*") ?? []) {
    const found = inModule(star.from, dotted);
    if (found) return found;
  }
  return inModule(`${sheet.name}.${name}`, inner);
}

const ADDS_NO_MEMBERS = /^(?:\w+\.)?(?:object|ABC|Generic|Protocol|TypedDict)$/;

export interface Ancestry {
  /** The nearest first. */
  classes: Required<Found>[];
  /** Some base lies outside the sheets, and may have any member. */
  isOpen: boolean;
}

const ancestries = new WeakMap<Sheets, WeakMap<Entry, Ancestry>>();

export function ancestryOf(sheets: Sheets, sheet: Sheet, owner: Entry): Ancestry {
  const known = ancestries.get(sheets) ?? new WeakMap<Entry, Ancestry>();
  const ancestry = known.get(owner) ?? findAncestry(sheets, sheet, owner);
  ancestries.set(sheets, known.set(owner, ancestry));
  return ancestry;
}

function findAncestry(sheets: Sheets, sheet: Sheet, owner: Entry): Ancestry {
  const classes = new Map([[owner, sheet]]);
  let isOpen = false;
  for (const [entry, home] of classes) {
    for (const base of basesOf(home.definitions(entry)[0])) {
      const head = /^[\w.]+/.exec(base)?.[0] ?? "";
      if (/^\w+\s*=/.test(base)) continue;
      const found = lookUp(sheets, home, head);
      if (found?.entry?.kind === "class") classes.set(found.entry, found.sheet);
      else isOpen ||= !ADDS_NO_MEMBERS.test(head);
    }
  }
  const ancestors = [...classes].slice(1).map(([entry, home]) => ({ sheet: home, entry }));
  return { classes: ancestors, isOpen };
}

export function inherited({ classes }: Ancestry, name: string): Required<Found> | undefined {
  for (const { sheet, entry: owner } of classes) {
    const [entry] = sheet.members(owner).get(name) ?? [];
    if (entry) return { sheet, entry };
  }
  return undefined;
}

/** The text of each base and keyword. */
export function basesOf(definition: Definition | undefined): string[] {
  if (!definition) return [];
  const { header, list, source } = definition;
  const inner = header.code.filter(({ start, end }) => start > list.start && end < list.end);
  return splitAt(inner, ",", 1).map((part) => source.slice(part[0]?.start, part.at(-1)?.end));
}
