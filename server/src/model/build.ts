import type {
  Annotation,
  ClassDeclaration,
  FunctionDeclaration,
  ImportDeclaration,
  Origin,
  Parameter,
  PropertyDeclaration,
  Signature,
} from "./declaration";
import { builtin, type Expression, NONE } from "./expression";

export type Binding = "function" | "instance" | "static" | "class";

/** An unknown type stays without an annotation. */
export function annotation(type: Expression | undefined, origin: Origin): Annotation | undefined {
  return type && { type, origin };
}

export function functionOf(name: string, ...signatures: Signature[]): FunctionDeclaration {
  return { kind: "function", name, signatures };
}

export function classOf(name: string, rest: Partial<ClassDeclaration> = {}): ClassDeclaration {
  return { kind: "class", name, bases: [], keywords: [], decorators: [], body: [], ...rest };
}

/** Gives a signature the receiver and the decorator that its binding needs. */
export function bind(signature: Signature, binding: Binding): Signature {
  if (binding === "function") return signature;
  const decorators =
    binding === "instance"
      ? signature.decorators
      : [builtin(`${binding}method`), ...signature.decorators];
  if (binding === "static") return { ...signature, decorators };
  const isPositional = signature.parameters[0]?.kind === "positional-only";
  const receiver: Parameter = {
    name: binding === "class" ? "cls" : "self",
    kind: isPositional ? "positional-only" : "ordinary",
  };
  return { ...signature, decorators, parameters: [receiver, ...signature.parameters] };
}

/** `(*args, **kwargs)`, for a function that tells nothing of its parameters. */
export function anyParameters(): Parameter[] {
  return [
    { name: "args", kind: "args" },
    { name: "kwargs", kind: "kwargs" },
  ];
}

export interface PropertyParts {
  type?: Annotation;
  doc?: string;
  /** Present when it can be set; holds what the setter takes. */
  setter?: { type?: Annotation };
}

export function propertyOf(name: string, parts: PropertyParts): PropertyDeclaration {
  const self: Parameter = { name: "self", kind: "ordinary" };
  const { type, doc, setter } = parts;
  return {
    kind: "property",
    name,
    getter: { parameters: [self], returns: type, decorators: [builtin("property")], doc },
    setter: setter && {
      parameters: [self, { name: "value", kind: "ordinary", annotation: setter.type }],
      returns: { type: NONE, origin: "inference" },
      decorators: [],
    },
  };
}

export const deleter = (): Signature =>
  bind(
    { parameters: [], returns: { type: NONE, origin: "inference" }, decorators: [] },
    "instance",
  );

/**
 * A copy with other parts. It names every field, since V8 gives each chain of spreads
 * its own hidden class, and everything that then reads signatures slows down.
 */
export function withParts(
  signature: Signature,
  parameters: Parameter[],
  returns: Annotation | undefined,
  decorators: Expression[],
): Signature {
  return {
    parameters,
    returns,
    decorators,
    typeParameters: signature.typeParameters,
    isAsync: signature.isAsync,
    doc: signature.doc,
    ignore: signature.ignore,
    resultIgnore: signature.resultIgnore,
    body: signature.body,
    place: signature.place,
  };
}

/** `from . import name as name`, in the stub of the package `module`. */
export function submoduleImport(module: string, name: string): ImportDeclaration {
  return { kind: "import", name, module, member: name, relative: ".", isReexported: true };
}
