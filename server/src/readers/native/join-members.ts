import type {
  Annotation,
  FunctionDeclaration,
  NamedDeclaration,
  Parameter,
  Signature,
} from "../../model/declaration";
import {
  children,
  type Expression,
  expressionKey,
  headId,
  isConstant,
  isIncomplete,
  optional,
  unionMembers,
} from "../../model/expression";
import { docOf } from "../../model/walk";
import { unmappedSpelling } from "../cpp/map";

/** What a build's word is worth. */
export interface Trust {
  /** No source file is newer. */
  isCurrent: boolean;
  /** Its signatures are made from the code. Those of the C API are only docstrings. */
  statesSignatures: boolean;
}

/** Where the two agree, the build's types stand, with the names and the comments of the source. */
export function joinFunction(
  source: FunctionDeclaration,
  built: FunctionDeclaration,
  trust: Trust,
): FunctionDeclaration {
  const isUnread = source.signatures.every(takesAnything);
  if (!trust.statesSignatures || built.signatures.every(takesAnything)) {
    const [only] = source.signatures;
    const signatures = built.signatures.map((each) => ({
      ...each,
      returns: only?.returns ?? each.returns,
    }));
    return isUnread && !built.signatures.every(takesAnything) ? { ...source, signatures } : source;
  }
  if (trust.isCurrent || source.signatures.some(takesAnything)) {
    const signatures = built.signatures.map((each) => {
      const twin = source.signatures.find((own) => agree(own, each));
      return twin ? merged(twin, each) : each;
    });
    return { ...source, signatures };
  }
  const signatures = source.signatures.map((own) => {
    const twin = built.signatures.find((each) => agree(own, each));
    return twin ? merged(own, twin) : own;
  });
  return { ...source, signatures };
}

/** For variables and properties, and for two declarations of different kinds. */
export function joinData(
  source: NamedDeclaration,
  built: NamedDeclaration,
  trust: Trust,
): NamedDeclaration {
  const [own, seen] = [typeOfData(source), typeOfData(built)];
  const isData = (each: NamedDeclaration): boolean =>
    each.kind === "variable" || each.kind === "property";
  const isPlaceholder = source.kind === "variable" && !source.value && !isKnown(own);
  const isAlike =
    isData(source) && isData(built) && isWritable(source) === isWritable(built) && fit(own, seen);
  const hasNewValue =
    source.kind === "variable" && source.value && !isConstant(source.value, "...");
  const prefersBuild = trust.isCurrent || isPlaceholder || (isAlike && !hasNewValue);
  if (!prefersBuild || (isData(built) && isKnown(own) && !isKnown(seen))) return source;
  const doc = docOf(source) ?? docOf(built);
  if (built.kind === "property")
    return { ...built, getter: { ...built.getter, doc }, place: source.place };
  return { ...built, place: source.place, ...(built.kind === "variable" && { doc }) };
}

const takesAnything = ({ parameters }: Signature): boolean =>
  parameters.some(({ kind }) => kind === "args") &&
  parameters.every(
    ({ kind, name }) => kind === "args" || kind === "kwargs" || name === "self" || name === "cls",
  );

const typeOfData = (each: NamedDeclaration): Expression | undefined =>
  each.kind === "property"
    ? each.getter.returns?.type
    : each.kind === "variable"
      ? each.annotation?.type
      : undefined;

const isWritable = (each: NamedDeclaration): boolean =>
  each.kind !== "property" || each.setter !== undefined;

function agree(own: Signature, built: Signature): boolean {
  const isSame = (parameter: Parameter, index: number): boolean => {
    const other = built.parameters[index];
    if (index === 0 && parameter.name === "self") return other?.name === "self";
    if (!other || other.kind !== parameter.kind || !other.default !== !parameter.default)
      return false;
    const isNamed = parameter.kind === "ordinary" || parameter.kind === "keyword-only";
    const types = [parameter.annotation?.type, other.annotation?.type] as const;
    return (
      (!isNamed || other.name === parameter.name) &&
      (fit(...types) || fit(types[0], types[1] && optional(types[1])))
    );
  };
  return (
    own.parameters.length === built.parameters.length &&
    own.decorators.length === built.decorators.length &&
    own.parameters.every(isSame) &&
    fit(own.returns?.type, built.returns?.type)
  );
}

function merged(own: Signature, built: Signature): Signature {
  const parameters = own.parameters.map((parameter, index) => {
    const other = built.parameters[index];
    const type = better(parameter.annotation, other?.annotation);
    const takesNone =
      parameter.annotation &&
      unionMembers(parameter.annotation.type).some((each) => isConstant(each, "None"));
    const value = isConstant(parameter.default, "...") ? other?.default : parameter.default;
    return {
      ...parameter,
      default: value,
      annotation: type && takesNone ? { ...type, type: optional(type.type) } : type,
    };
  });
  return {
    ...own,
    parameters,
    returns: better(own.returns, built.returns),
    doc: own.doc ?? built.doc,
  };
}

const better = (
  own: Annotation | undefined,
  built: Annotation | undefined,
): Annotation | undefined => (isKnown(built?.type) || !isKnown(own?.type) ? (built ?? own) : own);

const isUnknown = (type: Expression): boolean =>
  isIncomplete(type) || unmappedSpelling(type) !== undefined;

const isKnown = (type: Expression | undefined): boolean =>
  type !== undefined && !isUnknown(type) && children(type).every(isKnown);

/** How the versions of pybind11 and nanobind differ in spelling one C++ type. */
const SYNONYMS = new Map([
  ["typing.SupportsInt", "builtins.int"],
  ["typing.SupportsIndex", "builtins.int"],
  ["typing.SupportsFloat", "builtins.float"],
  ["typing.SupportsComplex", "builtins.complex"],
  ["collections.abc.Sequence", "builtins.list"],
  ["collections.abc.Mapping", "builtins.dict"],
  ["collections.abc.Set", "builtins.set"],
]);

/** Whether both could be made from the same C++ type. */
function fit(left: Expression | undefined, right: Expression | undefined): boolean {
  if (!left || !right || isUnknown(left) || isUnknown(right)) return true;
  const [first, second] = [alternativesOf(left), alternativesOf(right)];
  if (first.some(isUnknown) || second.some(isUnknown)) return true;
  return (
    first.length === second.length &&
    first.every((each) => second.some((other) => fitOne(each, other)))
  );
}

function fitOne(left: Expression, right: Expression): boolean {
  const idOf = (type: Expression): string =>
    SYNONYMS.get(headId(type)) ??
    (headId(type) || (type.kind === "list" ? "list" : expressionKey(type)));
  const argsOf = (type: Expression) =>
    type.kind === "subscript" ? type.args : type.kind === "list" ? type.items : [];
  const [first, second] = [argsOf(left), argsOf(right)];
  if (idOf(left) !== idOf(right)) return false;
  return (
    first.length === 0 ||
    second.length === 0 ||
    (first.length === second.length && first.every((each, at) => fit(each, second[at])))
  );
}

/** Without notes, and with pybind11 3's union for a number as that one number. */
function alternativesOf(type: Expression): Expression[] {
  const listed = unionMembers(type).flatMap((each) =>
    each.kind === "subscript" &&
    headId(each) === "typing.Annotated" &&
    each.args[0] &&
    !isUnknown(each)
      ? alternativesOf(each.args[0])
      : each,
  );
  const isProtocol = (each?: Expression): boolean => headId(each).startsWith("typing.Supports");
  const isWidening = (each: Expression, at: number): boolean =>
    isProtocol(listed[at - 1]) &&
    (headId(each) === "typing.SupportsIndex" ||
      headId(listed[at - 1]) === "typing.SupportsComplex");
  return listed.filter((each, at) => !isWidening(each, at));
}
