import {
  builtin,
  ELLIPSIS,
  type Expression,
  INCOMPLETE,
  NONE,
  named,
  subscript,
  union,
  unionMembers,
} from "../../model/expression";
import { isIdentifier } from "../../model/names";
import { valueFrom } from "../../signatures/meaning";
import { parseType } from "../../signatures/parse";
import type { RuntimeContext } from "./context";
import { type ClassNumber, classAt, classId, inheritedMembers, type ValueFacts } from "./facts";

/** The type of a value that the probe saw. */
export function typeOfValue(value: ValueFacts, context: RuntimeContext): Expression | undefined {
  if (value.repr === "None") return NONE;
  if (value.class !== undefined) {
    const cls = context.catalog.homes.nameOf(value.class);
    return cls ? subscript(builtin("type"), cls) : builtin("type");
  }
  const type = nearestName(value.type, context);
  const { items = [], values, length = 0 } = value;
  if (!type || items.length === 0) return type;
  // Of a long container only the start was seen, which speaks for the rest only if it is uniform.
  const common = (seen: ValueFacts[]): Expression => {
    const types = union(...seen.map((each) => typeOfValue(each, context) ?? INCOMPLETE));
    const count = unionMembers(types).length;
    return count > (length > seen.length ? 1 : MOST_ALTERNATIVES) ? INCOMPLETE : types;
  };
  if (values) return subscript(type, common(items), common(values));
  if (classId(context.catalog.facts, value.type) !== "builtins.tuple") {
    return subscript(type, sorted(common(items)));
  }
  const isRecord = length <= LONGEST_RECORD && items.some((each) => each.type !== items[0]?.type);
  return isRecord
    ? subscript(type, ...items.map((each) => typeOfValue(each, context) ?? INCOMPLETE))
    : subscript(type, common(items), ELLIPSIS);
}

/** A value as a stub spells it: a literal, a member of an enum, or else `...`. */
export function spellValue(value: ValueFacts | undefined, context: RuntimeContext): Expression {
  if (value?.member !== undefined) return enumMember(value.type, value.member, context) ?? ELLIPSIS;
  if (value?.length === 0) return EMPTY.get(classId(context.catalog.facts, value.type)) ?? ELLIPSIS;
  if (!value?.repr) return ELLIPSIS;
  return valueFrom(parseType(value.repr).type, { name: () => undefined }) ?? ELLIPSIS;
}

export function enumMember(
  number: ClassNumber,
  member: string,
  context: RuntimeContext,
): Expression | undefined {
  const { facts } = context.catalog;
  const held = inheritedMembers(facts, number).get(member);
  // Of a class that was not described, any name may be a member.
  const isMember =
    !classAt(facts, number).members || (held?.owner === number && held.member.kind === "value");
  const owner = context.catalog.homes.nameOf(number);
  if (!owner || !isIdentifier(member) || !isMember) return undefined;
  return named(owner.module, `${owner.name}.${member}`);
}

const MOST_ALTERNATIVES = 3;
const LONGEST_RECORD = 8;
const EMPTY = new Map<string, Expression>([
  ["builtins.tuple", { kind: "tuple", items: [] }],
  ["builtins.list", { kind: "list", items: [] }],
  ["builtins.dict", { kind: "dict", entries: [] }],
]);

/** A hidden class is best told by its nearest base that has a name, unless that says too little. */
function nearestName(number: ClassNumber, { catalog }: RuntimeContext): Expression | undefined {
  const own = catalog.homes.nameOf(number);
  if (own) return own;
  const [base] = classAt(catalog.facts, number).mro.flatMap(
    (each) => catalog.homes.nameOf(each) ?? [],
  );
  return base?.module === "builtins" && /^(?:object|tuple)$/.test(base.name) ? undefined : base;
}

/** The order of a set's items can differ from run to run. */
function sorted(type: Expression): Expression {
  const key = (member: Expression): string => JSON.stringify(member);
  return union(...unionMembers(type).toSorted((left, right) => (key(left) < key(right) ? -1 : 1)));
}
