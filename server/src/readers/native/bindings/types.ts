import { type Expression, fullName, INCOMPLETE, named } from "../../../model/expression";
import { type Direction, mapCppType, unmapped } from "../../cpp/map";
import { definitionOfType } from "../../cpp/semantic/instances";
import { isUnknown, typeKey, withoutReference } from "../../cpp/semantic/value";
import { containerOf, scalarOf } from "../../cpp/standard";
import { type CppName, type CppType, mapCppNames, spellCppType } from "../../cpp/type";
import { arrayText, dtypeOf } from "./arrays";
import { isConverterIncluded, reportLate, reportMissingConverter, reportUnbound } from "./leaks";
import { type Bindings, libraryName, type System, type Use } from "./system";

/** The text that the built module's signature would give a type. Nothing when that is not known. */
export function typeText(
  bindings: Bindings,
  written: CppType,
  direction: Direction,
  use: Use,
): string | undefined {
  const { program } = bindings.reading;
  const text = (type: CppType, way = direction): string =>
    typeText(bindings, type, way, use) ?? UNKNOWN_TEXT;
  const known = (type: CppName, way: Direction): Expression | undefined => {
    if (isUnknown(type)) return INCOMPLETE;
    const caster = bindings.casterOf(type, way);
    if (caster?.kind === "unknown") return INCOMPLETE;
    if (caster?.kind === "named") return verbatim(caster.text);
    if (caster?.kind === "like")
      return verbatim(
        typeText(bindings, caster.type, way, { ...use, isConverted: true }) ?? UNKNOWN_TEXT,
      );
    const bound = bindings.classes.get(typeKey(type));
    if (bound && (caster || !isConverterIncluded(bindings, type, use))) {
      reportLate(bindings, bound, use);
      return verbatim(bound.holder.fullName);
    }
    const own =
      arrayText(type, way, bindings.system) ??
      (way === "parameter" ? pathText(type, bindings.system) : undefined) ??
      wrapperText(type, (arg) => text(arg, way));
    if (!caster && (own || containerOf(type.name) || scalarOf(type.name))) {
      reportMissingConverter(bindings, type, use);
      const fixed = bindings.system === "pybind11" ? fixedList(type, way, text) : undefined;
      return own || fixed ? verbatim(own ?? fixed ?? "") : undefined;
    }
    if (libraryName(type.name) || hasUnknownPart(type, ({ name }) => program.tags.has(name)))
      return INCOMPLETE;
    const foreign = bindings.reading.foreignClass(type);
    if (foreign) return verbatim(foreign.fullName);
    reportUnbound(bindings, type, use, definitionOfType(program, type) !== undefined);
    return unmapped(spellCppType(type));
  };
  const type = withoutReference(written);
  const target = type.kind === "pointer" ? type.to : undefined;
  if (target?.kind === "name" && target.name === "void") return "typing_extensions.CapsuleType";
  // Unlike a C function, a binding reads a pointer to a number as that number.
  const plain = target?.kind === "name" && !target.name.includes("char") ? target : type;
  const mapped = program.nested(INCOMPLETE as Expression, () =>
    mapCppType(plain, direction, { known }),
  );
  const isOpen =
    mapped === INCOMPLETE || (mapped.kind === "union" && mapped.members.includes(INCOMPLETE));
  return isOpen ? undefined : spell(mapped);
}

const UNKNOWN_TEXT = "_typeshed.Incomplete";

const verbatim = (text: string): Expression =>
  text === UNKNOWN_TEXT ? INCOMPLETE : named("", text);

/** A member of a template that was not found, such as a trait's `::type`, may stand for anything. */
function hasUnknownPart(type: CppType, isDeclared: (name: CppName) => boolean): boolean {
  let found = false;
  mapCppNames(type, (name) => {
    found ||= isUnknown(name) || (name.name.includes(">::") && !isDeclared(name));
    return name;
  });
  return found;
}

function fixedList(
  { name, args: [element, size] }: CppName,
  direction: Direction,
  text: (type: CppType, direction: Direction) => string,
): string | undefined {
  if (name !== "std::array" || !element || size?.kind !== "value") return undefined;
  const base = direction === "result" ? "list" : "collections.abc.Sequence";
  return `typing.Annotated[${base}[${text(element, direction)}], "FixedSize(${size.text})"]`;
}

function pathText({ name }: CppName, system: System): string | undefined {
  if (name !== "std::filesystem::path") return undefined;
  return system === "pybind11" ? "os.PathLike | str | bytes" : "str | os.PathLike";
}

const abc = (...names: string[]): [string, string][] =>
  names.map((name) => [name.toLowerCase(), `collections.abc.${name}`]);

/** The classes that wrap a Python object, by their names in either library. */
const WRAPPERS = new Map<string, string>([
  ..."object str bytes bytearray list tuple dict set frozenset slice type memoryview"
    .split(" ")
    .map((name): [string, string] => [name, name]),
  ...abc("Iterable", "Iterator", "Sequence", "Mapping", "Callable"),
  ...Object.entries({
    handle: "object",
    int_: "int",
    float_: "float",
    bool_: "bool",
    none: "None",
  }),
  ...Object.entries({ args: "tuple", kwargs: "dict", type_object: "type", any: "typing.Any" }),
  ["function", "collections.abc.Callable"],
  ["cpp_function", "collections.abc.Callable"],
  ["buffer", "typing_extensions.Buffer"],
  ["capsule", "typing_extensions.CapsuleType"],
  ["module_", "types.ModuleType"],
  ["ellipsis", "types.EllipsisType"],
  ["weakref", "weakref.ReferenceType"],
  ["dtype", "numpy.dtype"],
  ["typing::NoReturn", "typing.NoReturn"],
  ["typing::Never", "typing.NoReturn"],
  ["fallback", "object"],
  ["anyset", "set | frozenset"],
]);

function wrapperText(
  { name: qualified, args }: CppName,
  text: (type: CppType) => string,
): string | undefined {
  const name = libraryName(qualified);
  const [first, ...rest] = args;
  if (qualified === "std::chrono::time_point")
    return first && typeKey(first).endsWith("system_clock")
      ? "datetime.datetime"
      : "datetime.timedelta";
  if (qualified === "std::tuple" && !first) return "tuple[()]";
  if (!name || !first) return WRAPPERS.get(name);
  const listed = (types: CppType[]): string =>
    types.map((type) => (typeKey(type).endsWith("::ellipsis") ? "..." : text(type))).join(", ");
  if (name === "typed")
    return rest[0]?.kind === "function" || text(first) === "object"
      ? text(rest[0] ?? first)
      : `${text(first)}[${listed(rest)}]`;
  if (/^(?:handle_t|ref|pointer_and_handle|typing::Callable)$/.test(name)) return text(first);
  if (name === "numpy_scalar") return dtypeOf(first) && `numpy.${dtypeOf(first)}`;
  if (name === "type_object_t") return `type[${text(first)}]`;

  const generic = /^typing::(\w+)$/.exec(name)?.[1];
  const base = generic && (WRAPPERS.get(generic.toLowerCase()) ?? `typing.${generic}`);
  return base && `${base}[${listed(args)}]`;
}

function spell(type: Expression): string {
  switch (type.kind) {
    case "name":
      return type.module === "builtins" ? type.name : fullName(type);
    case "subscript":
      return `${spell(type.base)}[${type.args.map(spell).join(", ")}]`;
    case "union":
      return type.members.map(spell).join(" | ");
    case "list":
      return `[${type.items.map(spell).join(", ")}]`;
    case "string":
      return JSON.stringify(type.value);
    default:
      return type.kind === "constant" ? type.text : UNKNOWN_TEXT;
  }
}
