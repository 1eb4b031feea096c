import { annotation } from "../../model/build";
import type { Parameter, Signature } from "../../model/declaration";
import {
  builtin,
  children,
  constant,
  ELLIPSIS,
  type Expression,
  expressionKey,
  headId,
  NONE,
  string,
  union,
} from "../../model/expression";
import { isIdentifier, legalName } from "../../model/names";
import { legalParameters } from "../../signatures/signature";
import type { MethodFacts } from "./facts";
import { docstringOf } from "./text";
import type { TypeMapper } from "./types";

/** One overload under one of its Python names, with no receiver. */
export function signatureOf(name: string, method: MethodFacts, types: TypeMapper): Signature {
  const lastUnnamed = method.parameters.findLastIndex((each) => !isIdentifier(each.name));
  const isComparison = name === "__eq__" || name === "__ne__";
  const isAlone = method.parameters.length === 1;
  const parameters = method.parameters.map((each, index): Parameter => {
    // Anything can be compared with a KLayout object.
    const isOpen = isComparison && isAlone && each.type.kind === "Object";
    const type = isOpen ? builtin("object") : types.map(each.type, "parameter");
    return {
      name: each.name ? legalName(each.name) : `arg${index}`,
      kind: index <= lastUnnamed ? "positional-only" : "ordinary",
      annotation: annotation(type, "description"),
      default: each.default === undefined ? undefined : defaultOf(each.default),
    };
  });
  if (name === "__deepcopy__") parameters.push({ name: "memo", kind: "positional-only" });
  const result = name === "__init__" ? NONE : types.map(method.result, "result");
  return {
    parameters: legalParameters(parameters),
    returns: annotation(result, "description"),
    decorators: [],
    doc: docstringOf(method.doc),
  };
}

/**
 * KLayout takes the overload that fits best and a type checker the first that fits, so narrow ones
 * go first. Those that differ only in C++, as by `const`, become one.
 */
export function arrangeOverloads(signatures: Signature[], types: TypeMapper): Signature[] {
  const distinct = new Map<string, Signature>();
  for (const signature of signatures) {
    const key = signature.parameters.map(({ annotation }) => keyOf(annotation?.type)).join();
    const twin = distinct.get(key);
    const results = [twin?.returns, signature.returns].flatMap((each) => each?.type ?? []);
    const returns = annotation(union(...results), "description");
    distinct.set(key, { ...(twin ?? signature), returns });
  }
  const widthOf = (type: Expression): number =>
    type.kind === "name"
      ? (WIDTHS.get(headId(type)) ?? -types.depthOf(type))
      : sum(children(type).map(widthOf));
  const total = ({ parameters }: Signature): number =>
    sum(parameters.map(({ annotation }) => (annotation ? widthOf(annotation.type) : 0)));
  return [...distinct.values()].sort((left, right) => total(left) - total(right));
}

const WIDTHS = new Map([
  ["builtins.int", 1],
  ["builtins.float", 2],
  ["collections.abc.Sequence", 1],
  ["builtins.object", 100],
  ["typing.Any", 100],
  ["_typeshed.Incomplete", 100],
]);

function defaultOf(repr: string): Expression {
  const text = /^'([^\\']{0,50})'$/.exec(repr)?.[1];
  if (text !== undefined) return string(text);
  return /^(?:None|True|False|-?\d{1,9}(?:\.\d{1,9})?)$/.test(repr) ? constant(repr) : ELLIPSIS;
}

const keyOf = (type: Expression | undefined): string => (type ? expressionKey(type) : "");
const sum = (numbers: number[]): number => numbers.reduce((left, right) => left + right, 0);
