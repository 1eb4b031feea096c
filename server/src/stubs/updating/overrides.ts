/** Whether a method can stand in for the one that it overrides, as far as their parameters tell. */
import { joinDotted } from "../../model/names";
import { isPositional, isVariadic } from "../../model/parameters";
import { accessorOf, type Definition, hasDecorator } from "../definitions";
import type { Entry } from "../outline";
import type { Library } from "./library";
import {
  ancestryOf,
  basesOf,
  type Found,
  inherited,
  lookUp,
  type Sheet,
  type Sheets,
} from "./sheet";

/** Type checkers let these differ. */
const UNCHECKED = /^__(?:init|new|init_subclass|post_init)__$|^_[^_]|^__.*[^_]$/;

export function fitsBase(mine: readonly Definition[], base: readonly Definition[]): boolean {
  const [own, other] = [mine[0], base[0]];
  if (!own || !other || UNCHECKED.test(own.name)) return true;
  const isValue = (each: Definition): boolean =>
    each.kind !== "function" || accessorOf(each) !== "";
  if (isValue(own) || isValue(other)) {
    const isWritable = (group: readonly Definition[]): boolean =>
      group.some((each) => each.kind === "variable" || accessorOf(each) === "setter");
    return isValue(own) === isValue(other) && (isWritable(mine) || !isWritable(base));
  }
  return base.every((wanted) => mine.some((each) => takesCallsOf(each, wanted)));
}

function takesCallsOf(own: Definition, other: Definition): boolean {
  const [mine, theirs] = [own, other].map((each) =>
    each.parameters.filter(
      (parameter, at) => at > 0 || isVariadic(parameter) || hasDecorator(each, "staticmethod"),
    ),
  ) as [Definition["parameters"], Definition["parameters"]];
  const has = (kind: string): boolean => mine.some((each) => each.kind === kind);
  // Checkers read an untyped `*args, **kwargs` as "any further parameters".
  const isGradual =
    theirs.filter((each) => isVariadic(each) && /^(?:Any|Incomplete|)$/.test(each.annotation ?? ""))
      .length === 2;
  const taken = new Set<unknown>();
  const isCovered = theirs.every((parameter, at) => {
    const { kind, name } = parameter;
    if (isVariadic(parameter)) return isGradual || has(kind);
    const twin = isPositional(parameter) ? mine[at] : mine.find((each) => each.name === name);
    if (!twin || (isPositional(parameter) && !isPositional(twin)))
      return has(isPositional(parameter) ? "args" : "kwargs");
    taken.add(twin);
    const isNameFree =
      kind === "positional-only" || name.startsWith("_") || own.name.startsWith("__");
    return (
      (isNameFree || (twin.name === name && twin.kind !== "positional-only")) &&
      (!parameter.default || !!twin.default)
    );
  });
  const needsMore = mine.some((each) => !taken.has(each) && !isVariadic(each) && !each.default);
  return isCovered && (isGradual || !needsMore) && own.isAsync === other.isAsync;
}

/** A member that does not fit the one that it overrides, or a class whose bases disagree about one. */
export interface Misfit {
  /** The module and the path. */
  id: string;
  path: string;
  entry: Entry;
  /** The module of the member that is not fitted. */
  against: string;
}

export const isSilenced = (code: string): boolean => /#\s*type:\s*ignore/.test(code);

export function misfitsIn(sheets: Sheets, sheet: Sheet, owner?: Entry, path = ""): Misfit[] {
  const ancestry = owner && ancestryOf(sheets, sheet, owner);
  return [...sheet.members(owner)].flatMap(([name, entries]) =>
    entries.flatMap((entry) => {
      const inner = joinDotted(path, name);
      const isClass = entry.kind === "class";
      const base = ancestry && inherited(ancestry, name);
      const unfitted = isClass
        ? clashAbove(sheets, { sheet, entry })
        : base && !fits({ sheet, entry }, base) && base;
      const id = `${sheet.name}:${inner}`;
      return [
        ...(unfitted ? [{ id, path: inner, entry, against: unfitted.sheet.name }] : []),
        ...(isClass ? misfitsIn(sheets, sheet, entry, inner) : []),
      ];
    }),
  );
}

type Member = Required<Found>;

const fits = (member: Member, base: Member): boolean =>
  fitsBase(member.sheet.definitions(member.entry), base.sheet.definitions(base.entry));

/** mypy repeats an ancestor's clash for every class that has several bases. */
function clashAbove(sheets: Sheets, own: Member): Member | undefined {
  if (basesOf(own.sheet.definitions(own.entry)[0]).length < 2) return undefined;
  const { classes } = ancestryOf(sheets, own.sheet, own.entry);
  return [own, ...classes].map((each) => clashAmongBases(sheets, each)).find(Boolean);
}

/** A member of a later base that an earlier base's does not fit. */
function clashAmongBases(sheets: Sheets, { sheet, entry }: Member): Member | undefined {
  const lines = basesOf(sheet.definitions(entry)[0]).flatMap((base) => {
    const { sheet: home = sheet, entry: found } =
      lookUp(sheets, sheet, /^[\w.]+/.exec(base)?.[0] ?? "") ?? {};
    if (found?.kind !== "class") return [];
    return [[{ sheet: home, entry: found }, ...ancestryOf(sheets, home, found).classes]];
  });
  for (const [at, line] of [...lines.entries()].slice(1)) {
    const earlier = lines.slice(0, at).flat();
    const isShared = (each: Member): boolean => line.some(({ entry }) => entry === each.entry);
    const first = { classes: earlier.filter((each) => !isShared(each)), isOpen: false };
    const own = line.filter((each) => !earlier.some(({ entry }) => entry === each.entry));
    for (const name of own.flatMap((each) => [...each.sheet.members(each.entry).keys()])) {
      const [winner, loser] = [first, { ...first, classes: own }].map((each) =>
        inherited(each, name),
      );
      if (winner && loser && !sheet.members(entry).has(name) && !fits(winner, loser)) return loser;
    }
  }
  return undefined;
}

/** The members of one name that the stubs' subclasses of a class have, of their own or from another base. */
export function heirsOf(library: Library, owner: Entry, name: string): Required<Found>[] {
  return library.stubs().flatMap((sheet) =>
    [...sheet.members().values()].flat().flatMap((heir) => {
      const { classes = [] } = heir.kind === "class" ? ancestryOf(library.stub, sheet, heir) : {};
      const place = classes.findIndex(({ entry }) => entry === owner);
      if (place < 0) return [];
      const own = ancestryOf(library.stub, classes[place]?.sheet ?? sheet, owner).classes;
      const others = classes.filter(
        ({ entry }) => entry !== owner && !own.some((each) => each.entry === entry),
      );
      return inherited({ classes: [{ sheet, entry: heir }, ...others], isOpen: false }, name) ?? [];
    }),
  );
}
