import type { Module } from "../../model/declaration";
import type { Expression } from "../../model/expression";
import { BUILTIN_CLASSES, lastPart } from "../../model/names";
import type { RuntimeValue } from "./facts";
import type { StubScopes } from "./stub-scopes";

/** False only when a plain value, such as a number or a list, is certainly not of this type. */
export function mayHold(
  type: Expression,
  value: RuntimeValue,
  scopes: StubScopes,
  module: Module,
): boolean {
  const plain = plainClassOf(value);
  if (!plain) return true;
  const expanded = new Set<Expression>();
  const holds = (part: Expression | undefined, from: Module): boolean => {
    if (part?.kind === "union") return part.members.some((member) => holds(member, from));
    if (part?.kind === "constant") return part.text !== "None" || plain === "NoneType";
    if (!part) return true;
    const found = scopes.resolveHead(part, from);
    const args = part.kind === "subscript" ? part.args : [];
    if (typeof found !== "string") {
      const { declaration } = found;
      if (declaration.kind === "class") {
        // A class with outside bases may be a protocol, a TypedDict or a fiction over a builtin.
        return scopes.ancestry(declaration, found.module).outside.some((base) => !OPAQUE.has(base));
      }
      if (declaration.kind !== "alias") return true;
      if (expanded.has(declaration.target)) return false;
      expanded.add(declaration.target);
      return holds(declaration.target, found.module);
    }
    if (WRAPPERS.has(found)) return holds(args[0], from);
    if (found === "typing.Optional") return plain === "NoneType" || holds(args[0], from);
    if (found === "typing.Union") return args.some((member) => holds(member, from));
    if (found === "typing.Literal") return args.some((arg) => isSameValue(arg, value) !== false);
    const name = lastPart(found);
    if (!found.startsWith("builtins.") || !BUILTIN_CLASSES.has(name)) return true;
    // Older code writes 0 and 1 for flags.
    if (name === "bool" && plain === "int") return value.literal === "0" || value.literal === "1";
    return name === "object" || name === plain || (PROMOTIONS[plain]?.includes(name) ?? false);
  };
  return holds(type, module);
}

/** Whether a literal in a stub is this value; nothing when the stub's text is no plain literal. */
export function isSameValue(literal: Expression, value: RuntimeValue): boolean | undefined {
  const plain = plainClassOf(value);
  if (!plain) return undefined;
  if (literal.kind === "string") {
    // A `\N{...}` escape stays undecoded in the model.
    if (literal.value.includes("\ufdd0")) return undefined;
    return plain === "str" && literal.value === value.literal;
  }
  const text = constantText(literal)?.replaceAll("_", "");
  if (text === undefined || text === "...") return undefined;
  if (/^(?:None|True|False)$/.test(text)) return plain !== "str" && text === value.literal;
  if (/^[rb]/i.test(text)) return plain === "bytes" ? undefined : false;
  const digits = text.replace(/^[-+]/, "");
  const sign = text.startsWith("-") ? -1 : 1;
  if (/^(?:\d+|0x[\da-f]+|0o[0-7]+|0b[01]+)$/i.test(digits)) {
    if (plain === "float") return sign * Number(digits) === Number(value.literal);
    return plain === "int" && String(BigInt(sign) * BigInt(digits)) === value.literal;
  }
  if (Number.isNaN(Number(digits))) return undefined;
  return (plain === "float" || plain === "int") && sign * Number(digits) === Number(value.literal);
}

/** A value as a message shows it. */
export function describeValue(value: RuntimeValue): string {
  const { literal, classes } = value;
  if (literal === undefined) return `of type \`${lastPart(classes[0] ?? "object")}\``;
  const text = classes[0] === "builtins.str" ? JSON.stringify(literal) : literal;
  return `\`${text.length > 60 ? `${text.slice(0, 57)}...` : text}\``;
}

function constantText(literal: Expression): string | undefined {
  if (literal.kind === "constant") return literal.text;
  if (literal.kind !== "operation" || literal.operands.length !== 1) return undefined;
  const [operand] = literal.operands;
  const isSigned = operand?.kind === "constant" && /^[-+]$/.test(literal.operator);
  return isSigned ? literal.operator + operand.text : undefined;
}

function plainClassOf({ classes }: RuntimeValue): string | undefined {
  return PLAIN.exec(classes[0] ?? "")?.[1];
}

const PLAIN = /^builtins\.(NoneType|bool|int|float|str|bytes|list|tuple|dict|set|frozenset)$/;
const OPAQUE = new Set(["builtins.object", "typing.Generic", "abc.ABC"]);
const WRAPPERS = new Set(["typing.Final", "typing.ClassVar", "typing.Annotated"]);
const PROMOTIONS: Record<string, string[]> = {
  bool: ["int", "float", "complex"],
  int: ["float", "complex"],
  float: ["complex"],
};
