import type { Annotation, FunctionDeclaration, Signature } from "../../model/declaration";
import type { Evaluator } from "../../semantic/evaluator";
import { isAssignable } from "../../semantic/types/assignability";
import { membersOf, type Type } from "../../semantic/types/type";
import { withCodes } from "./comments";
import { covers, type Fits, mayOverlap } from "./signatures";

/** Comparing every pair takes square time, so in a longer list each is marked. */
const MOST_COMPARED = 100;

/** Marks the overloads that overlap a later one with another result, or that an earlier one hides. */
export function withOverlapsNoted(
  declaration: FunctionDeclaration,
  isMethod: boolean,
  evaluator: Evaluator,
): FunctionDeclaration {
  const { signatures } = declaration;
  if (signatures.length < 2) return declaration;
  const { annotations } = evaluator;
  const isVague = ({ key }: Type): boolean => key.includes("~") || key.includes("foreign");
  const assign = (source: Type, target: Type): boolean | undefined => {
    if (source.key === target.key || !(isVague(source) || isVague(target)))
      return isAssignable(source, target, evaluator);
    const isRefused = (member: Type): boolean =>
      !isVague(member) && isAssignable(member, target, evaluator) === false;
    return !isVague(target) && membersOf(source).some(isRefused) ? false : undefined;
  };
  const fits: Fits = (source, target) =>
    source && target && assign(annotations.typeOf(source.type), annotations.typeOf(target.type));
  const meets: Fits = (left, right) =>
    !left ||
    !right ||
    membersOf(annotations.typeOf(left.type)).some((one) =>
      membersOf(annotations.typeOf(right.type)).some(
        (other) => assign(one, other) !== false || assign(other, one) !== false,
      ),
    );
  // Between results, mypy does not take an `int` for a `float`.
  const isPromoted = (first: Annotation, later: Annotation): boolean => {
    const [given, wanted] = [first, later].map(({ type }) => annotations.typeOf(type).key);
    return (
      /builtins\.(float|complex)/.test(wanted ?? "") &&
      (given?.match(/builtins\.(int|bool|float)\b/g) ?? []).some((each) => !wanted?.includes(each))
    );
  };
  const isUnsafe = (first: Signature, later: Signature): boolean =>
    first.returns !== undefined &&
    later.returns !== undefined &&
    (fits(first.returns, later.returns) !== true || isPromoted(first.returns, later.returns)) &&
    annotations.typeOf(later.returns.type).kind !== "unknown" &&
    mayOverlap(first, later, isMethod, meets);
  const isTooMany = signatures.length > MOST_COMPARED;
  const marked = signatures.map((signature, index) => {
    const overlaps =
      isTooMany || signatures.slice(index + 1).some((later) => isUnsafe(signature, later));
    const isHidden =
      isTooMany ||
      signatures.slice(0, index).some((first) => covers(first, signature, isMethod, fits));
    const codes = [overlaps && "overload-overlap", isHidden && "overload-cannot-match"];
    return { ...signature, ignore: withCodes(signature.ignore, codes) };
  });
  return { ...declaration, signatures: marked };
}
