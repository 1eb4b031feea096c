import type {
  FunctionDeclaration,
  Module,
  NamedDeclaration,
  ParameterKind,
  Signature,
  VariableDeclaration,
} from "../../model/declaration";
import { headId } from "../../model/expression";
import { lastPart } from "../../model/names";
import { isImplicitlyBound } from "../../model/special-methods";
import { hasDecorator, signaturesOf } from "../../model/walk";
import { compareClassHead } from "./classes";
import type { RuntimeObject, RuntimeParameter } from "./facts";
import type { Problem } from "./mismatch";
import { type Comparison, compareParameters } from "./parameters";
import type { StubScopes } from "./stub-scopes";
import { describeValue, isSameValue, mayHold } from "./values";

export interface Setting {
  scopes: StubScopes;
  /** The stub that holds the declaration. */
  module: Module;
  isMember: boolean;
  /** The overloads that a binding system declares where `inspect` sees none, with no receiver. */
  declared?: RuntimeParameter[][];
  /** Hears of a function whose parameters `inspect` cannot see, and whether they are declared. */
  onUnseen(isDeclared: boolean): void;
}

/** Compares one declaration with the object of its name. A class's members are not entered. */
export function compareDeclaration(
  declaration: NamedDeclaration,
  actual: RuntimeObject,
  setting: Setting,
): Problem[] {
  if (actual.kind === "opaque") return [];
  switch (declaration.kind) {
    case "function":
      return [
        ...compareFunction(declaration, actual, setting),
        ...compareAbstract(declaration, actual),
      ];
    case "variable":
      return compareVariable(declaration, actual, setting);
    case "property":
      if (actual.kind === "callable" && bindingOf(actual) === "instance" && isRoutine(actual)) {
        return [wrongKind("a property", "a method")];
      }
      if (declaration.setter && actual.slot?.isReadOnly) return [READ_ONLY];
      return compareAbstract(declaration, actual);
    case "class":
      if (actual.kind === "class") {
        return compareClassHead(declaration, actual, setting.scopes, setting.module);
      }
      return isTypeForm(actual) ? [] : [wrongKind("a class", describeKind(actual))];
    default:
      return [];
  }
}

export function describeKind(actual: RuntimeObject): string {
  if (actual.kind === "class" || actual.kind === "module") return `a ${actual.kind}`;
  if (actual.kind === "callable") return actual.slot ? "a method" : "a function";
  if (actual.slot?.hasGet) return "a property";
  return actual.slot ? "an attribute" : "a variable";
}

type Binding = "instance" | "static" | "class";

const BINDINGS = {
  instance: "an instance method",
  static: "a static method",
  class: "a class method",
};

/** Any other decorator may turn a function into anything. */
const KEEPS_PARAMETERS = new Set(
  `staticmethod classmethod abstractmethod final override deprecated no_type_check
  dataclass_transform contextmanager asynccontextmanager`.split(/\s+/),
);

function compareFunction(
  declaration: FunctionDeclaration,
  actual: RuntimeObject,
  setting: Setting,
): Problem[] {
  const { name, signatures } = declaration;
  const decorators = signatures.flatMap((signature) => signature.decorators.map(headId));
  if (!decorators.every((id) => KEEPS_PARAMETERS.has(lastPart(id)))) return [];
  if (actual.kind !== "callable" && actual.kind !== "class") {
    // `__hash__ = None` turns a method off, and an unknown descriptor may yield one.
    const isUnknown = actual.slot?.hasGet && !actual.slot.classes.some((id) => PROPERTY.test(id));
    if (isUnknown || (name === "__hash__" && actual.literal === "None")) return [];
    return [wrongKind(setting.isMember ? "a method" : "a function", describeKind(actual))];
  }

  const problems: Problem[] = [];
  const isImplicit = setting.isMember && isImplicitlyBound(name);
  const theirs = bindingOf(actual);
  const ours = new Set(signatures.map(stubBindingOf));
  const [first = "instance"] = ours;
  if (theirs && !isImplicit && !ours.has(theirs)) {
    return [wrongKind(BINDINGS[first], BINDINGS[theirs])];
  }
  const isAwaited = (signature: Signature): boolean =>
    signature.isAsync === true ||
    /\.(?:Coroutine|Awaitable)$/.test(headId(signature.returns?.type));
  if (actual.isAsync && !signatures.some(isAwaited)) {
    problems.push(wrongKind("a plain `def`", "an `async def`"));
  }
  if (actual.isAsyncGenerator && signatures.some(({ isAsync }) => isAsync)) {
    const text =
      "is an async generator at run time, which is not awaited. Declare it with a plain `def`.";
    problems.push({ rule: "kind-mismatch", text });
  }

  const runtime = setting.declared ?? runtimeOverloads(actual, name, theirs);
  if (!actual.slot?.isUniversal && (!runtime || setting.declared)) setting.onUnseen(!!runtime);
  if (!runtime) return problems;
  const overloads = signatures.map((signature) => {
    const hasReceiver = setting.isMember && (isImplicit || stubBindingOf(signature) !== "static");
    return hasReceiver ? withoutReceiver(signature.parameters) : signature.parameters;
  });
  const holds: Comparison["mayHold"] = (type, value) =>
    mayHold(type, value, setting.scopes, setting.module);
  return [...problems, ...compareParameters({ name, overloads, mayHold: holds }, runtime)];
}

/** Stubs also mark methods that merely raise, so only a missing mark is a fault. */
function compareAbstract(declaration: NamedDeclaration, { slot }: RuntimeObject): Problem[] {
  const isMarked = signaturesOf(declaration).some(({ decorators }) =>
    decorators.some((each) => headId(each).startsWith("abc.abstract")),
  );
  if (!slot?.isAbstract || !slot.isOwn || isMarked) return [];
  return [{ rule: "kind-mismatch", text: "is abstract at run time. Mark it `@abstractmethod`." }];
}

export function runtimeOverloads(
  { parameters, slot }: RuntimeObject,
  name: string,
  binding: Binding | undefined,
): RuntimeParameter[][] | undefined {
  if (!parameters || (slot?.hasGet && !binding)) return undefined;
  if (slot?.isUniversal && name !== "__init__") return undefined;
  const hasReceiver = binding === "instance" || (slot !== undefined && name === "__new__");
  const own = hasReceiver ? withoutReceiver(parameters) : parameters;
  // A bare `(*args, **kwargs)` tells nothing.
  return own.map(({ kind }) => kind).join() === "args,kwargs" ? undefined : [own];
}

export function withoutReceiver<P extends { kind: ParameterKind }>(parameters: P[]): P[] {
  const kind = parameters[0]?.kind;
  return kind === "ordinary" || kind === "positional-only" ? parameters.slice(1) : parameters;
}

function stubBindingOf(signature: Signature): Binding {
  if (hasDecorator(signature, "builtins.staticmethod")) return "static";
  return hasDecorator(signature, "builtins.classmethod") ? "class" : "instance";
}

/** Nothing outside a class, and for a descriptor whose ways are unknown. */
function bindingOf({ slot }: RuntimeObject): Binding | undefined {
  if (!slot) return undefined;
  const isA = (id: string): boolean => slot.classes.includes(id);
  if (isA("builtins.staticmethod") || isA("nanobind.nb_func")) return "static";
  if (!slot.hasGet) return undefined;
  if (slot.isBoundToClass || isA("builtins.classmethod")) return "class";
  return (slot.isUnchanged && !isA("builtins.method")) || isA("builtins.instancemethod")
    ? "instance"
    : undefined;
}

function compareVariable(
  { annotation, value }: VariableDeclaration,
  actual: RuntimeObject,
  { scopes, module }: Setting,
): Problem[] {
  const isFinal = headId(annotation?.type) === "typing.Final";
  if (actual.slot?.hasGet) return actual.slot.isReadOnly && !isFinal ? [READ_ONLY] : [];
  if (!annotation) return [];
  // A field's default is often a `None` that its constructor replaces.
  const isPlaceholder = actual.slot && actual.literal === "None";
  if (!isPlaceholder && !mayHold(annotation.type, actual, scopes, module)) {
    const text = `is ${describeValue(actual)} at run time, which its type in the stub excludes.`;
    return [{ rule: "value-mismatch", text }];
  }
  if (!isFinal || !value || isSameValue(value, actual) !== false) return [];
  const text = `is ${describeValue(actual)} at run time, but has another value in the stub.`;
  return [{ rule: "value-mismatch", text }];
}

const PROPERTY =
  /^(?:builtins\.(?:property|getset_descriptor|member_descriptor)|functools\.cached_property)$/;
const ROUTINE = /^builtins\.(?:function|method_descriptor|instancemethod)$|^nanobind\.nb_method$/;

const isRoutine = ({ slot }: RuntimeObject): boolean => ROUTINE.test(slot?.classes[0] ?? "");

/** A stub may spell a `NewType` or a generic alias as a class. */
const isTypeForm = ({ classes }: RuntimeObject): boolean =>
  /^(?:typing|typing_extensions)\.|^types\.GenericAlias$/.test(classes[0] ?? "");

const READ_ONLY: Problem = {
  rule: "kind-mismatch",
  text: "is read-only at run time. Declare it as a `@property` with no setter.",
};

function wrongKind(stub: string, runtime: string): Problem {
  return { rule: "kind-mismatch", text: `is ${stub} in the stub, but ${runtime} at run time.` };
}
