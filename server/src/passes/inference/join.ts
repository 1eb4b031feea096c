import {
  builtin,
  type Expression,
  headId,
  INCOMPLETE,
  isConstant,
  NONE,
  subscript,
  union,
  unionMembers,
} from "../../model/expression";
import { classId, type Inferred, isNone, isPartial } from "./types";

/** The types of `[]`, `set()` and `{}`. Only their identity tells them from containers of unknown items. */
export const EMPTY_LIST = subscript(builtin("list"), INCOMPLETE);
export const EMPTY_SET = subscript(builtin("set"), INCOMPLETE);
export const EMPTY_DICT = subscript(builtin("dict"), INCOMPLETE, INCOMPLETE);

/** A wider union than this describes the code's accidents, not its intent. */
const WIDEST_UNION = 4;

/** Each member is compared with each other, and so many would not come down to a few. */
const MOST_COMPARED = 100;

/** The union of some types, with `Incomplete` and `None` last. Unknown if any is. */
export function joinTypes(types: Inferred[]): Inferred {
  if (types.includes(undefined)) return undefined;
  const first = types[0];
  if (first && first.kind !== "union" && types.every((type) => type === first)) return first;
  const joined = union(...(withoutEmptied(types) as Expression[]));
  if (joined.kind !== "union") return joined;
  if (joined.members.length > MOST_COMPARED) return undefined;
  const all = withContainersMerged(joined.members);
  const others = all.filter((type) => !isNone(type) && !all.some((other) => takesIn(other, type)));
  if (others.length > WIDEST_UNION) return undefined;
  const isUnknown = (type: Expression): boolean => type.kind === "name" && isPartial(type);
  others.sort((left, right) => Number(isUnknown(left)) - Number(isUnknown(right)));
  return union(...others, ...(all.some(isNone) ? [NONE] : []));
}

/** An empty list fits any other list, and adds nothing to it. */
export function withoutEmptied(types: Inferred[]): Inferred[] {
  const isEmpty = (type: Inferred): boolean =>
    type === EMPTY_LIST || type === EMPTY_SET || type === EMPTY_DICT;
  const hasEmpty = (type: Inferred): boolean =>
    type !== undefined && unionMembers(type).some(isEmpty);
  if (!types.some(hasEmpty)) return types;
  const members = types.flatMap((type): Inferred[] => (type ? unionMembers(type) : [type]));
  const filled = new Set(members.filter((type) => !isEmpty(type)).map(headId));
  return members.filter((type) => !isEmpty(type) || !filled.has(headId(type)));
}

/** A class takes in its literals and `list` a `list[Incomplete]`. To a type checker `float` takes an `int`. */
function takesIn(wider: Expression, type: Expression): boolean {
  if (wider.kind !== "name") return false;
  if (headId(type) === "typing.Literal") return headId(wider) === classId(type);
  if (type.kind === "subscript") return headId(wider) === headId(type) && isPartial(type);
  return headId(type) === "builtins.int" && headId(wider) === "builtins.float";
}

type Subscript = Expression & { kind: "subscript" };

/**
 * Tuples of one length become one, as people write it: `tuple[str, str | None]`. So do containers of
 * one class where some hold what is not known: `list[str | Incomplete]`.
 */
function withContainersMerged(types: Expression[]): Expression[] {
  const generics = types.filter((type) => type.kind === "subscript");
  if (generics.length < 2) return types;
  return types.flatMap((type) => {
    if (type.kind !== "subscript") return [type];
    const alike = generics.filter((other) => shapeOf(other) === shapeOf(type));
    const isRecord = headId(type) === "builtins.tuple" && !isConstant(type.args[1], "...");
    if (alike.length < 2 || !shapeOf(type) || !(isRecord || alike.some(isPartial))) return [type];
    if (alike[0] !== type) return [];
    const items = type.args.map((_, index) => joinTypes(alike.map(({ args }) => args[index])));
    return [subscript(type.base, ...items.map((item) => item ?? INCOMPLETE))];
  });
}

/** The same for containers whose items can be joined place by place; empty for any other generic. */
function shapeOf(type: Subscript): string {
  const isPlain = type.args.every(
    ({ kind }) => kind !== "starred" && kind !== "tuple" && kind !== "list",
  );
  return isPlain ? `${headId(type)} ${type.args.map((item) => isConstant(item, "..."))}` : "";
}
