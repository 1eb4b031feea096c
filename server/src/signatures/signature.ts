import { annotation } from "../model/build";
import type { Origin, Parameter, ParameterKind, Signature } from "../model/declaration";
import { ELLIPSIS, named } from "../model/expression";
import { isIdentifier, legalName } from "../model/names";
import { isPositional } from "../model/parameters";
import { type Resolver, typeOf, unpackableTypeOf, valueFrom } from "./meaning";
import { isSeparator, type WrittenParameter, type WrittenSignature } from "./written";

/** The model of a written signature. Whatever was written, Python accepts the parameter list. */
export function signatureOf(written: WrittenSignature, outer: Resolver, origin: Origin): Signature {
  if (written.typeParameters.length === 0) return modelOf(written, outer, origin);
  const declared = written.typeParameters.filter(({ name }) => isIdentifier(name));
  const ownNames = new Set(declared.map(({ name }) => name));
  const resolver: Resolver = {
    ...outer,
    name: (dotted) => (ownNames.has(dotted) ? named("", dotted) : outer.name(dotted)),
  };
  const typeParameters = declared.map((parameter) => ({
    ...parameter,
    bound: typeOf(parameter.bound, resolver),
    default: typeOf(parameter.default, resolver),
  }));
  const signature = modelOf(written, resolver, origin);
  return typeParameters.length > 0 ? { ...signature, typeParameters } : signature;
}

function modelOf(written: WrittenSignature, resolver: Resolver, origin: Origin): Signature {
  return {
    parameters: legalParameters(parametersOf(written.parameters, resolver, origin)),
    returns: annotation(typeOf(written.returns, resolver), origin),
    decorators: [],
  };
}

/**
 * Renames keywords and repeats, drops a second `*args` or `**kwargs`, puts the kinds in order, and
 * gives a default to a required parameter that follows one, so that no valid call is refused.
 */
export function legalParameters(parameters: readonly Parameter[]): Parameter[] {
  if (isPlainlyLegal(parameters)) return [...parameters];
  const ofKind = (kind: ParameterKind) => parameters.filter((each) => each.kind === kind);
  const positional = parameters.filter(isPositional);
  const lastPositionalOnly = positional.findLastIndex(({ kind }) => kind === "positional-only");
  const firstDefault = positional.findIndex((parameter) => parameter.default);
  const starred = (kind: ParameterKind) =>
    ofKind(kind)
      .slice(0, 1)
      .map((parameter) => ({ ...parameter, default: undefined }));
  const ordered: Parameter[] = [
    ...positional.map((parameter, index) => ({
      ...parameter,
      kind: index <= lastPositionalOnly ? "positional-only" : parameter.kind,
      default:
        parameter.default ?? (firstDefault >= 0 && index > firstDefault ? ELLIPSIS : undefined),
    })),
    ...starred("args"),
    ...ofKind("keyword-only"),
    ...starred("kwargs"),
  ];
  const written = new Set(ordered.map(({ name }) => name));
  const taken = new Set<string>();
  return ordered.map((parameter, index) => {
    let name = legalName(parameter.name);
    const isFree = () => !taken.has(name) && (name === parameter.name || !written.has(name));
    if (!isFree()) name += index;
    while (!isFree()) name += "_";
    taken.add(name);
    return { ...parameter, name };
  });
}

/** True for most lists, and quicker to find out than it is to mend one. */
function isPlainlyLegal(parameters: readonly Parameter[]): boolean {
  const names = new Set<string>();
  return parameters.every(({ name, kind, default: value }, index) => {
    const before = parameters[index - 1];
    const isInOrder =
      kind === "ordinary" || (kind === "positional-only" && (!before || before.kind === kind));
    const isNew = names.size < names.add(name).size;
    return isInOrder && isNew && isIdentifier(name) && (!!value || !before?.default);
  });
}

function parametersOf(
  written: WrittenParameter[],
  resolver: Resolver,
  origin: Origin,
): Parameter[] {
  const slash = written.findIndex(({ prefix }) => prefix === "/");
  let isAfterStar = false;
  return written.flatMap((parameter, index): Parameter[] => {
    const { prefix, name, type } = parameter;
    // `f(a, ...)` takes any number more.
    const isRest = !name && type?.kind === "constant" && type.text === "...";
    let kind: ParameterKind = index < slash || !name ? "positional-only" : "ordinary";
    if (prefix === "**") kind = "kwargs";
    else if (prefix === "*" || isRest) kind = "args";
    else if (isAfterStar) kind = "keyword-only";
    isAfterStar ||= prefix === "*";
    if (isSeparator(parameter)) return [];
    const value = parameter.default && valueFrom(parameter.default, resolver);
    return [
      {
        name: name?.text ?? (kind === "args" || kind === "kwargs" ? kind : `arg${index}`),
        kind,
        annotation: annotation(
          (kind === "args" ? unpackableTypeOf : typeOf)(type, resolver),
          origin,
        ),
        default: value ?? (parameter.default || parameter.isOptional ? ELLIPSIS : undefined),
      },
    ];
  });
}
