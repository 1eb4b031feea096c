import { annotation, type Binding, bind, classOf, functionOf, propertyOf } from "../../model/build";
import type { ClassDeclaration, Declaration, Module, Signature } from "../../model/declaration";
import { ANY, INCOMPLETE, subscript, typing, union } from "../../model/expression";
import { isIdentifier, isPrivate } from "../../model/names";
import { mapMembers } from "../../model/walk";
import type { ClassFacts, Entry, KLayoutFacts } from "./facts";
import { arrangeOverloads, signatureOf } from "./overloads";
import { entriesOf } from "./python-names";
import { docstringOf } from "./text";
import { TypeMapper } from "./types";

/** Replaces each class of an imported module with what KLayout's reflection API says of it. */
export function withReflectedClasses(module: Module, facts: KLayoutFacts): Module {
  const described = new Map(facts.classes.map((each) => [each.name, each]));
  const types = new TypeMapper(facts, module);
  const body = mapMembers(module.body, (member) => {
    // Every module holds the helper classes of whichever was imported first.
    if (member.kind === "import" && isPrivate(member.name)) return undefined;
    const found = described.get(member.name);
    return found && member.kind === "class" ? readClass(found, types) : member;
  });
  return { ...module, body };
}

function readClass(facts: ClassFacts, types: TypeMapper): ClassDeclaration {
  const byName = new Map<string, Entry[]>();
  for (const entry of entriesOf(facts).filter(({ name }) => isIdentifier(name))) {
    byName.set(entry.name, [...(byName.get(entry.name) ?? []), entry]);
  }
  const members = [...byName].map(([name, entries]): Declaration => {
    const methods = entries.filter(({ role }) => role === "method");
    const member =
      methods.length > 0 ? readMethod(name, methods, types) : readAttribute(name, entries, types);
    // `_destroy` and its kin are the documented names; those without `_` are deprecated.
    return isPrivate(name) ? { ...member, isPublic: true } : member;
  });
  const base = facts.base && types.nameOf(facts.base);
  return classOf(facts.name, {
    bases: base ? [base] : [],
    doc: docstringOf(facts.doc),
    body: [...facts.children.map((child) => readClass(child, types)), ...members],
  });
}

function readMethod(name: string, entries: Entry[], types: TypeMapper) {
  // One name cannot be both in a stub, and a class method can be called both ways.
  const isStatic = name !== "__init__" && entries.some(({ method }) => method.isStatic);
  const binding: Binding = isStatic ? "class" : "instance";
  const signatures: Signature[] = entries.map(({ method }) => signatureOf(name, method, types));
  return functionOf(
    name,
    ...arrangeOverloads(signatures, types).map((each) => bind(each, binding)),
  );
}

function readAttribute(name: string, entries: Entry[], types: TypeMapper) {
  const getter = entries.find(({ role }) => role === "getter")?.method;
  const setters = entries.filter(({ role }) => role === "setter").map(({ method }) => method);
  const doc = docstringOf((getter ?? setters[0])?.doc ?? "");
  if (entries.some(({ method }) => method.isSignal)) {
    // An event takes a function by `=`, `+=` or `add`.
    return { kind: "variable", name, annotation: annotation(ANY, "description"), doc } as const;
  }
  const taken = setters.flatMap(({ parameters: [value] }) =>
    value ? [types.map(value.type, "parameter")] : [],
  );
  const takes = taken.length > 0 ? union(...taken) : undefined;
  const type = getter ? types.map(getter.result, "result") : (takes ?? INCOMPLETE);
  if (entries.some(({ method }) => method.isStatic)) {
    const shared = annotation(subscript(typing("ClassVar"), type), "description");
    return { kind: "variable", name, annotation: shared, doc } as const;
  }
  const setter = takes && { type: annotation(takes, "description") };
  return propertyOf(name, { type: annotation(type, "description"), doc, setter });
}
