import { annotation, propertyOf } from "../../model/build";
import type { Declaration, Signature } from "../../model/declaration";
import {
  builtin,
  type Expression,
  INCOMPLETE,
  sameExpression,
  subscript,
  typing,
} from "../../model/expression";
import { readCythonAttribute } from "../../signatures/cython";
import { docFrom, endOfLine } from "../../signatures/overloads";
import { readSwigAttribute } from "../../signatures/swig";
import { wellKnownName } from "../../signatures/well-known";
import type { RuntimeContext } from "./context";
import { cppType } from "./cpp-types";
import {
  classAt,
  classId,
  type FunctionFacts,
  inheritedMembers,
  type PropertyFacts,
} from "./facts";
import { dialectOf, signaturesOf } from "./functions";
import { reportUnmapped, typeOfText } from "./resolver";

/** A property, or a variable where that says the same more briefly. */
export function readProperty(
  name: string,
  facts: PropertyFacts,
  context: RuntimeContext,
): Declaration {
  const getter = accessor(facts.getter, context);
  const setter = accessor(facts.setter, context);
  const written = describedBy(isGettersDoc(facts) ? undefined : facts.doc, name, context);
  const doc = written.doc ?? getter?.doc;
  const taken = setter?.parameters.at(-1)?.annotation?.type;
  const type =
    getter?.returns?.type ??
    written.type ??
    typeOfText(annotationOf(facts.name, context), context.dialect, "result", context) ??
    MEMBER_TYPES.get(facts.memberType ?? -1) ??
    (facts.getter ? undefined : taken);
  const dialect = facts.getter ? dialectOf(facts.getter, context) : context.dialect;
  reportUnmapped(type, dialect, context);

  const isWritable = facts.isWritable !== false || facts.setter !== undefined;
  if (/static/i.test(classId(context.catalog.facts, facts.type))) {
    const qualifier = isWritable || isRedefined(facts.name, context) ? "ClassVar" : "Final";
    const whole = subscript(typing(qualifier), type ?? INCOMPLETE);
    return { kind: "variable", name, annotation: annotation(whole, "runtime"), doc };
  }
  const isSymmetric =
    !facts.setter || (type && taken ? sameExpression(type, taken) : type === taken);
  if (isWritable && isSymmetric && !doc) {
    return {
      kind: "variable",
      name,
      annotation: annotation(type, "runtime"),
      isInstanceOnly: true,
    };
  }
  const setterType = annotation(facts.setter ? taken : type, "runtime");
  return propertyOf(name, {
    type: annotation(type, "runtime"),
    doc,
    setter: isWritable ? { type: setterType } : undefined,
  });
}

const numbered = (name: string, ...numbers: number[]): [number, Expression][] =>
  numbers.map((number) => [number, builtin(name)]);

/** By the `Py_T_*` code of a `PyMemberDef`. A `char *` may be null, so it is left out. */
const MEMBER_TYPES = new Map([
  ...numbered("int", 0, 1, 2, 8, 9, 10, 11, 12, 17, 18, 19),
  ...numbered("float", 3, 4),
  ...numbered("str", 7, 13),
  ...numbered("bool", 14),
]);

const isGettersDoc = ({ doc, getter }: PropertyFacts): boolean =>
  getter?.nanobind !== undefined || doc === getter?.doc;

function accessor(
  facts: FunctionFacts | undefined,
  context: RuntimeContext,
): Signature | undefined {
  return facts && signaturesOf(facts, context)[0];
}

/** Splits a property's docstring into the type that leads it, if one does, and its text. */
function describedBy(
  doc: string | undefined,
  name: string,
  context: RuntimeContext,
): { type?: Expression; doc?: string } {
  // What `namedtuple` writes says nothing.
  if (!doc || /^Alias for field number \d+$/.test(doc)) return {};
  const swig = context.dialect === "swig" ? readSwigAttribute(doc, name) : undefined;
  if (swig) return { type: cppType(swig.type, "result", "swig", context), doc: swig.doc };
  const labelled = readCythonAttribute(doc, name);
  const type = typeOfText(labelled?.type, context.dialect, "result", context);
  if (labelled && (type || context.dialect === "cython")) {
    return { type: type === INCOMPLETE ? undefined : type, doc: labelled.doc };
  }
  // The Google style starts with the type: `int: How many there are.`
  const label = /^([\w[\], |.]+): \S/.exec(doc.slice(0, endOfLine(doc, 0)))?.[1];
  const isType = label && wellKnownName(label.split(/[[ ]/, 1)[0] ?? "")?.module === "builtins";
  return {
    type: isType ? typeOfText(label, "c", "result", context) : undefined,
    doc: docFrom(doc),
  };
}

function annotationOf(name: string, { catalog, owner }: RuntimeContext): string | undefined {
  const annotations = owner === undefined ? undefined : classAt(catalog.facts, owner).annotations;
  return annotations && Object.hasOwn(annotations, name) ? annotations[name] : undefined;
}

/** `Final` forbids that a base or a subclass has the name too. */
function isRedefined(name: string, { catalog, owner }: RuntimeContext): boolean {
  if (owner === undefined) return false;
  return catalog
    .relativesOf(owner)
    .some((other) => inheritedMembers(catalog.facts, other).get(name)?.owner === other);
}
