import type { Bytes } from "./bytes";
import type { Rows } from "./canonical-rows";

// A shortcut through the lines that need little more than their white space taken out, which are
// nearly all that the printer writes. It gives the bytes that `writeStatement` would, and leaves any
// doubtful line to that. Its loops read bytes and are small, so V8 optimizes them early and cheaply.

/** A byte for each UTF-16 unit of a text. */
export function codesOf(text: string): Uint8Array {
  const codes = Buffer.from(text);
  if (codes.length === text.length) return codes;
  return Buffer.from(text.replace(/[^\0-\x7f]/g, "\x80"), "latin1");
}

/** Adds the lines from `from` on, and returns the start of the first that is not plain. */
export function addPlainLines(text: string, codes: Uint8Array, from: number, rows: Rows): number {
  let lineStart = from;
  while (lineStart < codes.length) {
    const end = codes[lineStart] === LINE_FEED ? lineStart : addLine(text, codes, lineStart, rows);
    if (end < 0) break;
    lineStart = end + 1;
  }
  return lineStart;
}

/** The indent, and then the quotes of a docstring, or the first word if that is a keyword. */
const OPENING =
  /( *)(?:(r?""")|(?=(def|class|from|import|if|elif|else|async|try|except|finally|for|while|with|pass)\b|[A-Za-z_@]))/y;

/** Returns the offset of the line's end, or -1 to give up. So do the three that it hands over to. */
function addLine(text: string, codes: Uint8Array, lineStart: number, rows: Rows): number {
  OPENING.lastIndex = lineStart;
  const match = OPENING.exec(text);
  if (!match) return -1;
  const start = OPENING.lastIndex;
  const quotes = match[2];
  const keyword = match[3];
  const depth = rows.enter((match[1] as string).length);
  if (keyword === "from" || keyword === "import") return addImport(text, start, depth, rows);
  const isHeader = keyword === "def" || keyword === "class";
  if (depth > 9 || (keyword !== undefined && !isHeader)) return -1;
  rows.endImports();
  const { bytes } = rows;
  const store = bytes.reserve(codes.length - start + 4);
  const mark = bytes.length;
  store[mark] = LINE_FEED;
  store[mark + 1] = ZERO + depth;
  store[mark + 2] = SPACE;
  bytes.length += 3;
  const end =
    quotes === undefined
      ? copyStatement(codes, start, isHeader, bytes)
      : copyDocstring(codes, start, text.indexOf('"""', start), quotes.length > 3, bytes);
  if (end < 0) bytes.length = mark;
  return end;
}

/** Its names are on its line or one to a line. The bounds keep the matcher's stack small. */
const IMPORT =
  /(?:from ([\w.]+) )?import (?:((?:[\w.*]+(?: as \w+)?(?:, (?!\n)|(?=\n))){1,999})|\(\n {4}((?:\w+(?: as \w+)?,\n(?: {4}(?!\))|(?=\)))){1,999})\))\n/y;

function addImport(text: string, start: number, depth: number, rows: Rows): number {
  IMPORT.lastIndex = start;
  const match = IMPORT.exec(text);
  // A word that starts with a digit is a number, and a module may be named like the keyword.
  if (!match || /\b\d/.test(match[0]) || /\bimport\b/.test(match[1] ?? "")) return -1;
  const names = match[2]?.split(", ") ?? (match[3] as string).slice(0, -2).split(",\n    ");
  rows.addImport(depth, match[1] === undefined ? "" : `from${match[1]}`, names);
  return IMPORT.lastIndex - 1;
}

function copyDocstring(
  codes: Uint8Array,
  from: number,
  to: number,
  isRaw: boolean,
  bytes: Bytes,
): number {
  if (to < 0 || codes[to - 1] === BACKSLASH || codes[to + 3] !== LINE_FEED) return -1;
  const { store } = bytes;
  const obstacle = isRaw ? BEYOND_ASCII : BACKSLASH;
  store[bytes.length] = APOSTROPHE;
  const first = bytes.length + 1;
  let length = first;
  let wasSpace = 1;
  for (let at = from; at < to; at++) {
    const code = codes[at] as number;
    if (code === obstacle || code === BEYOND_ASCII) return -1;
    // Arithmetic stands in for a branch on spaces, which the processor would mostly guess wrong.
    const isSpace = IS_SPACE[code] as number;
    store[length] = code ^ ((code ^ SPACE) & -isSpace);
    length += 1 - (isSpace & wasSpace);
    wasSpace = isSpace;
  }
  bytes.length = Math.max(first, length - wasSpace);
  return to + 3;
}

function copyStatement(codes: Uint8Array, start: number, isHeader: boolean, bytes: Bytes): number {
  const { store } = bytes;
  const ender = isHeader ? COLON : LINE_END;
  let { length } = bytes;
  let depth = 0;
  for (let at = start; at < codes.length; at++) {
    const code = codes[at] as number;
    const role = ROLES[code] as number;
    if (role >= BLANK) {
      if (role === ender && depth === 0) {
        bytes.length = length;
        return isHeader ? headerEnd(codes, at + 1) : at;
      }
      if (role === BLANK || (role === LINE_END && depth > 0)) continue;
      if (role === QUOTE) {
        const end = simpleStringEnd(codes, at, depth);
        if (end < 0) return -1;
        while (at < end) store[length++] = codes[at++] as number;
      } else if (!isPlainAt(codes, at, role)) return -1;
      else if (role === OPENER) depth += 1;
      else if (role === CLOSER) {
        if (store[length - 1] === COMMA) length -= 1;
        depth -= 1;
        // A class loses its empty brackets.
        const isEmpty = ROLES[store[length - 1] as number] === OPENER;
        if (depth < 0 || (isEmpty && depth === 0 && codes[start] === LETTER_C)) return -1;
      }
    }
    store[length++] = code;
  }
  return -1;
}

/** False for a number that has other spellings, and for parentheses that a formatter may add. */
function isPlainAt(codes: Uint8Array, at: number, role: number): boolean {
  if (role === OPENER) {
    return (
      codes[at] !== PARENTHESIS || isWordAt(codes, at - 1) || codes[at + 1] === PARENTHESIS + 1
    );
  }
  if (role !== DIGIT) return role !== OTHER && role !== LINE_END;
  if (isWordAt(codes, at - 1)) return true;
  let end = at + 1;
  while (ROLES[codes[end] ?? 0] === DIGIT) end += 1;
  return codes[at - 1] !== DOT && codes[end] !== DOT && !isWordAt(codes, end);
}

/** The closing quote of a string with no prefix, no escape and no other string after it. */
function simpleStringEnd(codes: Uint8Array, quote: number, depth: number): number {
  if (isWordAt(codes, quote - 1)) return -1;
  for (let at = quote + 1; at + 1 < codes.length; at++) {
    const code = codes[at] as number;
    if (code < SPACE || code === BACKSLASH || code === BEYOND_ASCII) break;
    if (ROLES[code] !== QUOTE) continue;
    const next = codes[at + 1] as number;
    const isLast = next === COMMA || ROLES[next] === CLOSER || (next === LINE_FEED && depth === 0);
    return isLast ? at : -1;
  }
  return -1;
}

/** Nothing but `...` may follow the colon. */
function headerEnd(codes: Uint8Array, at: number): number {
  if (codes[at] === LINE_FEED) return at;
  const hasDots =
    codes[at] === SPACE && codes[at + 1] === DOT && codes[at + 2] === DOT && codes[at + 3] === DOT;
  return hasDots && codes[at + 4] === LINE_FEED ? at + 4 : -1;
}

function isWordAt(codes: Uint8Array, at: number): boolean {
  const role = ROLES[codes[at] ?? 0];
  return role === LETTER || role === DIGIT;
}

const LINE_FEED = 0x0a;
const SPACE = 0x20;
const APOSTROPHE = 0x27;
const PARENTHESIS = 0x28;
const COMMA = 0x2c;
const DOT = 0x2e;
const ZERO = 0x30;
const BACKSLASH = 0x5c;
const LETTER_C = 0x63;
const BEYOND_ASCII = 0x80;

const IS_SPACE = new Uint8Array(0x100).fill(1, 0x09, 0x0e).fill(1, SPACE, SPACE + 1);

// The first two are copied with no further look.
const LETTER = 0;
const MARK = 1;
const BLANK = 2;
const LINE_END = 3;
const DIGIT = 4;
const QUOTE = 5;
const OPENER = 6;
const CLOSER = 7;
const COLON = 8;
const OTHER = 9;

const ROLES = new Uint8Array(0x100).fill(OTHER);
for (const [role, characters] of [
  [LETTER, "_abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"],
  [MARK, "*+,-./=>@|"],
  [BLANK, " "],
  [LINE_END, "\n"],
  [DIGIT, "0123456789"],
  [QUOTE, '"'],
  [OPENER, "([{"],
  [CLOSER, ")]}"],
  [COLON, ":"],
] as const) {
  for (const character of characters) ROLES[character.charCodeAt(0)] = role;
}
