import {
  abc,
  builtin,
  type Expression,
  INCOMPLETE,
  mapChildren,
  type Name,
  union,
} from "../../model/expression";
import { proxiedClass } from "../../signatures/swig";
import {
  type CppHooks,
  type Direction,
  mapCppSpelling,
  mapCppType,
  unmapped,
  unmappedSpelling,
} from "../cpp/map";
import { parseCppType } from "../cpp/parse";
import { containerOf } from "../cpp/standard";
import { type CppName, pointee, spellCppType } from "../cpp/type";
import { type Dialect, qualifiedName, type RuntimeContext } from "./context";
import { type ClassNumber, classAt } from "./facts";

/** The Python type for a C++ type that a signature shows. */
export function cppType(
  spelling: string,
  direction: Direction,
  dialect: Dialect,
  context: RuntimeContext,
): Expression | undefined {
  if (dialect === "pybind11" || dialect === "nanobind") {
    const registered = context.catalog.registeredAs(spelling);
    if (registered !== undefined) return context.catalog.homes.nameOf(registered);
    // These show a C++ name only when they cannot convert it, be it a standard container.
    const parsed = parseCppType(spelling);
    const type = parsed && pointee(parsed);
    const isLate = dialect === "pybind11" && type?.kind === "name";
    const bound = isLate
      ? boundClass(type, context, false, (each) => isBoundLater(each, context))
      : undefined;
    return bound ?? unmapped(type ? spellCppType(type) : spelling);
  }
  if (dialect === "cython") {
    const hooks: CppHooks = {
      known: (type) => CYTHON_TYPES.get(type.name) ?? boundClass(type, context, false),
      text: () => INCOMPLETE,
      sequence: abc("Iterable"),
    };
    const angled = spelling.replaceAll("[", "<").replaceAll("]", ">");
    // Cython converts every type that it shows, so an unknown one is no fault of the binding.
    return withoutUnmapped(mapCppSpelling(angled, direction, hooks));
  }
  const hooks: CppHooks = {
    known: (type) =>
      (dialect === "swig" ? swigName(type, direction, hooks) : undefined) ??
      boundClass(type, context, false),
  };
  return mapCppSpelling(spelling, direction, hooks);
}

/** Tells the author how to mend the binding, for each C++ name left in a type. */
export function unmappedAdvice(
  spelling: string,
  dialect: Dialect,
  context: RuntimeContext,
): string {
  const container = containerOf(spelling.split("<", 1)[0] ?? "");
  const header = dialect === "nanobind" ? "<nanobind/stl/...>" : "<pybind11/stl.h>";
  const mend =
    container && dialect !== "c" && dialect !== "swig"
      ? `Include its converter, such as ${header}`
      : `Bind it${dialect === "pybind11" ? " before the functions that use it" : ""}`;
  const place = `\`${qualifiedName(context)}\` uses the C++ type \`${spelling}\``;
  return `${place}, which has no Python type there. ${mend}, or name its type in \`type_map\`.`;
}

/** Turns `Annotated[Any, "T"]` into an unknown type. */
export function withoutUnmapped(type: Expression): Expression | undefined {
  const clear = (node: Expression): Expression =>
    unmappedSpelling(node) === undefined ? mapChildren(node, clear) : INCOMPLETE;
  const cleared = clear(type);
  return cleared === INCOMPLETE ? undefined : cleared;
}

const CYTHON_TYPES = new Map([
  ["bint", builtin("bool")],
  ["char", builtin("int")],
  ["Py_UCS4", builtin("str")],
  ["Py_UNICODE", builtin("str")],
]);

export const ANY_OBJECT = /(?:^|::)(?:_object|PyObject|object)$/;

/** The names in SWIG's own wrappers of the standard containers. */
function swigName(type: CppName, direction: Direction, hooks: CppHooks): Expression | undefined {
  if (type.name === "SWIGPY_SLICEOBJECT") return builtin("slice");
  if (ANY_OBJECT.test(type.name)) return INCOMPLETE;
  const end = type.name.startsWith("std::") ? type.name.lastIndexOf(">::") : -1;
  const container = end < 0 ? undefined : parseCppType(type.name.slice(0, end + 1));
  if (container?.kind !== "name") return undefined;
  const member = type.name.slice(end + 3);
  if (member === "size_type" || member === "difference_type") return builtin("int");
  const isElement = member === "value_type" && containerOf(container.name) !== "mapping";
  const index = isElement || member === "key_type" ? 0 : member === "mapped_type" ? 1 : -1;
  const element = container.args[index];
  return element ? mapCppType(element, direction, hooks) : INCOMPLETE;
}

/** SWIG converts between its proxy of a standard container and Python's own containers. */
export function withSwigContainer(
  name: Name,
  direction: Direction,
  context: RuntimeContext,
): Expression {
  const number = context.catalog.numberOf(name);
  const doc = number === undefined ? undefined : classAt(context.catalog.facts, number).doc;
  const proxied = proxiedClass(doc);
  if (!proxied?.startsWith("std::")) return name;
  const plain = withoutUnmapped(cppType(proxied, "parameter", "swig", context) ?? INCOMPLETE);
  if (!plain) return name;
  return direction === "parameter" ? union(name, plain) : plain;
}

export function boundClass(
  type: CppName,
  context: RuntimeContext,
  isExact: boolean,
  couldBe?: (number: ClassNumber) => boolean,
): Expression | undefined {
  if (type.args.length > 0 || type.name.startsWith("std::")) return undefined;
  const number = context.catalog.withCppName(type.name, qualifiedName(context), isExact, couldBe);
  return number === undefined ? undefined : context.catalog.homes.nameOf(number);
}

/** A class is only a namesake if it is known to bind another type, or was bound too early to be missed. */
function isBoundLater(number: ClassNumber, context: RuntimeContext): boolean {
  if (classAt(context.catalog.facts, number).cppName) return false;
  const place = context.catalog.homes.placeOf(number);
  context.catalog.placeLookups.count += 1;
  return place?.owner !== context.module || place.position > context.position;
}
