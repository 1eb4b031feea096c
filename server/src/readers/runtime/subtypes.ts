import {
  builtin,
  classOfLiteral,
  type Expression,
  headId,
  isConstant,
  named,
  sameExpression,
  subscript,
  union,
  unionMembers,
} from "../../model/expression";
import { parentOf } from "../../model/names";
import { isAnyArray } from "../../signatures/arrays";
import type { Catalog } from "./catalog";
import { inheritedMembers } from "./facts";

/** Whether a type checker is sure to accept every `narrow` as a `wide`. Unknown is the widest. */
export function accepts(
  wide: Expression | undefined,
  narrow: Expression | undefined,
  catalog: Catalog,
): boolean {
  if (!wide || isOpen(wide)) return true;
  if (!narrow || isOpen(narrow)) return false;
  return alternatives(narrow).every((each) =>
    alternatives(wide).some((option) => acceptsOne(option, each, catalog)),
  );
}

/** Whether a default can be spelled out beside its type without an error. */
export function fits(value: Expression, type: Expression | undefined, catalog: Catalog): boolean {
  if (!type || isConstant(value, "None") || isConstant(value, "...")) return true;
  const isListed = (option: Expression): boolean =>
    headId(option) === "typing.Literal" &&
    argumentsOf(option).some((each) => sameExpression(each, value));
  return alternatives(type).some(isListed) || accepts(type, typeOfLiteral(value), catalog);
}

/** It takes anything at all. */
export function isOpen(type: Expression): boolean {
  return alternatives(type).some((each) => OPEN.has(headId(each)));
}

const OPEN = new Set(["typing.Any", "_typeshed.Incomplete", "builtins.object"]);
const NOTHING = named("typing", "Never");

const SEQUENCES = ["Sequence", "Collection", "Iterable"].map((name) => `collections.abc.${name}`);
const REAL = [
  "builtins.complex",
  "typing.SupportsFloat",
  "typing.SupportsInt",
  "numpy.typing.ArrayLike",
];
const INTEGER = ["builtins.float", "typing.SupportsIndex", ...REAL];

/** What else accepts each well-known type. */
const WIDER = new Map<string, string[]>([
  ["builtins.bool", ["builtins.int", ...INTEGER]],
  ["builtins.int", INTEGER],
  ["builtins.float", REAL],
  ["builtins.str", ["numpy.typing.ArrayLike", ...SEQUENCES]],
  ["builtins.bytes", ["typing.Buffer", "numpy.typing.ArrayLike", ...SEQUENCES]],
  ["builtins.list", ["numpy.typing.ArrayLike", ...SEQUENCES]],
  ["builtins.tuple", ["numpy.typing.ArrayLike", ...SEQUENCES]],
  ["builtins.set", ["collections.abc.Set", ...SEQUENCES.slice(1)]],
  ["builtins.dict", ["collections.abc.Mapping"]],
  ["collections.abc.Sequence", SEQUENCES],
  ["collections.abc.Iterator", ["collections.abc.Iterable"]],
  ["numpy.typing.NDArray", ["numpy.typing.ArrayLike", "numpy.ndarray"]],
  // Not so to a type checker, but the binding tries integers first, and so must the overloads.
  ["typing.SupportsIndex", ["typing.SupportsFloat", "typing.SupportsComplex"]],
  ["typing.SupportsFloat", ["typing.SupportsComplex"]],
]);

/** The method that makes a class fit a protocol. */
const PROTOCOLS = new Map([
  ["typing.SupportsInt", "__int__"],
  ["typing.SupportsIndex", "__index__"],
  ["typing.SupportsFloat", "__float__"],
  ["collections.abc.Iterable", "__iter__"],
  ["collections.abc.Callable", "__call__"],
]);

function acceptsOne(wide: Expression, narrow: Expression, catalog: Catalog): boolean {
  if (narrow === NOTHING || sameExpression(wide, narrow)) return true;
  const [wideId, narrowId] = [headId(wide), headId(narrow)];
  if (!wideId || !narrowId) return false;
  if (isAnyArray(wide) && narrowId === "numpy.typing.NDArray") return true;
  const number = narrow.kind === "name" ? catalog.numberOf(narrow) : undefined;
  if (number !== undefined && !narrowId.startsWith("builtins.")) {
    const base = wide.kind === "name" ? catalog.numberOf(wide) : undefined;
    if (base !== undefined && catalog.isSubclass(number, base)) return true;
    const method = argumentsOf(wide).length === 0 ? PROTOCOLS.get(wideId) : undefined;
    return !!method && inheritedMembers(catalog.facts, number).has(method);
  }
  if (wideId !== narrowId && !WIDER.get(narrowId)?.includes(wideId)) return false;
  const wanted = argumentsOf(wide);
  if (wanted.length === 0) return true;
  const isVariadic = wideId !== "builtins.tuple" || isConstant(wanted[1], "...");
  const given = isVariadic ? elementsOf(narrow) : argumentsOf(narrow);
  const targets = wanted.filter((each) => !isConstant(each, "..."));
  return (
    given.length === targets.length &&
    targets.every((each, index) => accepts(each, given[index], catalog))
  );
}

function elementsOf(type: Expression): Expression[] {
  const id = headId(type);
  const args = argumentsOf(type);
  if (id === "builtins.str") return [type];
  if (id === "builtins.bytes") return [builtin("int")];
  if (id !== "builtins.tuple" || type.kind === "name") return args;
  const items = args.filter((each) => !isConstant(each, "..."));
  return [items.length > 0 ? union(...items) : NOTHING];
}

function typeOfLiteral(value: Expression): Expression | undefined {
  switch (value.kind) {
    case "string":
    case "constant":
      return isConstant(value, "None") ? value : classOfLiteral(value);
    case "name":
      return named(value.module, parentOf(value.name));
    case "dict":
      return subscript(builtin("dict"), NOTHING, NOTHING);
    case "list":
    case "tuple": {
      const items = value.items.map((item) => typeOfLiteral(item) ?? builtin("object"));
      if (value.kind === "tuple") return subscript(builtin("tuple"), ...items);
      return subscript(builtin("list"), items.length > 0 ? union(...items) : NOTHING);
    }
    default:
      return undefined;
  }
}

/** The members of a union, each without its `Annotated`. */
function alternatives(type: Expression): Expression[] {
  if (type.kind === "name") return [type];
  return unionMembers(type).flatMap((member) => {
    const [inner] = headId(member) === "typing.Annotated" ? argumentsOf(member) : [];
    return inner ? alternatives(inner) : [member];
  });
}

const argumentsOf = (type: Expression): Expression[] =>
  type.kind === "subscript" ? type.args : [];
