import { annotation } from "../../model/build";
import type { Declaration, Signature } from "../../model/declaration";
import { builtin, type Expression, headId } from "../../model/expression";
import { lastPart } from "../../model/names";
import { hasDecorator } from "../../model/walk";
import type { FunctionStatement, Node } from "../../syntax/ast";
import { dottedName } from "../../syntax/walk";
import { type Attributes, gatherAttributes } from "./attributes";
import type { Binding } from "./bindings";
import { bodyOf } from "./code";
import { readDecorators } from "./decorators";
import { readDocstring, readIgnore } from "./docstrings";
import { noteOuterChanges } from "./outer-changes";
import { placeOf, resolveNode, type Scope, withTypeParameters } from "./scope";
import { readType, readTypeParameters } from "./types";
import { readDefault } from "./values";
import { withWrittenTypes } from "./written-types";

type Accessor = "getter" | "setter" | "deleter";

/** The `def`s of one name so far. */
interface Group {
  overloads: Signature[];
  plain: Signature[];
  /** A plain `def` came last, so a further overload starts over. */
  isNew: boolean;
  accessors?: Partial<Record<Accessor, Signature>>;
}

/** All the `def`s of one name: overloads, a property's accessors, or redefinitions. */
export function readFunction(
  binding: Binding & { kind: "function" },
  scope: Scope,
  attributes?: Attributes,
): Declaration[] {
  const { name } = binding;
  const group: Group = { overloads: [], plain: [], isNew: false };
  const registrations: Signature[] = [];
  for (const statement of binding.statements) {
    const { accessor, isOverload, kept } = sortDecorators(statement.decorators, scope);
    const decorators = binding.wrappers.length > 0 ? [...binding.wrappers, ...kept] : kept;
    const signatures = readSignatures(statement, decorators, scope, attributes);
    if (statement.decorators.some(isRegistration)) registrations.push(...signatures);
    if (accessor) group.accessors = { ...group.accessors, [accessor]: signatures[0] };
    else if (isOverload) {
      group.overloads = [...(group.isNew ? [] : group.overloads), ...signatures];
      group.isNew = false;
    } else if (group.plain.length === 0 || !statement.decorators.some(isRegistration)) {
      group.plain = signatures;
      group.isNew = true;
    }
  }
  const { overloads, plain, accessors } = group;
  const signatures = overloads.length > 0 ? withImplementation(overloads, plain[0]) : plain;
  const first = signatures[0];
  const place = (first ?? Object.values(accessors ?? {})[0])?.place;
  if (!accessors && !(first && hasDecorator(first, "builtins.property")))
    return [
      {
        kind: "function",
        name,
        signatures,
        implementation: overloads.length > 0 ? plain[0] : undefined,
        registrations: registrations.length > 0 ? registrations : undefined,
        place,
      },
    ];
  const getter = asGetter(accessors?.getter ?? first, accessors?.setter);
  return [
    {
      kind: "property",
      name,
      getter,
      setter: accessors?.setter,
      deleter: accessors?.deleter,
      place,
    },
  ];
}

/** Takes out the decorators that say which part of a declaration a `def` is. */
function sortDecorators(
  decorators: Node[],
  scope: Scope,
): { accessor: Accessor | undefined; isOverload: boolean; kept: Node[] } {
  let accessor: Accessor | undefined;
  let isOverload = false;
  const kept: Node[] = [];
  for (const node of decorators) {
    if (accessorOf(node)) accessor ??= accessorOf(node);
    else if (headId(resolveNode(node, scope)) === "typing.overload") isOverload = true;
    else kept.push(node);
  }
  return { accessor, isOverload, kept };
}

/** `@x.setter` and its like, also on a base's property, as in `@Base.x.setter`. */
function accessorOf(decorator: Node): Accessor | undefined {
  const isAccessor =
    decorator.kind === "attribute" && /^(getter|setter|deleter)$/.test(decorator.name);
  return isAccessor ? (decorator.name as Accessor) : undefined;
}

/** `@f.register(int)` on another `def f` adds a case to the first. */
function isRegistration(decorator: Node): boolean {
  const dotted = dottedName(decorator.kind === "call" ? decorator.callee : decorator);
  return lastPart(dotted ?? "") === "register";
}

/** Only `property` itself is sure to have accessors that type checkers follow. */
function asGetter(getter: Signature | undefined, setter: Signature | undefined): Signature {
  const property = [builtin("property")];
  if (!getter) {
    const returns = setter?.parameters[1]?.annotation;
    return { parameters: [{ name: "self", kind: "ordinary" }], returns, decorators: property };
  }
  if (hasDecorator(getter, "builtins.property")) return getter;
  return { ...getter, decorators: [...property, ...getter.decorators.slice(1)] };
}

/** The implementation goes, and leaves its docstring to the overloads that have none. */
function withImplementation(
  overloads: Signature[],
  implementation: Signature | undefined,
): Signature[] {
  if (!implementation) return overloads;
  const isAsyncGenerator = implementation.body?.isGenerator;
  const { doc } = implementation;
  const isDocPlaced = overloads.some((overload) => !overload.doc);
  // In a stub these belong to the first overload.
  const markers = implementation.decorators.filter((each) =>
    /^typing\.(final|override)$/.test(headId(each)),
  );
  return overloads.map((overload, index) => ({
    ...overload,
    isAsync: overload.isAsync && !isAsyncGenerator,
    decorators: [
      ...overload.decorators,
      ...markers.filter((each) => index === 0 && !hasDecorator(overload, headId(each))),
    ],
    doc:
      !doc || isDocPlaced || overload.doc === doc
        ? (overload.doc ?? doc)
        : `${overload.doc}\n\n${doc}`,
  }));
}

function readSignatures(
  statement: FunctionStatement,
  decorators: Node[],
  outer: Scope,
  attributes?: Attributes,
): Signature[] {
  const scope = withTypeParameters(outer, statement.typeParameters);
  const declared = readHeader(statement, readDecorators(decorators, outer), scope);
  const body = bodyOf(statement, scope);
  declared.body = body;
  const signatures = withWrittenTypes(declared, statement, scope);
  if (attributes) gatherAttributes(statement, declared, scope, attributes);
  noteOuterChanges(statement, scope);
  // Nothing else has seen these signatures yet, so they are finished in place.
  for (const signature of signatures) {
    // Calling an async generator gives the iterator at once, with nothing to await.
    signature.isAsync &&= !body.isGenerator;
    signature.body = body;
  }
  return signatures;
}

function readHeader(
  statement: FunctionStatement,
  decorators: Expression[],
  scope: Scope,
): Signature {
  const { file } = scope;
  const { name, returns } = statement;
  const ignore = readIgnore({ start: statement.start, end: statement.headerEnd }, file);
  return {
    parameters: statement.parameters.map((node) => ({
      name: node.name.id,
      kind: node.kind,
      annotation: node.annotation && annotation(readType(node.annotation, scope), "annotation"),
      default: node.default && readDefault(node.default),
      ignore: ignore && readIgnore(node, file),
    })),
    returns: returns && annotation(readType(returns, scope), "annotation"),
    // `__new__` is static anyway, and saying so would forbid `Self`.
    decorators:
      name.id === "__new__"
        ? decorators.filter((each) => headId(each) !== "builtins.staticmethod")
        : decorators,
    typeParameters: readTypeParameters(statement.typeParameters, scope),
    isAsync: statement.isAsync,
    doc: readDocstring(statement.body[0]),
    ignore,
    resultIgnore: ignore && returns && readIgnore(returns, file),
    body: undefined,
    place: placeOf(name, file),
  };
}
