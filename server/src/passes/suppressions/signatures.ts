import type { Annotation, Parameter, Signature } from "../../model/declaration";
import { isDunder, isPrivate } from "../../model/names";
import { isPositional, isVariadic } from "../../model/parameters";
import { hasDecorator } from "../../model/walk";

// How two signatures relate. Whether one type fits another is left to the caller.

/** Whether every `source` is a `target`. Nothing when an unknown part decides it. */
export type Fits = (source?: Annotation, target?: Annotation) => boolean | undefined;

/** Which type checkers report a fault. pyright is the stricter about overrides. */
export type Objection = "both" | "pyright" | undefined;

const isRequired = ({ kind, default: value }: Parameter): boolean =>
  !value && kind !== "args" && kind !== "kwargs";

const ofKind = (parameters: Parameter[], kind: Parameter["kind"]): Parameter | undefined =>
  parameters.find((each) => each.kind === kind);

function passedTo(signature: Signature, isMethod: boolean): Parameter[] {
  const [first] = signature.parameters;
  const hasReceiver =
    isMethod && first && isPositional(first) && !hasDecorator(signature, "builtins.staticmethod");
  return signature.parameters.slice(hasReceiver ? 1 : 0);
}

/** The parameter of `other` that gets what is passed for the one at `index`. */
function partnerOf(parameter: Parameter, index: number, other: Parameter[]): Parameter | undefined {
  if (isPositional(parameter)) return other.filter(isPositional)[index] ?? ofKind(other, "args");
  if (parameter.kind !== "keyword-only") return ofKind(other, parameter.kind);
  const named = other.find(
    ({ name, kind }) => name === parameter.name && kind !== "positional-only",
  );
  return named ?? ofKind(other, "kwargs");
}

/** `takes` compares a base's parameter with the override's, and `gives` the override's result with the base's. */
export function objectionToOverride(
  name: string,
  own: Signature,
  base: Signature,
  takes: Fits,
  gives: Fits,
): Objection {
  const [ours, theirs] = [passedTo(own, true), passedTo(base, true)];
  const bindingOf = (each: Signature): string | undefined =>
    ["staticmethod", "classmethod"].find((kind) => hasDecorator(each, `builtins.${kind}`));
  // mypy passes over a function with no annotation.
  const isTyped = own.returns || own.parameters.some(({ annotation }) => annotation);
  const fault = isTyped ? "both" : "pyright";
  if (gives(own.returns, base.returns) === false || !own.isAsync !== !base.isAsync) return fault;
  let objection: Objection = bindingOf(own) === bindingOf(base) ? undefined : "pyright";
  if (objection && !bindingOf(own)) return fault;
  // An untyped `*args, **kwargs` stands for any parameters.
  const isOpen = (["args", "kwargs"] as const).every((kind) => {
    const rest = ofKind(theirs, kind);
    return rest && takes(rest.annotation, rest.annotation) === undefined;
  });
  const matched = new Set<Parameter>();
  for (const [index, parameter] of theirs.entries()) {
    if (isOpen && isVariadic(parameter)) continue;
    const partner = partnerOf(parameter, index, ours);
    if (!partner || takes(parameter.annotation, partner.annotation) === false) return fault;
    if (parameter.default && isRequired(partner)) return fault;
    matched.add(partner);
    if (parameter.kind !== "ordinary" || isDunder(name)) continue;
    if (partner.kind === "args" ? !ofKind(ours, "kwargs") : partner.kind !== "ordinary")
      return fault;
    if (partner.kind === "args" || partner.name === parameter.name) continue;
    if (ours.some((each) => each.name === parameter.name) || ofKind(theirs, "kwargs")) return fault;
    if (!isPrivate(parameter.name)) objection = "pyright";
  }
  if (!ours.some((each) => isRequired(each) && !matched.has(each))) return objection;
  return isOpen && theirs.length === 2 ? objection : fault;
}

/** Whether some call may match both. */
export function mayOverlap(
  first: Signature,
  second: Signature,
  isMethod: boolean,
  meets: Fits,
): boolean {
  const [left, right] = [passedTo(first, isMethod), passedTo(second, isMethod)];
  const canSupply = (wanted: Parameter[], other: Parameter[]): boolean =>
    wanted.every((parameter, index) => {
      if (!isRequired(parameter)) return true;
      const named = other.find(
        ({ name, kind }) => name === parameter.name && kind === "keyword-only",
      );
      const partner = named ?? partnerOf(parameter, index, other);
      return partner !== undefined && meets(parameter.annotation, partner.annotation) !== false;
    });
  return canSupply(left, right) && canSupply(right, left);
}

/** Whether `wide` takes every call that `narrow` takes. */
export function covers(wide: Signature, narrow: Signature, isMethod: boolean, fits: Fits): boolean {
  const [ours, theirs] = [passedTo(wide, isMethod), passedTo(narrow, isMethod)];
  const matched = new Set<Parameter>();
  for (const [index, parameter] of theirs.entries()) {
    const partner = partnerOf(parameter, index, ours);
    if (!partner || (parameter.default && isRequired(partner))) return false;
    if (partner.annotation && fits(parameter.annotation, partner.annotation) === false)
      return false;
    matched.add(partner);
  }
  return ours.every((each) => matched.has(each) || !isRequired(each));
}
