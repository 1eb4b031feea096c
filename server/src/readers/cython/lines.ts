import type { Place } from "../../model/finding";
import { LIMITS } from "../../model/limits";
import { Lines, type Span } from "../../model/lines";
import { stringEnd, type Token, tokenize } from "../../syntax/tokens";
import { closerOf, indexOfMark, splitAt, type Word, wordOf } from "./words";

export interface SourceFile {
  path: string;
  lines: Lines;
}

/** One simple statement, or one header with its block. */
export interface Line {
  source: SourceFile;
  /** Without the colon of a header. */
  words: Word[];
  body?: Line[];
  /** The comments on lines of their own above it. */
  above: Span[];
  comment?: Span;
  /** Why it cannot be read. */
  fault?: string;
}

export const keywordOf = (line: Line | undefined): string => line?.words[0]?.text ?? "";

export function placeOf({ source, words }: Line, word: Span | undefined = words[0]): Place {
  return { file: source.path, range: source.lines.range(word ?? { start: 0, end: 0 }) };
}

export const isInPxd = ({ source }: Line): boolean => source.path.endsWith(".pxd");

export const isDocstring = (line: Line | undefined): line is Line =>
  line !== undefined &&
  !line.fault &&
  !line.body &&
  line.words.every((word) => word.kind === "string");

/** Visits every line at any depth. */
export function forEachLine(lines: readonly Line[] | undefined, visit: (line: Line) => void): void {
  for (const line of lines ?? []) {
    visit(line);
    forEachLine(line.body, visit);
  }
}

/** Every name that the lines hold, at any depth. */
export function namesIn(lines: readonly Line[], counts = (_: Line) => true): Set<string> {
  const names = new Set<string>();
  const note = (words: readonly Word[]): void => {
    for (const word of words) {
      if (word.kind === "name") names.add(word.text);
      note(word.inner);
    }
  };
  forEachLine(lines, (line) => counts(line) && note(line.words));
  return names;
}

/** Splits Cython source into nested statements. It never fails: a bad statement gets a `fault`. */
export function parseLines(path: string, text: string): Line[] {
  const source: SourceFile = { path, lines: new Lines(text) };
  const top: Line[] = [];
  const open: { indent: number; line: Line }[] = [];
  for (const { line, indent } of logicalLines(source)) {
    while ((open.at(-1)?.indent ?? -1) >= indent) open.pop();
    const parent = open.at(-1)?.line;
    if (parent && !parent.body) {
      parent.fault ??= "a colon is missing, or the next line is indented too far";
      parent.body = [];
    }
    const statements = splitStatements(line);
    for (const statement of statements) (parent?.body ?? top).push(statement);
    const last = statements.at(-1);
    if (last && open.length < LIMITS.blockDepth - 2) open.push({ indent, line: last });
    else if (last) last.fault = `blocks nest more than ${LIMITS.blockDepth} deep`;
  }
  return top;
}

const HEADERS =
  /^(?:if|elif|else|for|while|try|except|finally|with|def|class|async|IF|ELIF|ELSE|cdef|cpdef|ctypedef|struct|union|enum|cppclass|packed)$/;

/** `if a: b; c` is a header with two statements, and `b; c` is two statements. */
function splitStatements(line: Line): Line[] {
  const { words, source, comment } = line;
  const colon = indexOfMark(words, ":");
  const isSoft = /^(?:property|case)$/.test(keywordOf(line)) && colon > 1 && words[1]?.text !== ".";
  const isHeader =
    colon > 0 && (HEADERS.test(keywordOf(line)) || isSoft || colon === words.length - 1);
  if (!isHeader && line.fault) return [line];
  const parts = splitAt(words.slice(isHeader ? colon + 1 : 0), ";");
  const simple = parts.map(
    (part, index): Line => ({
      source,
      words: part,
      above: index === 0 && !isHeader ? line.above : [],
      comment: index === parts.length - 1 && !isHeader ? comment : undefined,
    }),
  );
  return isHeader
    ? [{ ...line, words: words.slice(0, colon), body: line.fault ? [] : simple }]
    : simple;
}

/** No expression holds these, so at the start of a line they show that a bracket was left open. */
const STARTS_A_STATEMENT = /^(?:def|class|cdef|cpdef|ctypedef|return|try|while|with)$/;

function logicalLines(source: SourceFile): { line: Line; indent: number }[] {
  const { text } = source.lines;
  const found: { line: Line; indent: number }[] = [];
  const tokens = tokenize(text).filter((token) => token.kind !== "newline");
  let line: Line | undefined;
  let groups: Word[] = [];
  let above: Span[] = [];
  let previousEnd = 0;
  const finish = (): void => {
    if (line && groups[0]) line.fault ??= `\`${groups[0].text}\` is never closed`;
    for (const group of groups) group.end = previousEnd;
    line = undefined;
    groups = [];
  };
  for (const [index, token] of tokens.entries()) {
    if (token.start < previousEnd) continue;
    const gap = text.slice(previousEnd, token.start);
    const isOnNewLine = /[\r\n]/.test(gap) && /[\r\n]/.test(gap.replace(/\\(?:\r\n?|\n)/g, ""));
    const margin = isOnNewLine || !line ? widthOf(gap) : undefined;
    const isUndented =
      token.text === "@" && margin !== undefined && margin <= (found.at(-1)?.indent ?? 0);
    const isCut =
      (STARTS_A_STATEMENT.test(token.text) && tokens[index + 1]?.text !== "=") || isUndented;
    if (isOnNewLine && (groups.length === 0 || (isCut && !isNameOnly(token, tokens[index + 1]))))
      finish();
    if (token.kind === "comment") {
      if (!line) above.push(token);
      else if (groups.length === 0) line.comment = token;
      previousEnd = token.end;
      continue;
    }
    if (!line) {
      line = { source, words: [], above };
      above = [];
      found.push({ line, indent: margin ?? 0 });
    }
    const word = wordOf(token, tokens[index + 1]);
    line.fault ??= faultOf(token, text);
    addWord(word, line, groups);
    previousEnd = word.end;
  }
  finish();
  return found;
}

/** In a `.py` file, `cdef` may be an ordinary name. */
const isNameOnly = (token: Token, next: Token | undefined): boolean =>
  /^c(?:p|type)?def$/.test(token.text) &&
  next?.kind === "operator" &&
  next.text !== ":" &&
  next.text !== "(";

function addWord(word: Word, line: Line, groups: Word[]): void {
  const group = groups.at(-1);
  if (word.kind === "operator" && ")]}".includes(word.text)) {
    if (!group || closerOf(group) !== word.text) line.fault ??= `\`${word.text}\` closes nothing`;
    if (group) group.end = word.end;
    groups.pop();
    return;
  }
  (group?.inner ?? line.words).push(word);
  if (word.isRespelled) for (const each of groups) each.isRespelled = true;
  if (word.kind !== "operator" || !"([{".includes(word.text)) return;
  if (groups.length < LIMITS.bracketDepth) groups.push(Object.assign(word, { kind: "group" }));
  else line.fault ??= `brackets nest more than ${LIMITS.bracketDepth} deep`;
}

function faultOf({ kind, start, text: token }: Token, text: string): string | undefined {
  const isOpen = kind === "string" && stringEnd(text, start + token.search(/["']/)) < 0;
  return isOpen ? "a string is never closed" : undefined;
}

/** The width of the indentation that a run of white space ends with. */
function widthOf(gap: string): number {
  const start = Math.max(gap.lastIndexOf("\n"), gap.lastIndexOf("\r"), gap.lastIndexOf("\f")) + 1;
  return [...gap.slice(start)].reduce(
    (width, space) => (space === "\t" ? width + 8 - (width % 8) : width + 1),
    0,
  );
}
