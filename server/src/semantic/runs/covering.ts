import { append } from "../../model/collections";
import { isPrivate } from "../../model/names";
import type { Evaluator } from "../evaluator";
import { type FoundClass, idOf } from "../hierarchy";
import { upcast } from "../types/members";
import {
  classObject,
  hasUnknown,
  type Instance,
  instanceOf,
  membersOf,
  NEVER,
  NONE_TYPE,
  type Type,
  UNFILLED,
  UNKNOWN,
} from "../types/type";
import { mapUnion, unionOf, withoutNone } from "../types/unions";

/** Items of more kinds than this are whatever the caller likes. */
const MOST_KINDS_OF_ITEM = 2;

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
  const inner = covering1(classes, evaluator);
  return evaluator.join([...instances, ...others, mapUnion(inner, classObject)]);
}

function covering1(classes: readonly Type[], evaluator: Evaluator): Type {
  if (classes.length === 0) return NEVER;
  const type = covering(classes, evaluator);
  return type.kind === "union" ? UNKNOWN : type;
}

/** The class and the bases that it may give way to, nearest first. */
function basesOf(found: FoundClass, { hierarchy }: Evaluator): FoundClass[] {
  const top = (each: FoundClass): string =>
    each.module.name.replace(/^_/, "").split(".")[0] as string;
  const bases = [found];
  for (let each = found; ; ) {
    const next = hierarchy
      .basesOf(each)
      .find(
        (base): base is FoundClass =>
          typeof base !== "string" &&
          !bases.includes(base) &&
          (found.module.isLibrary
            ? top(base) === top(found) && !UNRELATED.test(idOf(base)) && top(base) !== "typing"
            : !base.module.isLibrary),
      );
    if (!next) return bases;
    bases.push(next);
    each = next;
  }
}

/** What extends these has nothing else in common. */
const UNRELATED = /^builtins\.(object|int)$|^_?io\./;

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
  const coverItems = (items: readonly Type[]): Type => {
    const type = covering(items, evaluator);
    const isMixed = membersOf(withoutNone(type)).length > MOST_KINDS_OF_ITEM;
    return isMixed || type === NONE_TYPE || type.key.includes("builtins.object") ? UNKNOWN : type;
  };
  const { items } = first;
  if (items?.length && items.length > 1 && all.every((each) => each.items?.length === items.length))
    return evaluator.annotations.tuple(
      items.map((_, at) => coverItems(all.map((each) => each.items?.[at] ?? UNKNOWN))),
    );
  return instanceOf(
    first.of,
    first.args.map((_, at) => coverItems(all.map(({ args }) => args[at] ?? UNKNOWN))),
  );
}

/** Fills the unknown parts of an inferred type from the values that were seen. The rest stays. */
export function filledIn(inferred: Type, seen: readonly Type[], evaluator: Evaluator): Type {
  const values = seen.flatMap(membersOf);
  if (values.length === 0) return inferred;
  if (inferred.kind === "unknown" || (inferred.kind === "union" && hasUnknown(inferred))) {
    const known = membersOf(inferred).filter(({ kind }) => kind !== "unknown");
    const rest = values.filter((each) => each !== NONE_TYPE && each !== UNFILLED);
    if (rest.length === 0) return inferred;
    const whole = covering(
      [...values, ...known.filter((each) => !("mark" in each && each.mark))],
      evaluator,
    );
    const isPlain = membersOf(withoutNone(whole)).length <= MOST_KINDS_OF_ITEM;
    if (hasUnknown(whole) || !isPlain || whole.key.includes("builtins.object")) return inferred;
    return evaluator.join([whole, ...known.filter((each) => "mark" in each && each.mark)]);
  }
  return mapUnion(inferred, (member) => {
    if (member.kind === "class") {
      const inner = values.flatMap((each) => (each.kind === "class" ? each.instance : []));
      return mapUnion(filledIn(member.instance, inner, evaluator), classObject);
    }
    if (member.kind !== "instance" || member.args.length === 0 || member.mark) return member;
    const alike = values.flatMap((each) =>
      each.kind === "instance" ? (upcast(each, member.of, evaluator) ?? []) : [],
    );
    if (member.items) {
      const items = member.items.map((item, at) =>
        filledIn(
          item,
          alike.flatMap((each) => each.items?.[at] ?? []),
          evaluator,
        ),
      );
      return evaluator.annotations.tuple(items);
    }
    const args = member.args.map((arg, at) =>
      filledIn(
        arg,
        alike.flatMap((each) => each.args[at] ?? []),
        evaluator,
      ),
    );
    return instanceOf(member.of, args);
  });
}
