import { annotation, bind, functionOf, withParts } from "../model/build";
import type { AliasDeclaration, Declaration, Parameter, Signature } from "../model/declaration";
import { builtin, type Expression, INCOMPLETE, NONE, someName } from "../model/expression";
import { isDunder } from "../model/names";
import { isPositional } from "../model/parameters";
import { memberIndex, signaturesOf } from "../model/walk";
import type { FoundClass, Hierarchy } from "../semantic/hierarchy";
import type { Resolver } from "../semantic/resolver";
import { dunderParameter, dunderResult } from "../semantic/special-methods";
import { isTypeVariable } from "../semantic/type-names";

export function completeSignature(
  signature: Signature,
  name: string,
  isMethod: boolean,
): Signature {
  if (!isMethod || !isDunder(name)) return signature;
  const parameters = signature.parameters.map((parameter, index) => {
    const type =
      isPositional(parameter) && !parameter.annotation ? dunderParameter(name, index) : undefined;
    return type ? { ...parameter, annotation: annotation(type, "inference") } : parameter;
  });
  const returns = signature.returns ?? annotation(dunderResult(name), "inference");
  return withParts(signature, parameters, returns, signature.decorators);
}

/** With a bare setter, pyright takes what was assigned last for what the getter gives. */
export function withOpenSetter(setter: Signature, getter: Signature): Signature {
  const value = setter.parameters[1];
  if (!value || value.annotation || !getter.returns) return setter;
  const open = { ...value, annotation: annotation(INCOMPLETE, "inference") };
  return withParts(setter, setter.parameters.with(1, open), setter.returns, setter.decorators);
}

/** For a class whose attributes only running the code could name. */
export function anyAttribute(found: FoundClass, hierarchy: Hierarchy): Declaration[] {
  const isOpen = found.declaration.setsAttributes === "new";
  if (!isOpen && !readsAnyName(found, hierarchy)) return [];
  const typed = (name: string, type: Expression): Parameter => ({
    name,
    kind: "ordinary",
    annotation: annotation(type, "inference"),
  });
  const method = (name: string, more: Parameter[], result: Expression): Declaration[] => {
    const parameters = [typed("name", builtin("str")), ...more];
    const signature = bind(
      { parameters, returns: annotation(result, "inference"), decorators: [] },
      "instance",
    );
    return hierarchy.member(found, name) ? [] : [functionOf(name, signature)];
  };
  return [
    ...method("__getattr__", [], INCOMPLETE),
    ...method("__setattr__", [typed("value", INCOMPLETE)], NONE),
    ...(isOpen ? [] : method("__delattr__", [], NONE)),
  ];
}

/** Type checkers let code read any name through `__getattr__`, and not assign it, though Python does. */
function readsAnyName(found: FoundClass, hierarchy: Hierarchy): boolean {
  const own = memberIndex(found.declaration.body);
  const [getter] = (own.get("__getattr__") ?? []).flatMap(signaturesOf);
  return !!getter?.body && !getter.returns && !own.has("__slots__") && !hierarchy.isOpen(found);
}

export type AliasStyle = "compatible" | "pep695" | "auto";

/** `isBase` says that some class extends the alias, which the `type` statement does not allow. */
export function styleAlias(
  alias: AliasDeclaration,
  style: AliasStyle,
  isBase: () => boolean,
  resolver: Resolver,
): AliasDeclaration {
  // A plain second name for a class is the class itself, which no other form says.
  if ((alias.form === "implicit" && alias.target.kind === "name") || alias.typeParameters)
    return alias;
  if (style === "auto" && alias.form === "statement") return alias;
  const canBeStatement =
    style === "pep695" &&
    !isBase() &&
    !someName(alias.target, (name) => isTypeVariable(name, resolver));
  return { ...alias, form: canBeStatement ? "statement" : "explicit" };
}
