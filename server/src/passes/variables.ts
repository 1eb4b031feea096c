import type { Declaration, NamedDeclaration, VariableDeclaration } from "../model/declaration";
import {
  constant,
  ELLIPSIS,
  type Expression,
  headId,
  INCOMPLETE,
  isConstant,
  NONE,
  named,
  subscript,
  typing,
} from "../model/expression";
import { mapMembers, memberIndex, members } from "../model/walk";
import { type ClassKind, hasFields } from "../semantic/class-kinds";
import type { Location } from "../semantic/inference/scope";
import { type FoundVariable, isEnumMember } from "../semantic/inference/variables";
import { fittingValue } from "./defaults";
import { inferVariable } from "./inference/variables";
import type { Toolkit } from "./toolkit";

/** Settles a source variable's type and value. What an assignment means depends on the kind of class. */
export function finishVariable(
  variable: VariableDeclaration,
  kind: ClassKind,
  location: Location,
  kit: Toolkit,
  source: FoundVariable["declaration"] = variable,
): VariableDeclaration {
  const { name, annotation, value, isInstanceOnly } = variable;
  if (!variable.assignments) return variable;
  if (name === "__hash__" && isConstant(value, "None")) {
    return {
      ...variable,
      annotation: { type: subscript(typing("ClassVar"), NONE), origin: "inference" },
      value: undefined,
    };
  }
  if (kind === "enum" && isEnumMember(variable)) return { ...variable, annotation: undefined };
  // In a `NamedTuple` an annotation would make it a field.
  if (kind === "record" && !annotation) return variable;
  const isBare =
    annotation?.type.kind === "name" && /^typing\.(Final|ClassVar)$/.test(headId(annotation.type));
  const isLiteral =
    value !== undefined &&
    !isConstant(value, "...") &&
    (value.kind === "constant" || value.kind === "string");
  if (
    annotation &&
    !isInstanceOnly &&
    (!isBare || (isLiteral && headId(annotation.type) === "typing.Final"))
  ) {
    const keepsValue =
      (location.owner && headId(annotation.type) !== "typing.ClassVar") ||
      (isLiteral && headId(annotation.type) === "typing.Final");
    return {
      ...variable,
      value: keepsValue ? value && fittingValue(value, annotation.type, kit) : undefined,
    };
  }
  const settled = annotation && !isBare ? annotation : inferVariable(source, location, kit);
  let type = settled?.type ?? INCOMPLETE;
  if (isBare && headId(type) !== "typing.ClassVar") type = subscript(annotation.type, type);
  // An annotation would make a field of what is none.
  if (hasFields(kind) && !isInstanceOnly && !isBare && headId(type) !== "typing.ClassVar")
    type = subscript(typing("ClassVar"), type);
  const origin = settled?.origin ?? "inference";
  return {
    ...variable,
    annotation: { type, origin },
    value: hasFields(kind) && isInstanceOnly ? notInConstructor(kind) : undefined,
  };
}

/** pyright refuses a member that is declared twice, even in two arms of one branch. */
export function withEachMemberOnce(body: Declaration[]): Declaration[] {
  const index = memberIndex(body);
  const isRepeated = (each: NamedDeclaration): each is VariableDeclaration =>
    each.kind === "variable" && !each.annotation && (index.get(each.name)?.length ?? 0) > 1;
  return body.flatMap((declaration) => {
    if (declaration.kind !== "branch") return [declaration];
    const firsts = members([declaration])
      .filter(isRepeated)
      .filter((each) => index.get(each.name)?.[0] === each);
    const rest = mapMembers([declaration], (each) => (isRepeated(each) ? undefined : each));
    return [...firsts.map((each) => ({ ...each, value: ELLIPSIS })), ...rest];
  });
}

function notInConstructor(kind: ClassKind): Expression {
  const callee = kind === "attrs" ? named("attr", "field") : named("dataclasses", "field");
  return { kind: "call", callee, args: [{ keyword: "init", value: constant("False") }] };
}
