import type { Parameter } from "../model/declaration";
import {
  ELLIPSIS,
  type Expression,
  headId,
  INCOMPLETE,
  isConstant,
  optional,
  unionMembers,
} from "../model/expression";
import { isAssignable, mayPass } from "../semantic/types/assignability";
import { NONE_TYPE } from "../semantic/types/type";
import type { Toolkit } from "./toolkit";

/** Makes a parameter's type and its default agree: `None` widens the type, and any other misfit becomes `...`. */
export function withFittingDefault(parameter: Parameter, kit: Toolkit): Parameter {
  const { annotation, default: value } = parameter;
  if (!value || isConstant(value, "...")) return parameter;
  const isNone = isConstant(value, "None");
  // pyright would take the class of a bare default for the parameter's type.
  if (!annotation)
    return isNone
      ? parameter
      : { ...parameter, annotation: { type: INCOMPLETE, origin: "inference" } };
  if (!isNone) return { ...parameter, default: fittingValue(value, annotation.type, kit) };
  if (takesNone(annotation.type, kit)) return parameter;
  return { ...parameter, annotation: { ...annotation, type: optional(annotation.type) } };
}

/** A literal that its type is sure to refuse, as in `x: str = 0`, is an error in a stub. */
export function fittingValue(value: Expression, type: Expression, kit: Toolkit): Expression {
  const { annotations } = kit.evaluator;
  if (isConstant(value, "None")) return takesNone(type, kit) ? value : ELLIPSIS;
  const given = annotations.valueType(value);
  return !given || mayPass(given, annotations.typeOf(type), kit.evaluator) ? value : ELLIPSIS;
}

function takesNone(written: Expression, { evaluator }: Toolkit): boolean {
  return unionMembers(written).some((each) => {
    const type = evaluator.annotations.typeOf(each);
    // `Annotated[Any, ...]` holds the place of a type that an override may yet supply.
    if (type.kind === "unknown") return type.key === "Any" && headId(each) !== "typing.Annotated";
    return isAssignable(NONE_TYPE, type, evaluator) === true;
  });
}
