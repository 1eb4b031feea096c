import {
  builtin,
  children,
  type Expression,
  headId,
  INCOMPLETE,
  string,
  subscript,
  typing,
} from "../../model/expression";
import { lastPart, parentOf } from "../../model/names";
import { exchangedArray } from "../../signatures/arrays";
import { type Resolver, typeFromText, typeOf, valueFrom } from "../../signatures/meaning";
import { shapedType } from "../../signatures/shapes";
import type { Written } from "../../signatures/written";
import { decodeString } from "../../syntax/strings";
import { type Direction, unmappedSpelling } from "../cpp/map";
import type { Dialect, RuntimeContext } from "./context";
import { cppType, unmappedAdvice, withSwigContainer } from "./cpp-types";
import { classAt } from "./facts";
import { resolveName } from "./type-names";
import { enumMember } from "./values";

export interface Reading {
  /** The text that spans refer to. */
  source: string;
  dialect: Dialect;
  direction: Direction;
  context: RuntimeContext;
}

/** Gives the words of one signature their meaning, and repairs what is no valid Python. */
export function resolverFor(reading: Reading): Resolver {
  const { source, dialect, direction, context } = reading;
  const showsCpp = dialect !== "boost" && dialect !== "python";
  const cpp = (text: string): Expression | undefined =>
    showsCpp ? cppType(text, direction, dialect, context) : undefined;
  const taker =
    direction === "parameter" && (dialect === "pybind11" || dialect === "nanobind")
      ? { system: dialect, module: context.module.name }
      : undefined;
  const resolver: Resolver = {
    cpp,
    name: (dotted) =>
      context.types.recall(`${dialect} ${direction} ${dotted}`, () => {
        const name = resolveName(dotted, dialect, context);
        if (name && dialect === "swig") return withSwigContainer(name, direction, context);
        if (name || dialect === "c") return name ?? PROSE_TYPES.get(dotted);
        // A C++ type outside any namespace looks like a Python name.
        const bare = dotted.replace(/^cython\./, "");
        return bare.includes(".") ? undefined : cpp(bare);
      }),
    type(node) {
      if (node.kind === "string") return quotedType(decodeString(node.text).value, reading);
      if (node.kind === "call" && headText(node) === "ForwardRef") {
        return typeOf(node.items[0], resolver);
      }
      if (taker?.system === "nanobind" && node.kind === "name" && node.text === "ndarray")
        return exchangedArray(taker.module);
      if (node.kind !== "subscript") return undefined;
      if (headText(node) === "Annotated") return annotatedType(node.items, reading, resolver);
      if (dialect === "cython" && !resolveName(textOf(node.base, source), dialect, context)) {
        return cpp(textOf(node, source)) ?? INCOMPLETE;
      }
      if (dialect === "cython" && textOf(node, source).includes("[:")) return INCOMPLETE;
      return shapedType(node, source, resolver, taker) ?? plainClass(node.base, reading);
    },
    value: (node) => enumValue(node, undefined, context),
  };
  return resolver;
}

/** The type that a whole text spells, such as an annotation. */
export function typeOfText(
  text: string | undefined,
  dialect: Dialect,
  direction: Direction,
  context: RuntimeContext,
): Expression | undefined {
  if (!text) return undefined;
  // The repr of a type variable starts with its variance.
  const source = text.trim().replace(/(?<=^|[[ ])[~+-](?=[A-Za-z_])/g, "");
  return typeFromText(source, resolverFor({ source, dialect, direction, context }));
}

/** The member that `<Mood.Calm: -1>` or `zoo.Mood.Calm` shows. `type` tells namesakes apart. */
export function enumValue(
  node: Written,
  type: Expression | undefined,
  context: RuntimeContext,
): Expression | undefined {
  const dotted =
    node.kind === "repr"
      ? /^<([^\s:]+): /.exec(node.text)?.[1]
      : node.kind === "name"
        ? node.text
        : undefined;
  if (!dotted?.includes(".")) return undefined;
  const { catalog, module, path } = context;
  const owner = parentOf(dotted);
  const isExpected = type?.kind === "name" && lastPart(type.name) === lastPart(owner);
  const number = isExpected
    ? catalog.numberOf(type)
    : catalog.withShortName(owner, module.name, path);
  return number === undefined ? undefined : enumMember(number, lastPart(dotted), context);
}

/** Warns of each C++ name that is left in a finished type. */
export function reportUnmapped(
  type: Expression | undefined,
  dialect: Dialect,
  context: RuntimeContext,
): void {
  if (!type || type.kind === "name") return;
  const foreignType = unmappedSpelling(type);
  if (foreignType === undefined) {
    for (const child of children(type)) reportUnmapped(child, dialect, context);
  } else {
    const message = unmappedAdvice(foreignType, dialect, context);
    context.warn({ rule: "unmapped-type", message, foreignType });
  }
}

const PROSE_TYPES = new Map([
  ["string", builtin("str")],
  ["integer", builtin("int")],
  ["boolean", builtin("bool")],
  ["double", builtin("float")],
]);

/** A quoted type is C++ to nanobind, and a forward reference to anyone else. */
function quotedType(
  text: string,
  { dialect, direction, context }: Reading,
): Expression | undefined {
  const isCpp = dialect === "nanobind" && /::|</.test(text);
  return isCpp
    ? cppType(text, direction, dialect, context)
    : typeOfText(text, dialect, direction, context);
}

/** Metadata such as `FixedSize(2)` names nothing that exists, so it is kept as a string. */
function annotatedType(
  [first, ...rest]: Written[],
  { source, dialect, direction, context }: Reading,
  resolver: Resolver,
): Expression | undefined {
  const type = typeOf(first, resolver);
  const [note] = rest;
  const quoted = note?.kind === "call" && headText(note) === "CppType" ? note.items[0] : note;
  const isCpp = headId(type) === "typing.Any" && dialect !== "python";
  if (isCpp && quoted?.kind === "string" && rest.length === 1) {
    return cppType(decodeString(quoted.text).value, direction, dialect, context);
  }
  const notes = rest.map((item) => {
    const isDtype = item.kind === "name" && item.text.startsWith("numpy.");
    const known = isDtype ? typeOf(item, resolver) : valueFrom(item, resolver);
    return known ?? string(textOf(item, source).replace(/ at 0x[\da-fA-F]+/g, ""));
  });
  return notes.length > 0 ? subscript(typing("Annotated"), type ?? INCOMPLETE, ...notes) : type;
}

/** A class of ours that is not generic takes no arguments, whatever a docstring gives it. */
function plainClass(base: Written, { dialect, context }: Reading): Expression | undefined {
  const name = base.kind === "name" ? resolveName(base.text, dialect, context) : undefined;
  const number = name && context.catalog.numberOf(name);
  if (number === undefined || !context.catalog.homes.placeOf(number)) return undefined;
  const { writtenBases, nanobindSignature } = classAt(context.catalog.facts, number);
  return writtenBases || nanobindSignature?.includes("[") ? undefined : name;
}

const headText = (node: Written): string =>
  "base" in node && node.base.kind === "name" ? lastPart(node.base.text) : "";

const textOf = (node: Written, source: string): string => source.slice(node.start, node.end);
