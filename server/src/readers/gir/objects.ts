import { bind, classOf, functionOf, propertyOf } from "../../model/build";
import type { NamedDeclaration, Parameter, Signature } from "../../model/declaration";
import {
  ANY,
  builtin,
  ELLIPSIS,
  type Expression,
  NONE,
  named,
  SELF,
  string,
  subscript,
  typing,
  union,
} from "../../model/expression";
import { firstPart, isIdentifier, lastPart } from "../../model/names";
import { described, withoutRepeats } from "../descriptions/declarations";
import { composeDoc } from "../descriptions/doc";
import { deprecated, handlerType, type NamespaceContext, userData, VARIADIC } from "./callables";
import type { Attribute, Callable, Compound } from "./namespace";
import { classNamed, moduleOf, pythonName, type Repository } from "./repository";
import { ANY_CALLABLE, isPointer, valueType } from "./types";

/** The nested class that types `props`, and for a class the attribute itself. */
export function propsOf(
  id: string,
  compound: Compound,
  context: NamespaceContext,
): NamedDeclaration[] {
  const { repository } = context;
  const isInterface = compound.kind === "interface";
  const added = repository.withInterfaces(compound).flatMap(({ properties }) => properties);
  if (added.length === 0) return [];
  const interfaces = repository
    .newInterfaces(compound)
    .filter((each) => repository.compound(each)?.properties.length);
  const parent = nearest(compound.parent, repository, ({ properties }) => properties.length > 0);
  const methods = new Map(
    compound.callables.filter(({ role }) => role === "method").map((each) => [each.name, each]),
  );
  const props = classOf("Props", {
    bases: [...(parent ? [parent] : []), ...interfaces].map(propsClass),
    decorators: [typing("type_check_only")],
    body: withoutRepeats(compound.properties.map((each) => property(each, methods, context))),
  });
  return isInterface ? [props] : [props, propertyOf("props", { type: described(propsClass(id)) })];
}

/** Takes every writable property by keyword, inherited ones too. */
export function keywordConstructor(
  compound: Compound,
  { repository }: NamespaceContext,
): NamedDeclaration[] {
  const writable = (owner: Compound): Attribute[] =>
    repository
      .withInterfaces(owner)
      .flatMap(({ properties }) => properties.filter(({ isWritable }) => isWritable));
  if (writable(compound).length === 0) return [];
  const keywords = repository
    .lineage(compound)
    .flatMap(writable)
    .map(({ name, type }): Parameter => {
      const value = { type, isNullable: isPointer(type, repository) };
      const annotation = described(valueType(value, "parameter", repository));
      return {
        name: name.replaceAll("-", "_"),
        kind: "keyword-only",
        annotation,
        default: ELLIPSIS,
      };
    })
    .filter(({ name }) => isIdentifier(name) && name !== "self");
  const signature = { parameters: withoutRepeats(keywords), returns: described(NONE) };
  return [functionOf("__init__", bind({ ...signature, decorators: [] }, "instance"))];
}

/**
 * One overload for each signal that a class brings in. Repeating the inherited ones would make
 * Gtk's stub several times larger, so the last overload offers them by name alone. It takes any
 * string, as `notify::label` and a program's own signals need. It would take a wrong handler too,
 * so the overload before it catches those, and has checkers point them out as deprecated.
 */
export function connectMethods(
  id: string,
  compound: Compound,
  context: NamespaceContext,
): NamedDeclaration[] {
  const signals = newSignals(compound, context.repository);
  if (signals.length === 0) return [];
  const overloads = (isDocumented: boolean): Signature[] => [
    ...signals.map((signal) => {
      const data = userData(context);
      const handler = handlerType(signal, { before: [SELF], data }, context.repository);
      const doc = isDocumented ? context.translate(composeDoc({ text: signal.doc })) : undefined;
      return { ...connect(literal([signal]), handler, data), doc };
    }),
    connect(literal(signals), VARIADIC, ANY),
    { ...connect(literal(signals), ANY_CALLABLE, ANY), decorators: [deprecated(MISFIT)] },
    connect(union(signalNames(id), builtin("str")), ANY_CALLABLE, ANY),
  ];
  return [
    functionOf("connect", ...overloads(true)),
    functionOf("connect_after", ...overloads(false)),
  ];
}

const MISFIT = "This handler does not fit the signal and the user data.";

/** A private alias for the names of all the signals of a class. */
export function signalAlias(
  id: string,
  compound: Compound,
  context: NamespaceContext,
): NamedDeclaration[] {
  const signals = newSignals(compound, context.repository);
  if (signals.length === 0) return [];
  const parent = nearest(compound.parent, context.repository, (each) => signalsOf(each).length > 0);
  const target = parent ? union(literal(signals), signalNames(parent)) : literal(signals);
  return [{ kind: "alias", name: signalNames(id).name, target, form: "explicit" }];
}

const signalsOf = ({ callables }: Compound): Callable[] =>
  callables.filter(({ role }) => role === "signal");

/** An interface leaves its signals to its classes: checkers refuse a class whose bases each have a `connect`. */
const newSignals = (compound: Compound, repository: Repository): Callable[] =>
  compound.kind === "interface"
    ? []
    : withoutRepeats(repository.withInterfaces(compound).flatMap(signalsOf));

const signalNames = (id: string) =>
  named(moduleOf(firstPart(id)), `_${pythonName(lastPart(id))}Signal`);

const literal = (signals: Callable[]): Expression =>
  subscript(typing("Literal"), ...signals.map(({ name }) => string(name)));

function connect(signal: Expression, handler: Expression, data: Expression): Signature {
  const parameters: Parameter[] = [
    { name: "detailed_signal", kind: "positional-only", annotation: described(signal) },
    { name: "handler", kind: "positional-only", annotation: described(handler) },
    { name: "user_data", kind: "args", annotation: described(data) },
  ];
  return bind({ parameters, returns: described(builtin("int")), decorators: [] }, "instance");
}

function propsClass(id: string): Expression {
  const { module, name } = classNamed(id);
  return named(module, `${name}.Props`);
}

/** The first class, from `id` upwards, that passes a test itself or through a new interface. */
function nearest(
  id: string | undefined,
  repository: Repository,
  test: (compound: Compound) => boolean,
): string | undefined {
  const compound = repository.compound(id);
  if (!compound) return undefined;
  const passes = repository.withInterfaces(compound).some(test);
  return passes ? id : nearest(compound.parent, repository, test);
}

/** GIR does not say whether a property can be null, but its getter does. */
function property(
  attribute: Attribute,
  methods: ReadonlyMap<string, Callable>,
  context: NamespaceContext,
): NamedDeclaration {
  const { repository } = context;
  const name = attribute.name.replaceAll("-", "_");
  const getter = methods.get(attribute.getter ?? `get_${name}`);
  const setter = methods.get(`set_${name}`);
  const isNullable =
    isPointer(attribute.type, repository) &&
    ((getter?.result.isNullable ?? true) || (setter?.parameters[0]?.isNullable ?? false));
  return attributeOf({ ...attribute, name }, isNullable, context);
}

/** A variable when it can be set, and otherwise a read-only property. */
export function attributeOf(
  attribute: Attribute,
  isNullable: boolean,
  context: NamespaceContext,
): NamedDeclaration {
  const { isWritable, isConstructOnly, place } = attribute;
  const name = pythonName(attribute.name);
  const type = described(
    valueType({ type: attribute.type, isNullable }, "result", context.repository),
  );
  const doc = context.translate(composeDoc({ text: attribute.doc }));
  return isWritable && !isConstructOnly
    ? { kind: "variable", name, annotation: type, doc, place }
    : { ...propertyOf(name, { type, doc }), place };
}
