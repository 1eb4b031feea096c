import type { Token } from "../syntax/tokens";
import type { Definition, Parameter } from "./definitions";
import { type Replacement, splice } from "./edits";

/** The parts that a definition is to have. One that is absent stays, and an empty one goes. */
export interface Revision {
  parameters?: Parameter[];
  annotation?: string;
  value?: string;
  /** With their brackets. */
  bases?: string;
  /** With its quotes. */
  doc?: string;
  /** The one that ends the header's last line. */
  comment?: string;
  isAsync?: boolean;
  /** Each with its `@`. */
  decorators?: string[];
}

export const USUAL_WIDTH = 88;

/** The edits that revise a definition, and touch nothing else. A header is wrapped at `width`. */
export function revise(definition: Definition, revision: Revision, width: number): Replacement[] {
  const { header, source } = definition;
  const newText = headerOf(definition, revision, width);
  const isSame = newText === source.slice(header.start, header.end);
  // Another edit may give a class its first member, in place of the `...` on this line.
  const rest = source.slice(definition.list.end, header.end);
  const left = definition.kind === "class" && newText.endsWith(rest) ? rest.length : 0;
  const edit = {
    start: header.start,
    end: header.end - left,
    newText: newText.slice(0, newText.length - left),
  };
  return [
    ...decoratorEdits(definition, revision.decorators),
    ...(isSame ? [] : [edit]),
    ...docEdits(definition, revision.doc),
  ];
}

export function lastComment({ header }: Definition): Token | undefined {
  const comment = header.comments.at(-1);
  return comment?.end === header.end ? comment : undefined;
}

const CHECKER_COMMENT = /^#\s*(?:type|pyright):\s*ignore/;

function headerOf(definition: Definition, revision: Revision, width: number): string {
  const { source, header, list, kind } = definition;
  const isAsync = revision.isAsync ?? definition.isAsync;
  const written = source.slice(header.start, list.start);
  const opening =
    isAsync === definition.isAsync
      ? written
      : written.replace(/(?:async\s+)?def\b/, isAsync ? "async def" : "def");
  const codeEnd = (header.code.at(-1) as Token).end;
  const isCommentSame =
    revision.comment === undefined || revision.comment === lastComment(definition)?.text;
  const comment = isCommentSame
    ? source.slice(codeEnd, header.end)
    : revision.comment && `  ${revision.comment}`;
  if (kind === "class")
    return opening + (revision.bases ?? list.text) + source.slice(list.end, codeEnd) + comment;
  const tail = tailOf(definition, revision, codeEnd);
  if (kind === "variable") return opening + tail + comment;
  const parameters = revision.parameters ?? definition.parameters;
  const inPlace = listInPlace(definition, parameters);
  const whole = opening + inPlace + tail;
  const lines = source.slice(header.start, codeEnd).split("\n");
  const fits = (text: string): boolean =>
    text.split("\n").every((line) => line.length <= width || lines.includes(line));
  if (inPlace !== undefined && fits(whole)) return whole + comment;
  const laidOut = listAnew(definition, parameters, (text) => fits(opening + text + tail));
  // Type checkers look for their comment on the first line.
  const isMoved =
    lines.length === 1 && laidOut.includes("\n") && CHECKER_COMMENT.test(comment?.trim() ?? "");
  return isMoved
    ? `${opening}(${comment}${laidOut.slice(1)}${tail}`
    : opening + laidOut + tail + comment;
}

/** The header's code after the name of a variable, or after the parameters of a function. */
function tailOf(definition: Definition, revision: Revision, codeEnd: number): string {
  const { source, list, kind, bodyStart, doc } = definition;
  const [oldType, oldValue] = [definition.annotation?.text ?? "", definition.value?.text ?? ""];
  const { annotation = oldType, value = oldValue } = revision;
  if (kind === "variable") {
    if (annotation === oldType && value === oldValue) return source.slice(list.end, codeEnd);
    return (annotation && `: ${annotation}`) + (value && ` = ${value}`) || ": ...";
  }
  const result =
    annotation === oldType
      ? source.slice(list.end, bodyStart)
      : `${annotation && ` -> ${annotation}`}:`;
  if (revision.doc === undefined || revision.doc === (doc?.text ?? ""))
    return result + source.slice(bodyStart, codeEnd);
  return revision.doc ? result : `${result} ...`;
}

/** Nothing when parameters came, went, moved or changed their kind. */
function listInPlace(
  { list, parameters: old }: Definition,
  parameters: readonly Parameter[],
): string | undefined {
  const replacements: Replacement[] = [];
  if (parameters.length !== old.length) return undefined;
  for (const [index, parameter] of parameters.entries()) {
    const { written, kind } = old[index] as Parameter;
    if (!written || written !== parameter.written || kind !== parameter.kind) return undefined;
    const [start, end] = [written.start - list.start, written.end - list.start];
    replacements.push({ start, end, newText: parameterText(parameter) });
  }
  return splice(list.text, replacements);
}

/** As formatters do it: on the header's line, on one line of their own, or one to a line. */
function listAnew(
  definition: Definition,
  parameters: readonly Parameter[],
  fits: (list: string) => boolean,
): string {
  const { list, header } = definition;
  const { indent } = header;
  const inner = /^\([^\n]*\n([ \t]+)/.exec(list.text)?.[1] ?? "";
  const isHanging = /^\([ \t]*(?:#.*)?\n/.test(list.text) && inner !== "";
  const margin = isHanging ? inner : indent + stepOf(indent);
  const { opening, above, beside } = commentsAround(definition, parameters);
  const items = itemsOf(parameters);
  const row = items.map(({ text }) => text).join(", ");
  const isSpread = /,\s*\)$/.test(list.text) || above.size + beside.size > 0 || row.includes("\n");
  const compact = [
    ...(opening ? [] : [`(${row})`]),
    ...(items.length > 1 ? [`(${opening}\n${margin}${row}\n${indent})`] : []),
  ];
  const fitting = isSpread && items.length > 0 ? undefined : compact.find(fits);
  if (fitting || (items.length === 0 && !opening)) return fitting ?? "()";
  const rows = items.flatMap(({ text, written }) => [
    ...(above.get(written) ?? []),
    `${text},${beside.get(written) ?? ""}`,
  ]);
  return `(${opening}\n${rows.map((line) => `${margin}${line}\n`).join("")}${indent})`;
}

type Written = Parameter["written"];

/** The comments between the brackets. One on a line with parameters goes with the last that stays. */
function commentsAround(
  { source, list, header, parameters: old }: Definition,
  parameters: readonly Parameter[],
): { opening: string; above: Map<Written, string[]>; beside: Map<Written, string> } {
  const found = { opening: "", above: new Map(), beside: new Map() };
  const places = old.flatMap(({ written }) => written ?? []);
  const staying = new Set(parameters.map(({ written }) => written));
  for (const { start, end, text } of header.comments) {
    const isInParameter = places.some((place) => place.start < start && start < place.end);
    if (start < list.start || end > list.end || isInParameter) continue;
    const lineStart = source.lastIndexOf("\n", start) + 1;
    const onLine = places.filter((place) => place.end > lineStart && place.end <= start);
    const next = places.find((place) => place.start > start);
    if (lineStart <= list.start) found.opening += `  ${text}`;
    else if (onLine.length === 0 && next && source.slice(lineStart, start).trim() === "")
      found.above.set(next, [...(found.above.get(next) ?? []), text]);
    else {
      const earlier = onLine.length > 0 ? onLine : places.filter((place) => place.end <= start);
      const host = earlier.findLast((place) => staying.has(place));
      if (host) found.beside.set(host, `${found.beside.get(host) ?? ""}  ${text}`);
      else if (onLine.length === 0) found.opening += `  ${text}`;
    }
  }
  return found;
}

function itemsOf(parameters: readonly Parameter[]): { text: string; written?: Written }[] {
  return parameters.flatMap((parameter, index) => {
    const { kind, written } = parameter;
    const [previous, next] = [parameters[index - 1]?.kind, parameters[index + 1]?.kind];
    const needsStar = kind === "keyword-only" && previous !== kind && previous !== "args";
    return [
      ...(needsStar ? [{ text: "*" }] : []),
      { text: parameterText(parameter), written },
      ...(kind === "positional-only" && next !== kind ? [{ text: "/" }] : []),
    ];
  });
}

function parameterText({ name, kind, annotation, default: value, written }: Parameter): string {
  const old = written?.parameter;
  if (written && old?.name === name && old.annotation === annotation && old.default === value)
    return written.text;
  const stars = kind === "args" ? "*" : kind === "kwargs" ? "**" : "";
  const equals = annotation ? " = " : "=";
  return stars + name + (annotation ? `: ${annotation}` : "") + (value ? equals + value : "");
}

function decoratorEdits(
  { decorators, header }: Definition,
  wanted: readonly string[] | undefined,
): Replacement[] {
  if (!wanted) return [];
  const edits = decorators
    .filter(({ text }) => !wanted.includes(text))
    .map(({ start, end }) => ({ start, end: end + 1, newText: "" }));
  for (const [index, text] of wanted.entries()) {
    if (decorators.some((each) => each.text === text)) continue;
    const { start } = decorators.find((each) => wanted.indexOf(each.text) > index) ?? header;
    edits.push({ start, end: start, newText: `${header.indent}${text}\n` });
  }
  return edits;
}

function docEdits({ doc, header, end, kind }: Definition, wanted?: string): Replacement[] {
  if (wanted === undefined || wanted === (doc?.text ?? "") || kind === "class") return [];
  if (doc && wanted && doc.start > header.end) return [{ ...doc, newText: wanted }];
  const margin = header.indent + (kind === "function" ? stepOf(header.indent) : "");
  return [{ start: header.end, end, newText: wanted && `\n${margin}${wanted}` }];
}

const stepOf = (indent: string): string => (indent.includes("\t") ? "\t" : "    ");
