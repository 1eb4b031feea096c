import type { CallNode } from "../../syntax/ast";
import type { Annotations } from "../types/annotations";
import type { Type } from "../types/type";

const CLASSES = { int: /[bBhHiIlLqQnNP]/, float: /[efd]/, bytes: /[csp]/, bool: /\?/ };

/** More values than this make a sequence, and no record. */
const MOST_FIELDS = 16;

/** What `struct.unpack` gives for a format that is written out. typeshed can only say `Any`. */
export function unpackedStruct(
  callee: Type,
  { args }: CallNode,
  annotations: Annotations,
): Type | undefined {
  const format = args[0]?.value;
  if (format?.kind !== "string" || !/^def _struct\.unpack(_from)?\(/.test(callee.key))
    return undefined;
  if (!/^[@=<>!]?(\s*\d*[xbBhHiIlLqQnNPefdcsp?])+\s*$/.test(format.value)) return undefined;
  const fields = [...format.value.matchAll(/(\d*)([a-zA-Z?])/g)].flatMap(([, count, code = ""]) => {
    const name = Object.entries(CLASSES).find(([, codes]) => codes.test(code))?.[0];
    const length = /[sp]/.test(code) ? 1 : Math.min(Number(count || 1), MOST_FIELDS + 1);
    return name ? Array<Type>(length).fill(annotations.instance(name)) : [];
  });
  if (fields.length <= MOST_FIELDS) return annotations.tuple(fields);
  return new Set(fields).size === 1 ? annotations.instance("tuple", fields[0] as Type) : undefined;
}
