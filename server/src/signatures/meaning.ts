import {
  type Argument,
  builtin,
  constant,
  ELLIPSIS,
  type Expression,
  headId,
  INCOMPLETE,
  isConstant,
  NONE,
  optional,
  string,
  subscript,
  union,
  unionMembers,
} from "../model/expression";
import { isDottedName, isIdentifier } from "../model/names";
import { decodeString } from "../syntax/strings";
import { parseType } from "./parse";
import { TYPE_ARGUMENT_COUNTS, wellKnownName } from "./well-known";
import type { Written } from "./written";

/** What the names of one dialect mean. Each hook returns nothing for what it does not know. */
export interface Resolver {
  /** A dotted name used as a type. */
  name(dotted: string): Expression | undefined;
  /** A C++ type, bare or from backticks. */
  cpp?(text: string): Expression | undefined;
  /** Asked first about every node in a type's place, for spellings that only one dialect has. */
  type?(node: Written): Expression | undefined;
  /** Asked first about every node in a value's place. Reprs and names have no other meaning. */
  value?(node: Written): Expression | undefined;
}

/** The type that a node spells. An unknown part becomes `Incomplete`; an unknown whole, nothing. */
export function typeOf(node: Written | undefined, resolver: Resolver): Expression | undefined {
  if (!node || ("isOpen" in node && node.isOpen)) return undefined;
  const special = resolver.type?.(node);
  if (special) return special;
  switch (node.kind) {
    case "name": {
      if (node.text === "NoneType") return NONE;
      const type = isDottedName(node.text) ? resolver.name(node.text) : undefined;
      return NEEDS_ARGUMENTS.has(headId(type)) ? undefined : type;
    }
    case "constant":
      return node.text === "None" ? NONE : undefined;
    case "cpp":
      return resolver.cpp?.(node.text);
    case "string":
      return typeFromText(decodeString(node.text).value, resolver);
    case "union":
      return unionOf(node.items, resolver);
    case "tuple":
      return node.items.length > 0 ? applied(builtin("tuple"), node.items, resolver) : undefined;
    case "subscript": {
      const { base } = node;
      const isName = base.kind === "name" && isDottedName(base.text);
      const head = isName ? resolver.name(base.text) : undefined;
      return head?.kind === "name" ? applied(head, node.items, resolver) : head;
    }
    default:
      return undefined;
  }
}

/** Like `typeOf`, for the places that take an unpacked type too: `*args`, and a generic's arguments. */
export function unpackableTypeOf(
  node: Written | undefined,
  resolver: Resolver,
): Expression | undefined {
  if (node?.kind !== "starred") return typeOf(node, resolver);
  const value = typeOf(node.value, resolver);
  const id = headId(value);
  const isUnpackable = id === "builtins.tuple" || (value?.kind === "name" && !wellKnownName(id));
  return value && isUnpackable ? { kind: "starred", value } : undefined;
}

/** The type that a whole text spells, or nothing if any of it is malformed. */
export function typeFromText(text: string, resolver: Resolver): Expression | undefined {
  const { type, problems } = parseType(text.trim());
  return problems.length === 0 && type.end === text.trim().length
    ? typeOf(type, resolver)
    : undefined;
}

/** The value that a node spells, or nothing if any part of it is unknown. */
export function valueFrom(node: Written, resolver: Resolver): Expression | undefined {
  if ("isOpen" in node && node.isOpen) return undefined;
  const special = resolver.value?.(node);
  if (special) return special;
  switch (node.kind) {
    case "constant":
      return PYTHON_CONSTANT.test(node.text) ? constant(node.text) : undefined;
    case "string": {
      const { flavour, value } = decodeString(node.text);
      if (flavour === "str") return string(value);
      return PLAIN_BYTES.test(node.text) ? constant(node.text) : undefined;
    }
    case "list":
    case "tuple": {
      const items = all(node.items, (item) => valueFrom(item, resolver));
      return items && { kind: node.kind, items };
    }
    case "set":
      return node.items.length === 0 ? { kind: "dict", entries: [] } : undefined;
    default:
      return undefined;
  }
}

const NEEDS_ARGUMENTS = new Set(
  ["Optional", "Union", "Literal", "Annotated"].map((name) => `typing.${name}`),
);
const DIGITS = String.raw`\d+(?:_\d+)*`;
const PYTHON_CONSTANT = new RegExp(
  String.raw`^(?:None|True|False|\.\.\.|[-+]?(?:0x[\da-fA-F]+|0o[0-7]+|0b[01]+|(?!0[\d_]+$)(?:${DIGITS}(?:\.(?:${DIGITS})?)?|\.${DIGITS})(?:[eE][-+]?\d+)?[jJ]?))$`,
);
const PLAIN_BYTES = /^b(["'])(?:[ -[\]-~]|\\[\\'"nrt0]|\\x[\da-fA-F]{2})*\1$/;

function applied(head: Expression, items: Written[], resolver: Resolver): Expression | undefined {
  const id = headId(head);
  const [first, ...rest] = items;
  if (!first) return NEEDS_ARGUMENTS.has(id) ? undefined : head;
  if (id === "typing.Union") return unionOf(items, resolver);
  if (id === "typing.Optional") {
    const type = rest.length === 0 ? typeOf(first, resolver) : undefined;
    return type && optional(type);
  }
  if (id === "typing.Literal") {
    const values = all(items, (item) => literalMember(item, resolver));
    return values && { kind: "subscript", base: head, args: values };
  }
  if (id === "typing.Annotated") {
    const type = typeOf(first, resolver);
    const notes = rest.flatMap((item) => metadata(item, resolver) ?? []);
    return type && notes.length > 0
      ? { kind: "subscript", base: head, args: [type, ...notes] }
      : type;
  }
  const modernId = headId(wellKnownName(id) ?? head);
  const [least, most] = TYPE_ARGUMENT_COUNTS.get(modernId) ?? [1, Number.POSITIVE_INFINITY];
  if (items.length < least || items.length > most) return head;
  if (modernId === "collections.abc.Callable") {
    const takes = first.kind === "list" ? argument(first, resolver) : parameterSet(first, resolver);
    return subscript(head, takes, typeOf(rest[0], resolver) ?? INCOMPLETE);
  }
  if (modernId === "builtins.tuple") return tupleOf(head, items, resolver);
  const isWellKnown = TYPE_ARGUMENT_COUNTS.has(modernId);
  const args = items.map((item) =>
    isWellKnown ? (typeOf(item, resolver) ?? INCOMPLETE) : argument(item, resolver),
  );
  return { kind: "subscript", base: head, args };
}

function tupleOf(head: Expression, items: Written[], resolver: Resolver): Expression {
  const [first] = items;
  if (items.length === 1 && first?.kind === "tuple" && first.items.length === 0) {
    return subscript(head, { kind: "tuple", items: [] });
  }
  const args = items.map((item) => unpackableTypeOf(item, resolver) ?? INCOMPLETE);
  if (!items.some(isEllipsis)) return { kind: "subscript", base: head, args };
  const isVariadic = items.length === 2 && first && !isEllipsis(first);
  return isVariadic ? subscript(head, args[0] ?? INCOMPLETE, ELLIPSIS) : head;
}

/** A `ParamSpec` or `Concatenate[...]`; any other type cannot stand for a callable's parameters. */
function parameterSet(node: Written, resolver: Resolver): Expression {
  const type = typeOf(node, resolver);
  const isOwnName = type?.kind === "name" && !wellKnownName(headId(type));
  return type && (isOwnName || headId(type) === "typing.Concatenate") ? type : ELLIPSIS;
}

function argument(node: Written, resolver: Resolver): Expression {
  if (isEllipsis(node)) return ELLIPSIS;
  if (node.kind !== "list") return unpackableTypeOf(node, resolver) ?? INCOMPLETE;
  if (node.isOpen || node.items.some(isEllipsis)) return ELLIPSIS;
  return {
    kind: "list",
    items: node.items.map((item) => unpackableTypeOf(item, resolver) ?? INCOMPLETE),
  };
}

function unionOf(items: Written[], resolver: Resolver): Expression | undefined {
  const members = items.map((item) => typeOf(item, resolver));
  const tellsNothing = members.every((member) => !member || isConstant(member, "None"));
  if (tellsNothing && members.includes(undefined)) return undefined;
  return union({
    kind: "union",
    members: members.flatMap((each) => unionMembers(each ?? INCOMPLETE)),
  });
}

function literalMember(node: Written, resolver: Resolver): Expression | undefined {
  if (node.kind === "constant" && /^[-+]?(?!0x)[\d_]*[.eEjJ]/.test(node.text)) return undefined;
  const value = valueFrom(node, resolver);
  if (value) return "items" in value || value.kind === "dict" ? undefined : value;
  return node.kind === "name" && node.text.includes(".") ? typeOf(node, resolver) : undefined;
}

/** What follows the type in `Annotated[...]`. */
function metadata(node: Written, resolver: Resolver): Expression | undefined {
  const value = valueFrom(node, resolver);
  if (value || node.kind === "string") return value;
  if (node.kind !== "call") return node.kind === "name" ? typeOf(node, resolver) : undefined;
  const callee = node.isOpen ? undefined : typeOf(node.base, resolver);
  const args = all(node.items, (item): Argument | undefined => {
    const value = metadata(item.kind === "pair" ? item.value : item, resolver);
    if (item.kind !== "pair") return value && { value };
    const keyword = item.key.kind === "name" ? item.key.text : "";
    return value && isIdentifier(keyword) ? { keyword, value } : undefined;
  });
  return callee && args && { kind: "call", callee, args };
}

const isEllipsis = (node: Written): boolean => node.kind === "constant" && node.text === "...";

function all<T>(items: Written[], convert: (item: Written) => T | undefined): T[] | undefined {
  const converted = items.map(convert).filter((item) => item !== undefined);
  return converted.length === items.length ? converted : undefined;
}
