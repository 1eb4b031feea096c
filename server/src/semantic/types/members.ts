import type { Signature } from "../../model/declaration";
import { headId, type Name, named } from "../../model/expression";
import { isDunder, parentOf } from "../../model/names";
import { hasDecorator, members } from "../../model/walk";
import { metaclassOf } from "../class-kinds";
import { isPropertyDecorator } from "../decorators";
import type { Evaluator } from "../evaluator";
import { type FoundClass, idOf, type Member } from "../hierarchy";
import type { Found } from "../resolver";
import { SELF_VARIABLE, substitute } from "./annotations";
import { callResult, passing } from "./calls";
import {
  classObject,
  functionOf,
  type Instance,
  isInstance,
  moduleOf,
  NONE_TYPE,
  type Type,
  UNKNOWN,
} from "./type";
import { mapType, mapUnion, widened, withoutParameters } from "./unions";

// The types of names and attributes when they are read, and not called.

/** Nothing for a name that no module defines. */
export function nameType(name: Name, evaluator: Evaluator): Type | undefined {
  const target = evaluator.resolver.definitionOf(name);
  if (target.kind === "missing") return undefined;
  if (target.kind === "module") return moduleOf(target.name);
  if (target.kind === "external") return target.name.name ? UNKNOWN : moduleOf(target.name.module);
  const outer = parentOf(target.path);
  // A member is read through its class, which binds a class method.
  let type = outer
    ? nameType(named(target.module.name, outer), evaluator)
    : declaredType(target, evaluator);
  const rest = [outer && target.declaration.name, ...target.rest.split(".")];
  for (const part of rest) if (part) type = attributeOf(type ?? UNKNOWN, part, evaluator);
  return type ?? UNKNOWN;
}

function declaredType(found: Found, evaluator: Evaluator): Type {
  const { module, path, declaration } = found;
  switch (declaration.kind) {
    case "class": {
      const of = evaluator.hierarchy.intern({ module, path, declaration });
      return classObject(evaluator.annotations.unspecialized(of));
    }
    case "function":
      return functionOf({ module, path, declaration });
    case "variable":
    case "alias":
      return evaluator.variableType({ module, path, declaration });
    default:
      return UNKNOWN;
  }
}

/**
 * Nothing when the type surely lacks it. `None` in a union is passed over, since working code has
 * ruled it out. Python's own operations look past `__getattr__` and past a class's own members.
 */
export function attributeOf(
  type: Type,
  name: string,
  evaluator: Evaluator,
  isWritten = true,
): Type | undefined {
  switch (type.kind) {
    case "never":
      return type;
    case "union": {
      const found = type.members.flatMap((each) =>
        each === NONE_TYPE ? [] : (attributeOf(each, name, evaluator, isWritten) ?? []),
      );
      return found.length > 0 ? evaluator.join(found) : undefined;
    }
    case "instance":
      return name === "__class__"
        ? classObject(widened(type))
        : ofInstance(type, name, evaluator, isWritten);
    case "class":
      return ofClass(type.instance, name, evaluator, isWritten);
    case "module":
      return isWritten
        ? (nameType(named(type.name, name), evaluator) ?? ofAnything(name, evaluator))
        : undefined;
    case "variable": {
      const { bound } = evaluator.annotations.limitsOf(type);
      return bound ? attributeOf(bound, name, evaluator, isWritten) : UNKNOWN;
    }
    case "none":
      return undefined;
    case "function":
    case "callable":
      return name === "__call__" ? type : isWritten ? ofAnything(name, evaluator) : undefined;
    default:
      return ofAnything(name, evaluator);
  }
}

/** The interpreter gives these to whatever has them. */
export function ofAnything(name: string, { annotations }: Evaluator): Type {
  return /^__(name|qualname|module|file)__$/.test(name) ? annotations.instance("str") : UNKNOWN;
}

function ofInstance(
  type: Instance,
  name: string,
  evaluator: Evaluator,
  isWritten: boolean,
): Type | undefined {
  const { hierarchy } = evaluator;
  const member = hierarchy.member(type.of, name) ?? ofObject(type.of, name, evaluator);
  if (member) return memberType(member, type, evaluator);
  if (hierarchy.isOpen(type.of)) return UNKNOWN;
  if (!isWritten) return undefined;
  const mayHaveAny =
    hierarchy.member(type.of, "__getattr__") ||
    type.of.declaration.setsAttributes ||
    type.of.declaration.bases.some(({ kind }) => kind === "call") ||
    // A mixin uses what the classes that it is mixed with have.
    type.mark === "self";
  return mayHaveAny ? UNKNOWN : undefined;
}

export function ofObject(
  found: FoundClass,
  name: string,
  { hierarchy, annotations }: Evaluator,
): Member | undefined {
  return isDunder(name) && !hierarchy.isOpen(found)
    ? hierarchy.member(annotations.instance("object").of, name)
    : undefined;
}

function ofClass(
  instance: Type,
  name: string,
  evaluator: Evaluator,
  isWritten: boolean,
): Type | undefined {
  const { hierarchy, annotations } = evaluator;
  const bound = instance.kind === "variable" ? annotations.limitsOf(instance).bound : instance;
  if (bound?.kind !== "instance") return ofAnything(name, evaluator);
  const receiver = classObject(instance);
  const own =
    isWritten && (hierarchy.member(bound.of, name) ?? ofObject(bound.of, name, evaluator));
  if (own) return memberType(own, receiver, evaluator);
  const metaclass = nearestMetaclass(bound.of, evaluator) ?? annotations.instance("type").of;
  const member = typeof metaclass === "string" ? undefined : hierarchy.member(metaclass, name);
  if (member) return memberType(member, receiver, evaluator, true);
  return isWritten || typeof metaclass === "string" ? ofAnything(name, evaluator) : undefined;
}

const hasMetaclass = ({ declaration }: FoundClass): boolean =>
  declaration.keywords.some(({ keyword }) => keyword === "metaclass");

export function nearestMetaclass(found: FoundClass, { hierarchy }: Evaluator) {
  if (hasMetaclass(found)) return metaclassOf(found, hierarchy);
  if (!hierarchy.someAncestor(found, hasMetaclass)) return undefined;
  const holder = hierarchy
    .ancestors(found)
    .find((each) => typeof each !== "string" && hasMetaclass(each));
  return typeof holder === "object" ? metaclassOf(holder, hierarchy) : undefined;
}

/** A member as it is read through `receiver`: an instance, or a class unless it is its metaclass's. */
export function memberType(
  member: Member,
  receiver: Type,
  evaluator: Evaluator,
  isOfMetaclass = false,
): Type {
  const { module, path, declaration, owner } = member;
  const isOnInstance = receiver.kind !== "class" || isOfMetaclass;
  const read = (getter: Signature): Type =>
    isOnInstance && evaluator.keepsResult(getter)
      ? received(
          withoutParameters(evaluator.resultOf(evaluator.bodies.scopeOf(getter, member, owner))),
          owner,
          receiver,
          evaluator,
        )
      : UNKNOWN;
  if (declaration.kind === "property") return read(declaration.getter);
  if (declaration.kind === "function") {
    const [first] = declaration.signatures;
    if (!first) return UNKNOWN;
    if (first.decorators.some(isPropertyDecorator)) return read(first);
    const binding = bindingOf(first, declaration.name);
    const isBound = binding === "class" || (binding === "instance" && isOnInstance);
    const from =
      binding === "class" && !isOnInstance
        ? receiver
        : binding === "class"
          ? classObject(receiver)
          : receiver;
    return functionOf({ module, path, declaration }, owner, from, isBound);
  }
  const type = received(declaredType(member, evaluator), owner, receiver, evaluator);
  if (
    declaration.kind === "class" ||
    (declaration.kind === "variable" && declaration.isInstanceOnly)
  )
    return type;
  return mapUnion(type, (held) => throughDescriptor(held, receiver, isOnInstance, evaluator));
}

export function bindingOf(signature: Signature, name: string): "instance" | "class" | "static" {
  if (name === "__new__" || hasDecorator(signature, "builtins.staticmethod")) return "static";
  const isImplicit = name === "__init_subclass__" || name === "__class_getitem__";
  return isImplicit || hasDecorator(signature, "builtins.classmethod") ? "class" : "instance";
}

/** What a class holds may give something else when it is read. */
function throughDescriptor(
  held: Type,
  receiver: Type,
  isOnInstance: boolean,
  evaluator: Evaluator,
): Type {
  if (held.kind === "function" && !held.isBound && !held.found.module.isLibrary)
    return functionOf(held.found, held.owner, receiver, isOnInstance);
  if (held.kind !== "instance") return held;
  const getter = evaluator.hierarchy.member(held.of, "__get__");
  if (!getter) return held;
  // With no annotations, `__get__` gives the descriptor itself on one path and the value on another.
  const isTyped =
    getter.declaration.kind === "function" && getter.declaration.signatures[0]?.returns;
  const args = [passing(isOnInstance ? receiver : NONE_TYPE), passing(UNKNOWN)];
  return (isTyped && callResult(memberType(getter, held, evaluator), args, evaluator)) || UNKNOWN;
}

/** What the type variables of `owner`, and `Self`, are to this receiver. */
export function bindingsFor(
  owner: FoundClass | undefined,
  receiver: Type | undefined,
  evaluator: Evaluator,
): Map<string, Type> {
  const instance = receiver?.kind === "class" ? receiver.instance : (receiver ?? UNKNOWN);
  const bindings = new Map([[SELF_VARIABLE.key, widened(instance)]]);
  const variables = owner ? evaluator.annotations.parametersOf(owner) : [];
  const seen =
    owner && variables.length > 0 && instance.kind === "instance"
      ? upcast(instance, owner, evaluator)
      : undefined;
  for (const [at, { key }] of variables.entries()) bindings.set(key, seen?.args[at] || UNKNOWN);
  return bindings;
}

/** A member's type as this receiver has it. */
export function received(
  type: Type,
  owner: FoundClass,
  receiver: Type,
  evaluator: Evaluator,
): Type {
  if (!/~| self/.test(type.key)) return type;
  const bindings = bindingsFor(owner, receiver, evaluator);
  return mapType(type, (part) => {
    if (part.kind === "variable") return bindings.get(part.key) ?? UNKNOWN;
    return part.kind === "instance" && part.mark === "self"
      ? bindings.get(SELF_VARIABLE.key)
      : undefined;
  });
}

/** The same value as an instance of one of its bases: `list[int]` as an `Iterable[int]`. */
export function upcast(
  type: Instance,
  base: FoundClass,
  evaluator: Evaluator,
): Instance | undefined {
  const { hierarchy, annotations } = evaluator;
  if (type.of === base) return type;
  if (!hierarchy.extends(type.of, base)) return undefined;
  if (annotations.parametersOf(base).length === 0) return annotations.unspecialized(base);
  let current = type;
  while (current.of.declaration !== base.declaration) {
    const at = hierarchy
      .basesOf(current.of)
      .findIndex((each) => typeof each !== "string" && hierarchy.extends(each, base));
    const written = current.of.declaration.bases[at];
    const next =
      headId(written) === "typing.NamedTuple"
        ? recordOf(current.of, evaluator)
        : written && annotations.typeOf(written);
    if (next?.kind !== "instance") return annotations.unspecialized(base);
    const { args } = current;
    const own = annotations.parametersOf(current.of);
    current = substitute(
      next,
      new Map(own.map(({ key }, index) => [key, args[index] ?? UNKNOWN])),
    ) as Instance;
  }
  return current;
}

/** The tuple that a `NamedTuple` is. */
function recordOf({ declaration }: FoundClass, { annotations }: Evaluator): Instance {
  const fields = members(declaration.body).flatMap((each) =>
    each.kind === "variable" && each.annotation ? annotations.typeOf(each.annotation.type) : [],
  );
  const isCalled = declaration.bases.some(({ kind }) => kind === "call");
  return isCalled ? annotations.instance("tuple") : annotations.tuple(fields);
}

/** The items of a tuple whose length is known. */
export function itemsOf(type: Type, evaluator: Evaluator): readonly Type[] | undefined {
  if (type.kind !== "instance" || isInstance(type, "builtins.tuple"))
    return (type as Instance).items;
  return upcast(type, evaluator.annotations.instance("tuple").of, evaluator)?.items;
}

export const classIdOf = (type: Type): string => (type.kind === "instance" ? idOf(type.of) : "");
