import { annotation } from "../../model/build";
import type { VariableDeclaration } from "../../model/declaration";
import {
  builtin,
  ELLIPSIS,
  type Expression,
  headId,
  INCOMPLETE,
  isConstant,
  mapExpression,
  someName,
  subscript,
  union,
  unionMembers,
} from "../../model/expression";
import { nameOf } from "../../semantic/resolver";
import type { Toolkit } from "../toolkit";
import { isTypeVariable } from "../type-names";
import type { Site } from "./evaluator";
import { joinTypes, withoutEmptied } from "./join";
import { usable } from "./signatures";
import { type Inferred, isNever, isNone, known } from "./types";

/** The type of a variable that has no annotation, from its base class or from every assignment to it. */
export function inferVariable(
  variable: VariableDeclaration,
  site: Site,
  kit: Toolkit,
): VariableDeclaration["annotation"] {
  const inherited = site.owner && kit.hierarchy.inherited(site.owner, variable.name)?.declaration;
  const declared =
    inherited?.kind === "variable"
      ? kit.borrowing.borrow(inherited.annotation?.type, site.module)
      : undefined;
  if (
    declared &&
    known(declared) &&
    headId(declared) !== "typing.Final" &&
    !someName(declared, (name) => isTypeVariable(name, kit.resolver))
  ) {
    return { type: declared, origin: "inherited" };
  }
  const assigned = withoutEmptied(kit.evaluator.assignedTypes(variable, site)).filter(
    (type) => !isNever(type),
  );
  const types = assigned.map((type) => usable(type && asStored(type, site), undefined, site, kit));
  const type = joinTypes(types.filter((each) => each !== undefined));
  if (!type || isNever(type)) return annotation(variable.observed, "runtime");
  // `Incomplete` in a union says "or more": a variable that only starts as `None` is set elsewhere.
  const isOpen = types.includes(undefined) || isNone(type);
  return {
    type: isOpen ? (joinTypes([type, INCOMPLETE]) ?? INCOMPLETE) : type,
    origin: "inference",
  };
}

/** A stored tuple of one type may be replaced by a longer one, and `Self` is too strict to assign to. */
function asStored(type: Expression, { owner }: Site): Inferred {
  const widened = unionMembers(type).map((member) => {
    if (
      member.kind !== "subscript" ||
      headId(member) !== "builtins.tuple" ||
      isConstant(member.args[1], "...")
    )
      return member;
    const item = union(...member.args);
    return item.kind === "union" ? member : subscript(builtin("tuple"), item, ELLIPSIS);
  });
  return mapExpression(union(...widened), (node) =>
    owner && headId(node) === "typing.Self" ? nameOf(owner) : node,
  );
}
