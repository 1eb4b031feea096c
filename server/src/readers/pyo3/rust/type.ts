import { LIMITS } from "../../../model/limits";
import type { Syntax } from "./syntax";
import { pathOf } from "./tokens";

/** A Rust type without its references and lifetimes, which Python never sees. */
export type RustType =
  | PathType
  | { kind: "tuple"; items: RustType[] }
  /** An array or a slice. */
  | { kind: "array"; of: RustType; isSlice: boolean }
  | { kind: "never" }
  | { kind: "other"; text: string };

export interface PathType {
  kind: "path";
  path: string[];
  args: RustType[];
}

const UNIT: RustType = { kind: "tuple", items: [] };

export const pathType = (path: string[], ...args: RustType[]): PathType => ({
  kind: "path",
  path,
  args,
});

/** No node is the unit type, as it is for a function without `->`. */
export function rustType(node: Syntax | undefined, depth = 0): RustType {
  if (!node) return UNIT;
  const inner = (child: Syntax | undefined): RustType => rustType(child, depth + 1);
  switch (depth > LIMITS.bracketDepth ? "" : node.type) {
    case "reference_type":
      return inner(node.children.at(-1));
    case "unit_type":
      return UNIT;
    case "never_type":
      return { kind: "never" };
    case "tuple_type": {
      const items = node.parts.map(inner);
      return node.child(",") ? { kind: "tuple", items } : (items[0] ?? UNIT);
    }
    case "array_type":
      return { kind: "array", of: inner(node.parts[0]), isSlice: !node.child(";") };
    case "generic_type":
    case "generic_type_with_turbofish":
      return pathType(pathOf(node.children[0]?.tokens ?? []), ...typeArguments(node, depth + 1));
    case "primitive_type":
    case "identifier":
    case "type_identifier":
      return pathType([node.name]);
    case "scoped_identifier":
    case "scoped_type_identifier":
      if (!node.text.includes("<")) return pathType(pathOf(node.tokens));
  }
  return { kind: "other", text: node.text.replace(/\s+/g, " ") };
}

/** The types between the angle brackets of a generic type or call. */
export function typeArguments(node: Syntax, depth = 0): RustType[] {
  const args = node.child("type_arguments")?.parts ?? [];
  return args.filter((arg) => arg.type !== "lifetime").map((arg) => rustType(arg, depth));
}

/** The type that an `impl` block is for. */
export const implementedType = (impl: Syntax): RustType =>
  rustType(impl.after("for") ?? impl.after("type_parameters") ?? impl.after("impl"));

/** The names of an item's type parameters. */
export function typeParameters(item: Syntax): string[] {
  const parameters = item.child("type_parameters")?.parts ?? [];
  return parameters.flatMap((each) => each.child("type_identifier", "identifier")?.name ?? []);
}

/** The last name of a type's path: `Vec` for `std::vec::Vec<u8>`. */
export const headOf = (type: RustType | undefined): string =>
  type?.kind === "path" ? (type.path.at(-1) ?? "") : "";

export function spellType(type: RustType): string {
  const list = (types: RustType[]): string => types.map(spellType).join(", ");
  switch (type.kind) {
    case "path":
      return type.path.join("::") + (type.args.length > 0 ? `<${list(type.args)}>` : "");
    case "tuple":
      return `(${list(type.items)})`;
    case "array":
      return `[${spellType(type.of)}]`;
    case "never":
      return "!";
    case "other":
      return type.text;
  }
}
