import { annotation, classOf } from "../../model/build";
import type {
  ClassDeclaration,
  Declaration,
  FunctionDeclaration,
  Module,
  Signature,
} from "../../model/declaration";
import {
  abc,
  builtin,
  type Expression,
  expressionKey,
  headId,
  headName,
  isConstant,
  mapExpression,
  type Name,
  named,
  optional,
  sameExpression,
  subscript,
  unionMembers,
} from "../../model/expression";
import { isIdentifier } from "../../model/names";
import { isInPlace } from "../../model/special-methods";
import {
  findMembers,
  hasDecorator,
  mapExpressions,
  mapMembers,
  mapSignatures,
  memberIndex,
} from "../../model/walk";

/** What the conventions for a method depend on. */
interface Owner {
  declaration: ClassDeclaration;
  name: Name;
  module: Module;
  /** `Self`, as the target spells it. Absent in a metaclass, which may not use it. */
  self?: Name;
}

export function conventionalClass(
  declaration: ClassDeclaration,
  name: Name,
  self: Name,
  module: Module,
  keepsDocs: boolean,
): ClassDeclaration {
  const owner = {
    declaration,
    name,
    module,
    self: isMetaclass(declaration, module) ? undefined : self,
  };
  const body = mapMembers(declaration.body, (member) => {
    const [only, other] = member.kind === "function" ? member.signatures : [];
    const isNeeded = member.isPublic || (keepsDocs && only?.doc);
    if (only && !other && saysWhatObjectSays(member.name, only) && !isNeeded) return undefined;
    return mapSignatures(member, (each) => conventionalMethod(member.name, each, owner));
  });
  const isGeneric = (base: Expression): boolean => headId(base) === "typing.Generic";
  const { bases } = declaration;
  const others = bases.filter((base) => !isGeneric(base));
  const argsOf = (base: Expression): string[] =>
    base.kind === "subscript" ? [`${base.args.map(expressionKey)}`] : [];
  const isImplied =
    others.length > 0 &&
    new Set(bases.flatMap(argsOf)).size === 1 &&
    others.some((base) => base.kind === "subscript");
  return {
    ...declaration,
    bases: isImplied ? others : [...others, ...bases.filter(isGeneric)],
    body,
  };
}

/** A base that is written `NamedTuple("A", […])` becomes a private class. */
export function withNamedTupleBases(body: Declaration[], module: Module): Declaration[] {
  return mapMembers(body, (member) => {
    if (member.kind !== "class") return member;
    const call = member.bases.find((base) => base.kind === "call");
    const list = headId(call) === "typing.NamedTuple" ? call?.args[1]?.value : undefined;
    const name = `_${member.name.replace(/^_+/, "")}Fields`;
    if (!call || !list || !("items" in list) || memberIndex(body).has(name)) return member;
    const fields = list.items.flatMap((item): Declaration | [] => {
      const [key, type] = "items" in item ? item.items : [];
      if (key?.kind !== "string" || !isIdentifier(key.value)) return [];
      return { kind: "variable", name: key.value, annotation: annotation(type, "annotation") };
    });
    if (fields.length < list.items.length) return member;
    const bases = member.bases.map((base) => (base === call ? named(module.name, name) : base));
    return [classOf(name, { bases: [call.callee], body: fields }), { ...member, bases }];
  });
}

function isMetaclass({ bases }: ClassDeclaration, module: Module, depth = 0): boolean {
  return bases.some((base) => {
    if (/^(builtins\.type|abc\.ABCMeta|enum\.Enum(Meta|Type))$/.test(headId(base))) return true;
    const head = headName(base);
    const [own] = head?.module === module.name ? findMembers(module.body, head.name) : [];
    return own?.kind === "class" && depth < 8 && isMetaclass(own, module, depth + 1);
  });
}

export function saysWhatObjectSays(name: string, only: Signature): boolean {
  if (name !== "__str__" && name !== "__repr__") return false;
  return (
    only.parameters.length === 1 &&
    headId(only.returns?.type) === "builtins.str" &&
    !hasDecorator(only, "abc.abstractmethod")
  );
}

function conventionalMethod(name: string, written: Signature, owner: Owner): Signature {
  const signature = withSelfForTypeVariable(written, owner);
  if (!name.startsWith("__")) return signature;
  const { returns } = signature;
  const parameters = signature.parameters.map((parameter, index) => {
    const old = parameter.annotation;
    if (!old || index === 0) return parameter;
    const isRest = parameter.kind === "args";
    const type = /^__a?exit__$/.test(name)
      ? exitType(old.type, isRest ? 0 : index)
      : /^__(eq|ne)__$/.test(name) && headId(old.type) === "typing.Any"
        ? OBJECT
        : old.type;
    return { ...parameter, annotation: { ...old, type } };
  });
  return {
    ...signature,
    parameters,
    returns: returns && { ...returns, type: resultType(name, returns.type, owner) },
  };
}

const OBJECT = builtin("object");
const EXIT_TYPES = [
  subscript(builtin("type"), builtin("BaseException")),
  builtin("BaseException"),
  named("types", "TracebackType"),
];

/** What `with` passes is fixed. Position 0 stands for `*args`. */
function exitType(type: Expression, position: number): Expression {
  const wanted = EXIT_TYPES[position - 1];
  if (position === 0 || headId(type) === "typing.Any") return position > 3 ? type : OBJECT;
  return !wanted || sameExpression(type, OBJECT) ? type : optional(wanted);
}

function resultType(name: string, type: Expression, owner: Owner): Expression {
  const { declaration, self } = owner;
  const id = headId(type);
  if (/^__a?iter__$/.test(name) && /^collections\.abc\.(Async)?(Generator|Iter\w+)$/.test(id)) {
    const iterator = abc(name === "__iter__" ? "Iterator" : "AsyncIterator");
    if (self && declaration.bases.some((base) => headId(base) === headId(iterator))) return self;
    const [item, ...more] = type.kind === "subscript" ? type.args : [];
    const isPlain = more.every((each) => isConstant(each, "None") || headId(each) === "typing.Any");
    if (!isPlain) return type;
    return item ? subscript(iterator, item) : iterator;
  }
  const givesItself = /^__(new|a?enter)__$/.test(name) ? type.kind === "name" : isInPlace(name);
  const isOwn = givesItself && unionMembers(type).length === 1 && id === headId(owner.name);
  return isOwn && self && !hasDecorator(declaration, "typing.final") ? self : type;
}

/** `def copy(self: _T) -> _T` is the old spelling of `Self`. */
function withSelfForTypeVariable(signature: Signature, { self, module }: Owner): Signature {
  const [receiver, ...rest] = signature.parameters;
  const written = receiver?.annotation?.type;
  if (!self || !written || hasDecorator(signature, "builtins.staticmethod")) return signature;
  const variable =
    written.kind === "subscript" && headId(written) === "builtins.type" ? written.args[0] : written;
  if (variable?.kind !== "name") return signature;
  const isLocal = signature.typeParameters?.some(({ name }) => name === variable.name);
  const [own] = variable.module === module.name ? findMembers(module.body, variable.name) : [];
  const isVariable =
    isLocal || (own?.kind === "variable" && headId(own.value) === "typing.TypeVar");
  if (!isVariable) return signature;
  const bare: Signature = {
    ...signature,
    parameters: [{ ...receiver, annotation: undefined }, ...rest],
    typeParameters: signature.typeParameters?.filter(({ name }) => name !== variable.name),
  };
  const method = mapExpressions({ kind: "function", name: "", signatures: [bare] }, (type) =>
    mapExpression(type, (node) => (sameExpression(node, variable) ? self : node)),
  );
  return (method as FunctionDeclaration).signatures[0] ?? signature;
}
