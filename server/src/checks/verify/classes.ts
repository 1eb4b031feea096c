import type { ClassDeclaration, Module } from "../../model/declaration";
import { headId } from "../../model/expression";
import { isPrivate } from "../../model/names";
import { hasDecorator, statedMetaclass } from "../../model/walk";
import { isBindingClass } from "../../readers/runtime/machinery";
import type { RuntimeObject } from "./facts";
import type { Problem } from "./mismatch";
import type { StubScopes } from "./stub-scopes";

/** Compares what the head of a class says: `@final` and the metaclass. */
export function compareClassHead(
  declaration: ClassDeclaration,
  actual: RuntimeObject,
  scopes: StubScopes,
  module: Module,
): Problem[] {
  // Of a class whose inside was not wanted, nothing more is known.
  if (!actual.members) return [];
  const texts = [
    finalMismatch(declaration, actual),
    metaclassMismatch(declaration, actual, scopes, module),
  ];
  return texts.flatMap((text): Problem[] => (text ? [{ rule: "kind-mismatch", text }] : []));
}

/** A stub may forbid subclasses that would work, so only a missing `@final` is a fault. */
function finalMismatch(declaration: ClassDeclaration, actual: RuntimeObject): string | undefined {
  if (!actual.isFinal || actual.choices || hasDecorator(declaration, "typing.final")) return;
  return "is final at run time. Mark it `@final`.";
}

function metaclassMismatch(
  declaration: ClassDeclaration,
  { classes: [metaclass], newMetaclass }: RuntimeObject,
  scopes: StubScopes,
  module: Module,
): string | undefined {
  const stated = statedMetaclass(declaration);
  if (stated) {
    // Stubs use `ABCMeta` to mark a class as abstract.
    const isFiction = metaclass === "builtins.type" && headId(stated) !== "abc.ABCMeta";
    return isFiction ? "has a metaclass in the stub, but none at run time." : undefined;
  }
  if (!newMetaclass || isBindingClass(newMetaclass)) return undefined;
  if (newMetaclass.split(".").some(isPrivate)) return undefined;
  const { classes, outside } = scopes.ancestry(declaration, module);
  const mayInherit =
    classes.some((each) => statedMetaclass(each.declaration)) ||
    outside.some((base) => !/^builtins\.|^typing\.Generic$/.test(base));
  return mayInherit ? undefined : `has the metaclass \`${newMetaclass}\`, which the stub lacks.`;
}
