import { annotation } from "../../model/build";
import type { Annotation, Parameter, Signature } from "../../model/declaration";
import {
  type Expression,
  headId,
  mapExpression,
  sameExpression,
  typing,
  union,
} from "../../model/expression";
import { isPositional, isVariadic } from "../../model/parameters";
import { withoutConversion } from "../../signatures/arrays";
import type { Catalog } from "./catalog";
import { accepts, isOpen } from "./subtypes";

/** Comparing every pair takes square time, so a longer list is left in its own order. */
const MOST_ORDERED = 300;

/**
 * Overloads as a type checker needs them. It takes the first that fits, so a narrow one moves in
 * front of a wide one, and those that Python cannot tell apart, such as `int` and `long`, become one.
 */
export function arrangeOverloads(signatures: Signature[], catalog: Catalog): Signature[] {
  if (signatures.length === 1 || signatures.length > MOST_ORDERED) return signatures;
  const arranged: Signature[] = [];
  for (const signature of withExactArrays(withExactIntegers(signatures), catalog)) {
    const wider = arranged.filter((other) => covers(other, signature, catalog));
    const equals = wider.filter((other) => covers(signature, other, catalog));
    const twin = equals.find((other) => keywordsOf(other) === keywordsOf(signature));
    const hider = wider.find((other) => !equals.includes(other));
    if (twin) {
      arranged[arranged.indexOf(twin)] = merged(twin, signature);
      continue;
    }
    // Called without keywords, the first of its equals answers for it.
    const [equal] = equals;
    if (equal)
      arranged[arranged.indexOf(equal)] = { ...equal, returns: eitherResult(equal, signature) };
    arranged.splice(hider ? arranged.indexOf(hider) : arranged.length, 0, signature);
  }
  return arranged;
}

/** Whether `wide` takes every call that `narrow` takes, the names of its parameters aside. */
function covers(wide: Signature, narrow: Signature, catalog: Catalog): boolean {
  const ofKind = (kind: string) => wide.parameters.find((each) => each.kind === kind);
  const positional = wide.parameters.filter(isPositional);
  const matched = new Set<Parameter>();
  for (const [index, parameter] of narrow.parameters.entries()) {
    const partner = isPositional(parameter)
      ? (positional[index] ?? ofKind("args"))
      : parameter.kind === "keyword-only"
        ? (wide.parameters.find(({ name }) => name === parameter.name) ?? ofKind("kwargs"))
        : ofKind(parameter.kind);
    if (!partner || (parameter.default && !isOptional(partner))) return false;
    if (!accepts(partner.annotation?.type, parameter.annotation?.type, catalog)) return false;
    matched.add(partner);
  }
  return wide.parameters.every((each) => matched.has(each) || isOptional(each));
}

function merged(first: Signature, second: Signature): Signature {
  const docs = new Set([first.doc, second.doc].filter(Boolean));
  const parameters = first.parameters.map((parameter, index) => ({
    ...parameter,
    annotation: either(parameter.annotation, second.parameters[index]?.annotation),
  }));
  const doc = [...docs].join("\n\n") || undefined;
  return { ...first, parameters, returns: eitherResult(first, second), doc };
}

function eitherResult(first: Signature, second: Signature): Annotation | undefined {
  const both = either(first.returns, second.returns);
  // The binding goes by types that we do not know, and a union would refuse the uses of either.
  return both !== first.returns && first.parameters.some(isWide) ? undefined : both;
}

function either(first?: Annotation, second?: Annotation): Annotation | undefined {
  if (!first || !second) return undefined;
  if (sameExpression(first.type, second.type)) return first;
  return annotation(union(first.type, second.type), first.origin);
}

/**
 * pybind11 3 writes `SupportsInt` for an integer, which a `float` is too, but refuses floats there.
 * Where that decides between overloads, `SupportsIndex` says what it does.
 */
function withExactIntegers(signatures: Signature[]): Signature[] {
  const exact = (type: Expression): Expression =>
    headId(type) === "typing.SupportsInt" ? typing("SupportsIndex") : type;
  return signatures.map((signature) => mapParameterTypes(signature, exact));
}

/**
 * A binding first tries every overload without converting, and that tells those apart which differ
 * only in an array's dtype. What matches none of them is converted for the first.
 */
function withExactArrays(signatures: Signature[], catalog: Catalog): Signature[] {
  const areEqual = (left: Signature, right: Signature): boolean =>
    covers(left, right, catalog) && covers(right, left, catalog);
  const pairs = signatures.map((wide) => ({
    wide,
    exact: mapParameterTypes(wide, withoutConversion),
  }));
  const converting: Signature[] = [];
  const exacts = pairs.map(({ wide, exact }) => {
    if (areEqual(wide, exact)) return wide;
    if (!pairs.some((other) => areEqual(other.wide, wide) && !areEqual(other.exact, exact)))
      return wide;
    if (!converting.some((other) => areEqual(other, wide))) converting.push(wide);
    return exact;
  });
  return [...exacts, ...converting];
}

function mapParameterTypes(
  signature: Signature,
  change: (type: Expression) => Expression,
): Signature {
  const parameters = signature.parameters.map((parameter) => {
    const old = parameter.annotation;
    if (!old) return parameter;
    return { ...parameter, annotation: { ...old, type: mapExpression(old.type, change) } };
  });
  return { ...signature, parameters };
}

const isOptional = (parameter: Parameter): boolean => !!parameter.default || isVariadic(parameter);

const isWide = ({ annotation }: Parameter): boolean => !annotation || isOpen(annotation.type);

const keywordsOf = ({ parameters }: Signature): string =>
  parameters.map(({ kind, name }) => (kind === "positional-only" ? "" : `${kind} ${name}`)).join();
