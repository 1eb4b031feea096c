import { type Expression, headId, named, optional, string, typing } from "../../model/expression";
import { isIdentifier } from "../../model/names";
import { type CppType, cppName } from "../cpp/type";
import { type Locals, type LoweringContext, visibleType } from "./context";
import {
  type ParameterNode,
  parseDeclarators,
  parseParameters,
  splitModifiers,
} from "./declarations";
import { type Decorator, declaredByCall, namesUsedWithNone, typeIn } from "./directives";
import { lowerAnnotation, lowerValue, returnsNone } from "./expressions";
import { forEachLine, keywordOf, type Line, namesIn } from "./lines";
import type { Piece } from "./output";
import type { Member } from "./scope";
import { isCName } from "./types";
import { argumentsIn, cutAt, textOf, type Word } from "./words";

/** The header of a `def` or a `cpdef`. */
export interface FunctionHeader {
  line: Line;
  isAsync: boolean;
  name: Word;
  typeParameters?: Word;
  parameters: ParameterNode[];
  /** The C type in front of a `cpdef`'s name. */
  result?: CppType;
  returns?: Word[];
}

/** Nothing when it is malformed. Types also come from `@cython.locals` and from the `.pxd`. */
export function parseFunction(
  line: Line,
  decorators: readonly Decorator[],
  context: LoweringContext,
): FunctionHeader | undefined {
  const isAsync = keywordOf(line) === "async";
  const [words, returns] = cutAt(line.words.slice(isAsync ? 1 : 0), "->");
  const isDef = words[0]?.text === "def";
  const [declarator] = parseDeclarators(isDef ? words.slice(1) : splitModifiers(words).rest) ?? [];
  const typeParameters = isDef && words[2]?.text === "[" ? words[2] : undefined;
  const [name, list] = isDef
    ? [words[1], words[typeParameters ? 3 : 2]]
    : [declarator?.name, declarator?.parameters];
  const written = list?.text === "(" ? parseParameters(list) : undefined;
  if (!name || !written || !isIdentifier(name.text)) return undefined;

  const prototype = isDef ? prototypeOf(name.text, context) : undefined;
  const prototypes = prototype?.parameters && parseParameters(prototype.parameters);
  const locals = localsIn(decorators);
  const parameters = written.map((each, index) => ({
    ...each,
    type: each.type ?? locals.get(each.name?.text ?? "") ?? prototypes?.[index]?.type,
  }));
  const decorated = decorators.find((each) => each.directive === "returns");
  const result = isDef ? (typeIn(decorated?.call?.inner) ?? prototype?.type) : declarator?.type;
  return { line, isAsync, name, typeParameters, parameters, result, returns };
}

/** The C function that a `def` implements, by `@cython.cfunc` or by a line in the `.pxd`. */
export function prototypeOf(
  name: string,
  { owner, locals, scope }: LoweringContext,
): Member | undefined {
  const declared = (owner ? owner.type?.members : locals ? undefined : scope.names)?.get(name);
  return declared?.kind === "member" && declared.parameters ? declared : undefined;
}

/** `def name(parameters) -> result:` in Python. `name` replaces the written one. */
export function lowerHeader(
  header: FunctionHeader,
  hasReceiver: boolean,
  context: LoweringContext,
  name: Piece = header.name,
): Piece[] {
  const { line, typeParameters, returns } = header;
  const variable = typeVariableOf(header, context);
  const isFused = header.parameters.some(({ type }) => context.types.isFused(type, context.scope));
  const standIn = (type: CppType | undefined, mapped: Expression): string =>
    context.out.type(variable && sameName(type, header.result) ? variable : mapped);
  const parameters = header.parameters.map((parameter, index): Piece[] => {
    const { prefix, name, annotation, value } = parameter;
    if (!name) return [prefix === "..." ? "*args" : prefix];
    const type = hasReceiver && index === 0 ? undefined : parameter.type;
    const mapped = annotation ? undefined : parameterType({ ...parameter, type }, line, context);
    const written = annotation && lowerAnnotation(annotation, "parameter", line, context);
    const shown = written ?? (mapped ? [standIn(type, mapped)] : []);
    const scalar = context.types.map(
      annotation ? (type ?? cTypeIn(annotation, context)) : type,
      "parameter",
      context.scope,
    );
    const converted = value && convertedDefault(value, scalar);
    // A fused function shows a default as it is written, which may not be of its parameter's type.
    const shownDefault = converted
      ? [isFused ? "..." : converted]
      : value && lowerValue(value, context);
    return [
      prefix,
      name.isRespelled ? name.text : name,
      ...(shown.length > 0 ? [": ", ...shown] : []),
      ...(shownDefault ? ["=", ...shownDefault] : []),
    ];
  });
  let result = returns && lowerAnnotation(returns, "result", line, context);
  if (!result) {
    const mapped = visibleType(header.result, "result", header, context);
    const mayBeNone =
      context.types.isObject(header.result, context.scope) && returnsNone(line.body);
    result = mapped && [standIn(header.result, mayBeNone ? optional(mapped) : mapped)];
  }
  return [
    header.isAsync ? "async def " : "def ",
    name,
    typeParameters ?? "",
    "(",
    ...parameters.flatMap((pieces, index) => (index > 0 ? [", ", ...pieces] : pieces)),
    ")",
    ...(result ? [" -> ", ...result] : []),
    ":",
  ];
}

/** The names that a function's body binds, with the C types of those that are declared. */
export function localsOf(
  header: FunctionHeader,
  decorators: readonly Decorator[],
  hasReceiver: boolean,
  context: LoweringContext,
): Locals {
  const outer = context.locals?.types;
  const types: Locals["types"] = new Map();
  for (const name of outer ? namesIn([header.line]) : []) {
    if (outer?.has(name)) types.set(name, outer.get(name));
  }
  const globals = new Set<string>();
  const declared = new Map(localsIn(decorators));
  const declare = (words: readonly Word[]): void => {
    for (const { name, type } of parseDeclarators(words) ?? []) declared.set(name.text, type);
  };
  forEachLine(header.line.body, (line) => {
    const { words, body } = line;
    const [first, second] = words;
    if (first?.text === "global") for (const word of words) globals.add(word.text);
    else if (first?.text === "cdef")
      for (const each of body ?? [{ words: words.slice(1) }]) declare(each.words);
    else if (first && second?.text === ":")
      declared.set(first.text, cTypeIn(cutAt(words.slice(2), "=")[0], context));
    for (const { name, type } of declaredByCall(words, context.scope) ?? [])
      declared.set(name.text, type);
    for (const name of boundIn(words)) types.set(name, undefined);
  });
  for (const [name, type] of declared) types.set(name, isPlainObject(type) ? undefined : type);
  for (const name of globals) types.delete(name);

  const parameters = new Set<string>();
  for (const [index, { name, type, annotation }] of header.parameters.entries()) {
    if (!name) continue;
    const owner = hasReceiver && index === 0 ? context.owner?.type : undefined;
    const own = owner
      ? cppName(owner.name.name)
      : (type ?? (annotation && cTypeIn(annotation, context)));
    types.set(name.text, isPlainObject(own) ? undefined : own);
    parameters.add(name.text);
  }
  return { types, parameters, nullable: namesUsedWithNone(header.line.body) };
}

const isPlainObject = (type: CppType | undefined): boolean =>
  type?.kind === "name" && type.name === "object" && type.args.length === 0;

const sameName = (left: CppType | undefined, right: CppType | undefined): boolean =>
  left?.kind === "name" && right?.kind === "name" && left.name === right.name;

function localsIn(decorators: readonly Decorator[]): Map<string, CppType | undefined> {
  const calls = decorators.filter((each) => each.directive === "locals").map((each) => each.call);
  return new Map(
    calls.flatMap((call) =>
      [...argumentsIn(call)].map(([name, type]) => [String(name), typeIn(type)] as const),
    ),
  );
}

/** The C type that an annotation is, as `cython.int` is; nothing for an ordinary annotation. */
function cTypeIn(annotation: readonly Word[], { scope }: LoweringContext): CppType | undefined {
  const type = typeIn(annotation);
  return type && (type.kind !== "name" || isCName(type.name, scope)) ? type : undefined;
}

/** Errs towards too many names, which only keeps a C global from being recognised. */
function boundIn(words: readonly Word[]): string[] {
  const lastEquals = words.findLastIndex((word) =>
    /^(?:[-+*/%&|^@]|\*\*|\/\/|<<|>>)?=$/.test(word.text),
  );
  const isBinder = /^(?:for|import|from|def|class|with|except|case)$/.test(words[0]?.text ?? "");
  const loopEnd =
    words[0]?.text === "for"
      ? words.findIndex((word) => /^(?:in|from)$/.test(word.text))
      : words.length;
  const names = (run: readonly Word[]): string[] =>
    run.flatMap((word, index) => {
      const isPart = run[index - 1]?.text === "." || /^[.[]$/.test(run[index + 1]?.text ?? "");
      if (word.kind === "group")
        return run[index - 1]?.kind === "name" && index > 1 ? [] : names(word.inner);
      return word.kind === "name" && !isPart ? [word.text] : [];
    });
  return names(words.slice(0, isBinder ? loopEnd : Math.max(lastEquals, 0)));
}

function parameterType(
  { type, name, noneness }: ParameterNode,
  line: Line,
  context: LoweringContext,
): Expression | undefined {
  const mapped = visibleType(type, "parameter", { line, name }, context);
  return mapped && noneness === "or None" ? optional(mapped) : mapped;
}

/** A result of a fused type that a parameter has too is of the type that was passed. */
function typeVariableOf(
  { result, parameters }: FunctionHeader,
  { types, scope, typeVariables }: LoweringContext,
): Expression | undefined {
  const choices =
    parameters.some(({ type }) => sameName(type, result)) && types.choicesOf(result, scope);
  if (!choices || result?.kind !== "name") return undefined;
  const name = `_${result.name.replaceAll(".", "_")}_T`;
  const args = [string(name), ...choices].map((value) => ({ value }));
  const value: Expression = { kind: "call", callee: typing("TypeVar"), args };
  typeVariables.set(name, { kind: "variable", name, value });
  return named(scope.module, name);
}

/**
 * A literal default as C converts it to the parameter's type, so that `bint flag=0` shows `False`.
 * Nothing when that leaves it as it is.
 */
function convertedDefault(
  value: readonly Word[],
  type: Expression | undefined,
): string | undefined {
  const text = textOf(value);
  const isInteger = /^-?\d+$/.test(text);
  const isBoolean = text === "True" || text === "False";
  switch (headId(type)) {
    case "builtins.bool":
      return isInteger ? (Number(text) === 0 ? "False" : "True") : undefined;
    case "builtins.float":
      return isInteger ? `${text}.0` : isBoolean ? "..." : undefined;
    case "builtins.int":
      return isBoolean || value[0]?.kind === "string" ? "..." : undefined;
    case "builtins.bytes":
      if (value.length > 1 || !/^["']/.test(text)) return undefined;
      return /^[ -~]*$/.test(text) ? `b${text}` : "...";
    default:
      return undefined;
  }
}
