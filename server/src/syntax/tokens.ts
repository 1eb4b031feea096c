import { LIMITS } from "../model/limits";
import type { Span } from "../model/lines";
import type { SyntaxProblem } from "./ast";

export interface Token extends Span {
  /** A `newline` ends a logical line; there is none inside brackets or for a blank line. */
  kind: "name" | "number" | "string" | "operator" | "comment" | "newline";
  text: string;
  /** How many brackets are open around it; a bracket does not count itself. */
  depth: number;
}

const TOKEN = new RegExp(
  [
    String.raw`([ \t\f]+|\\(?:\r\n?|\n))`,
    String.raw`(\r\n?|\n)`,
    String.raw`(#[^\r\n]*)`,
    `([A-Za-z]{0,2}["'])`,
    String.raw`(0[xXoObB]\w*|(?:\d[\d_]*\.?[\d_]*|\.\d[\d_]*)(?:[eE][-+]?\d[\d_]*)?[jJ]?)`,
    String.raw`([\w\x80-\uffff]+)`,
    String.raw`\.\.\.|->|(?:\*\*|//|<<|>>|[-+*/%&|^@<>=!:])=?|[^]`,
  ].join("|"),
  "y",
);

/** Splits any text into Python's tokens in linear time. It never fails, so broken code has tokens. */
export function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  let depth = 0;
  let isLineOpen = false;
  for (let start = 0; start < text.length; ) {
    TOKEN.lastIndex = start;
    const match = TOKEN.exec(text) as RegExpExecArray;
    let end = TOKEN.lastIndex;
    let kind: Token["kind"] | undefined;
    if (match[2]) {
      if (depth === 0 && isLineOpen) kind = "newline";
    } else if (match[3]) kind = "comment";
    else if (match[4] && !STRING_PREFIX.test(match[4])) {
      kind = "name";
      end -= 1;
    } else if (match[4]) {
      kind = "string";
      end = Math.abs(stringEnd(text, end - 1));
    } else if (match[5]) kind = "number";
    else if (match[6]) kind = "name";
    else if (!match[1]) kind = "operator";
    if (kind) {
      const token = text.slice(start, end);
      if (kind === "operator" && depth > 0 && ")]}".includes(token)) depth -= 1;
      tokens.push({ kind, text: token, start, end, depth });
      if (kind === "operator" && "([{".includes(token)) depth += 1;
      if (kind !== "comment") isLineOpen = kind !== "newline";
    }
    start = end;
  }
  return tokens;
}

const STRING_PREFIX = /^(?:[rubft]|[bft]r|r[bft])?["']$/i;
const FORMAT_PREFIX = /(?<![\w\x80-\uffff])(?:[ft]r?|r[ft])$/i;
const MOST_NESTED_STRINGS = 150;

/**
 * The offset after the string whose opening quote is at `quote`. For a string that is never closed,
 * the negated offset where it stops.
 */
export function stringEnd(text: string, quote: number, nesting = 0): number {
  const mark = text[quote] as string;
  const isTriple = text[quote + 1] === mark && text[quote + 2] === mark;
  const closer = isTriple ? mark.repeat(3) : mark;
  const isFormat =
    /[ftr]/i.test(text[quote - 1] ?? "") &&
    FORMAT_PREFIX.test(text.slice(Math.max(quote - 3, 0), quote));
  if (isTriple && !isFormat) return tripleQuotedEnd(text, quote + 3, closer);
  const special = isFormat ? /["'\\\r\n{]/g : /["'\\\r\n]/g;
  special.lastIndex = quote + closer.length;
  while (special.test(text)) {
    const at = special.lastIndex - 1;
    const found = text[at];
    if (found === mark) {
      if (text.startsWith(closer, at)) return at + closer.length;
    } else if (found === "\\") {
      if (text.startsWith("\r\n", at + 1)) special.lastIndex += 2;
      else if (!isFormat || text[at + 1] !== "{") special.lastIndex += 1;
    } else if (found === "{") {
      const end = text[at + 1] === "{" ? at + 2 : fieldEnd(text, at + 1, closer, nesting + 1);
      if (end < 0) return end;
      special.lastIndex = end;
    } else if (!isTriple && (found === "\n" || found === "\r")) return -at;
  }
  return -text.length;
}

/** Docstrings are most of a stub, and `indexOf` crosses them quickest. */
function tripleQuotedEnd(text: string, from: number, closer: string): number {
  for (let at = text.indexOf(closer, from); at >= 0; at = text.indexOf(closer, at + 1)) {
    let backslashes = 0;
    while (text[at - backslashes - 1] === "\\") backslashes += 1;
    if (backslashes % 2 === 0) return at + 3;
  }
  return -text.length;
}

/** The end of an f-string's `{field}`, whose expression may hold any quote since Python 3.12. */
function fieldEnd(text: string, from: number, closer: string, nesting: number): number {
  if (nesting > MOST_NESTED_STRINGS) return -from;
  let depth = 0;
  let isInSpecification = false;
  for (let at = from; at < text.length; at++) {
    const found = text[at] as string;
    if (found === "}" && depth === 0) return at + 1;
    if (isInSpecification && text.startsWith(closer, at)) return -at;
    if (isInSpecification ? found === "{" : found === '"' || found === "'") {
      const end = isInSpecification
        ? fieldEnd(text, at + 1, closer, nesting + 1)
        : stringEnd(text, at, nesting);
      if (end < 0) return end;
      at = end - 1;
    } else if (isInSpecification) continue;
    else if (found === "#") at = lineEnd(text, at);
    else if ("([{".includes(found)) depth += 1;
    else if (")]}".includes(found)) depth -= 1;
    else if (found === ":" && depth === 0) isInSpecification = true;
  }
  return -text.length;
}

const LINE_END = /[\r\n]/g;

/** The offset of the line end at or after `from`. */
export function lineEnd(text: string, from: number): number {
  LINE_END.lastIndex = from;
  return LINE_END.test(text) ? LINE_END.lastIndex - 1 : text.length;
}

/**
 * Whether a sticky pattern matches at any `#`. Every file is asked such questions, and `indexOf`
 * crosses it ten times faster than a pattern does.
 */
export function mayHaveComment(text: string, sticky: RegExp): boolean {
  for (let at = text.indexOf("#"); at >= 0; at = text.indexOf("#", at + 1)) {
    sticky.lastIndex = at;
    if (sticky.test(text)) return true;
  }
  return false;
}

const CLOSERS: Record<string, string> = { "(": ")", "[": "]", "{": "}" };

/** Empty for what opens no bracket. */
export const closerOf = (opener: string): string => CLOSERS[opener] ?? "";
export const isCloser = (mark: string): boolean => mark === ")" || mark === "]" || mark === "}";

/**
 * The first string or bracket that is not closed properly. It gives a better message than the
 * parser's recovery, which is also slow on such text.
 */
export function findUnbalanced(text: string): SyntaxProblem | undefined {
  const problem = (start: number, message: string): SyntaxProblem => ({
    start,
    end: start + 1,
    message,
  });
  const open: number[] = [];
  const special = /[#"'()[\]{}]/g;
  while (special.test(text)) {
    const at = special.lastIndex - 1;
    const found = text[at] as string;
    if (found === "#") special.lastIndex = lineEnd(text, at);
    else if (found === '"' || found === "'") {
      const end = stringEnd(text, at);
      if (end < 0) return problem(at, "this string is never closed");
      special.lastIndex = end;
    } else if (found === "(" || found === "[" || found === "{") {
      if (open.push(at) > LIMITS.bracketDepth) {
        return problem(at, `brackets nest more than ${LIMITS.bracketDepth} deep`);
      }
    } else {
      const opener = open.pop();
      if (opener === undefined) return problem(at, `\`${found}\` closes nothing`);
      if (closerOf(text[opener] as string) !== found) {
        return problem(opener, `\`${text[opener]}\` is closed by \`${found}\``);
      }
    }
  }
  const [first] = open;
  return first === undefined ? undefined : problem(first, `\`${text[first]}\` is never closed`);
}
