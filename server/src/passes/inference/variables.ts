import { annotation } from "../../model/build";
import type { Annotation } from "../../model/declaration";
import { joinDotted } from "../../model/names";
import type { Location } from "../../semantic/inference/scope";
import { type FoundVariable, inheritedVariable } from "../../semantic/inference/variables";
import { instanceOf, isInstance, type Type } from "../../semantic/types/type";
import { mapUnion, widened } from "../../semantic/types/unions";
import type { Toolkit } from "../toolkit";
import { spell } from "./spelling";

/** The type of a variable that has no annotation, from its base class or from every assignment to it. */
export function inferVariable(
  source: FoundVariable["declaration"],
  location: Location,
  kit: Toolkit,
): Annotation | undefined {
  const { evaluator } = kit;
  const { module, owner } = location;
  const found = { module, path: joinDotted(owner?.path ?? "", source.name), declaration: source };
  const isOfClass = owner !== undefined && !(source.kind === "variable" && source.isInstanceOnly);
  const type = mapUnion(widened(evaluator.variableType(found)), (each) =>
    asDeclared(each, isOfClass),
  );
  const written = spell(type, location, kit);
  const observed = source.kind === "variable" ? source.observed : undefined;
  if (!written) return annotation(observed, "runtime");
  if (evaluator.runs.informed.has(source)) return annotation(written, "run");
  const isInherited = owner && inheritedVariable(owner, source.name, evaluator)?.isWritten;
  return annotation(written, isInherited ? "inherited" : "inference");
}

/** A tuple of one type may be replaced by a longer one, unless it is a pair of numbers or the like. */
function asDeclared(type: Type, isOfClass: boolean): Type {
  if (type.kind !== "instance") return type;
  const { of, items, args } = type;
  if (
    items &&
    args[0]?.kind !== "union" &&
    (isOfClass || items.length > LONGEST_CONSTANT || isInstance(args[0], "builtins.str"))
  )
    return instanceOf(of, args);
  return type;
}

const LONGEST_CONSTANT = 4;
