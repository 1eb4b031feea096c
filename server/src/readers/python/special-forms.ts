import { annotation, classOf } from "../../model/build";
import type { Declaration, VariableDeclaration } from "../../model/declaration";
import {
  type Argument,
  constant,
  ELLIPSIS,
  type Expression,
  headId,
  INCOMPLETE,
  type Name,
  string,
  typing,
} from "../../model/expression";
import { isIdentifier } from "../../model/names";
import type { CallNode, Node } from "../../syntax/ast";
import { resolveNode, type Scope } from "./scope";
import { readType, readTypeArgument } from "./types";
import { allOrNothing, readDefault, readLiteral } from "./values";

interface Field {
  name: string;
  value?: Node;
}

/** A call that makes a type: `TypeVar`, `NewType`, or the functional form of a class. */
export function readSpecialForm(
  name: string,
  call: CallNode,
  scope: Scope,
): Declaration | undefined {
  const callee = resolveNode(call.callee, scope);
  if (!callee) return undefined;
  const id = headId(callee);
  if (/^typing\.(TypeVar|ParamSpec|TypeVarTuple|NewType|TypeAliasType)$/.test(id)) {
    const rest = call.args.slice(1).filter(({ star }) => !star);
    const args = rest.map(({ keyword, value }) => ({
      keyword,
      value: /variant$|variance$/.test(keyword ?? "")
        ? readDefault(value)
        : readTypeArgument(value, scope),
    }));
    // Type checkers insist that the string is the variable's own name.
    return {
      kind: "variable",
      name,
      value: { kind: "call", callee, args: [{ value: string(name) }, ...args] },
    };
  }
  if (id === "typing.TypedDict") return readTypedDict(name, callee, call, scope);
  if (/^enum\.((Int|Str)?Enum|(Int)?Flag)$/.test(id)) {
    const body = fieldsOf(call, scope)?.map(
      (field): Declaration => ({
        kind: "variable",
        name: field.name,
        value: field.value ? readDefault(field.value) : ELLIPSIS,
      }),
    );
    return body && classOf(name, { bases: [callee], body });
  }
  if (!isTupleFactory(id)) return undefined;
  const body = tupleFields(id, call, scope);
  return body
    ? classOf(name, { bases: [typing("NamedTuple")], body })
    : classOf(name, { bases: [INCOMPLETE] });
}

/** The base of `class Point(namedtuple("Point", "x y"))`, in the typed spelling. */
export function readTupleBase(call: CallNode, scope: Scope): Expression | undefined {
  const id = headId(resolveNode(call.callee, scope));
  const fields = isTupleFactory(id) ? tupleFields(id, call, scope) : undefined;
  const name = call.args[0] && readLiteral(call.args[0].value);
  if (!fields || !name) return undefined;
  const items = fields.map(
    (field): Expression => ({
      kind: "tuple",
      items: [string(field.name), field.annotation?.type ?? INCOMPLETE],
    }),
  );
  return {
    kind: "call",
    callee: typing("NamedTuple"),
    args: [{ value: name }, { value: { kind: "list", items } }],
  };
}

const isTupleFactory = (id: string): boolean =>
  id === "collections.namedtuple" || id === "typing.NamedTuple";

function tupleFields(id: string, call: CallNode, scope: Scope): VariableDeclaration[] | undefined {
  const fields = fieldsOf(call, scope);
  if (!fields || fields.some(({ name }) => !isIdentifier(name) || name.startsWith("_")))
    return undefined;
  const given = call.args.find(({ keyword }) => keyword === "defaults")?.value;
  const defaults = !given
    ? []
    : "items" in given
      ? given.items.map(readDefault)
      : fields.map(() => ELLIPSIS);
  return fields.map(({ name, value }, index) => ({
    kind: "variable",
    name,
    annotation: annotation(
      value && id === "typing.NamedTuple" ? readType(value, scope) : INCOMPLETE,
      "annotation",
    ),
    value: defaults[index - (fields.length - defaults.length)],
  }));
}

/** The class form where the keys allow it, since that can be extended and documented. */
function readTypedDict(
  name: string,
  callee: Name,
  call: CallNode,
  scope: Scope,
): Declaration | undefined {
  const fields = fieldsOf(call, scope)?.filter(
    (field) => field.name !== "total" || call.args[1]?.keyword === undefined,
  );
  if (!fields) return undefined;
  const total = call.args.find(({ keyword }) => keyword === "total")?.value;
  const keywords: Argument[] =
    total?.kind === "constant" ? [{ keyword: "total", value: constant(total.text) }] : [];
  const typeOf = ({ value }: Field): Expression => (value ? readType(value, scope) : INCOMPLETE);
  if (fields.every((field) => isIdentifier(field.name) && !field.name.startsWith("__"))) {
    const body = fields.map(
      (field): Declaration => ({
        kind: "variable",
        name: field.name,
        annotation: annotation(typeOf(field), "annotation"),
      }),
    );
    return classOf(name, { bases: [callee], keywords, body });
  }
  const entries = fields.map((field) => ({ key: string(field.name), value: typeOf(field) }));
  const args: Argument[] = [
    { value: string(name) },
    { value: { kind: "dict", entries } },
    ...keywords,
  ];
  return { kind: "variable", name, value: { kind: "call", callee, args } };
}

/** Fields in any of the forms that these calls take: a string, a list, pairs, a dict or keywords. */
function fieldsOf({ args }: CallNode, scope: Scope): Field[] | undefined {
  const given = args.find(({ keyword }, index) =>
    keyword ? /^(field_names|names|fields)$/.test(keyword) : index === 1,
  );
  if (!given)
    return allOrNothing(
      args.slice(1).map(({ keyword, value }) => (keyword ? { name: keyword, value } : undefined)),
    );
  const node = followConstant(given.value, scope);
  const field = (key: Node | undefined, value?: Node): Field | undefined =>
    key?.kind === "string" && key.flavour === "str" ? { name: key.value, value } : undefined;
  const split =
    node.kind === "call" && node.callee.kind === "attribute" && node.callee.name === "split"
      ? node.callee.of
      : node;
  if (split.kind === "string" && split.flavour === "str")
    return split.value.match(/[^\s,]+/g)?.map((name) => ({ name })) ?? [];
  if (node.kind === "dict")
    return allOrNothing(node.entries.map(({ key, value }) => field(key, value)));
  if (!("items" in node)) return undefined;
  return allOrNothing(
    node.items.map((item) => ("items" in item ? field(item.items[0], item.items[1]) : field(item))),
  );
}

function followConstant(node: Node, scope: Scope): Node {
  const binding = node.kind === "name" ? scope.block.bindings.get(node.id) : undefined;
  const isSingle = binding?.kind === "variable" && binding.assignments.length === 1;
  return (isSingle && binding.assignments[0]?.value) || node;
}
