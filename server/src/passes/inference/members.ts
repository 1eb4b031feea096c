import type { VariableDeclaration } from "../../model/declaration";
import {
  builtin,
  type Expression,
  headId,
  mapExpression,
  type Name,
  someName,
  subscript,
} from "../../model/expression";
import type { FoundClass } from "../../semantic/hierarchy";
import { type Found, nameOf } from "../../semantic/resolver";
import { isPropertyDecorator } from "../decorators";
import { isTypeVariable } from "../type-names";
import type { Evaluator, Site } from "./evaluator";
import { joinTypes } from "./join";
import { isStandardClass, valueType } from "./library";
import { argumentOf, type Inferred, isClassType, isNone, isSelf, known, STR } from "./types";

// The types of names and attributes when they are read, and not called.

export function nameType(name: Name, site: Site, evaluator: Evaluator): Inferred {
  const target = evaluator.resolver.resolve(name);
  if (target.kind === "external")
    return isStandardClass(target.name) ? classType(target.name) : valueType(target.name);
  if (target.kind !== "found") return undefined;
  let type = memberType(target, undefined, site, evaluator);
  if (!target.rest) return type;
  for (const part of target.rest.split("."))
    type = type && attributeType(type, part, site, evaluator);
  return type;
}

export const isNameAttribute = (name: string): boolean =>
  name === "__name__" || name === "__qualname__" || name === "__module__";

export function attributeType(
  type: Expression,
  name: string,
  site: Site,
  evaluator: Evaluator,
): Inferred {
  if (name === "__class__") return classType(type);
  if (isNameAttribute(name)) return STR;
  const owner = evaluator.classOf(type, site);
  return memberType(owner && evaluator.hierarchy.member(owner, name), type, site, evaluator);
}

export function memberType(
  found: Found | undefined,
  receiver: Inferred,
  site: Site,
  evaluator: Evaluator,
): Inferred {
  if (!found) return undefined;
  const { module, path, declaration } = found;
  if (declaration.kind === "class") return classType(nameOf(found));
  if (declaration.kind === "variable") {
    const type = variableType({ module, path, declaration }, evaluator);
    return received(type, found, receiver, site, evaluator);
  }
  const getter =
    declaration.kind === "property"
      ? declaration.getter
      : declaration.kind === "function"
        ? declaration.signatures[0]
        : undefined;
  const isRead = receiver && !isClassType(receiver) && getter?.decorators.some(isPropertyDecorator);
  if (!getter || !isRead) return undefined;
  return received(evaluator.resultOf(getter, found), found, receiver, site, evaluator);
}

/** A member's type as the caller sees it: `Self` is the receiver, and foreign type variables mean nothing. */
export function received(
  type: Inferred,
  from: Found,
  receiver: Inferred,
  site: Site,
  { resolver, hierarchy }: Evaluator,
): Inferred {
  if (!type || !someName(type, ({ module }) => module !== "builtins")) return type;
  const instance = isClassType(receiver) ? argumentOf(receiver, 0) : receiver;
  const isInScope = (name: Name): boolean =>
    isSelf(instance) &&
    isClassVariable(name, site.owner) &&
    hierarchy.ownerOf(from)?.declaration === site.owner?.declaration;
  const isUnusable = (name: Name): boolean =>
    isSelf(name)
      ? !instance
      : name.module !== "builtins" && isTypeVariable(name, resolver) && !isInScope(name);
  if (someName(type, isUnusable)) return undefined;
  if (!instance || !someName(type, isSelf)) return type;
  return mapExpression(type, (node) => (isSelf(node) ? instance : node));
}

/** Whether a type variable is one that the class is generic in. */
export function isClassVariable(name: Name, owner: FoundClass | undefined): boolean {
  if (!owner) return false;
  const { bases, typeParameters } = owner.declaration;
  if (name.module === "") return typeParameters?.some((each) => each.name === name.name) ?? false;
  return bases.some((base) => someName(base, (each) => headId(each) === headId(name)));
}

const TYPE = builtin("type");

export const classType = (instance: Expression): Expression => subscript(TYPE, instance);

function variableType(found: Found<VariableDeclaration>, evaluator: Evaluator): Inferred {
  const { declaration, module } = found;
  const { hierarchy } = evaluator;
  const owner = hierarchy.ownerOf(found);
  const unlessDescriptor = (type: Inferred): Inferred => {
    const held = owner && type && type.kind !== "union" ? hierarchy.classOf(type) : undefined;
    return typeof held === "object" && hierarchy.member(held, "__get__") ? undefined : type;
  };
  const written = declaration.annotation?.type;
  if ((written && headId(written) !== "typing.Final") || written?.kind === "subscript")
    return unlessDescriptor(known(written));
  if (owner && declaration.value && hierarchy.kindOf(owner) === "enum")
    return declaration.name.startsWith("_") ? undefined : nameOf(owner);
  const inherited = owner && hierarchy.inherited(owner, declaration.name);
  if (inherited?.declaration.kind === "variable" && inherited.declaration.annotation)
    return known(inherited.declaration.annotation.type);
  if (!declaration.clues?.length) return undefined;
  const type = evaluator.memo.once(declaration, () =>
    joinTypes(evaluator.typesOfAssignments(declaration, { module, owner })),
  );
  // A variable that only starts as `None` is given its real value elsewhere.
  return isNone(type) ? undefined : unlessDescriptor(type);
}
