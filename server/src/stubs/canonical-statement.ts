import { LIMITS } from "../model/limits";
import { decodeString } from "../syntax/strings";
import { lineEnd, stringEnd } from "../syntax/tokens";
import type { Bytes } from "./bytes";

/** Where one stub's canonical form is being written. */
export interface Output {
  bytes: Bytes;
  /** The comments met since they were last taken. */
  comments: string[];
  addDocstring(value: string): void;
}

/** The keyword that opens an import or a block's header, or nothing. */
export const keywordAt = (text: string, start: number): string => matchAt(KEYWORD, text, start);

export const isImportKeyword = (word: string): boolean => word === "from" || word === "import";

/**
 * Writes one simple statement, or one block's header, without its layout. Returns the offset of the
 * line end, semicolon or colon that ends it. White space goes, but for single spaces in an import;
 * so do the commas and parentheses that formatters add; strings and numbers are spelled by value.
 * It makes no tokens, which is several times faster.
 */
export function writeStatement(
  text: string,
  start: number,
  keyword: string,
  output: Output,
): number {
  const { bytes, comments } = output;
  const isImport = isImportKeyword(keyword);
  const isHeader = keyword !== "" && !isImport;
  const open: Bracket[] = [];
  /** The last character that is no layout. */
  let previous = start - 1;
  let at = start;
  while (at < text.length) {
    const code = text.charCodeAt(at);
    const role = ROLES[code] as number;
    let end = at + 1;
    if (role <= MARK) bytes.addCode(code);
    else if (role === SPACE || (role === LINE_END && open.length > 0)) {
      at = skipSpace(text, at, open.length > 0, comments);
      if (isImport) bytes.add(" ");
      continue;
    } else if (role === LINE_END) break;
    else if (role === ENDER) {
      if (open.length === 0 && (isHeader || text[at] === ";")) break;
      bytes.addCode(code);
    } else if (role === DIGIT) {
      const number = isNumberAt(text, at) ? matchAt(NUMBER, text, at) : "";
      if (number) bytes.add(canonicalNumber(number));
      else bytes.addCode(code);
      end = at + (number.length || 1);
    } else if (role === QUOTE) {
      const prefix = Math.max(prefixStart(text, at), start);
      const string = readStrings(text, prefix, at, open.length > 0, comments);
      bytes.length -= at - prefix;
      end = string.end;
      if (prefix === start && isAtEnd(text, end)) output.addDocstring(string.value);
      else bytes.add(JSON.stringify(string.value));
    } else if (role === OPENER) {
      const isGroup = text[at] === "(" && !takesArguments(text, previous, start);
      const before = previous < start ? "(" : (text[previous] as string);
      open.push({ before, isGroup, commas: 0, written: bytes.length });
      bytes.addCode(code);
    } else if (role === COMMA) {
      const bracket = open.at(-1);
      if (bracket) bracket.commas += 1;
      const isLast = bracket && roleAt(text, skipSpace(text, end, true)) === CLOSER;
      if (!isLast || (bracket.isGroup && bracket.commas === 1)) bytes.addCode(code);
    } else {
      const bracket = open.pop();
      const isOutermost = open.length === 0;
      const isRedundant =
        bracket?.written === bytes.length - 1
          ? isOutermost && keyword === "class"
          : bracket?.isGroup &&
            open.length < LIMITS.bracketDepth &&
            wrapsWhole(bracket, text[skipSpace(text, end, !isOutermost)], isOutermost && !isHeader);
      if (bracket && isRedundant) bytes.remove(bracket.written);
      else bytes.addCode(code);
    }
    previous = end - 1;
    at = end;
  }
  return at;
}

interface Bracket {
  /** The last character before it that is no layout. */
  before: string;
  /** A parenthesis that starts neither arguments nor parameters. */
  isGroup: boolean;
  commas: number;
  /** Its offset in the output. */
  written: number;
}

const WORD = 0;
const MARK = 1;
const DIGIT = 2;
const SPACE = 3;
const LINE_END = 4;
const QUOTE = 5;
const OPENER = 6;
const CLOSER = 7;
const COMMA = 8;
const ENDER = 9;

const ROLES = new Uint8Array(0x10000);
for (const [role, characters] of [
  [MARK, "!$%&*+-/<=>?@^`|~"],
  [DIGIT, ".0123456789"],
  [SPACE, " \t\f\\#"],
  [LINE_END, "\r\n"],
  [QUOTE, `"'`],
  [OPENER, "([{"],
  [CLOSER, ")]}"],
  [COMMA, ","],
  [ENDER, ":;"],
] as const) {
  for (const character of characters) ROLES[character.charCodeAt(0)] = role;
}

const KEYWORD =
  /(?:def|class|from|import|if|elif|else|async|try|except|finally|for|while|with)(?![\w\x80-\uffff])/y;
const NUMBER = /0[xXoObB]\w*|(?:\d[\d_]*(?:\.[\d_]*)?|\.\d[\d_]*)(?:[eE][-+]?\d+)?[jJ]?/y;
const STRING_START = /[rRuUbBfFtT]{0,2}["']/y;

function matchAt(sticky: RegExp, text: string, at: number): string {
  sticky.lastIndex = at;
  return sticky.test(text) ? text.slice(at, sticky.lastIndex) : "";
}

/** Before the start and after the end of the text there is a line end. */
function roleAt(text: string, at: number): number {
  return at >= 0 && at < text.length ? (ROLES[text.charCodeAt(at)] as number) : LINE_END;
}

function isWordAt(text: string, at: number): boolean {
  const role = roleAt(text, at);
  return role === WORD || (role === DIGIT && text[at] !== ".");
}

function isNumberAt(text: string, at: number): boolean {
  return !isWordAt(text, at - 1) && (text[at] !== "." || isWordAt(text, at + 1));
}

/** Skips white space, continuations and comments, and line ends too inside brackets. */
export function skipSpace(
  text: string,
  from: number,
  isInBrackets: boolean,
  comments?: string[],
): number {
  let at = from;
  while (at < text.length) {
    const role = roleAt(text, at);
    if (role !== SPACE && !(role === LINE_END && isInBrackets)) break;
    if (text[at] === "#") {
      const end = lineEnd(text, at);
      comments?.push(text.slice(at, end));
      at = end;
    } else if (text[at] !== "\\") at += 1;
    else if (text.startsWith("\r\n", at + 1)) at += 3;
    else at += roleAt(text, at + 1) === LINE_END ? 2 : 1;
  }
  return at;
}

function isAtEnd(text: string, from: number): boolean {
  const at = skipSpace(text, from, false);
  return roleAt(text, at) === LINE_END || text[at] === ";";
}

function prefixStart(text: string, quote: number): number {
  let start = quote;
  while (quote - start < 3 && isWordAt(text, start - 1)) start -= 1;
  return start < quote && matchAt(STRING_START, text, start) ? start : quote;
}

/** Adjacent strings are one value. */
function readStrings(
  text: string,
  from: number,
  firstQuote: number,
  isInBrackets: boolean,
  comments: string[],
): { value: string; end: number } {
  let value = "";
  for (let start = from, quote = firstQuote; ; ) {
    const end = Math.max(Math.abs(stringEnd(text, quote)), quote + 1);
    const token = text.slice(start, end);
    const decoded = decodeString(token);
    if (decoded.flavour === "bytes" && start === from) value = "\0b";
    value +=
      decoded.flavour === "str" || decoded.flavour === "bytes"
        ? decoded.value
        : `\0${token.replaceAll("'", '"')}`;
    start = skipSpace(text, end, isInBrackets);
    const opening = roleAt(text, start) === LINE_END ? "" : matchAt(STRING_START, text, start);
    if (!opening) return { value, end };
    skipSpace(text, end, isInBrackets, comments);
    quote = start + opening.length - 1;
  }
}

function takesArguments(text: string, previous: number, start: number): boolean {
  if (previous < start) return false;
  if (previous - start < 4 && /^(?:el)?if$/.test(text.slice(start, previous + 1))) return false;
  return isWordAt(text, previous) || roleAt(text, previous) === CLOSER;
}

/** Whether parentheses hold a whole expression, so that they change no precedence. */
function wrapsWhole({ before, commas }: Bracket, after = "\n", isAssigned: boolean): boolean {
  if (commas > 0 && !(before === "=" && isAssigned)) return false;
  // The `f` can only be that of `if` or `elif`, and the `>` is that of an arrow or a comparison.
  return "=:>,([{f".includes(before) && "=:,;)]}\r\n".includes(after);
}

function canonicalNumber(text: string): string {
  return text
    .toLowerCase()
    .replace("e+", "e")
    .replace(/^\./, "0.")
    .replace(/\.(?!\d)/, ".0");
}
