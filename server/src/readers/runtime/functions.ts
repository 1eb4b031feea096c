import { annotation, anyParameters, type Binding, bind } from "../../model/build";
import type { Parameter, Signature } from "../../model/declaration";
import { builtin, ELLIPSIS, named } from "../../model/expression";
import { lastPart } from "../../model/names";
import { isPositional } from "../../model/parameters";
import { isImplicitlyBound } from "../../model/special-methods";
import { boostProse } from "../../signatures/boost";
import { readTextSignature } from "../../signatures/cpython";
import { docFrom } from "../../signatures/overloads";
import { hasNumberedOverloads } from "../../signatures/pybind11";
import { legalParameters } from "../../signatures/signature";
import type { Dialect, RuntimeContext } from "./context";
import { documentedSignatures } from "./documented";
import { classId, type FunctionFacts } from "./facts";
import { arrangeOverloads } from "./overloads";
import { reportUnmapped } from "./resolver";
import { fromInspected, fromStated, positionalUpTo, withTypesOf } from "./signatures";
import { withSpecialTypes } from "./special-methods";
import { fits } from "./subtypes";

/** The overloads of a function or method, ready for a stub. */
export function readFunction(
  name: string,
  facts: FunctionFacts,
  context: RuntimeContext,
): Signature[] {
  const dialect = dialectOf(facts, context);
  const stated = signaturesOf(facts, context);
  // C++ may bind a method that takes no object, and then it can be called only through the class.
  const isBound = dialect === "pybind11" || dialect === "boost" || dialect === "nanobind";
  const lacksReceiver = isBound && stated.every(({ parameters }) => parameters.length === 0);
  const found = bindingOf(name, facts, context);
  const binding = found === "instance" && lacksReceiver ? "static" : found;
  const showsReceiver = isBound || facts.signature !== undefined;
  const unbound = stated.map((each) => withoutReceiver(each, binding, showsReceiver));
  const signatures = finished(name, unbound, binding, dialect, context);
  if (!facts.isAsync && !facts.isAbstract) return signatures;
  const marks = facts.isAbstract ? [named("abc", "abstractmethod")] : [];
  return signatures.map((signature) => ({
    ...signature,
    ...(facts.isAsync && { isAsync: true }),
    decorators: [...signature.decorators, ...marks],
  }));
}

/** Orders and binds signatures that have no receiver yet. */
export function finished(
  name: string,
  signatures: Signature[],
  binding: Binding,
  dialect: Dialect,
  context: RuntimeContext,
): Signature[] {
  const typed = signatures.map((each) =>
    binding === "function" ? each : withSpecialTypes(name, each, dialect, context),
  );
  return arrangeOverloads(typed, context.catalog).map((signature) => {
    const parameters = signature.parameters.map((each) => {
      reportUnmapped(each.annotation?.type, dialect, context);
      const isFit = !each.default || fits(each.default, each.annotation?.type, context.catalog);
      if (!isFit) return { ...each, default: ELLIPSIS };
      return each.annotation || dialect === "python" ? each : withTypeOfDefault(each);
    });
    reportUnmapped(signature.returns?.type, dialect, context);
    const bound = bind({ ...signature, parameters }, binding);
    const receiver = bound.parameters[0]?.name;
    const clashes = bound.parameters.findLastIndex((each) => each.name === receiver) > 0;
    if (!clashes && !isImplicitlyBound(name)) return bound;
    return {
      ...bound,
      parameters: clashes ? legalParameters(bound.parameters) : bound.parameters,
      decorators: isImplicitlyBound(name) ? signature.decorators : bound.decorators,
    };
  });
}

/** Every signature that a function states, as it states them; else what its flags allow. */
export function signaturesOf(
  facts: FunctionFacts,
  context: RuntimeContext,
  names?: string[],
): Signature[] {
  const dialect = dialectOf(facts, context);
  const documented = documentedSignatures(facts, dialect, context, names);
  if (facts.nanobind && documented.length > 0) return documented;
  const doc = dialect === "boost" ? boostProse(facts.doc) : docFrom(facts.doc);
  const text = facts.textSignature ? readTextSignature(facts.textSignature) : undefined;
  const exact = facts.signature
    ? fromInspected(facts.signature, dialect, context)
    : text && fromStated(text, dialect, context);
  const [first] = documented;
  if (exact && !first) return [{ ...exact, doc }];
  if (exact && first && !takesAnything(exact)) {
    return [documented.length === 1 ? withTypesOf(exact, first) : { ...exact, doc }];
  }
  if (!first) return [{ parameters: parametersFromFlags(facts.flags), decorators: [], doc }];
  if (facts.boostSignatures && doc) return documented.map((each) => ({ ...each, doc }));
  const takesKeywords = facts.flags === undefined || (facts.flags & METH_KEYWORDS) !== 0;
  if (takesKeywords) return documented;
  return documented.map((each) => ({
    ...each,
    parameters: positionalUpTo(each.parameters, each.parameters.length),
  }));
}

export function dialectOf(facts: FunctionFacts, { catalog, dialect }: RuntimeContext): Dialect {
  if (facts.nanobind) return "nanobind";
  const type = classId(catalog.facts, facts.type);
  const boundTo = facts.boundTo === undefined ? "" : classId(catalog.facts, facts.boundTo);
  if (type.endsWith("Boost.Python.function")) return "boost";
  if (type.includes("cython_function") || type.includes("fused_cython")) return "cython";
  const isRecord = boundTo.includes("pybind11_detail") || boundTo === "builtins.PyCapsule";
  if (isRecord || hasNumberedOverloads(facts.doc ?? "")) return "pybind11";
  if (facts.signature && facts.boundTo === undefined) return "python";
  return dialect === "python" ? "c" : dialect;
}

export const takesAnything = ({ parameters }: Signature): boolean =>
  parameters.at(-1)?.kind === "kwargs" &&
  parameters.at(-2)?.kind === "args" &&
  parameters.slice(0, -2).every(({ name }) => RECEIVERS.has(name));

/** Hand-written signatures may leave the receiver out, and then it is known only by its name. */
export function withoutReceiver(
  signature: Signature,
  binding: Binding,
  showsReceiver: boolean,
): Signature {
  const [first, ...rest] = signature.parameters;
  if (binding === "function" || binding === "static" || !first) return signature;
  if (!isPositional(first)) return signature;
  return showsReceiver || RECEIVERS.has(first.name)
    ? { ...signature, parameters: rest }
    : signature;
}

const RECEIVERS = new Set(["self", "cls"]);

const METH_VARARGS = 0x1;
const METH_KEYWORDS = 0x2;
const METH_NOARGS = 0x4;
const METH_O = 0x8;
const METH_FASTCALL = 0x80;

/** A whole number or a string may stand for other things too, so only these two tell a type. */
function withTypeOfDefault(parameter: Parameter): Parameter {
  const text = parameter.default?.kind === "constant" ? parameter.default.text : "";
  const type = /^(?:True|False)$/.test(text) ? "bool" : /^-?\d*\.\d+$/.test(text) ? "float" : "";
  return type ? { ...parameter, annotation: annotation(builtin(type), "inference") } : parameter;
}

function parametersFromFlags(flags: number | undefined): Parameter[] {
  if (flags === undefined || flags & METH_KEYWORDS) return anyParameters();
  if (flags & METH_NOARGS) return [];
  if (flags & METH_O) return [{ name: "arg", kind: "positional-only" }];
  return flags & (METH_VARARGS | METH_FASTCALL)
    ? [{ name: "args", kind: "args" }]
    : anyParameters();
}

function bindingOf(
  name: string,
  facts: FunctionFacts,
  { owner, catalog }: RuntimeContext,
): Binding {
  if (owner === undefined) return "function";
  const type = lastPart(classId(catalog.facts, facts.wrapper ?? facts.type));
  if (isImplicitlyBound(name) || type.includes("classmethod")) return "class";
  const neverBinds = /^(?:staticmethod|builtin_function_or_method|method|nb_func)$/.test(type);
  return neverBinds ? "static" : "instance";
}
