import {
  ANY,
  abc,
  builtin,
  constant,
  ELLIPSIS,
  type Expression,
  NONE,
  named,
  optional,
  subscript,
  typing,
  union,
} from "../../model/expression";
import { type Direction, unmapped } from "../cpp/map";
import type { TypeReference, Value } from "./namespace";
import { classNamed, type Repository, staticClass } from "./repository";

export const ANY_CALLABLE = subscript(abc("Callable"), ELLIPSIS, ANY);

/** What PyGObject takes for a type, or gives for it. */
export function pythonType(
  reference: TypeReference,
  direction: Direction,
  repository: Repository,
  depth = 0,
): Expression {
  const type = repository.resolve(reference);
  const isParameter = direction === "parameter";
  // An alias may be an array of itself.
  const element = (index: number): Expression => {
    const inner = type.elements[index];
    return inner && depth < 4 ? pythonType(inner, direction, repository, depth + 1) : ANY;
  };
  if (isBytes(type)) return isParameter ? union(BYTES, subscript(abc("Sequence"), INT)) : BYTES;
  if (isList(type)) return subscript(isParameter ? abc("Sequence") : builtin("list"), element(0));
  if (type.name === "GLib.HashTable") {
    return subscript(isParameter ? abc("Mapping") : builtin("dict"), element(0), element(1));
  }
  const special = (isParameter ? PARAMETERS.get(type.name) : undefined) ?? SIMPLE.get(type.name);
  if (special) return special;
  if (!type.name.includes(".")) return type.name ? INT : ANY;

  const found = repository.find(type.name);
  if (found?.kind === "callback") return ANY_CALLABLE;
  if (!found || found.kind === "alias" || ("isForeign" in found && found.isForeign)) {
    return unmapped(type.name);
  }
  const isFlagsParameter = found.kind === "bitfield" && isParameter;
  return isFlagsParameter ? union(classNamed(type.name), NO_FLAGS) : classNamed(type.name);
}

/** Like `pythonType`, with `None` where it can occur. */
export function valueType(
  value: Pick<Value, "type" | "isNullable">,
  direction: Direction,
  repository: Repository,
): Expression {
  const type = pythonType(value.type, direction, repository);
  // A null array or list comes back empty, and a number is never null, whatever the file says.
  const canBeNone =
    direction === "parameter" ||
    (isPointer(value.type, repository) && !isList(repository.resolve(value.type)));
  return value.isNullable && canBeNone && type !== ANY ? optional(type) : type;
}

/** Whether C holds it by a pointer, which may be null. */
export function isPointer(reference: TypeReference, repository: Repository): boolean {
  const { name, isArray } = repository.resolve(reference);
  return (
    isArray ||
    name === "utf8" ||
    name === "filename" ||
    !!repository.compound(name) ||
    !!repository.callback(reference)
  );
}

const INT = builtin("int");
const BYTES = builtin("bytes");
const NO_FLAGS = subscript(typing("Literal"), constant("0"));
const LISTS = new Set(["GLib.List", "GLib.SList", "GLib.Array", "GLib.PtrArray"]);

const isList = (type: TypeReference): boolean => type.isArray || LISTS.has(type.name);

const isBytes = ({ name, isArray, elements }: TypeReference): boolean =>
  name === "GLib.ByteArray" || (isArray && /^gu(?:int8|char)$/.test(elements[0]?.name ?? ""));

/** Any other fundamental type is an integer. */
const SIMPLE = new Map<string, Expression>([
  ["none", NONE],
  ["gboolean", builtin("bool")],
  ["gfloat", builtin("float")],
  ["gdouble", builtin("float")],
  ["long double", builtin("float")],
  ["utf8", builtin("str")],
  ["filename", builtin("str")],
  ["gunichar", builtin("str")],
  ["gpointer", ANY],
  ["gconstpointer", ANY],
  ["va_list", ANY],
  ["GType", staticClass("GType")],
  ["GLib.Strv", subscript(builtin("list"), builtin("str"))],
  ["GObject.ParamSpec", staticClass("GParamSpec")],
  // PyGObject boxes and unboxes a `GValue` by itself.
  ["GObject.Value", ANY],
]);

const PARAMETERS = new Map<string, Expression>([
  ["filename", named("_typeshed", "StrOrBytesPath")],
  ["GType", union(staticClass("GType"), builtin("type"), builtin("str"))],
  ["GObject.Closure", ANY_CALLABLE],
  // Whatever implements an interface is an object, though the interface's class does not say so.
  ["GObject.Object", union(classNamed("GObject.Object"), staticClass("GInterface"))],
]);
