import type { Name } from "../../model/expression";
import {
  callableOf,
  classObject,
  type Instance,
  instanceOf,
  keysOf,
  membersOf,
  NEVER,
  NONE_TYPE,
  sizeOf,
  type Type,
  UNFILLED,
  UNKNOWN,
} from "./type";

/** Flat and without repeats, in the order given. */
export function unionOf(types: readonly Type[], alias?: Name): Type {
  const first = types[0] ?? NEVER;
  if (!alias && types.every((type) => type.key === first.key)) return first;
  const byKey = new Map<string, Type>();
  for (const type of types) for (const member of membersOf(type)) byKey.set(member.key, member);
  if (byKey.size > 1) byKey.delete(UNFILLED.key);
  const members = [...byKey.values()];
  if (members.length < 2) return members[0] ?? NEVER;
  const key = `{${keysOf(members)}}${alias?.name ?? ""}`;
  return { kind: "union", key, size: alias ? 1 : sizeOf(members), members, alias };
}

export function mapUnion(type: Type, change: (member: Type) => Type): Type {
  if (type.kind !== "union") return type.kind === "never" ? type : change(type);
  const changed = type.members.map(change);
  return changed.every((each, at) => each === type.members[at]) ? type : unionOf(changed);
}

export const filterUnion = (type: Type, keeps: (member: Type) => boolean): Type =>
  mapUnion(type, (member) => (keeps(member) ? member : NEVER));

export const withoutNone = (type: Type): Type => filterUnion(type, (each) => each !== NONE_TYPE);

export const optionalOf = (type: Type): Type => unionOf([type, NONE_TYPE]);

/** `of` is the class `tuple`. */
export function tupleOf(of: Instance["of"], items: readonly Type[]): Instance {
  return instanceOf(of, [items.length > 0 ? unionOf(items) : UNFILLED], { items });
}

/** Rebuilds a type from the top down. `change` gives nothing for a part that it leaves to be entered. */
export function mapType(type: Type, change: (part: Type) => Type | undefined): Type {
  const changed = change(type);
  if (changed) return changed;
  const inner = (part: Type): Type => mapType(part, change);
  switch (type.kind) {
    case "union":
      return mapUnion(type, inner);
    case "instance": {
      const parts = type.items ?? type.args;
      const mapped = parts.length > 0 ? parts.map(inner) : parts;
      if (mapped.every((each, at) => each === parts[at])) return type;
      return type.items ? tupleOf(type.of, mapped) : instanceOf(type.of, mapped, type);
    }
    case "class":
      return mapUnion(inner(type.instance), classObject);
    case "callable":
      return callableOf(type.parameters?.map(inner), inner(type.result));
    default:
      return type;
  }
}

/** `1` is an `int` wherever it is kept. A `Literal` that someone wrote stays. */
export function widened(type: Type): Type {
  if (!type.key.includes("=")) return type;
  return mapType(type, (part) =>
    part.kind === "instance" && part.literal && !part.mark ? instanceOf(part.of) : undefined,
  );
}

/** Outside its function, what stood for a parameter is only unknown. */
export function withoutParameters(type: Type): Type {
  if (!type.key.includes("?")) return type;
  return mapType(type, (part) =>
    part.kind === "unknown" && (part.parameter || part.bound) ? UNKNOWN : undefined,
  );
}

/**
 * Inside a value that callers get, `str | bytes` follows from an encoding that they chose, and
 * `Incomplete | None` only makes them test for `None`. Both are better unknown.
 */
export function withoutFalseChoices(type: Type): Type {
  if (!type.key.includes("{")) return type;
  return mapType(type, (part) => {
    if (part.kind !== "union" || part.alias) return undefined;
    const has = (key: string): boolean => part.members.some((each) => each.key === key);
    if (has("builtins.str") && has("builtins.bytes")) return UNKNOWN;
    return part !== type && has(UNKNOWN.key) && has(NONE_TYPE.key)
      ? withoutFalseChoices(withoutNone(part))
      : undefined;
  });
}
