import type { VariableDeclaration } from "../../model/declaration";
import { builtin, constant, subscript, typing } from "../../model/expression";
import { LIMITS } from "../../model/limits";
import { described } from "../descriptions/declarations";
import type { Api, Named } from "./format";
import { docOf } from "./members";
import { pythonName, sharedWords, withoutPrefix } from "./naming";

/** The members of the enums whose names start with the same words. */
export interface ConstantGroup {
  doc?: string;
  members: VariableDeclaration[];
}

type ConstantType = "int" | "float" | "str";

/**
 * Enums by the words that their members share: `LV_ALIGN_CENTER` is `ALIGN.CENTER`. The group
 * with no name holds the members that share only the prefix, and the macros that are constants.
 */
export function constantGroups(api: Api, prefix: string): Map<string, ConstantGroup> {
  const groups = new Map<string, ConstantGroup>();
  const groupNamed = (name: string, text?: string | null): ConstantGroup => {
    const group = groups.get(name) ?? { doc: docOf({ docstring: text }), members: [] };
    groups.set(name, group);
    return group;
  };
  const types = new MacroTypes(api);
  for (const { members, docstring } of api.enums) {
    const visible = members.filter(({ name }) => !name.startsWith("_"));
    // An enum `X_STR_NAME_*` only lists the string macros `X_NAME_*`, for the binding's sake.
    const areStrings = visible.every(({ name }) => types.isStringMarker(name));
    const names = visible.map(({ name }) =>
      withoutPrefix(areStrings ? name.replace("_STR_", "_") : name, prefix),
    );
    const shared = sharedWords(names);
    for (const [index, member] of visible.entries()) {
      const words = names[index]?.split("_") ?? [];
      const name = words.slice(shared).join("_");
      const declared = areStrings
        ? declare(name, "str", member)
        : declare(name, "int", member, `${member.value}`);
      groupNamed(words.slice(0, shared).join("_"), docstring).members.push(declared);
    }
  }
  for (const macro of api.macros) {
    const name = withoutPrefix(macro.name, prefix);
    const isOurs = !macro.name.startsWith("_") && (name !== macro.name || !prefix);
    const type = isOurs && !macro.params ? types.of(macro.name) : undefined;
    if (type) groupNamed("").members.push(declare(name, type, macro));
  }
  return groups;
}

const INTEGER = /^-?(?:0x[\da-fA-F]+|0|[1-9]\d*)$/;

function declare(name: string, type: ConstantType, item: Named, value = ""): VariableDeclaration {
  return {
    kind: "variable",
    name: pythonName(name),
    annotation: described(subscript(typing("Final"), builtin(type))),
    value: INTEGER.test(value)
      ? constant(String(BigInt(value.replace("-", "")) * (value.startsWith("-") ? -1n : 1n)))
      : undefined,
    doc: docOf(item),
  };
}

const TOKEN = /\/\*(?:[^*]|\*(?!\/))*(?:\*\/)?|\/\/.*|"(?:[^"\\]|\\.)*"?|[\w.]+|\S/g;
const C_INTEGER = /^(?:0[xX][\da-fA-F]+|0[bB][01]+|\d+)[uUlL]*$/;
const C_FLOAT = /^(?:\d+\.\d*|\.\d+)(?:[eE]\d+)?[fFlL]?$/;
const ARITHMETIC = /^[-+*/%()<>|&^~,]$/;

/** A macro is a constant when it is made of literals, arithmetic and other such macros. */
class MacroTypes {
  private readonly macros: Map<string, Named>;
  private readonly known = new Map<string, ConstantType | undefined>();

  constructor({ macros, enums }: Api) {
    this.macros = new Map(macros.map((macro) => [macro.name, macro]));
    for (const { name } of enums.flatMap(({ members }) => members)) this.known.set(name, "int");
  }

  isStringMarker(name: string): boolean {
    return name.includes("_STR_") && this.of(name.replace("_STR_", "_")) === "str";
  }

  of(name: string, depth = 0): ConstantType | undefined {
    if (this.known.has(name) || depth > LIMITS.blockDepth) return this.known.get(name);
    this.known.set(name, undefined);
    const { initializer, params } = this.macros.get(name) ?? {};
    const tokens = (initializer?.match(TOKEN) ?? []).filter((token) => !/^\/[*/]/.test(token));
    const operands = tokens
      .filter((token) => !ARITHMETIC.test(token) && !params?.includes(token))
      .map((token) => literalType(token) ?? this.of(token, depth + 1));
    const kinds = [...new Set(operands)].sort().join();
    const type =
      kinds === "float,int" ? "float" : new Set(operands).size === 1 ? operands[0] : undefined;
    this.known.set(name, type);
    return type;
  }
}

function literalType(token: string): ConstantType | undefined {
  if (token.startsWith('"')) return "str";
  if (C_INTEGER.test(token)) return "int";
  return C_FLOAT.test(token) ? "float" : undefined;
}
