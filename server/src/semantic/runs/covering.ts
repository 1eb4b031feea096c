import { append } from "../../model/collections";
import { firstPart, isPrivate } from "../../model/names";
import type { Evaluator } from "../evaluator";
import { type FoundClass, idOf } from "../hierarchy";
import { classIdOf, upcast } from "../types/members";
import { isNumber } from "../types/operators";
import {
  classObject,
  hasUnknown,
  type Instance,
  instanceOf,
  isInstance,
  membersOf,
  NONE_TYPE,
  type Type,
  UNFILLED,
  UNKNOWN,
} from "../types/type";
import { mapUnion, unionOf, withoutNone } from "../types/unions";

/**
 * One type for values that were seen, and for their like: sibling classes become their base, and
 * containers of one class become one. Unknown when they have too little in common.
 */
export function covering(types: readonly Type[], evaluator: Evaluator): Type {
  const all = membersOf(unionOf(types));
  if (all.some(({ kind }) => kind === "unknown")) return all[0] === UNFILLED ? UNFILLED : UNKNOWN;
  const families = new Map<unknown, Instance[]>();
  const classes: Type[] = [];
  const others: Type[] = [];
  for (const type of all) {
    if (type.kind === "instance") append(families, basesOf(type.of, evaluator).at(-1), type);
    else if (type.kind === "class") classes.push(type.instance);
    else others.push(type);
  }
  const instances = [...families.values()].map((family) => coverFamily(family, evaluator));
  const made = classes.length > 0 ? [covering(classes, evaluator)] : [];
  const makers = made.map((each) => classObject(each.kind === "union" ? UNKNOWN : each));
  return evaluator.join([...instances, ...others, ...makers]);
}

/** How many unrelated things a type stands for. `None` is none; all numbers are one, and so is all text. */
export function kindsIn(type: Type): number {
  const kindOf = (each: Type): string =>
    isNumber(each)
      ? "number"
      : /^builtins\.(str|bytes|bytearray)$/.test(each.key)
        ? "text"
        : /^builtins\.(list|tuple|set|frozenset|range)$|^typing\.(Iterator|Generator)$/.test(
              classIdOf(each),
            )
          ? "items"
          : each.key;
  return new Set(membersOf(withoutNone(type)).map(kindOf)).size;
}

/** The class and the bases that it may give way to, nearest first. */
export function basesOf(found: FoundClass, { hierarchy }: Evaluator): FoundClass[] {
  const homeOf = ({ module }: FoundClass): string => firstPart(module.name.replace(/^_/, ""));
  const isKin = (base: FoundClass): boolean =>
    found.module.isLibrary
      ? homeOf(base) === homeOf(found) && !UNRELATED.test(idOf(base))
      : !base.module.isLibrary;
  const bases = [found];
  for (const each of bases) {
    const next = hierarchy
      .basesOf(each)
      .find((base) => typeof base !== "string" && !bases.includes(base) && isKin(base));
    if (typeof next === "object") bases.push(next);
  }
  return bases.filter((each) => each === found || !each.module.isLibrary || !isPrivate(each.path));
}

/** What extends these has nothing else in common. */
const UNRELATED = /^builtins\.(object|int)$|^(_?io|typing)\./;

function coverFamily(family: readonly Instance[], evaluator: Evaluator): Type {
  const { hierarchy, annotations } = evaluator;
  const [first] = family as [Instance];
  if (family.every(({ of }) => of === first.of)) return coverContainers(family, evaluator);
  const base = basesOf(first.of, evaluator).find(
    (each) => !isPrivate(each.path) && family.every(({ of }) => hierarchy.extends(of, each)),
  );
  return base ? annotations.unspecialized(base) : unionOf(family);
}

/** They are of one class. */
function coverContainers(all: readonly Instance[], evaluator: Evaluator): Type {
  const [first] = all as [Instance];
  const length = first.items?.length ?? 0;
  const partsOf = (pick: (each: Instance) => readonly Type[] | undefined, count: number): Type[] =>
    Array.from({ length: count }, (_, at) =>
      coverOne(
        all.map((each) => pick(each)?.[at] ?? UNKNOWN),
        evaluator,
      ),
    );
  return length > 1 && all.every(({ items }) => items?.length === length)
    ? evaluator.annotations.tuple(partsOf(({ items }) => items, length))
    : instanceOf(
        first.of,
        partsOf(({ args }) => args, first.args.length),
      );
}

/** What holds unrelated things holds whatever it is given, and a lone `None` only keeps a place. */
function coverOne(types: readonly Type[], evaluator: Evaluator): Type {
  const type = covering(types, evaluator);
  const isMarker = membersOf(type).some((each) => isInstance(each, "builtins.object"));
  return kindsIn(type) === 1 && !isMarker ? type : UNKNOWN;
}

/** Fills the unknown parts of an inferred type from the values that were seen. The rest stays. */
export function filledIn(inferred: Type, seen: readonly Type[], evaluator: Evaluator): Type {
  const values = seen.flatMap(membersOf);
  if (values.every((each) => each === NONE_TYPE || each === UNFILLED)) return inferred;
  if (hasUnknown(inferred)) {
    const known = membersOf(inferred).filter(({ kind }) => kind !== "unknown");
    const isMarked = (each: Type): boolean => each.kind === "instance" && each.mark !== undefined;
    const whole = coverOne([...values, ...known.filter((each) => !isMarked(each))], evaluator);
    return hasUnknown(whole) ? inferred : evaluator.join([whole, ...known.filter(isMarked)]);
  }
  return mapUnion(inferred, (member) => {
    if (member.kind === "class") {
      const inner = values.flatMap((each) => (each.kind === "class" ? each.instance : []));
      return mapUnion(filledIn(member.instance, inner, evaluator), classObject);
    }
    if (member.kind !== "instance" || member.args.length === 0 || member.mark) return member;
    const alike = values.flatMap(
      (each) => (each.kind === "instance" && upcast(each, member.of, evaluator)) || [],
    );
    const fill = (parts: "items" | "args"): Type[] =>
      (member[parts] ?? []).map((part, at) =>
        filledIn(
          part,
          alike.flatMap((each) => each[parts]?.[at] ?? []),
          evaluator,
        ),
      );
    return member.items
      ? evaluator.annotations.tuple(fill("items"))
      : instanceOf(member.of, fill("args"));
  });
}
