import {
  ANY,
  type Argument,
  ELLIPSIS,
  type Expression,
  headId,
  isConstant,
  typing,
} from "../../model/expression";
import { lastPart } from "../../model/names";
import type { CallNode } from "../../syntax/ast";
import { resolveNode, type Scope } from "./scope";
import { readDefault } from "./values";

const SPECIFIERS =
  /^(dataclasses\.field|attrs?\.(field|ib|attr|attrib)|(pydantic|pydantic\.v1|pydantic\.fields|sqlmodel)\.(Field|PrivateAttr)|msgspec\.field)$/;

/** The keywords that change the constructor which a type checker derives. */
const SHAPING_KEYWORDS = /^(init|kw_only|alias)$/;

/** As an argument, mypy takes a bare `...` for a value of the wrong type. */
const ANY_VALUE: Expression = {
  kind: "call",
  callee: typing("cast"),
  args: [{ value: ANY }, { value: ELLIPSIS }],
};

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
