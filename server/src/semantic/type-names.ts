import type { AliasDeclaration } from "../model/declaration";
import {
  type Expression,
  headId,
  INCOMPLETE,
  mapChildren,
  type Name,
  someName,
} from "../model/expression";
import { BUILTIN_CLASSES, firstPart, lastPart } from "../model/names";
import { isStandardModule } from "../model/standard-library";
import type { Resolver, Target } from "./resolver";

// Which names may stand in a type. A source can put anything there; a stub cannot.

const TYPE_MAKERS =
  /^typing\.(TypeVar|ParamSpec|TypeVarTuple|NewType|TypeAliasType|TypedDict|NamedTuple)$/;
const TYPE_VARIABLES = /^typing\.(TypeVar|ParamSpec|TypeVarTuple)$/;

/** Standard classes whose names do not start with a capital. */
const LOWER_CASE_CLASSES =
  /^(datetime\.(date|time|datetime|timedelta|timezone|tzinfo)|collections\.(deque|defaultdict)|array\.array|socket\.socket|functools\.partial|itertools\.(chain|count|cycle)|ctypes\.c_\w+|numpy\.(ndarray|dtype|bool_|u?int\d+|float\d+|complex\d+))$/;

/**
 * Replaces each name that is no type, or that its module lacks, with `Incomplete`. A name that
 * `isUntyped` accepts stays: a variable of unknown type may stand for any type.
 */
export function checkedType(
  type: Expression,
  resolver: Resolver,
  isUntyped: (name: Name) => boolean = () => false,
): Expression {
  if (type.kind === "constant" || (type.kind === "name" && isBuiltinClass(type))) return type;
  const check = (inner: Expression): Expression => checkedType(inner, resolver, isUntyped);
  // Others compare with this name by identity, and a source may write it out.
  if (type.kind === "name" && type.module === INCOMPLETE.module && type.name === INCOMPLETE.name)
    return INCOMPLETE;
  if (type.kind === "name")
    return isTypeName(type, resolver, true) || isUntyped(type) ? type : INCOMPLETE;
  if (type.kind !== "subscript") return mapChildren(type, check);
  const base = check(type.base);
  const target = base.kind === "name" && !isBuiltinClass(base) ? resolver.resolve(base) : undefined;
  const id = headId(target?.kind === "external" ? target.name : base);
  const isMissing = (value: Expression): boolean =>
    someName(value, (name) => resolver.lookup(name).kind === "missing");
  if (base === INCOMPLETE) return base;
  if (id === "typing.Literal") return isMissing(type) ? INCOMPLETE : type;
  if (id !== "typing.Annotated") return { ...type, args: type.args.map(check) };
  const [first = INCOMPLETE, ...metadata] = type.args;
  const kept = metadata.filter((value) => !isMissing(value));
  return kept.length > 0 ? { ...type, args: [check(first), ...kept] } : check(first);
}

export const isBuiltinClass = ({ module, name }: Name): boolean =>
  module === "builtins" && BUILTIN_CLASSES.has(name);

/** Whether `X = ...` makes a type, where it could also make a value such as `FLAGS = A | B`. */
export function isTypeAlias(alias: AliasDeclaration, resolver: Resolver, depth = 0): boolean {
  if (alias.form !== "implicit") return true;
  const { target } = alias;
  const heads = target.kind === "union" ? target.members : [target];
  return heads.every((head) => {
    const name = head.kind === "subscript" ? head.base : head;
    return name.kind !== "name" || isTypeName(name, resolver, false, depth + 1);
  });
}

export function isTypeVariable(name: Name, resolver: Resolver): boolean {
  if (name.module === "") return true;
  const target = resolver.definitionOf(name);
  if (target.kind === "found") {
    return (
      target.declaration.kind === "variable" &&
      TYPE_VARIABLES.test(headId(target.declaration.value))
    );
  }
  return /^(AnyStr|_?[A-Z]?[TP]s?\d?(_co(ntra)?)?)$/.test(lastPart(name.name));
}

/** `isWritten` says that the source used it as a type, which is all that is known of an external name. */
function isTypeName(name: Name, resolver: Resolver, isWritten: boolean, depth = 0): boolean {
  const target = resolver.lookup(name);
  if (target.kind === "external") return isExternalType(target.name, isWritten);
  if (target.kind !== "found" || depth > 12) return false;
  const { declaration, rest } = target;
  if (declaration.kind === "class") return isWritten || !rest;
  if (declaration.kind === "variable") return TYPE_MAKERS.test(headId(declaration.value));
  if (declaration.kind === "verbatim") return true;
  if (declaration.kind !== "alias") return false;
  if (declaration.form === "implicit" && declaration.target.kind === "name") {
    return isRenamedType(resolver.resolve(name), resolver, isWritten, depth);
  }
  return isTypeAlias(declaration, resolver, depth);
}

function isRenamedType(
  target: Target,
  resolver: Resolver,
  isWritten: boolean,
  depth: number,
): boolean {
  if (target.kind === "external") return isExternalType(target.name, isWritten);
  if (target.kind !== "found") return false;
  const path = target.rest ? `${target.path}.${target.rest}` : target.path;
  return isTypeName(
    { kind: "name", module: target.module.name, name: path },
    resolver,
    isWritten,
    depth + 1,
  );
}

function isExternalType(name: Name, isWritten: boolean): boolean {
  if (name.module === "builtins") {
    return (
      BUILTIN_CLASSES.has(name.name) ||
      (isWritten && !/^[a-z_]+$|^NotImplemented$|^Ellipsis$/.test(name.name))
    );
  }
  return name.name !== "" && (isWritten || looksLikeClass(name));
}

/** A type checker may not know what lies inside a value of a module that was not read. */
export function isInForeignValue(written: Name, resolver: Resolver): boolean {
  const name = resolver.canonical(written);
  if (/^(path\.|[A-Z]\w*\.)?\w*$/.test(name.name)) return false;
  // Outside the standard library, what looks like a value may be a submodule.
  const couldBeClass = !isStandardModule(firstPart(name.module)) || /^[A-Z]/.test(name.name);
  return !(couldBeClass && looksLikeClass(name));
}

/** By Python's naming habits, for a name whose module was not read. */
function looksLikeClass(name: Name): boolean {
  if (name.module === "builtins") return BUILTIN_CLASSES.has(name.name);
  if (name.module.startsWith("typing"))
    return /^[A-Z]/.test(name.name) && name.name !== "TYPE_CHECKING";
  return (
    /^_?[A-Z][A-Za-z\d]*[a-z][A-Za-z\d]*$|^(UUID|URL)$/.test(lastPart(name.name)) ||
    LOWER_CASE_CLASSES.test(headId(name))
  );
}
