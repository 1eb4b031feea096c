import { type Binding, bind, functionOf } from "../../model/build";
import type { FunctionDeclaration, Parameter, VariableDeclaration } from "../../model/declaration";
import {
  ANY,
  abc,
  builtin,
  ELLIPSIS,
  type Expression,
  headId,
  NONE,
  named,
  optional,
  string,
  subscript,
  union,
} from "../../model/expression";
import { legalParameters } from "../../signatures/signature";
import { described } from "../descriptions/declarations";
import { composeDoc } from "../descriptions/doc";
import type { Translate } from "./docs";
import type { Callable, Entity, Namespace, Value } from "./namespace";
import { moduleOf, pythonName, type Repository, staticClass } from "./repository";
import { valueType } from "./types";

/** What turning one namespace into a module needs. */
export interface NamespaceContext {
  namespace: Namespace;
  repository: Repository;
  translate: Translate;
}

/** Ties the extra arguments of a call to the parameters of the callback that receives them. */
export const USER_DATA: VariableDeclaration = {
  kind: "variable",
  name: "_UserData",
  value: {
    kind: "call",
    callee: named("typing_extensions", "TypeVarTuple"),
    args: [{ value: string("_UserData") }],
  },
};

/** pyright lets no function with `*args` stand for a `Callable` that ends in the user data. */
export const VARIADIC = staticClass("Variadic");

export function userData({ namespace }: NamespaceContext): Expression {
  const variable = named(moduleOf(namespace.name), USER_DATA.name);
  return subscript(named("typing_extensions", "Unpack"), variable);
}

/** A C function as Python calls it: out parameters are results, and lengths are gone. */
export function readFunction(
  callable: Callable,
  binding: Binding,
  context: NamespaceContext,
): FunctionDeclaration {
  const isVirtual = callable.role === "virtual-method";
  const { inputs, outputs } = visibleValues(
    callable,
    isVirtual ? "C" : "Python",
    context.repository,
  );
  const decorators = deprecationOf(callable, context);
  const bound = bind(
    { parameters: readParameters(callable, inputs, context), decorators },
    binding,
  );
  const parameters = legalParameters(bound.parameters);
  const given = parameters.slice(parameters.length - inputs.length);
  const results = outputs.map((value) => valueType(value, "result", context.repository));
  const doc = composeDoc({
    text: callable.doc,
    parameters: given.map(({ name }, index) => [name, inputs[index]?.doc]),
    returns: outputs
      .map(({ name, doc }) => (name && doc && outputs.length > 1 ? `${name}: ${doc}` : doc))
      .join("\n"),
  });
  const returns = described(resultOf(results));
  const signature = { ...bound, parameters, returns, doc: context.translate(doc) };
  const name = pythonName(callable.name);
  const declaration = functionOf(isVirtual ? `do_${name}` : name, signature);
  return { ...declaration, place: callable.place };
}

/**
 * A Python function that C calls. `before` are the arguments that come first, and `data` stands
 * for those that the user passed along.
 */
export function handlerType(
  callable: Callable,
  { before = [], data }: { before?: Expression[]; data?: Expression },
  repository: Repository,
): Expression {
  const { inputs, outputs } = visibleValues(callable, "C", repository);
  const own = data && callable.role !== "signal" ? inputs.slice(0, -1) : inputs;
  const received = own.map((value) =>
    // C passes any object this way, and each handler knows which kind it will get.
    value.type.name === "GObject.Object" ? ANY : valueType(value, "result", repository),
  );
  const items = [...before, ...received, ...(data ? [data] : [])];
  return subscript(abc("Callable"), { kind: "list", items }, handlerResult(outputs, repository));
}

export function deprecationOf(
  { deprecation }: Entity,
  { translate }: NamespaceContext,
): Expression[] {
  const advice = translate(deprecation)?.replace(/\s+/g, " ").trim();
  return advice ? [deprecated(advice)] : [];
}

export function deprecated(advice: string): Expression {
  const callee = named("typing_extensions", "deprecated");
  return { kind: "call", callee, args: [{ value: string(advice) }] };
}

/** PyGObject hides the length of an array, except from Python code that C calls. */
function visibleValues(
  { parameters, result }: Callable,
  caller: "C" | "Python",
  repository: Repository,
) {
  const hidden = new Set<number | undefined>();
  for (const value of [...parameters, result]) {
    if (caller === "Python") hidden.add(value.type.length);
    if (value.destroy !== undefined && takesData(value, parameters, repository)) {
      hidden.add(value.destroy);
    }
  }
  const visible = parameters.filter((_, index) => !hidden.has(index));
  const hasResult = !result.isSkipped && repository.resolve(result.type).name !== "none";
  return {
    inputs: visible.filter(({ direction }) => direction !== "out"),
    outputs: [...(hasResult ? [result] : []), ...visible.filter((each) => each.direction !== "in")],
  };
}

/** Some files also point back from the function that frees the data to the callback. */
function takesData(value: Value, parameters: Value[], repository: Repository): boolean {
  const isFreer = parameters.some((other) => parameters[other.destroy ?? -1] === value);
  return repository.callback(value.type) !== undefined && !(isFreer && value.closure === undefined);
}

function readParameters(
  callable: Callable,
  inputs: Value[],
  context: NamespaceContext,
): Parameter[] {
  const { repository } = context;
  const dataOf = (value: Value): Value | undefined =>
    repository.callback(value.type) && callable.parameters[value.closure ?? -1];
  const last = inputs.at(-1);
  const isVirtual = callable.role === "virtual-method";
  const spreader = isVirtual ? undefined : inputs.find((value) => dataOf(value) === last);
  const spreadType = spreader && spreadingHandler(spreader, context);
  const data = new Set(inputs.map(dataOf));
  const lastRequired = inputs.findLastIndex((value) => !value.isNullable && !data.has(value));

  return inputs.map((value, index): Parameter => {
    const { name } = value;
    if (spreader && value === last) {
      return { name, kind: "args", annotation: described(spreadType ? userData(context) : ANY) };
    }
    const handler = value === spreader ? spreadType : plainHandler(value, repository);
    // A virtual method is written more often than it is called, so it takes what C would give.
    const type = handler
      ? withNone(handler, value)
      : valueType(value, isVirtual ? "result" : "parameter", repository);
    return {
      name,
      kind: isVirtual ? "positional-only" : "ordinary",
      annotation: described(type),
      default: index > lastRequired && !isVirtual ? NONE : undefined,
    };
  });
}

const withNone = (type: Expression, { isNullable }: Value): Expression =>
  isNullable ? optional(type) : type;

/** The type of a callback whose last parameter receives the call's extra arguments. */
function spreadingHandler(value: Value, context: NamespaceContext): Expression | undefined {
  const callback = context.repository.callback(value.type);
  const last = callback && visibleValues(callback, "C", context.repository).inputs.at(-1);
  if (!callback || last?.closure === undefined) return undefined;
  return union(handlerType(callback, { data: userData(context) }, context.repository), VARIADIC);
}

function plainHandler(value: Value, repository: Repository): Expression | undefined {
  const callback = repository.callback(value.type);
  if (!callback) return undefined;
  const hasData = callback.parameters.some(({ closure }) => closure !== undefined);
  if (!hasData) return handlerType(callback, {}, repository);
  const { outputs } = visibleValues(callback, "C", repository);
  return subscript(abc("Callable"), ELLIPSIS, handlerResult(outputs, repository));
}

/** A result that C ignores may be anything, and a handler that returns nothing says false. */
function handlerResult(outputs: Value[], repository: Repository): Expression {
  if (outputs.length === 0) return builtin("object");
  const result = resultOf(outputs.map((value) => valueType(value, "parameter", repository)));
  return headId(result) === "builtins.bool" ? optional(result) : result;
}

export function resultOf(types: Expression[]): Expression {
  return types.length > 1 ? subscript(builtin("tuple"), ...types) : (types[0] ?? NONE);
}
