import { cleanDoc } from "../../../model/text";
import type { StatedParameter } from "../stated";
import { parseArgumentFormat } from "./formats";
import { READABLE_BUFFER, typedAs } from "./objects";

/** A function as its Argument Clinic block declares it. */
export interface ClinicFunction {
  name: string;
  /** The name of the C function that a method table holds. */
  cName: string;
  binding?: "class" | "static";
  /** `subclassOf` is the C expression for the class of a parameter. */
  parameters: (StatedParameter & { subclassOf?: string })[];
  /** Optional groups and the like are not read. */
  isWhole: boolean;
  returns?: string;
  doc?: string;
}

export function clinicFunctions(text: string): ClinicFunction[] {
  const found: ClinicFunction[] = [];
  for (const part of text.split("/*[clinic input]").slice(1)) {
    const block = functionOf(part.slice(0, Math.max(part.indexOf("[clinic start"), 0)), found);
    if (block) found.push(block);
  }
  return found;
}

/** The macros that Argument Clinic would write, for a source tree where it has not run yet. */
export function clinicMacros(functions: ClinicFunction[]): string {
  const lines = functions.map(({ name, cName, binding }) => {
    const flags = binding ? `METH_${binding.toUpperCase()}` : "0";
    return `#define ${cName.toUpperCase()}_METHODDEF {"${name}", ${cName}, ${flags}, 0},\n`;
  });
  return lines.join("");
}

const HEAD = /^([\w.]+)(?: +as +(\w+))?(?: *= *([\w.]+))?(?: *-> *(\w+).*)?$/;

function functionOf(block: string, earlier: ClinicFunction[]): ClinicFunction | undefined {
  const lines = block
    .replace(/\\\r?\n\s*/g, " ")
    .split(/\r?\n/)
    .filter((line) => !line.trimStart().startsWith("#"))
    .map((line) => line.trimEnd());
  const start = lines.findIndex((line) => HEAD.test(line));
  const [, dotted, alias, original, converter] = HEAD.exec(lines[start] ?? "") ?? [];
  const decorators = lines.slice(0, start);
  if (!dotted?.includes(".") || decorators.some((line) => /^@[gs]etter/.test(line)))
    return undefined;
  const name = dotted.slice(dotted.lastIndexOf(".") + 1);
  const rest = lines.slice(start + 1);
  const docStart = rest.findIndex((line) => /^\S/.test(line));
  const listed = rest.slice(0, docStart < 0 ? undefined : docStart).filter(Boolean);
  const indent = listed[0]?.search(/\S/);
  const own = listed.filter((line) => line.search(/\S/) === indent).map((line) => line.trim());
  const copied = earlier.find((each) => original?.endsWith(`.${each.name}`));
  return {
    name,
    cName: alias ?? dotted.replace(/\.__new__$/, "").replaceAll(".", "_"),
    binding: decorators.includes("@classmethod")
      ? "class"
      : decorators.includes("@staticmethod")
        ? "static"
        : undefined,
    parameters: copied?.parameters ?? parametersOf(own),
    isWhole: original ? (copied?.isWhole ?? false) : !own.includes("["),
    returns: converter ? CONVERTERS.get(converter) : copied?.returns,
    doc: docStart < 0 ? undefined : cleanDoc(rest.slice(docStart).join("\n")),
  };
}

function parametersOf(lines: string[]): ClinicFunction["parameters"] {
  const slash = lines.indexOf("/");
  const star = lines.findIndex((line) => /^\*(?:\w.*)?$/.test(line));
  return lines.flatMap((line, index) => {
    const [, stars, name, converter = "", tail = ""] =
      /^(\*{0,2})(\w+)(?: +as +\w+)? *: *(\w+|'[^']*'|"[^"]*")(.*)$/.exec(line) ?? [];
    if (!name || converter === "self" || converter === "defining_class") return [];
    if (stars) return { name, kind: stars === "*" ? "args" : "kwargs" };
    const optionsEnd = tail.startsWith("(") ? Math.max(tail.search(/\)\s*(?:=|$)/), 0) + 1 : 0;
    const options = tail.slice(0, optionsEnd);
    const value = /^\s*= *(.+)/.exec(tail.slice(optionsEnd))?.[1];
    return {
      name,
      kind:
        index < slash ? "positional-only" : star >= 0 && index > star ? "keyword-only" : "ordinary",
      type: typeOfConverter(converter, options),
      default: value === "NULL" ? "..." : value,
      subclassOf: /subclass_of *= *['"]&?(\w+)['"]/.exec(options)?.[1],
    };
  });
}

function typeOfConverter(converter: string, options: string): string | undefined {
  if (/^['"]/.test(converter)) return parseArgumentFormat(converter.slice(1, -1))?.[0]?.type;
  const accepted = /accept *= *\{([^}]*)\}/.exec(options)?.[1]?.split(",");
  if (!accepted || converter === "bool") return CONVERTERS.get(converter);
  const types = accepted.map((each) => ACCEPTED.get(each.trim()));
  return types.includes(undefined) ? undefined : types.join(" | ");
}

const CONVERTERS = new Map([
  ...typedAs(
    "int",
    "int long short size_t Py_ssize_t long_long byte unsigned_char unsigned_short unsigned_int",
  ),
  ...typedAs("int", "unsigned_long unsigned_long_long uint8 uint16 uint32 uint64"),
  ...typedAs("float", "float double"),
  ...typedAs("str", "str unicode Py_UNICODE DecodeFSDefault"),
  ...Object.entries({
    bool: "bool",
    Py_complex: "complex",
    Py_buffer: READABLE_BUFFER,
    char: "bytes | bytearray",
  }),
  ...Object.entries({
    PyBytesObject: "bytes",
    PyByteArrayObject: "bytearray",
    slice_index: "int | None",
  }),
]);

const ACCEPTED = new Map([
  ..."str int bytes bytearray".split(" ").map((name): [string, string] => [name, name]),
  ...Object.entries({
    NoneType: "None",
    buffer: READABLE_BUFFER,
    robuffer: "_typeshed.ReadOnlyBuffer",
    rwbuffer: "_typeshed.WriteableBuffer",
  }),
]);
