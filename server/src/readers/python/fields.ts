import type { Declaration } from "../../model/declaration";
import {
  ANY,
  type Argument,
  abc,
  ELLIPSIS,
  type Expression,
  headId,
  isConstant,
  subscript,
  typing,
} from "../../model/expression";
import { lastPart } from "../../model/names";
import type { CallNode, Node } from "../../syntax/ast";
import type { Binding } from "./bindings";
import { resolveNode, type Scope } from "./scope";
import { readDefault, readValue } from "./values";

const SPECIFIERS =
  /^(dataclasses\.field|attrs?\.(field|ib|attr|attrib)|(pydantic|pydantic\.v1|pydantic\.fields|sqlmodel)\.(Field|PrivateAttr)|msgspec\.field)$/;

/** The keywords that change the constructor which a type checker derives. */
const SHAPING_KEYWORDS = /^(init|kw_only|alias)$/;

/** As an argument, mypy takes a bare `...` for a value of the wrong type. */
const valueOfType = (type: Expression): Expression => ({
  kind: "call",
  callee: typing("cast"),
  args: [{ value: type }, { value: ELLIPSIS }],
});

const ANY_VALUE = valueOfType(ANY);
const ANY_CONVERTER = valueOfType(subscript(abc("Callable"), { kind: "list", items: [ANY] }, ANY));

export function isFieldSpecifier(call: CallNode, scope: Scope): boolean {
  return SPECIFIERS.test(headId(resolveNode(call.callee, scope)));
}

/** `attr.ib()` makes a field with no annotation, so the call itself must stay. */
const isOldStyleField = (value: Expression | undefined): boolean =>
  /^attrs?\.(ib|attr|attrib)$/.test(headId(value));

/**
 * What a stub assigns for `field(...)`: nothing for a required field, its default for a plain one,
 * and otherwise the call with only the arguments that matter.
 */
export function readFieldValue(
  call: CallNode,
  scope: Scope,
  hasDefaultMethod: boolean,
): Expression | undefined {
  const callee = resolveNode(call.callee, scope);
  if (!callee) return ELLIPSIS;
  const args: Argument[] = [];
  let initial: Expression | undefined = hasDefaultMethod ? ELLIPSIS : undefined;
  for (const [index, { keyword, value: node }] of call.args.entries()) {
    const value = readDefault(node);
    if (keyword === "default" || (!keyword && index === 0)) {
      // pydantic writes "required" as `Field(...)`.
      if (node.kind !== "constant" || node.type !== "ellipsis") initial = value;
    } else if (keyword === "default_factory" || keyword === "factory") initial = ELLIPSIS;
    else if (keyword === "converter") args.push({ keyword, value: converterOf(node, scope) });
    else if (SHAPING_KEYWORDS.test(keyword ?? "") && !isConstant(value, "..."))
      args.push({ keyword, value });
  }
  if (lastPart(callee.name) === "PrivateAttr") return ELLIPSIS;
  if (args.length === 0 && !isOldStyleField(callee)) return initial;
  const isInitialized = !args.some(
    ({ keyword, value }) => keyword === "init" && isConstant(value, "False"),
  );
  if (initial && isInitialized)
    args.unshift({ keyword: "default", value: isConstant(initial, "...") ? ANY_VALUE : initial });
  return { kind: "call", callee, args };
}

/** The constructor takes what the converter takes, and anything when that has no name. */
const converterOf = (node: Node, scope: Scope): Expression =>
  readValue(node, scope) ?? ANY_CONVERTER;

/** Only linking can tell whether a call is to a project's own field specifier, so it is set aside. */
export function withSpecifier(
  declaration: Declaration,
  { assignments }: Binding & { kind: "variable" },
  scope: Scope,
): Declaration {
  if (!scope.owner || declaration.kind !== "variable" || !declaration.annotation)
    return declaration;
  const call = assignments.find(({ value }) => value)?.value;
  if (call?.kind !== "call" || isFieldSpecifier(call, scope)) return declaration;
  const callee = resolveNode(call.callee, scope);
  if (!callee) return declaration;
  // Every argument stays, so that the call fits its function, but only the plain ones are spelled.
  const args = call.args.flatMap(({ keyword, star, value: node }) => {
    const value = keyword === "converter" ? converterOf(node, scope) : readDefault(node);
    return star ? [] : { keyword, value: isConstant(value, "...") ? ANY_VALUE : value };
  });
  return { ...declaration, specifier: { kind: "call", callee, args } };
}
