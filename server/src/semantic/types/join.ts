import { append } from "../../model/collections";
import { isPrivate } from "../../model/names";
import { type Hierarchy, idOf } from "../hierarchy";
import {
  hasUnknown,
  type Instance,
  instanceOf,
  isInstance,
  LARGEST_TYPE,
  membersOf,
  partsOf,
  somePart,
  type Type,
  UNFILLED,
  UNKNOWN,
} from "./type";
import { mapType, tupleOf, unionOf, widened } from "./unions";

/** A wider union than this describes the code's accidents, not its intent. */
const WIDEST_UNION = 4;

/** Each member is compared with each other, and so many would not come down to a few. */
const MOST_COMPARED = 60;

/** The type of a value that may be any of these, as a person would write it. */
export function joinTypes(types: readonly Type[], hierarchy: Hierarchy): Type {
  const whole = unionOf(types);
  if (whole.kind !== "union") return whole;
  const written = types.find(
    (type) => type.kind === "union" && type.members.length === whole.members.length && type.alias,
  );
  if (written) return written;
  const plain = membersOf(widened(whole));
  if (plain.length > MOST_COMPARED) return UNKNOWN;
  const merged = withContainersMerged(plain, hierarchy);
  let kept = merged.filter((type) => !merged.some((other) => takesIn(other, type, hierarchy)));
  const kinds = kept.filter(counts);
  const base = kinds.length > WIDEST_UNION && commonBase(kinds, hierarchy);
  if (base) kept = [base, ...kept.filter((type) => !counts(type))];
  else if (kinds.length > WIDEST_UNION) return UNKNOWN;
  return unionOf(
    kept.sort((left, right) => rankOf(left) - rankOf(right) || (left.key < right.key ? -1 : 1)),
  );
}

/** Cuts a type down to the largest size, from its deepest parts up. */
export function bounded(type: Type): Type {
  let cut = type;
  for (let depth = 3; cut.size > LARGEST_TYPE; depth--) cut = cutBelow(cut, depth);
  return cut;
}

function cutBelow(type: Type, depth: number): Type {
  if (depth < 0) return UNKNOWN;
  if (type.kind === "union") return unionOf(type.members.map((each) => cutBelow(each, depth)));
  return mapType(type, (part) => (part === type ? undefined : cutBelow(part, depth - 1)));
}

/** The nearest public class of the project that all of them extend. */
export function commonBase(types: readonly Type[], hierarchy: Hierarchy): Type | undefined {
  const [first] = types;
  if (first?.kind !== "instance") return undefined;
  const base = [first.of, ...hierarchy.ancestors(first.of)].find(
    (each) =>
      typeof each !== "string" &&
      !each.module.isLibrary &&
      !isPrivate(each.path) &&
      types.every((type) => type.kind === "instance" && hierarchy.extends(type.of, each)),
  );
  return typeof base === "object" ? instanceOf(base) : undefined;
}

const counts = (type: Type): boolean =>
  type.kind !== "none" && type.kind !== "unknown" && !(type.kind === "instance" && type.literal);

const FIRST = ["str", "bytes", "int", "float"].map((name) => `builtins.${name}`);

function rankOf(type: Type): number {
  if (type.kind === "none") return 7;
  if (type.kind === "unknown") return 6;
  if (type.key === "builtins.bool") return -2;
  if (type.key === "builtins.int") return -1;
  return FIRST.includes(type.key) ? FIRST.indexOf(type.key) : 5;
}

/** A class takes in its literals and its subclasses. To a type checker `float` takes an `int`. */
function takesIn(wider: Type, type: Type, hierarchy: Hierarchy): boolean {
  if (wider === type) return false;
  if (wider.kind === "class" && type.kind === "class")
    return takesIn(wider.instance, type.instance, hierarchy);
  if (wider.kind === "unknown" && type.kind === "unknown")
    return (
      wider === UNKNOWN ||
      (!type.parameter && !wider.parameter && wider.key < type.key && type !== UNKNOWN)
    );
  if (wider.kind !== "instance" || type.kind !== "instance" || wider.mark || wider.items)
    return false;
  if (wider.args.length > 0)
    return wider.of === type.of && wider.args.every((arg, at) => arg.key === type.args[at]?.key);
  if (isInstance(wider, "builtins.float") && isInstance(type, "builtins.int")) return true;
  return idOf(type.of) !== "builtins.bool" || type.of === wider.of
    ? hierarchy.extends(type.of, wider.of)
    : false;
}

/**
 * Tuples of one length become one, as people write it: `tuple[str, str | None]`. So do containers of
 * one class where some hold what is not known: `list[str | Incomplete]`.
 */
function withContainersMerged(types: readonly Type[], hierarchy: Hierarchy): Type[] {
  const groups = new Map<string, Instance[]>();
  const others: Type[] = [];
  const hasVariadic = types.some((type) => isInstance(type, "builtins.tuple") && !type.items);
  const hasEmpty = types.some((type) => type.kind === "instance" && type.items?.length === 0);
  for (const type of types) {
    if (type.kind !== "instance" || type.mark || type.args.length === 0) others.push(type);
    else append(groups, `${idOf(type.of)} ${hasVariadic || hasEmpty || type.items?.length}`, type);
  }
  const joinedAt = (parts: (readonly Type[])[]): Type[] =>
    (parts[0] ?? []).map((_, at) =>
      joinTypes(
        parts.map((each) => each[at] ?? UNKNOWN),
        hierarchy,
      ),
    );
  for (const group of groups.values()) {
    const [first] = group as [Instance];
    const isTuple = idOf(first.of) === "builtins.tuple";
    const filled = group.filter((type) => !type.args.every((arg) => arg === UNFILLED));
    if (group.length === 1) others.push(first);
    else if (isTuple && !hasVariadic && !hasEmpty)
      others.push(tupleOf(first.of, joinedAt(group.map(partsOf))));
    else if (isTuple && !hasVariadic && filled.some(({ args }) => args[0]?.kind === "union"))
      others.push(...group);
    else if (isTuple || filled.length < 2 || filled.some((type) => somePart(type, hasUnknown)))
      others.push(instanceOf(first.of, joinedAt(group.map(({ args }) => args))));
    else others.push(...filled);
  }
  return others;
}
