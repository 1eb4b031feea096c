import type { Place } from "../../model/finding";
import { isClass } from "./items";
import type { Condition } from "./rust/cfg";
import type { Item, Scope } from "./rust/scope";
import type { Syntax } from "./rust/syntax";
import { decodeLiteral } from "./rust/tokens";
import { pathType } from "./rust/type";
import { expand, type Typed } from "./types";

/** A Python module as its initialising code leaves it. */
export interface BuiltModule {
  /** The name that it was created with, which may be dotted. */
  name: string;
  doc?: string;
  place: Place;
  entries: Entry[];
}

export interface Entry {
  name: string;
  value: Value;
  place: Place;
  condition: Condition;
  /** `add` puts a name in `__all__`, and `setattr` does not. */
  isListed: boolean;
}

/** What is known of a Rust expression without running it. */
export type Value =
  | { kind: "module"; module: BuiltModule }
  | { kind: "function" | "class"; item: Item }
  | { kind: "data"; typed: Typed; text?: string; doc?: string }
  | { kind: "tuple" | "array"; items: Value[] }
  /** A closure, or a Rust function that is passed as a value. */
  | { kind: "callable"; call: Callback }
  /** `name` is what the source calls a function or class whose definition was not found. */
  | { kind: "unknown"; name?: string };

export type Callback = (args: Value[], condition: Condition) => Value;

export const UNKNOWN: Value = { kind: "unknown" };

export function data(name: string, scope: Scope, text?: string): Value {
  return { kind: "data", typed: { type: pathType([name]), scope }, text };
}

export function classValue(typed: Typed): Value {
  const { item, type } = expand(typed);
  if (item && isClass(item)) return { kind: "class", item };
  return { kind: "unknown", name: type.kind === "path" && !item ? type.path.at(-1) : item?.name };
}

export const isModule = (value: Value | undefined): boolean => value?.kind === "module";

export const textOf = (value: Value | undefined): string | undefined =>
  value?.kind === "data" ? value.text : undefined;

export function literalValue(node: Syntax, scope: Scope): Value | undefined {
  const { text } = node;
  switch (node.type) {
    case "string_literal":
    case "raw_string_literal":
      return text.startsWith("b")
        ? data("PyBytes", scope)
        : data("str", scope, decodeLiteral(text));
    case "char_literal":
      return data(text.startsWith("b") ? "u8" : "char", scope);
    case "integer_literal":
      return data(/^[\d_]+f/.test(text) ? "f64" : /u8$/.test(text) ? "u8" : "i32", scope);
    case "float_literal":
      return data("f64", scope);
    case "boolean_literal":
      return data("bool", scope);
    default:
      return undefined;
  }
}
