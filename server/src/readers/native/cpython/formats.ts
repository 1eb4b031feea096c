import { LIMITS } from "../../../model/limits";
import { READABLE_BUFFER } from "./objects";

/** One parameter in the format of a `PyArg_Parse*` call. */
export interface FormatUnit {
  /** `s#`, `O!`, or `(` for a nested sequence. */
  code: string;
  /** Absent for `O`, `O!` and `O&`, whose C arguments tell more. */
  type?: string;
  /** How many C arguments it takes. */
  width: number;
  isOptional: boolean;
  isKeywordOnly: boolean;
}

/** Nothing for a format that CPython would refuse. */
export function parseArgumentFormat(format: string): FormatUnit[] | undefined {
  const levels: FormatUnit[][] = [[]];
  const flags = { isOptional: false, isKeywordOnly: false };
  for (const [code] of format.replace(/[:;][^]*/, "").matchAll(/e[st]#?|[szyw][#*]|O[!&]|[^]/g)) {
    if (code === "|") flags.isOptional = true;
    else if (code === "$") flags.isKeywordOnly = true;
    else if (code === "(") levels.push([]);
    else if (code === ")") {
      const inner = levels.pop() ?? [];
      const types = inner.map(({ type }) => type ?? "_typeshed.Incomplete");
      const width = inner.reduce((sum, unit) => sum + unit.width, 0);
      levels
        .at(-1)
        ?.push({ code: "(", type: `tuple[${types.join(", ") || "()"}]`, width, ...flags });
    } else if (ARGUMENT_TYPES.has(code) || code.startsWith("O")) {
      const width = 1 + Number(/[#!&]/.test(code)) + Number(code.startsWith("e"));
      levels.at(-1)?.push({ code, type: ARGUMENT_TYPES.get(code), width, ...flags });
    } else return undefined;
    if (levels.length === 0 || levels.length > LIMITS.bracketDepth) return undefined;
  }
  return levels.length === 1 ? levels[0] : undefined;
}

/** The type that `Py_BuildValue` makes. `objectAt` gives that of the C argument of an `O` or `N`. */
export function builtType(
  format: string,
  objectAt: (index: number) => string | undefined,
): string | undefined {
  const levels: (string | undefined)[][] = [[]];
  let next = 0;
  for (const [code] of format.matchAll(/[szyuU]#|O&|[^\s,:]/g)) {
    if ("([{".includes(code)) levels.push([]);
    else if (")]}".includes(code)) {
      const inner = levels.pop() ?? [];
      levels.at(-1)?.push(collection(code, inner));
    } else {
      levels.at(-1)?.push(/^[ONS]$/.test(code) ? objectAt(next) : BUILT_TYPES.get(code[0] ?? ""));
      next += code.length;
    }
    if (levels.length === 0 || levels.length > LIMITS.bracketDepth) return undefined;
  }
  const [items, unclosed] = levels;
  if (!items || unclosed) return undefined;
  return items.length === 0 ? "None" : items.length === 1 ? items[0] : collection(")", items);
}

/** A tuple, list or dict of these items, by its closing bracket. */
export function collection(closer: string, items: (string | undefined)[]): string {
  const known = items.map((item) => item ?? "_typeshed.Incomplete");
  const common = (types: string[]): string =>
    (new Set(types).size === 1 && types[0]) || "typing.Any";
  if (closer === ")") return `tuple[${known.join(", ") || "()"}]`;
  if (closer === "]") return `list[${common(known)}]`;
  return `dict[${[0, 1].map((side) => common(known.filter((_, index) => index % 2 === side))).join(", ")}]`;
}

const table = (rows: Record<string, string>): ReadonlyMap<string, string> =>
  new Map(
    Object.entries(rows).flatMap(([codes, type]) => codes.split(" ").map((code) => [code, type])),
  );

const NUMBERS = { "b B h H i I l k L K n": "int", "f d": "float", D: "complex", p: "bool" };

const ARGUMENT_TYPES = table({
  ...NUMBERS,
  "s U C es es#": "str",
  z: "str | None",
  "y S": "bytes",
  Y: "bytearray",
  c: "bytes | bytearray",
  "et et#": "str | bytes | bytearray",
  "s#": "str | _typeshed.ReadOnlyBuffer",
  "z#": "str | _typeshed.ReadOnlyBuffer | None",
  "y#": "_typeshed.ReadOnlyBuffer",
  "s*": `str | ${READABLE_BUFFER}`,
  "z*": `str | ${READABLE_BUFFER} | None`,
  "y*": READABLE_BUFFER,
  "w*": "_typeshed.WriteableBuffer",
});

const BUILT_TYPES = table({ ...NUMBERS, "s u U C": "str", z: "str | None", "y c": "bytes" });
