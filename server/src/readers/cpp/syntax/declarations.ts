import type { Declaration, Expr, TemplateParameter, TypeSyntax } from "./ast";
import { argumentsOf, expressionOf } from "./expressions";
import type { Node } from "./node";
import { declaratorOf, pathOf, specifiersOf, tagOf, typeOf } from "./types";

/** `isLocal` says that it is a statement, where `T name(a, b);` makes an object. */
export function declarationsOf(node: Node, isLocal = false): Declaration[] {
  const at = node.first;
  const last = node.parts.at(-1) ?? node;
  switch (node.type) {
    case "template_declaration": {
      const list = node.child("template_parameter_list");
      const template = list && templateParametersOf(list);
      return last === node ? [] : declarationsOf(last).map((each) => ({ template, ...each }));
    }
    case "linkage_specification":
      return declarationsOf(last);
    case "friend_declaration":
      // A friend is found through its class, and takes no object.
      return (last === node ? [] : declarationsOf(last)).flatMap((each) =>
        each.kind === "function" ? { ...each, isStatic: true } : [],
      );
    case "alias_declaration":
      return [{ kind: "alias", name: node.parts[1]?.first.text ?? "", type: typeOf(last), at }];
    case "namespace_alias_definition":
      return [{ kind: "using", name: node.parts[1]?.first.text ?? "", path: pathOf(last), at }];
    case "using_declaration": {
      const path = pathOf(last);
      const name = node.child("namespace") ? "" : (path.at(-1)?.name ?? "");
      return [{ kind: "using", name, path, at }];
    }
    case "struct_specifier":
    case "class_specifier":
    case "union_specifier":
    case "enum_specifier":
      return [tagged(node)];
    case "declaration":
    case "field_declaration":
    case "function_definition":
    case "type_definition": {
      const { base, specifier, rest } = specifiersOf(node);
      const isDefined = specifier?.child("field_declaration_list", "enumerator_list");
      const isTag = /^(?:struct|class|union|enum)_/.test(specifier?.type ?? "");
      const tags =
        specifier && isTag && (isDefined || rest.length === 0) ? [tagged(specifier)] : [];
      return [...tags, ...rest.flatMap((each) => declared(node, each, base, isLocal))];
    }
    default:
      return [];
  }
}

export function templateParametersOf(list: Node): TemplateParameter[] {
  return list.parts.map((node) => {
    const words = node.tokens;
    const equals = words.findIndex(({ text }) => text === "=");
    const name = words.at(equals < 0 ? -1 : equals - 1)?.text ?? "";
    const value = node.after("=");
    return { name, isPack: node.type.startsWith("variadic"), default: value && typeOf(value) };
  });
}

function declared(node: Node, declarator: Node, base: TypeSyntax, isLocal: boolean): Declaration[] {
  const { name: written, type } = declaratorOf(declarator, base);
  if (!written) return [];
  const at = written.first;
  if (written.type === "structured_binding_declarator") {
    const unknown = { type: { kind: "unknown" }, isStatic: false, isConstant: false, at } as const;
    return written.parts.map(({ first }) => ({ kind: "variable", name: first.text, ...unknown }));
  }
  const path = pathOf(written);
  const name = path.at(-1)?.name ?? "";
  const qualifier = path.length > 1 ? path.slice(0, -1) : undefined;
  const isStatic = node.hasWord("static");
  const isConstant = node.hasWord("const") || node.hasWord("constexpr");
  if (node.type === "type_definition") return [{ kind: "alias", name, type, at }];
  if (type.kind === "function") {
    const args = type.parameters.flatMap(({ type, name }) => (name ? [] : asExpression(type)));
    if (isLocal && args.length > 0 && args.length === type.parameters.length)
      return [{ kind: "variable", name, type: type.result, isStatic, isConstant, args, at }];
    if (node.child("delete_method_clause")) return [];
    const body = node.child("compound_statement")?.body;
    const initializers = node.child("field_initializer_list")?.parts.map(({ first, parts }) => ({
      name: first.text,
      args: argumentsOf(parts.at(-1) as Node),
    }));
    const pattern = path.at(-1)?.args;
    return [{ kind: "function", name, qualifier, pattern, type, isStatic, body, initializers, at }];
  }
  const holder = declarator.type === "init_declarator" ? declarator : node;
  const from = holder === node ? node.children.indexOf(declarator) + 1 : 1;
  const [next, afterNext] = holder.children.slice(from);
  const value =
    next?.type === "=" ? afterNext : next?.type === "initializer_list" ? next : undefined;
  const args = next?.type === "argument_list" ? argumentsOf(next) : undefined;
  return [
    {
      kind: "variable",
      name,
      qualifier,
      type,
      isStatic,
      isConstant,
      isExternal: node.hasWord("extern"),
      value: value && expressionOf(value),
      args,
      at,
    },
  ];
}

/** The grammar takes the arguments of `T name(m, title, extra());` for types. */
function asExpression(type: TypeSyntax): Expr[] {
  if (type.kind === "named") return [{ kind: "name", path: type.path, at: type.at }];
  if (type.kind !== "function") return [];
  const args = type.parameters.flatMap((each) => asExpression(each.type));
  return asExpression(type.result).map((callee) => {
    return { kind: "call", callee, args, at: callee.at, end: callee.at };
  });
}

function tagged(node: Node): Declaration {
  const { name, args } = tagOf(node);
  const at = node.child("type_identifier")?.first ?? node.first;
  if (node.type === "enum_specifier") {
    const members = (node.child("enumerator_list")?.parts ?? []).map((each) => {
      const value = each.after("=");
      const remark = each.last.remark ?? (each.next?.text === "," ? each.next.remark : undefined);
      const comment = each.first.comment ?? remark;
      return {
        name: each.first.text,
        at: each.first,
        value: value && expressionOf(value),
        comment,
      };
    });
    return { kind: "enum", name, at, isScoped: !!node.child("class", "struct"), members };
  }
  const listed = node.child("base_class_clause")?.parts ?? [];
  const bases = listed
    .filter(({ type }) => !/^(?:access_specifier|virtual)/.test(type))
    .map(typeOf);
  const body = node.child("field_declaration_list")?.body?.tokens;
  return { kind: "class", name, at, pattern: args, bases, body };
}
