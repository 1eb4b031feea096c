import type { Condition } from "./rust/cfg";
import type { Item, Scope } from "./rust/scope";
import type { Syntax } from "./rust/syntax";
import type { RustType } from "./rust/type";
import type { Typed } from "./types";
import { UNKNOWN, type Value } from "./values";

/** Where in the initialising code an expression stands. */
export interface Frame {
  scope: Scope;
  variables: Map<string, Value>;
  bound?: Typed["bound"];
  condition: Condition;
}

export const typedAt = (type: RustType, { scope, bound }: Frame): Typed => ({ type, scope, bound });

/** A value of which only the type is known. */
export const instanceOf = (type: RustType, frame: Frame): Value => ({
  kind: "data",
  typed: typedAt(type, frame),
});

export const parametersOf = (item: Item): Syntax[] =>
  item.node.child("parameters")?.children.filter((child) => child.type.endsWith("parameter")) ?? [];

/** Binds the names in a pattern or a parameter. */
export function assign(pattern: Syntax | undefined, value: Value, frame: Frame): void {
  switch (pattern?.type) {
    case "identifier":
    case "self":
      frame.variables.set(pattern.name, value);
      break;
    case "parameter":
      assign(pattern.after("mutable_specifier") ?? pattern.children[0], value, frame);
      break;
    case "self_parameter":
    case "mut_pattern":
    case "ref_pattern":
    case "reference_pattern":
      assign(pattern.parts.at(-1), value, frame);
      break;
    case "tuple_pattern":
      for (const [index, part] of pattern.parts.entries()) {
        assign(part, (value.kind === "tuple" && value.items[index]) || UNKNOWN, frame);
      }
  }
}
