/** Whether a method can stand in for the one that it overrides, as far as their parameters tell. */
import { joinDotted } from "../../model/names";
import {
  accessorOf,
  type Definition,
  hasDecorator,
  isPositional,
  isVariadic,
} from "../definitions";
import type { Entry } from "../outline";
import type { Library } from "./library";
import { ancestryOf, type Found, inherited, type Sheet, type Sheets } from "./sheet";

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

/** A member of a class, and the one that it overrides. */
export interface Override {
  /** The module and the path of the member. */
  id: string;
  path: string;
  member: Required<Found>;
  base: Required<Found>;
}

export function overridesIn(sheets: Sheets, sheet: Sheet, owner?: Entry, path = ""): Override[] {
  const ancestry = owner && ancestryOf(sheets, sheet, owner);
  return [...sheet.members(owner)].flatMap(([name, entries]) =>
    entries.flatMap((entry) => {
      const inner = joinDotted(path, name);
      if (entry.kind === "class") return overridesIn(sheets, sheet, entry, inner);
      const base = ancestry && inherited(ancestry, name);
      return base
        ? { id: `${sheet.name}:${inner}`, path: inner, member: { sheet, entry }, base }
        : [];
    }),
  );
}

export const isSound = ({ member, base }: Override): boolean =>
  fitsBase(member.sheet.definitions(member.entry), base.sheet.definitions(base.entry));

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
