import { annotation } from "../../model/build";
import type { Declaration, Parameter, Signature } from "../../model/declaration";
import { builtin, headId } from "../../model/expression";
import { lastPart } from "../../model/names";
import { hasDecorator } from "../../model/walk";
import type { FunctionStatement, Node } from "../../syntax/ast";
import { dottedName } from "../../syntax/walk";
import type { Binding } from "./bindings";
import { readDecorators } from "./decorators";
import { typeOfDefault } from "./default-types";
import { readDocstring, readIgnore } from "./docstrings";
import { type AttributeSite, readBodyFacts } from "./flow";
import { placeOf, resolveNode, type Scope, withTypeParameters, writtenTypesContext } from "./scope";
import { readType, readTypeParameters } from "./types";
import { readDefault } from "./values";
import { withWrittenTypes } from "./written-types";

type Accessor = "getter" | "setter" | "deleter";

/** All the `def`s of one name: overloads, a property's accessors, or redefinitions. */
export function readFunction(
  binding: Binding & { kind: "function" },
  scope: Scope,
  attributes?: AttributeSite[],
): Declaration[] {
  const { name } = binding;
  let overloads: Signature[] = [];
  let plain: Signature[] = [];
  let isNewGroup = false;
  const accessors: Partial<Record<Accessor, Signature>> = {};
  for (const statement of binding.statements) {
    const accessor = statement.decorators.map(accessorOf).find((each) => each !== undefined);
    const isOverload = (node: Node): boolean =>
      headId(resolveNode(node, scope)) === "typing.overload";
    const kept = statement.decorators.filter((node) => !accessorOf(node) && !isOverload(node));
    const signatures = readSignatures(statement, [...binding.wrappers, ...kept], scope, attributes);
    if (accessor) accessors[accessor] = signatures[0];
    else if (statement.decorators.some(isOverload)) {
      overloads = [...(isNewGroup ? [] : overloads), ...signatures];
      isNewGroup = false;
    } else if (plain.length === 0 || !statement.decorators.some(isRegistration)) {
      plain = signatures;
      isNewGroup = true;
    }
  }
  const signatures = overloads.length > 0 ? withImplementation(overloads, plain[0]) : plain;
  const place = (signatures[0] ?? Object.values(accessors)[0])?.place;
  if (
    Object.keys(accessors).length === 0 &&
    !(signatures[0] && hasDecorator(signatures[0], "builtins.property"))
  ) {
    return [{ kind: "function", name, signatures, place }];
  }
  const getter = asGetter(accessors.getter ?? signatures[0], accessors.setter);
  return [{ kind: "property", name, ...accessors, getter, place }];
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
  const isAsyncGenerator = implementation.facts?.yields !== undefined;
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
  attributes?: AttributeSite[],
): Signature[] {
  const scope = withTypeParameters(outer, statement.typeParameters);
  const { file } = scope;
  const ignore = readIgnore({ start: statement.start, end: statement.headerEnd }, file);
  const written: Signature = {
    parameters: statement.parameters.map((node) => ({
      name: node.name.id,
      kind: node.kind,
      annotation: node.annotation && annotation(readType(node.annotation, scope), "annotation"),
      default: node.default && readDefault(node.default),
      ignore: ignore && readIgnore(node, file),
    })),
    returns: statement.returns && annotation(readType(statement.returns, scope), "annotation"),
    // `__new__` is static anyway, and saying so would forbid `Self`.
    decorators: readDecorators(decorators, outer).filter(
      (each) => statement.name.id !== "__new__" || headId(each) !== "builtins.staticmethod",
    ),
    typeParameters: readTypeParameters(statement.typeParameters, scope),
    isAsync: statement.isAsync,
    doc: readDocstring(statement.body[0]),
    ignore,
    resultIgnore: ignore && statement.returns && readIgnore(statement.returns, file),
    place: placeOf(statement.name, file),
  };
  // Prose is checked against the body.
  const checkable = file.readsProse
    ? { ...written, facts: readBodyFacts(statement, written, scope) }
    : written;
  const signatures = withWrittenTypes(
    checkable,
    statement,
    scope.owner,
    writtenTypesContext(scope),
  );
  const facts = readBodyFacts(
    statement,
    signatures.length === 1 ? (signatures[0] ?? written) : written,
    scope,
    attributes,
  );
  const withDefaultType = (parameter: Parameter): Parameter =>
    parameter.annotation || !parameter.default
      ? parameter
      : {
          ...parameter,
          annotation: annotation(typeOfDefault(parameter, statement, file), "inference"),
        };
  return signatures.map((signature) => ({
    ...signature,
    parameters: signature.parameters.map(withDefaultType),
    // Calling an async generator gives the iterator at once, with nothing to await.
    isAsync: signature.isAsync && !facts?.yields,
    facts,
  }));
}
