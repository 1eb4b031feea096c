import { evaluate } from "../../cpp/semantic/evaluate";
import { definitionOf } from "../../cpp/semantic/functions";
import { isNull, numberIn, textOf, type Value } from "../../cpp/semantic/value";
import type { Body, Expr } from "../../cpp/syntax/ast";
import { type StatedParameter, spellConstant } from "../stated";
import { type Flow, localName } from "./flow";
import { type FormatUnit, parseArgumentFormat } from "./formats";
import { demandedType } from "./guards";
import { ANYTHING, type Held, holding } from "./held";
import { typeDemandedBy } from "./objects";

/** One call that takes a function's arguments apart. */
export interface Parsing {
  /** Absent when its format or its keywords are not constant. */
  parameters?: StatedParameter[];
  readsPositions: boolean;
  readsKeywords: boolean;
}

export interface ParsingSite {
  flow: Flow;
  body: Body;
  classOf(type: Value): string | undefined;
}

export const isParser = (name: string): boolean =>
  /^PyArg_(?:ParseTuple(?:AndKeywords)?|UnpackTuple)$/.test(name);

/** Reads a call of `PyArg_Parse*`. Nothing when it takes apart something other than what Python passed. */
export function readParsing(
  name: string,
  call: Expr & { kind: "call" },
  site: ParsingSite,
): Parsing | undefined {
  const { flow } = site;
  const hasKeywords = name.endsWith("Keywords");
  const [tuple = ANYTHING, dict] = call.args
    .slice(0, hasKeywords ? 2 : 1)
    .map((each) => flow.held(each));
  const [format, second, third] = call.args
    .slice(hasKeywords ? 2 : 1)
    .map((each) => constantOf(each, flow));
  const isUnpacking = name.endsWith("UnpackTuple");
  const targets = call.args.slice(isUnpacking || hasKeywords ? 4 : 2);
  const text = isUnpacking ? unpackingFormat(numberIn(second), numberIn(third)) : textOf(format);
  const units = text === undefined ? undefined : parseArgumentFormat(text);
  const keywords = hasKeywords ? second?.items?.filter((each) => !isNull(each)).map(textOf) : [];
  const parsing = { readsPositions: tuple.role === "args", readsKeywords: dict?.role === "kwargs" };
  const stored = new Map<string, Held>();
  let next = 0;
  const parameters = units?.map((unit, index) => {
    const own = targets.slice(next, next + unit.width);
    next += unit.width;
    const parameter = parameterOf(unit, own, keywords?.[index], index, call, site);
    const variable = variableOf(unit, own);
    if (variable && /^(?:O!|[USY])$/.test(unit.code) && !unit.isOptional)
      stored.set(variable, holding(parameter.type));
    return parameter;
  });
  for (const target of targets) flow.held(target);
  for (const [variable, held] of stored) flow.set(variable, held);
  if (!parsing.readsPositions && !parsing.readsKeywords) return undefined;
  if (!parameters || !keywords || keywords.includes(undefined)) return parsing;
  // CPython stops at the end of the keywords, although the format may go on.
  const listed = hasKeywords ? parameters.slice(0, keywords.length) : parameters;
  if (parsing.readsPositions) return { ...parsing, parameters: listed };
  // The function passes its keywords on, with positional arguments of its own making.
  const rest = tuple.length === undefined ? undefined : listed.slice(tuple.length);
  return { ...parsing, parameters: rest?.map((each) => ({ ...each, kind: "keyword-only" })) };
}

function constantOf(expr: Expr, flow: Flow): Value {
  return flow.state?.get(localName(expr) ?? "")?.value ?? evaluate(flow.program, expr, flow.scope);
}

function unpackingFormat(least: number | undefined, most: number | undefined): string | undefined {
  if (least === undefined || most === undefined || least < 0 || most < least || most > 255)
    return undefined;
  return `${"O".repeat(least)}|${"O".repeat(most - least)}`;
}

/** The local variable that a unit is stored in. */
function variableOf({ code }: FormatUnit, targets: Expr[]): string | undefined {
  let target = targets[/^(?:O[!&]|e)/.test(code) ? 1 : 0];
  while (target?.kind === "cast") target = target.value;
  return code !== "(" && target?.kind === "unary" && target.operator === "&"
    ? localName(target.operand)
    : undefined;
}

/** The `size` of `&self->size`. */
const fieldOf = (target: Expr | undefined): string | undefined =>
  target?.kind === "unary" && target.operand.kind === "member" ? target.operand.name : undefined;

function parameterOf(
  unit: FormatUnit,
  targets: Expr[],
  keyword: string | undefined,
  index: number,
  call: Expr,
  { flow, body, classOf }: ParsingSite,
): StatedParameter {
  const variable = variableOf(unit, targets);
  const [first] = targets;
  const classAt = (type: Expr): string | undefined => classOf(constantOf(type, flow));
  let { type } = unit;
  if (unit.code === "O!" && first) type = classAt(first);
  if (unit.code === "O&" && first) type = convertedBy(first, flow, classAt);
  if (unit.code === "O" && variable && !unit.isOptional)
    type = demandedType(body, variable, classAt, call);
  const initial = flow.state?.get(variable ?? "")?.value;
  return {
    name: keyword || variable || fieldOf(first) || `arg${index}`,
    kind: unit.isKeywordOnly ? "keyword-only" : keyword ? "ordinary" : "positional-only",
    type,
    default: unit.isOptional
      ? ((initial && defaultOf({ ...unit, type }, initial)) ?? "...")
      : undefined,
  };
}

/** What the converter of an `O&` takes: one of Python's own, or of the project's. */
function convertedBy(
  converter: Expr,
  flow: Flow,
  classAt: (type: Expr) => string | undefined,
): string | undefined {
  const [declared] = constantOf(converter, flow).callables ?? [];
  const { body, type } = (declared && definitionOf(flow.program, declared))?.declaration ?? {};
  const name = type?.parameters[0]?.name;
  return body && name
    ? demandedType(body, name, classAt)
    : typeDemandedBy(localName(converter) ?? "");
}

function defaultOf({ code, type }: FormatUnit, initial: Value): string | undefined {
  const singleton = /^Py_(None|True|False)$/.exec(initial.external?.name ?? "")?.[1];
  if (singleton)
    return code === "O" || (type === "bool" && singleton !== "None") ? singleton : undefined;
  if (code === "z*") return isNull(initial.items?.[0] ?? initial) ? "None" : undefined;
  if (/^[szyeO]/.test(code) && isNull(initial)) return code.startsWith("z") ? "None" : undefined;
  if (/^[sz]#?$/.test(code))
    return textOf(initial) === undefined ? undefined : spellConstant(initial);
  const isNumber = numberIn(initial) !== undefined && /^(?:int|float|bool)$/.test(type ?? "");
  return isNumber ? spellConstant(initial, type) : undefined;
}
