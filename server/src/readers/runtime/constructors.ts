import { functionOf } from "../../model/build";
import type { Declaration, Signature } from "../../model/declaration";
import { lastPart } from "../../model/names";
import type { RuntimeContext } from "./context";
import { type ClassFacts, type ClassNumber, classAt, classId, type MemberFacts } from "./facts";
import { finished, signaturesOf, takesAnything, withoutReceiver } from "./functions";

/** The `__init__` or `__new__` that CPython makes for a C slot. It says nothing of its parameters. */
export function isSlotConstructor(member: MemberFacts): boolean {
  if (member.kind !== "function") return false;
  if (member.name === "__new__") return member.flags !== undefined && !member.wrapper;
  return member.name === "__init__" && (member.doc ?? "").startsWith("Initialize self.");
}

/** A C type states its constructor's signature on the class. Also gives the docstring without it. */
export function readSlotConstructor(
  number: ClassNumber,
  context: RuntimeContext,
): { declaration?: Declaration; doc?: string } {
  const { facts } = context.catalog;
  const cls = classAt(facts, number);
  const { doc, textSignature } = cls;
  const names = [lastPart(cls.origin.name), "__init__"];
  const stated = signaturesOf({ type: number, doc, textSignature }, context, names);
  const slots = (cls.members ?? []).filter(isSlotConstructor).map(({ name }) => name);
  const hasOwn = cls.members?.some((each) => each.name === "__init__" && !isSlotConstructor(each));
  const name = slots.includes("__init__") ? "__init__" : slots[0];
  const text = stated[0]?.doc;
  if (!name || hasOwn || cannotBeMade(cls, context)) return { doc: text };
  const isUnknown = stated.every(takesAnything);
  // An exception's slots take what its base takes.
  if (isUnknown && context.catalog.extendsId(number, "builtins.BaseException"))
    return { doc: text };
  const binding = name === "__new__" ? "class" : "instance";
  const signatures = stated.map(
    (each): Signature => ({
      ...withoutReceiver(each, binding, false),
      returns: undefined,
      doc: undefined,
    }),
  );
  const here = { ...context, path: `${context.path}.${name}`, owner: number };
  const declaration = functionOf(
    name,
    ...finished(name, signatures, binding, context.dialect, here),
  );
  return { declaration, doc: text };
}

/** pybind11 and nanobind fill the slots with a function that raises, until a constructor is bound. */
function cannotBeMade({ metaclass }: ClassFacts, { catalog }: RuntimeContext): boolean {
  const line = [metaclass, ...classAt(catalog.facts, metaclass).mro];
  return line.some((each) =>
    /^(?:pybind11_builtins|nanobind)\./.test(classId(catalog.facts, each)),
  );
}
