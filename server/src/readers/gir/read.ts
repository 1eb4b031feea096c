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
import { deprecationOf, type NamespaceContext, readFunction, USER_DATA } from "./callables";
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

function readNamespace(context: NamespaceContext): Module {
  const { namespace } = context;
  const types = [...namespace.types.values()].flatMap((type) => {
    if ("members" in type) return [readEnumeration(type, context)];
    if (!("callables" in type)) return [];
    const id = `${namespace.name}.${type.name}`;
    return [readCompound(id, type, context), ...signalAlias(id, type, context)];
  });
  const body = withoutRepeats([
    USER_DATA,
    ...namespace.constants.map((each) => readConstant(each, context)),
    ...types,
    ...namespace.functions.map((each) => readFunction(each, "function", context)),
  ]);
  return { name: moduleOf(namespace.name), isPackage: false, file: namespace.file, body };
}

const docOf = ({ doc }: Entity, { translate }: NamespaceContext): string | undefined =>
  translate(composeDoc({ text: doc }));

function readConstant(entity: Constant, context: NamespaceContext): NamedDeclaration {
  const type = subscript(typing("Final"), pythonType(entity.type, "result", context.repository));
  const { name, place } = entity;
  const doc = docOf(entity, context);
  return { kind: "variable", name: pythonName(name), annotation: described(type), doc, place };
}

function readEnumeration(entity: Enumeration, context: NamespaceContext): ClassDeclaration {
  const members = entity.members
    .map(
      (member): NamedDeclaration => ({
        kind: "variable",
        name: member.name.toUpperCase(),
        value: constant(String(BigInt(member.value))),
        doc: docOf(member, context),
      }),
    )
    // Only `getattr` reaches a member such as `2BUTTON_PRESS`.
    .filter(({ name }) => isIdentifier(name));
  const functions = entity.functions.map((each) => readFunction(each, "static", context));
  const [mixin, standard] =
    entity.kind === "bitfield" ? ["GFlags", "IntFlag"] : ["GEnum", "IntEnum"];
  const bases = [staticClass(mixin), members.length > 0 ? named("enum", standard) : builtin("int")];
  return classFor(entity, bases, [...members, ...functions], context);
}

function readCompound(id: string, compound: Compound, context: NamespaceContext): ClassDeclaration {
  const { repository } = context;
  const hasProps = compound.kind === "interface" || repository.isObject(compound);
  const methods = compound.callables.flatMap((each) => readMethod(id, compound, each, context));
  const fields = compound.fields.filter(({ name }) => name !== "priv" && !name.startsWith("_"));
  const body = [
    ...(hasProps ? propsOf(id, compound, context) : []),
    ...(compound.kind === "class" ? keywordConstructor(compound, context) : []),
    ...(compound.kind === "record" ? recordConstructor(compound, context) : []),
    ...methods,
    ...classMethods(compound, context),
    ...(hasMethod(compound, "connect", context) ? [] : connectMethods(id, compound, context)),
    ...fields.map((field) => attributeOf(field, false, context)),
  ];
  return classFor(compound, basesOf(compound, repository), body, context);
}

function classFor(
  entity: Entity,
  bases: Expression[],
  body: NamedDeclaration[],
  context: NamespaceContext,
) {
  return classOf(pythonName(entity.name), {
    bases,
    decorators: deprecationOf(entity, context),
    body: withoutRepeats(body),
    doc: docOf(entity, context),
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

function readMethod(id: string, owner: Compound, callable: Callable, context: NamespaceContext) {
  switch (callable.role) {
    case "signal":
      return [];
    case "method":
      return [readFunction(callable, "instance", context)];
    case "function":
      return [readFunction(callable, "static", context)];
    case "virtual-method": {
      const isExposed = owner.kind === "class" && id !== "GObject.Object";
      return isExposed ? [readFunction(callable, "instance", context)] : [];
    }
    case "constructor":
      return [readConstructor(id, callable, context)];
  }
}

/** C declares `gtk_button_new` to return a widget, but what it makes is a button. */
function readConstructor(
  id: string,
  callable: Callable,
  context: NamespaceContext,
): FunctionDeclaration {
  const declaration = readFunction(callable, "class", context);
  if (callable.parameters.some(({ direction }) => direction !== "in")) return declaration;
  const type = callable.result.isNullable ? optional(classNamed(id)) : classNamed(id);
  return mapSignatures(declaration, (signature) => ({ ...signature, returns: described(type) }));
}

/** Calling a record runs its `new`, if that takes nothing or C hides the record's size. */
function recordConstructor(
  { callables, isOpaque }: Compound,
  context: NamespaceContext,
): NamedDeclaration[] {
  const maker = callables.find(({ role, name }) => role === "constructor" && name === "new");
  if (!maker || !isOpaque) return [];
  const type = { name: "none", isArray: false, elements: [] };
  const result = { ...maker.result, type };
  return [readFunction({ ...maker, name: "__init__", result }, "instance", context)];
}

/** The methods of a class's structure, where they hide no other. */
function classMethods(compound: Compound, context: NamespaceContext): NamedDeclaration[] {
  const structure = compound.kind === "class" && context.repository.compound(compound.typeStruct);
  return (structure ? structure.callables : [])
    .filter(({ role, name }) => role === "method" && !hasMethod(compound, name, context))
    .map((callable) => readFunction(callable, "class", context));
}

function hasMethod(compound: Compound, name: string, { repository }: NamespaceContext): boolean {
  return repository
    .lineage(compound)
    .flatMap((owner) => repository.withInterfaces(owner))
    .some(({ callables }) =>
      callables.some((each) => each.name === name && each.role === "method"),
    );
}
