import type { TypeParameter } from "../../model/declaration";
import {
  ELLIPSIS,
  type Expression,
  headId,
  INCOMPLETE,
  type Name,
  NONE,
  optional,
  subscript,
  union,
} from "../../model/expression";
import { TYPING_NAMES } from "../../signatures/well-known";
import type { Node, TypeParameterNode } from "../../syntax/ast";
import { parseExpression } from "../../syntax/parse";
import { dottedName } from "../../syntax/walk";
import { resolveAnnotation, type Scope } from "./scope";
import { readLiteral, readValue } from "./values";

/** Quotes inside quotes cannot go deeper than this in real code. */
const DEEPEST_QUOTING = 4;

/** An annotation as a type. Any part that is no type becomes `Incomplete`. */
export function readType(node: Node, scope: Scope, quoting = 0): Expression {
  const read = (each: Node): Expression => readType(each, scope, quoting);
  switch (node.kind) {
    case "name":
    case "attribute": {
      const dotted = dottedName(node);
      if (!dotted) return INCOMPLETE;
      return scope.file.givenTypes?.get(dotted) ?? modernName(resolveAnnotation(dotted, scope));
    }
    case "constant":
      return node.type === "none" ? NONE : INCOMPLETE;
    case "string": {
      const canParse = node.flavour === "str" && quoting < DEEPEST_QUOTING;
      const inner = canParse ? parseQuoted(node.value) : undefined;
      return inner ? readType(inner, scope, quoting + 1) : INCOMPLETE;
    }
    case "operation":
      return node.operator === "|" ? union(...node.operands.map(read)) : INCOMPLETE;
    case "starred":
      return { kind: "starred", value: read(node.value) };
    case "subscript":
      return readSubscript(read(node.of), node.args, scope, quoting);
    default:
      return INCOMPLETE;
  }
}

/** What may stand between a generic's brackets: a type, `...`, `()` or a list of types. */
export function readTypeArgument(node: Node, scope: Scope, quoting = 0): Expression {
  if (node.kind === "constant" && node.type === "ellipsis") return ELLIPSIS;
  if (node.kind !== "list" && node.kind !== "tuple") return readType(node, scope, quoting);
  return {
    kind: node.kind,
    items: node.items.map((item) => readTypeArgument(item, scope, quoting)),
  };
}

export function readTypeParameters(
  nodes: readonly TypeParameterNode[],
  scope: Scope,
): TypeParameter[] | undefined {
  if (nodes.length === 0) return undefined;
  return nodes.map((node) => ({
    name: node.name,
    prefix: node.prefix,
    bound: node.bound && readTypeArgument(node.bound, scope),
    default: node.default && readTypeArgument(node.default, scope),
  }));
}

function readSubscript(base: Expression, args: Node[], scope: Scope, quoting: number): Expression {
  if (base === INCOMPLETE) return base;
  const types = (nodes: Node[]): Expression[] =>
    nodes.map((node) => readTypeArgument(node, scope, quoting));
  switch (base.kind === "name" ? headId(base) : "") {
    case "typing.Optional":
      return optional(union(...types(args)));
    case "typing.ClassVar": {
      // `Final` in a class says both, and only a dataclass may spell it out.
      const [inner = INCOMPLETE] = types(args);
      return headId(inner) === "typing.Final" && !scope.owner?.decorators.length
        ? inner
        : subscript(base, inner);
    }
    case "typing.Union":
      return union(...types(args));
    case "typing.Literal": {
      const values = args.map((node) => readLiteral(node) ?? readType(node, scope, quoting));
      return values.includes(INCOMPLETE) ? INCOMPLETE : subscript(base, ...values);
    }
    case "typing.Annotated": {
      const [type = INCOMPLETE] = types(args.slice(0, 1));
      const metadata = args.slice(1).flatMap((node) => readValue(node, scope) ?? []);
      return metadata.length > 0 ? subscript(base, type, ...metadata) : type;
    }
    default:
      return subscript(base, ...types(args));
  }
}

/** `typing.List` is `list`. Other names keep the module that the source took them from. */
function modernName(name: Name): Name {
  const modern = name.module.startsWith("typing") ? TYPING_NAMES.get(name.name) : undefined;
  return modern?.module === "builtins" ? modern : name;
}

/** Most quoted annotations are one name, which needs no parser. */
function parseQuoted(text: string): Node | undefined {
  if (text === "None" || !/^[A-Za-z_]\w*$/.test(text)) return parseExpression(text);
  return { kind: "name", id: text, start: 0, end: text.length };
}
