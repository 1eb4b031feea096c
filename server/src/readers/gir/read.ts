import { classOf } from "../../model/build";
import type {
  ClassDeclaration,
  FunctionDeclaration,
  Module,
  NamedDeclaration,
} from "../../model/declaration";
import {
  builtin,
  constant,
  type Expression,
  named,
  optional,
  subscript,
  typing,
} from "../../model/expression";
import { isIdentifier } from "../../model/names";
import { mapSignatures } from "../../model/walk";
import { described, withoutRepeats } from "../descriptions/declarations";
import { composeDoc } from "../descriptions/doc";
import { deprecationOf, readFunction, type Scope, USER_DATA } from "./callables";
import { docTranslator } from "./docs";
import type { Callable, Compound, Constant, Entity, Enumeration, Namespace } from "./namespace";
import { attributeOf, connectMethods, keywordConstructor, propsOf, signalAlias } from "./objects";
import { classNamed, moduleOf, pythonName, Repository, staticClass } from "./repository";
import { pythonType } from "./types";

/** One module for each namespace, as PyGObject builds it before its overrides are applied. */
export function readNamespaces(namespaces: readonly Namespace[]): Module[] {
  const repository = new Repository(namespaces);
  const translate = docTranslator(repository);
  return namespaces.map((namespace) => readNamespace({ namespace, repository, translate }));
}

function readNamespace(scope: Scope): Module {
  const { namespace } = scope;
  const types = [...namespace.types.values()].flatMap((type) => {
    if ("members" in type) return [readEnumeration(type, scope)];
    if (!("callables" in type)) return [];
    const id = `${namespace.name}.${type.name}`;
    return [readCompound(id, type, scope), ...signalAlias(id, type, scope)];
  });
  const body = withoutRepeats([
    USER_DATA,
    ...namespace.constants.map((each) => readConstant(each, scope)),
    ...types,
    ...namespace.functions.map((each) => readFunction(each, "function", scope)),
  ]);
  return { name: moduleOf(namespace.name), isPackage: false, file: namespace.file, body };
}

const docOf = ({ doc }: Entity, { translate }: Scope): string | undefined =>
  translate(composeDoc({ text: doc }));

function readConstant(entity: Constant, scope: Scope): NamedDeclaration {
  const type = subscript(typing("Final"), pythonType(entity.type, "result", scope.repository));
  const { name, place } = entity;
  const doc = docOf(entity, scope);
  return { kind: "variable", name: pythonName(name), annotation: described(type), doc, place };
}

function readEnumeration(entity: Enumeration, scope: Scope): ClassDeclaration {
  const members = entity.members
    .map(
      (member): NamedDeclaration => ({
        kind: "variable",
        name: member.name.toUpperCase(),
        value: constant(String(BigInt(member.value))),
        doc: docOf(member, scope),
      }),
    )
    // Only `getattr` reaches a member such as `2BUTTON_PRESS`.
    .filter(({ name }) => isIdentifier(name));
  const functions = entity.functions.map((each) => readFunction(each, "static", scope));
  const [mixin, standard] =
    entity.kind === "bitfield" ? ["GFlags", "IntFlag"] : ["GEnum", "IntEnum"];
  const bases = [staticClass(mixin), members.length > 0 ? named("enum", standard) : builtin("int")];
  return classFor(entity, bases, [...members, ...functions], scope);
}

function readCompound(id: string, compound: Compound, scope: Scope): ClassDeclaration {
  const { repository } = scope;
  const hasProps = compound.kind === "interface" || repository.isObject(compound);
  const methods = compound.callables.flatMap((each) => readMethod(id, compound, each, scope));
  const fields = compound.fields.filter(({ name }) => name !== "priv" && !name.startsWith("_"));
  const body = [
    ...(hasProps ? propsOf(id, compound, scope) : []),
    ...(compound.kind === "class" ? keywordConstructor(compound, scope) : []),
    ...(compound.kind === "record" ? recordConstructor(compound, scope) : []),
    ...methods,
    ...classMethods(compound, scope),
    ...(hasMethod(compound, "connect", scope) ? [] : connectMethods(id, compound, scope)),
    ...fields.map((field) => attributeOf(field, false, scope)),
  ];
  return classFor(compound, basesOf(compound, repository), body, scope);
}

function classFor(entity: Entity, bases: Expression[], body: NamedDeclaration[], scope: Scope) {
  return classOf(pythonName(entity.name), {
    bases,
    decorators: deprecationOf(entity, scope),
    body: withoutRepeats(body),
    doc: docOf(entity, scope),
    place: entity.place,
  });
}

function basesOf(compound: Compound, repository: Repository): Expression[] {
  if (compound.kind === "interface") return [staticClass("GInterface")];
  if (compound.kind === "record") return [staticClass(compound.isBoxed ? "Boxed" : "Struct")];
  if (compound === repository.find("GObject.Object")) return [staticClass("GObject")];
  const parents = compound.parent && repository.compound(compound.parent) ? [compound.parent] : [];
  return [...parents, ...repository.newInterfaces(compound)].map(classNamed);
}

function readMethod(id: string, owner: Compound, callable: Callable, scope: Scope) {
  switch (callable.role) {
    case "signal":
      return [];
    case "method":
      return [readFunction(callable, "instance", scope)];
    case "function":
      return [readFunction(callable, "static", scope)];
    case "virtual-method": {
      const isExposed = owner.kind === "class" && id !== "GObject.Object";
      return isExposed ? [readFunction(callable, "instance", scope)] : [];
    }
    case "constructor":
      return [readConstructor(id, callable, scope)];
  }
}

/** C declares `gtk_button_new` to return a widget, but what it makes is a button. */
function readConstructor(id: string, callable: Callable, scope: Scope): FunctionDeclaration {
  const declaration = readFunction(callable, "class", scope);
  if (callable.parameters.some(({ direction }) => direction !== "in")) return declaration;
  const type = callable.result.isNullable ? optional(classNamed(id)) : classNamed(id);
  return mapSignatures(declaration, (signature) => ({ ...signature, returns: described(type) }));
}

/** Calling a record runs its `new`, if that takes nothing or C hides the record's size. */
function recordConstructor({ callables, isOpaque }: Compound, scope: Scope): NamedDeclaration[] {
  const maker = callables.find(({ role, name }) => role === "constructor" && name === "new");
  if (!maker || !isOpaque) return [];
  const type = { name: "none", isArray: false, elements: [] };
  const result = { ...maker.result, type };
  return [readFunction({ ...maker, name: "__init__", result }, "instance", scope)];
}

/** The methods of a class's structure, where they hide no other. */
function classMethods(compound: Compound, scope: Scope): NamedDeclaration[] {
  const structure = compound.kind === "class" && scope.repository.compound(compound.typeStruct);
  return (structure ? structure.callables : [])
    .filter(({ role, name }) => role === "method" && !hasMethod(compound, name, scope))
    .map((callable) => readFunction(callable, "class", scope));
}

function hasMethod(compound: Compound, name: string, { repository }: Scope): boolean {
  return repository
    .lineage(compound)
    .flatMap((owner) => repository.withInterfaces(owner))
    .some(({ callables }) =>
      callables.some((each) => each.name === name && each.role === "method"),
    );
}
