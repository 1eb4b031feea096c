import { annotation, bind, classOf, functionOf } from "../model/build";
import type { Module, Parameter } from "../model/declaration";
import {
  ANY,
  type Expression,
  headId,
  type Name,
  named,
  someName,
  string,
  subscript,
  typing,
  union,
  unionMembers,
} from "../model/expression";
import { lastPart } from "../model/names";
import { descendants, forEachExpression } from "../model/walk";

// The types of arrays that a binding takes and gives. Shapes and flags are notes in `Annotated`.

const ARRAY_LIKE = named("numpy.typing", "ArrayLike");
const DLPACK = "_SupportsDLPack";

const SCALAR =
  /^(?:u?int(?:8|16|32|64|c|p)|float(?:16|32|64)|complex(?:64|128)|c?longdouble|u?longlong)$/;

/** The scalar class of a NumPy type name, such as `float64`, `numpy.float64` or `bool`. */
export function numpyScalar(name: string): Name | undefined {
  const short = lastPart(name);
  if (/^(?:bool|object|str|bytes)_?$/.test(short)) return named("numpy", short.replace(/_?$/, "_"));
  return SCALAR.test(short) ? named("numpy", short) : undefined;
}

export function annotated(type: Expression, notes: string[]): Expression {
  return notes.length > 0 ? subscript(typing("Annotated"), type, ...notes.map(string)) : type;
}

/** A result, or a parameter that takes only a NumPy array of this very type. */
export function exactArray(scalar: Expression | undefined, notes: string[] = []): Expression {
  return annotated(subscript(named("numpy.typing", "NDArray"), scalar ?? ANY), notes);
}

/** A pybind11 parameter, which takes whatever NumPy can convert, such as a list. */
export function convertedArray(scalar: Expression | undefined, notes: string[] = []): Expression {
  if (!scalar) return annotated(ARRAY_LIKE, notes);
  return subscript(typing("Annotated"), ARRAY_LIKE, scalar, ...notes.map(string));
}

/**
 * A nanobind parameter, which takes a buffer or an array of any framework, and no list.
 * `withArrayProtocol` declares the protocol in `module`.
 */
export function exchangedArray(module: string, notes: string[] = []): Expression {
  return annotated(union(named(module, DLPACK), named("typing_extensions", "Buffer")), notes);
}

/** Adds the protocol that `exchangedArray` names, to a module that needs it. */
export function withArrayProtocol(module: Module): Module {
  let isNeeded = false;
  for (const [, declaration] of descendants(module.body)) {
    forEachExpression(declaration, (type) => {
      isNeeded ||= someName(type, ({ name }) => name === DLPACK);
    });
  }
  if (!isNeeded) return module;
  const any = annotation(ANY, "binding");
  const parameters: Parameter[] = [
    { name: "args", kind: "args", annotation: any },
    { name: "kwargs", kind: "kwargs", annotation: any },
  ];
  const method = bind({ parameters, returns: any, decorators: [] }, "instance");
  const protocol = classOf(DLPACK, {
    bases: [typing("Protocol")],
    body: [functionOf("__dlpack__", method)],
  });
  return { ...module, body: [...module.body, protocol] };
}

/** Whether the type is one of the two that take arrays of every kind. */
export const isAnyArray = (type: Expression): boolean =>
  type.kind === "name" && (type.name === DLPACK || headId(type) === headId(ARRAY_LIKE));

/** What a parameter takes before the binding tries to convert; any other type as it is. */
export function withoutConversion(type: Expression): Expression {
  if (type.kind !== "subscript" || headId(type) !== "typing.Annotated") return type;
  const [inner, ...notes] = type.args;
  if (!inner || !unionMembers(inner).some(isAnyArray)) return type;
  const scalars = notes.map((note) =>
    note.kind === "string" ? numpyScalar(/^dtype=(\w+)$/.exec(note.value)?.[1] ?? "") : note,
  );
  const at = scalars.findIndex((scalar) => scalar?.kind === "name");
  const others = notes.flatMap((note, index) =>
    note.kind === "string" && index !== at ? note.value : [],
  );
  return at < 0 ? type : exactArray(scalars[at], others);
}
