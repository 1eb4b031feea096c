import { isBuiltin, joinDotted } from "../../model/names";
import { type Replacement, splice } from "../edits";
import { usedNames } from "../needs";
import { allEntries, type Entry, isConditional, scopeEntries } from "../outline";
import type { MergeContext, Sides } from "../three-way/context";
import { mergeDeclaration } from "../three-way/declaration";
import { namesTheSame } from "../three-way/defaults";
import { Adoption } from "./adoption";
import { arrival, type Destination } from "./arrivals";
import type { Library, Release } from "./library";
import { heirsOf } from "./overrides";
import { insertion, removals } from "./placing";
import { ancestryOf, type Found, inherited, type Sheet } from "./sheet";

/** Something that only a person can settle. */
export interface Question {
  /** The dotted path of the declaration; empty for the module. */
  path: string;
  message: string;
}

/** What the other stubs ask of one. */
export interface Constraints {
  /** Names that other stubs need of this one. */
  demanded: ReadonlySet<string>;
  /** Paths that must stay although the source has lost them, since types still name them. */
  held: ReadonlySet<string>;
}

/** The module or a class, on each side that has it. */
export interface Scope extends Partial<Sides<Entry>> {
  path: string;
}

/** Gathers the edits that carry one module of the source into its hand-written stub. */
export class ModuleMerge {
  readonly adoption: Adoption;
  readonly questions: Question[] = [];
  /** The paths that come, go and change. */
  readonly added = new Set<string>();
  readonly removed = new Set<string>();
  readonly changed = new Set<string>();
  readonly since: Release | undefined;
  private readonly revisions: Replacement[] = [];
  private readonly gone = new Set<Entry>();
  private readonly arriving: { scope: Scope; name: string; entries: Entry[] }[] = [];

  /** `retype` decides on a type that the source states and the stub has otherwise. */
  constructor(
    readonly stub: Sheet,
    readonly source: Release,
    readonly library: Library,
    private readonly retype?: (mine: string, theirs: string) => string,
  ) {
    this.adoption = new Adoption(stub, source, library);
    this.since = library.since?.(source.name);
  }

  /** The scope of a class that the stub and the source both declare. */
  scopeOf(outer: Scope, mine: Entry): Scope | undefined {
    const [name = ""] = mine.names;
    const [theirs, other] = this.source.members(outer.theirs).get(name) ?? [];
    if (!mine.children || theirs?.kind !== "class" || other) return undefined;
    const base = this.before(outer, name)?.find(({ kind }) => kind === "class");
    return { path: joinDotted(outer.path, name), mine, theirs, base };
  }

  /** What the earlier release declared by a name. Nothing if its scope is not known. */
  before(scope: Scope, name: string): Entry[] | undefined {
    if (!this.since || (scope.mine && !scope.base)) return undefined;
    return this.since.members(scope.base).get(name) ?? [];
  }

  /** Gives the new text of the declaration, if it changes. */
  change(scope: Scope, entry: Entry): string | undefined {
    const { stub, source, since } = this;
    const [name = ""] = entry.names;
    const path = joinDotted(scope.path, name);
    const mine = stub.members(scope.mine).get(name) ?? [];
    const pick = (all: readonly Entry[] = []): Entry | undefined =>
      all.length === 1 ? all[0] : all.length === mine.length ? all[mine.indexOf(entry)] : undefined;
    const base = pick(this.before(scope, name));
    const home = source.members(scope.theirs).has(name) ? scope : base && this.movedUp(scope, name);
    const theirs = home && pick(source.members(home.theirs).get(name));
    // The arms of a branch differ on purpose, so only a change in the source tells anything.
    if (!theirs || (!base && mine.length > 1) || entry.names.length > 1) return undefined;
    if (!base && source.hasAlternatives(path)) return undefined;
    const before = base && since?.asWritten(base, path);
    const sides = {
      mine: stub.definitions(entry),
      theirs: source.asWritten(theirs, joinDotted(home.path, name), before?.[0]?.parameters),
      base: before,
    };
    const edits = mergeDeclaration(sides, this.contextOf(scope, path));
    if (edits.length === 0) return undefined;
    this.changed.add(path);
    for (const { start, end, newText } of edits)
      this.revisions.push({ start: entry.start + start, end: entry.start + end, newText });
    return splice(sides.mine[0]?.source ?? "", edits);
  }

  /** The base class, in this module, from which the source now inherits a member. */
  private movedUp({ theirs }: Scope, name: string): Scope | undefined {
    const { library, source } = this;
    const { classes = [] } = theirs ? ancestryOf(library.source, source, theirs) : {};
    const base = classes.find(({ sheet, entry }) => sheet.members(entry).has(name));
    return base?.sheet === source
      ? { path: base.entry.names[0] ?? "", theirs: base.entry }
      : undefined;
  }

  /** The member that a class inherits in the stubs, if the source has moved it from the base to the class. */
  movedDown({ mine, theirs, base }: Scope, name: string): Required<Found> | undefined {
    const { library, stub, source, since } = this;
    if (!mine || !theirs || inherited(ancestryOf(library.source, source, theirs), name))
      return undefined;
    const former = inherited(ancestryOf(library.stub, stub, mine), name);
    const hasLeft =
      since && base && library.since
        ? inherited(ancestryOf(library.since, since, base), name)
        : former && this.gone.has(former.entry);
    return hasLeft ? former : undefined;
  }

  remove(scope: Scope, name: string): void {
    this.removed.add(joinDotted(scope.path, name));
    for (const entry of this.stub.members(scope.mine).get(name) ?? []) this.gone.add(entry);
  }

  /** Gives what arrives: the name's declarations, inside the branches that hold them. */
  add(scope: Scope, name: string): Entry[] {
    const path = joinDotted(scope.path, name);
    if (this.added.has(path)) return [];
    const isValue = this.source
      .members(scope.theirs)
      .get(name)
      ?.some(({ kind }) => kind === "variable");
    // Subclasses have given it their own types, which no one type of ours would fit.
    if (scope.mine && isValue && heirsOf(this.library, scope.mine, name).length > 0) return [];
    if (scope.mine && this.wouldHide(scope.mine, name)) {
      const message = `the source has \`${name}\`, which would hide the \`${name}\` that the types here mean. Add it.`;
      this.questions.push({ path: scope.path, message });
      return [];
    }
    this.added.add(path);
    const block = scope.theirs ? (scope.theirs.children ?? []) : this.source.entries;
    const former = this.movedDown(scope, name);
    const destination = { ...this.destinationOf(scope), formerly: () => (former ? [former] : []) };
    const entries = onlyOf(block, name).map((entry) => arrival(entry, destination));
    const hasUnknownBase = (each: Entry): boolean =>
      /^\s*class .*\bIncomplete[,)]/m.test(each.text);
    if (entries.some(hasUnknownBase))
      this.questions.push({
        path,
        message: "these stubs do not reach one of its bases, so that is `Incomplete`. Name it.",
      });
    if (entries.length > 0) this.arriving.push({ scope, name, entries });
    return entries;
  }

  private wouldHide({ children = [] }: Entry, name: string): boolean {
    const isOuter = isBuiltin(name) || this.stub.binds(name);
    return isOuter && usedNames(allEntries(children)).has(name);
  }

  /** With `isEachAlone`, an arrival's edit is the same whatever else arrives, so that fixes can share it. */
  edits(isEachAlone = false): Replacement[] {
    const { stub, source, library } = this;
    for (const name of this.adoption.wanted) this.add({ path: "" }, name);
    const groups = new Map<unknown, { scope: Scope; after?: Entry; entries: Entry[] }>();
    const rank = ({ entries }: { entries: Entry[] }): number =>
      scopeEntries(entries)[0]?.start ?? 0;
    for (const { scope, name, entries } of this.arriving.toSorted((a, b) => rank(a) - rank(b))) {
      const after = this.anchorOf(scope, [...source.members(scope.theirs).keys()], name);
      const key = isEachAlone ? entries : (after ?? scope.path);
      if (!groups.get(key)?.entries.push(...entries))
        groups.set(key, { scope, after, entries: [...entries] });
    }
    const insertions = [...groups.values()].flatMap(({ scope, after, entries }) => {
      const block = this.stayingIn(scope);
      const next = block[after ? block.indexOf(after) + 1 : 0];
      const leader = isEachAlone ? this.missingBefore(scope, entries) : undefined;
      return insertion(
        stub.text,
        { owner: scope.mine, after, next, leader },
        entries,
        library.style.step,
      );
    });
    const refilled = new Set([...groups.values()].flatMap(({ scope }) => scope.mine ?? []));
    // What follows the last member of a class goes in before what follows the class.
    const depth = ({ newText }: Replacement): number =>
      /[ \t]*(?=\S)/.exec(newText)?.[0].length ?? 0;
    return [
      ...this.revisions,
      ...insertions.sort((left, right) => depth(right) - depth(left)),
      ...removals(stub.text, stub.entries, this.gone, refilled),
    ];
  }

  /** What comes just before an arrival in the source, if the stub lacks that too. */
  private missingBefore({ mine, theirs }: Scope, [first]: readonly Entry[]): Entry | undefined {
    const block = theirs ? (theirs.children ?? []) : this.source.entries;
    const leader = block[block.findIndex(({ start }) => start === first?.start) - 1];
    const [name = "_"] = leader?.kind === "function" ? leader.names : [];
    return name.startsWith("_") || this.stub.members(mine).has(name) ? undefined : leader;
  }

  private stayingIn({ mine }: Scope): Entry[] {
    const isGone = (entry: Entry): boolean =>
      scopeEntries([entry]).some((each) => this.gone.has(each)) &&
      scopeEntries([entry]).every((each) => this.gone.has(each));
    return (mine ? (mine.children ?? []) : this.stub.entries).filter((entry) => !isGone(entry));
  }

  /** The statement that holds the nearest name before this one in the source, or else the opening. */
  private anchorOf(scope: Scope, order: readonly string[], name: string): Entry | undefined {
    const block = this.stayingIn(scope);
    const holders = new Map(
      block.flatMap((entry) =>
        scopeEntries([entry]).flatMap((each) =>
          each.imports ? [] : each.names.map((own) => [own, entry] as const),
        ),
      ),
    );
    const isOpening = (entry: Entry): boolean =>
      scopeEntries([entry]).every(
        ({ kind, text }) => /^(?:import|comment|docstring)$/.test(kind) || /^__all__/.test(text),
      );
    const length = block.findIndex((entry) => !isOpening(entry));
    const earlier = order.slice(0, order.indexOf(name)).findLast((each) => holders.has(each));
    const holder = holders.get(earlier ?? "");
    const opening = block[(length < 0 ? block.length : length) - 1];
    return holder && !isOpening(holder) ? holder : opening;
  }

  private destinationOf(scope: Scope): Destination {
    const { stub, source, library, adoption } = this;
    const { mine } = scope;
    if (!mine) return { stub, source, library, adoption };
    return {
      ...{ stub, source, library, adoption },
      ancestry: ancestryOf(library.stub, stub, mine),
      isLocal: (name) => this.isLocal(scope, name),
      isOverridden: (name) => heirsOf(library, mine, name).length > 0,
    };
  }

  private isLocal({ mine, theirs }: Scope, name: string): boolean {
    if (!mine) return false;
    const isType = (sheet: Sheet, owner?: Entry): boolean =>
      sheet
        .members(owner)
        .get(name)
        ?.some(({ kind }) => kind !== "function") ?? false;
    const isParameter = new RegExp(`class \\w+\\[[^\\]]*\\b${name}\\b`).test(mine.text);
    return (
      isParameter ||
      (isType(this.stub, mine) && isType(this.source, theirs) && !this.source.binds(name))
    );
  }

  private contextOf(scope: Scope, path: string): MergeContext {
    const { adoption, library, source } = this;
    const ask = (message: string): void => void this.questions.push({ path, message });
    const adopt = (code: string): boolean =>
      adoption.adopt(code, (name) => this.isLocal(scope, name));
    return {
      style: library.style,
      isInClass: scope.mine !== undefined,
      adopt,
      optional(annotation) {
        if (library.style.hasLegacyUnions && adoption.require("typing", "Optional"))
          return `Optional[${annotation}]`;
        return annotation.replace(
          /^(["'])(.*)\1$|$/s,
          (_, quote = "", inner = "") => `${quote}${inner} | None${quote}`,
        );
      },
      retype: ({ mine, theirs, base }, part) => {
        if (!mine || !theirs || namesTheSame(mine, theirs) || !source.states(path, part))
          return mine;
        const isNews = !namesTheSame(base ?? "", theirs) && this.since?.states(path, part);
        if (isNews)
          ask(
            `${part === "return" ? "its result" : part === "type" ? "it" : `\`${part}\``} is now \`${theirs}\` in the source, and \`${mine}\` here.`,
          );
        const chosen = this.retype?.(mine, theirs) ?? mine;
        return chosen === mine || adopt(chosen) ? chosen : mine;
      },
      differs() {},
      ask,
    };
  }
}

function onlyOf(block: readonly Entry[], name: string): Entry[] {
  return block.flatMap((entry) => {
    if (!isConditional(entry)) return entry.names.includes(name) && !entry.imports ? entry : [];
    const arms = (entry.children ?? []).map((arm) => ({
      ...arm,
      children: onlyOf(arm.children ?? [], name),
    }));
    const last = arms.findLastIndex(({ children }) => children.length > 0);
    return last < 0 ? [] : { ...entry, children: arms.slice(0, last + 1) };
  });
}
