import type { ParameterKind } from "../../model/declaration";
import type { Value } from "../cpp/semantic/value";
import { nameOf } from "../cpp/semantic/value";

/** A parameter as the text of a signature states it. */
export interface StatedParameter {
  name: string;
  kind: ParameterKind;
  type?: string;
  default?: string;
}

export interface Stated {
  parameters: StatedParameter[];
  returns?: string;
}

/** `(a: int, /, *, b: str = "") -> None`. */
export function spellSignature({ parameters, returns }: Stated): string {
  const parts = parameters.flatMap(({ name, kind, type, default: value }, index) => {
    const stars = kind === "args" ? "*" : kind === "kwargs" ? "**" : "";
    const equals = type ? " = " : "=";
    const text = `${stars}${name}${type ? `: ${type}` : ""}${value ? equals + value : ""}`;
    const before = parameters[index - 1]?.kind;
    if (kind === "keyword-only" && before !== kind && before !== "args") return ["*", text];
    return kind === "positional-only" && parameters[index + 1]?.kind !== kind ? [text, "/"] : text;
  });
  return `(${parts.join(", ")})${returns ? ` -> ${returns}` : ""}`;
}

/** A C constant as Python spells it, when it is read as `type`. */
export function spellConstant(
  { constant, type: own }: Value,
  type = nameOf(own),
): string | undefined {
  if (constant === undefined || constant === null) return constant === null ? "None" : undefined;
  if (typeof constant === "string") return JSON.stringify(constant);
  if (type === "bool") return constant === 1 ? "True" : constant === 0 ? "False" : undefined;
  if (type === "char") return JSON.stringify(String.fromCharCode(constant));
  if (!/float|double/.test(type))
    return Number.isSafeInteger(constant) ? String(constant) : undefined;
  return Number.isFinite(constant) ? String(constant).replace(/^-?\d+$/, "$&.0") : undefined;
}

/** The class of `PyExc_ValueError` and its like. */
export function builtinException(value: Value | undefined): string | undefined {
  const name = /^PyExc_(\w+)$/.exec(value?.external?.name ?? "")?.[1];
  return name && `builtins.${name}`;
}
