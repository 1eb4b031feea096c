import { LIMITS } from "../../model/limits";
import { lineEnd, stringEnd } from "../tokens";
import { isWordCode } from "../words";

/** One logical line, or one side of a line such as `if x: return`, with the block that it opens. */
export interface Line {
  start: number;
  /** Before any comment. A header ends after its colon. */
  end: number;
  /** The keyword that it starts with, past `async`; empty when there is none. */
  word: string;
  /** The last `=` outside brackets that assigns, or -1. */
  equals: number;
  /** It holds `;` or `:=`, so it may do more than its shape says. */
  isIntricate: boolean;
  /** A `def` with `->` after its parameters. */
  hasResult: boolean;
  /** The start and the end of each of its strings and comments, in turn. */
  prose: number[] | undefined;
  /** Present for a header. */
  block: Line[] | undefined;
}

const HEADERS = new Set([
  "if",
  "elif",
  "else",
  "for",
  "while",
  "try",
  "except",
  "finally",
  "with",
  "def",
  "class",
]);
const OTHER_WORDS = [
  "return",
  "raise",
  "break",
  "continue",
  "pass",
  "assert",
  "del",
  "global",
  "nonlocal",
  "import",
  "from",
  "match",
  "case",
];

/** Gives each keyword as a literal, which compares quicker than a slice of the text. */
const WORDS = new Map([...HEADERS, ...OTHER_WORDS].map((word) => [word, word]));

const [TAB, LINE_FEED, FORM_FEED, RETURN, SPACE, HASH] = [9, 10, 12, 13, 32, 35];

/** The file as nested lines. Nothing for text that is broken or odd, which the parser must judge whole. */
export function outline(text: string): Line[] | undefined {
  const top: Line[] = [];
  const outer: { indent: number; lines: Line[] }[] = [];
  let level = { indent: 0, lines: top };
  let awaited: Line[] | undefined;
  let indent = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === SPACE) indent += 1;
    else if (code === TAB) indent += 8 - (indent % 8);
    else if (code === LINE_FEED || code === RETURN || code === FORM_FEED) indent = 0;
    else if (code === HASH) at = lineEnd(text, at) - 1;
    else {
      if (awaited) {
        if (indent <= level.indent || outer.push(level) > LIMITS.blockDepth) return undefined;
        level = { indent, lines: awaited };
      }
      while (indent < level.indent) level = outer.pop() ?? level;
      const line = indent === level.indent ? scanLine(text, at) : undefined;
      const last = line?.block ? withInlineBlock(text, line, line.block) : line;
      if (!line || !last) return undefined;
      level.lines.push(line);
      awaited = last.block;
      at = last.end - 1;
    }
  }
  return awaited ? undefined : top;
}

export function lastEnd(line: Line): number {
  const last = line.block?.[line.block.length - 1];
  return last ? lastEnd(last) : line.end;
}

/** The statement that follows a header's colon, now in its block; the header itself when none does. */
function withInlineBlock(text: string, header: Line, block: Line[]): Line | undefined {
  let at = header.end;
  while (text[at] === " " || text[at] === "\t") at += 1;
  if (at >= text.length || "#\r\n".includes(text[at] as string)) return header;
  const inline = scanLine(text, at);
  if (!inline || inline.block) return undefined;
  block.push(inline);
  return inline;
}

const IS_SPECIAL = Uint8Array.from({ length: 128 }, (_, code) =>
  Number(`#"'()[]{}:=;\\\r\n`.includes(String.fromCharCode(code))),
);

const closers = new Uint8Array(LIMITS.bracketDepth);

function scanLine(text: string, start: number): Line | undefined {
  const word = keywordAt(text, start);
  const isHeader = word !== "" && HEADERS.has(word);
  const line: Line = {
    start,
    end: start,
    word,
    equals: -1,
    isIntricate: false,
    hasResult: false,
    prose: undefined,
    block: undefined,
  };
  let depth = 0;
  let at = start;
  scan: for (; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code > 127 || IS_SPECIAL[code] === 0) continue;
    switch (text[at]) {
      case "(":
      case "[":
      case "{":
        if (depth === closers.length) return undefined;
        closers[depth++] = code === 40 ? 41 : code + 2;
        break;
      case ")":
      case "]":
      case "}":
        if (depth === 0 || closers[--depth] !== code) return undefined;
        if (depth === 0 && word === "def") line.hasResult ||= isArrowAt(text, at + 1);
        break;
      case '"':
      case "'": {
        const end = stringEnd(text, at);
        if (end < 0) return undefined;
        at = noteProse(line, at, end);
        break;
      }
      case "\\":
        if (at === start) return undefined;
        at += text.startsWith("\r\n", at + 1) ? 2 : 1;
        break;
      case ";":
        line.isIntricate = true;
        break;
      case "=":
        if (text[at + 1] === "=") at += 1;
        else if (depth === 0 && !isComparison(text, at)) line.equals = at;
        break;
      case ":":
        if (text[at + 1] === "=") line.isIntricate = true;
        else if (depth === 0 && (isHeader || opensSoftBlock(text, at, line))) {
          line.end = at + 1;
          line.block = [];
          return line;
        }
        break;
      default:
        if (depth === 0) break scan;
        if (code === HASH) at = noteProse(line, at, lineEnd(text, at));
    }
  }
  if (depth > 0 || isHeader) return undefined;
  line.end = Math.min(at, text.length);
  while (line.end > start + 1 && text.charCodeAt(line.end - 1) <= SPACE) line.end -= 1;
  return line;
}

function keywordAt(text: string, start: number): string {
  let end = start;
  while (end < text.length && isWordCode(text.charCodeAt(end))) end += 1;
  if (end - start < 2 || end - start > 8) return "";
  const word = text.slice(start, end);
  if (word !== "async") return WORDS.get(word) ?? "";
  return /^[ \t]+(def|for|with)\b/.exec(text.slice(end, end + 80))?.[1] ?? "";
}

/** Gives the offset of its last character. */
function noteProse(line: Line, start: number, end: number): number {
  line.prose ??= [];
  line.prose.push(start, end);
  return end - 1;
}

const ARROW = /[\s\\]*->/y;

function isArrowAt(text: string, at: number): boolean {
  ARROW.lastIndex = at;
  return ARROW.test(text);
}

/** `<=`, `>=` and `!=` compare, and `<<=` and `>>=` assign. */
function isComparison(text: string, equals: number): boolean {
  const before = text[equals - 1];
  return before === "!" || ((before === "<" || before === ">") && text[equals - 2] !== before);
}

/** `match` and `case` are also ordinary names, as in `match: Match = ...`. */
function opensSoftBlock(text: string, colon: number, { word, start, equals }: Line): boolean {
  if ((word !== "match" && word !== "case") || equals >= 0) return false;
  return !/^\w+(\.\w+)*\s*$/.test(text.slice(start, colon));
}
