import type { FunctionSyntax, ParameterSyntax, Path, TypeSyntax } from "./ast";
import { expressionOf } from "./expressions";
import type { Node } from "./node";

/** The grammar lacks `Class::*`, so that is given to it as `*` with this qualifier. */
export const MEMBER_POINTER = "__restrict__";

const UNKNOWN_SYNTAX: TypeSyntax = { kind: "unknown" };

/** What a declarator declares. */
export interface Declarator {
  name?: Node;
  type: TypeSyntax;
  isPack?: boolean;
}

const SPECIFIER =
  /^(?:primitive_type|type_identifier|template_type|qualified_identifier|dependent_type|decltype|(?:sized_type|placeholder_type|struct|class|union|enum)_specifier)$/;
const DECLARATOR =
  /_declarator$|^(?:(?:field_|type_|qualified_)?identifier|operator_name|template_function|primitive_type)$/;

/** The type that a declaration starts with, and the declarators that follow it. */
export function specifiersOf(node: Node): { base: TypeSyntax; specifier?: Node; rest: Node[] } {
  const { children } = node;
  const equals = children.findIndex(({ type }) => type === "=");
  const index = children.findIndex(({ type }) => SPECIFIER.test(type));
  const specifier = equals >= 0 && index > equals ? undefined : children[index];
  const type = specifier ? typeOf(specifier) : UNKNOWN_SYNTAX;
  const base = type.kind === "named" && node.hasWord("const") ? { ...type, isConst: true } : type;
  const rest = children.filter(
    (child, at) =>
      (!specifier || at > index) && DECLARATOR.test(child.type) && children[at - 1]?.type !== "=",
  );
  return { base, specifier, rest };
}

export function typeOf(node: Node | undefined): TypeSyntax {
  if (!node) return UNKNOWN_SYNTAX;
  const at = node.first;
  switch (node.type) {
    case "type_descriptor": {
      const { base, rest } = specifiersOf(node);
      return declaratorOf(rest[0], base).type;
    }
    case "placeholder_type_specifier":
      return { kind: "auto" };
    case "decltype":
      return { kind: "decltype", value: expressionOf(node.children[2] ?? node) };
    case "dependent_type":
      return typeOf(node.children[1]);
    case "parameter_pack_expansion":
      return { kind: "expansion", to: typeOf(node.children[0]) };
    case "struct_specifier":
    case "class_specifier":
    case "union_specifier":
    case "enum_specifier":
      return { kind: "named", path: [{ name: tagOf(node).name }], at };
    case "qualified_identifier": {
      const within = node.child("decltype");
      const path = pathOf(node).slice(within ? 1 : 0);
      return { kind: "named", path, at, within: within && typeOf(within) };
    }
    case "primitive_type":
    case "sized_type_specifier":
    case "type_identifier":
    case "identifier":
    case "template_type":
    case "template_function":
      return { kind: "named", path: pathOf(node), at };
    default:
      return { kind: "constant", value: expressionOf(node) };
  }
}

/** The name of a class or enum. One that has none is named by its place. */
export function tagOf(node: Node): Path[number] {
  const name = node.child("type_identifier", "template_type", "qualified_identifier");
  const colon = node.children.findIndex(({ type }) => type === ":");
  const isNamed = name && (colon < 0 || node.children.indexOf(name) < colon);
  const { file, start } = node.first;
  return (isNamed && pathOf(name).at(-1)) || { name: `unnamed_${file.text.length}_${start}` };
}

export function pathOf(node: Node): Path {
  const { children } = node;
  switch (node.type) {
    case "qualified_identifier":
    case "nested_namespace_specifier": {
      const names = node.parts.filter(({ type }) => type !== "template").flatMap(pathOf);
      return children[0]?.type === "::" ? [{ name: "" }, ...names] : names;
    }
    case "dependent_name":
      return pathOf(children[1] ?? node.parts[0] ?? node);
    case "template_type":
    case "template_function":
    case "template_method": {
      const name = (children[0] ? pathOf(children[0]) : [])[0]?.name ?? "";
      return [{ name, args: children[1]?.parts.map(typeOf) }];
    }
    default: {
      const words = node.tokens.map(({ text }) => text).filter((text) => text !== "const");
      return [{ name: words.join(node.type === "sized_type_specifier" ? " " : "") }];
    }
  }
}

/** Builds a type outwards from `base`, as the declarator says. */
export function declaratorOf(node: Node | undefined, base: TypeSyntax): Declarator {
  if (!node) return { type: base };
  const inner = node.children.find(({ type }) => DECLARATOR.test(type));
  switch (node.type.replace(/^abstract_|_(?:type|field)(?=_declarator)/, "")) {
    case "pointer_declarator": {
      const isToMember = node.hasWord(MEMBER_POINTER) && base.kind === "function";
      return declaratorOf(inner, { kind: "pointer", to: base, isToMember });
    }
    case "reference_declarator":
      return declaratorOf(inner, { kind: "reference", to: base });
    case "array_declarator": {
      const size = node.after("[");
      const sized = size && size.type !== "]" ? expressionOf(size) : undefined;
      return declaratorOf(inner === size ? undefined : inner, {
        kind: "array",
        of: base,
        size: sized,
      });
    }
    case "function_declarator":
      return declaratorOf(inner, functionOf(node, base));
    case "variadic_declarator":
      return { ...declaratorOf(inner, base), isPack: true };
    case "parenthesized_declarator":
    case "init_declarator":
    case "attributed_declarator":
      return declaratorOf(inner, base);
    default:
      return { name: node, type: base };
  }
}

export function functionOf(node: Node | undefined, result: TypeSyntax): FunctionSyntax {
  const list = node?.child("parameter_list");
  const trailing = node?.child("trailing_return_type");
  const parameters = (list?.parts ?? []).map(parameterOf);
  const [only] = parameters;
  const isVoid = only?.type.kind === "named" && only.type.path[0]?.name === "void";
  return {
    kind: "function",
    result: trailing ? typeOf(trailing.parts[0]) : result,
    parameters: isVoid ? [] : parameters,
    isConst: node?.hasWord("const") ?? false,
    isVariadic: list?.child("...") !== undefined,
  };
}

function parameterOf(node: Node): ParameterSyntax {
  const { base, rest } = specifiersOf(node);
  const { name, type, isPack = false } = declaratorOf(rest[0], base);
  const value = node.after("=");
  return { name: name?.first.text, type, default: value && expressionOf(value), isPack };
}
