import { annotation, type Binding, bind, functionOf, propertyOf } from "../../model/build";
import type { Declaration, NamedDeclaration, VariableDeclaration } from "../../model/declaration";
import {
  type Expression,
  NONE,
  SELF,
  sameExpression,
  subscript,
  typing,
} from "../../model/expression";
import type { Place } from "../../model/finding";
import { unread } from "../binding-findings";
import { HAS_BUFFER_METHODS } from "../slots";
import { typedIn } from "./impls";
import { nameIn, optionsOf, pythonName } from "./items";
import type { Conditional, Reading } from "./reading";
import { allOf, type Condition } from "./rust/cfg";
import type { Item } from "./rust/scope";
import { rustType } from "./rust/type";
import { argumentsOf, resultOf, signatureOf, typeOfArgument, typeOfResult } from "./signature";
import { isPyo3Slot, slotMethods } from "./slots";

/** A getter, a setter or both, from a field or from methods. */
export interface Accessors {
  get?: Expression;
  set?: Expression;
  canDelete?: boolean;
  doc?: string;
  place: Place;
  condition: Condition;
}

/** The members in every `#[pymethods]` block of a class. `accessors` holds those of its fields. */
export function membersOf(
  owner: Item,
  accessors: Map<string, Accessors>,
  reading: Reading,
): Conditional[] {
  const methods: Conditional[] = [];
  for (const impl of reading.impls.of(owner)) {
    if (!impl.attributes.has("pymethods")) continue;
    const list = impl.node.child("declaration_list");
    for (const gap of list?.ownGaps ?? []) {
      reading.report(unread(impl.node.source.place(gap), "this method is not valid Rust"));
    }
    for (const item of reading.impls.loader.membersOf(impl)) {
      const condition = allOf([impl.attributes.condition, item.attributes.condition]);
      if (addAccessor(item, condition, accessors, reading)) continue;
      for (const declaration of declarationsOf(item, reading)) {
        const isBuffer = /^__(?:release_)?buffer__$/.test(declaration.name);
        methods.push({
          declaration,
          condition: allOf([condition, isBuffer ? HAS_BUFFER_METHODS : true]),
        });
      }
    }
  }
  const attributes = [...accessors].map(([name, parts]) => ({
    declaration: attributeOf(name, parts),
    condition: parts.condition,
  }));
  return [...attributes, ...methods];
}

export function classVariable(
  name: string,
  type: Expression,
  place?: Place,
  doc?: string,
): VariableDeclaration {
  const held = annotation(subscript(typing("ClassVar"), type), "binding");
  return { kind: "variable", name, annotation: held, place, doc };
}

function declarationsOf(item: Item, reading: Reading): NamedDeclaration[] {
  const { attributes, place } = item;
  const isConstructor = attributes.has("new");
  const name = isConstructor ? "__new__" : pythonName(item);
  if (attributes.has("classattr")) {
    const typed =
      item.kind === "constant" ? typedIn(item, rustType(item.node.after(":"))) : resultOf(item);
    if (name === "__hash__") return [unhashable(place)];
    return [classVariable(name, reading.types.map(typed, "result", place), place, attributes.doc)];
  }
  if (item.kind !== "function") return [];
  if (isPyo3Slot(name)) return slotMethods(name, item, reading);

  const isClassMethod = attributes.has("classmethod");
  const isStatic = attributes.has("staticmethod") || (isConstructor && !isClassMethod);
  const args = argumentsOf(item, !isStatic);
  const signature = signatureOf(item, args, reading, isConstructor ? SELF : undefined);
  const binding: Binding =
    isClassMethod || isConstructor ? "class" : isStatic ? "static" : "instance";
  const bound = bind(signature, binding);
  // A parameter may be called `cls` or, through `signature`, hide the receiver's name.
  const [receiver, ...rest] = bound.parameters;
  if (binding !== "static" && receiver && rest.some((each) => each.name === receiver.name)) {
    bound.parameters[0] = { name: `${receiver.name}_`, kind: "positional-only" };
  }
  return [{ ...functionOf(name, isConstructor ? { ...bound, decorators: [] } : bound), place }];
}

export function unhashable(place?: Place): NamedDeclaration {
  return { ...classVariable("__hash__", NONE, place), ignore: "# type: ignore[assignment]" };
}

function addAccessor(
  item: Item,
  condition: Condition,
  into: Map<string, Accessors>,
  reading: Reading,
): boolean {
  const { attributes, place } = item;
  const meta = attributes.get("getter") ?? attributes.get("setter") ?? attributes.get("deleter");
  if (!meta) return false;
  const prefix = meta.name === "deleter" ? "delete_" : `${meta.name.slice(0, 3)}_`;
  const name =
    nameIn(meta.tokens) ??
    nameIn(optionsOf(attributes).get("name")) ??
    (item.name.startsWith(prefix) ? item.name.slice(prefix.length) : item.name);
  const parts = into.get(name) ?? { place, condition };
  into.set(name, parts);
  if (meta.name === "getter") {
    parts.get = typeOfResult(item, reading);
    parts.doc = attributes.doc ?? parts.doc;
  } else if (meta.name === "setter") {
    const [value] = argumentsOf(item, true);
    parts.set = value && typeOfArgument(value, reading);
    parts.doc ??= attributes.doc;
  } else parts.canDelete = true;
  return true;
}

/** A plain attribute when it gives what it takes, and otherwise a property. */
export function attributeOf(
  name: string,
  { get, set, canDelete, doc, place }: Accessors,
): Declaration {
  if (get && set && !canDelete && sameExpression(get, set)) {
    return { kind: "variable", name, annotation: annotation(set, "binding"), doc, place };
  }
  const setter = set && { type: annotation(set, "binding") };
  // With no getter, reading it raises.
  const property = propertyOf(name, {
    type: annotation(get ?? typing("NoReturn"), "binding"),
    doc,
    setter,
  });
  const deleter = bind(
    { parameters: [], returns: annotation(NONE, "binding"), decorators: [] },
    "instance",
  );
  return { ...property, deleter: canDelete ? deleter : undefined, place };
}
