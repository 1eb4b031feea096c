import { LIMITS } from "../../model/limits";
import { lineEnd, stringEnd } from "../tokens";

/** One logical line, or one side of a line such as `if x: return`, with the block that it opens. */
export interface Line {
  start: number;
  /** Before any comment. A header ends after its colon. */
  end: number;
  /** Its first word, past `async`. */
  word: string;
  /** The last `=` outside brackets that assigns, or -1. */
  equals: number;
  /** It holds `;` or `:=`, so it may do more than its shape says. */
  isIntricate: boolean;
  /** A `def` with `->` after its parameters. */
  hasResult: boolean;
  /** Present for a header. */
  block?: Line[];
}

const HEADERS = new Set("if elif else for while try except finally with def class".split(" "));

const [TAB, LINE_FEED, FORM_FEED, RETURN, SPACE] = [9, 10, 12, 13, 32];

/** The file as nested lines. Nothing for text that is broken or odd, which the parser must judge whole. */
export function outline(text: string): Line[] | undefined {
  const top: Line[] = [];
  const open = [{ indent: 0, lines: top }];
  let awaited: Line[] | undefined;
  for (let at = 0; at < text.length; ) {
    let indent = 0;
    let code = text.charCodeAt(at);
    for (; code === SPACE || code === TAB || code === FORM_FEED; code = text.charCodeAt(++at)) {
      indent = code === SPACE ? indent + 1 : code === TAB ? indent + 8 - (indent % 8) : 0;
    }
    if (code === LINE_FEED || code === RETURN || code === 35 || at >= text.length) {
      at = (code === 35 ? lineEnd(text, at) : at) + 1;
      continue;
    }
    if (awaited) {
      if (indent <= (open.at(-1)?.indent ?? 0) || open.length > LIMITS.blockDepth) return undefined;
      open.push({ indent, lines: awaited });
    }
    while (indent < (open.at(-1)?.indent ?? 0)) open.pop();
    const level = open.at(-1);
    const line = level?.indent === indent ? scanLine(text, at) : undefined;
    if (!level || !line) return undefined;
    level.lines.push(line);
    at = line.end;
    awaited = line.block;
    if (!awaited) continue;
    while (text.charCodeAt(at) === SPACE || text.charCodeAt(at) === TAB) at += 1;
    if (at >= text.length || "#\r\n".includes(text[at] as string)) continue;
    const inline = scanLine(text, at);
    if (!inline || inline.block) return undefined;
    awaited.push(inline);
    awaited = undefined;
    at = inline.end;
  }
  return awaited ? undefined : top;
}

const FIRST_WORD = /(?:async[ \t]+)?([\w\x80-\uffff]*)/y;
const SPECIAL = /[#"'()[\]{}:=;\\\r\n]/g;

function scanLine(text: string, start: number): Line | undefined {
  FIRST_WORD.lastIndex = start;
  const word = FIRST_WORD.exec(text)?.[1] ?? "";
  const line: Line = {
    start,
    end: text.length,
    word,
    equals: -1,
    isIntricate: false,
    hasResult: false,
    block: undefined,
  };
  const isHeader = HEADERS.has(word);
  const closers: number[] = [];
  SPECIAL.lastIndex = start;
  scan: while (SPECIAL.test(text)) {
    const at = SPECIAL.lastIndex - 1;
    const code = text.charCodeAt(at);
    switch (text[at]) {
      case "(":
      case "[":
      case "{":
        if (closers.push(code === 40 ? 41 : code + 2) > LIMITS.bracketDepth) return undefined;
        break;
      case ")":
      case "]":
      case "}":
        if (closers.pop() !== code) return undefined;
        if (word === "def" && closers.length === 0)
          line.hasResult ||= /^\s*->/.test(text.slice(at + 1, at + 12));
        break;
      case '"':
      case "'": {
        const end = stringEnd(text, at);
        if (end < 0) return undefined;
        SPECIAL.lastIndex = end;
        break;
      }
      case "\\":
        if (at === start) return undefined;
        SPECIAL.lastIndex = at + (text.startsWith("\r\n", at + 1) ? 3 : 2);
        break;
      case ";":
        line.isIntricate = true;
        break;
      case "=":
        if (text[at + 1] === "=") SPECIAL.lastIndex = at + 2;
        else if (closers.length === 0 && !isComparison(text, at)) line.equals = at;
        break;
      case ":":
        if (text[at + 1] === "=") line.isIntricate = true;
        else if (
          closers.length === 0 &&
          (isHeader ||
            ((word === "match" || word === "case") &&
              line.equals < 0 &&
              opensBlock(text, at, word)))
        ) {
          return { ...line, end: at + 1, block: [] };
        }
        break;
      default:
        if (closers.length === 0) {
          line.end = at;
          break scan;
        }
        if (code === 35) SPECIAL.lastIndex = lineEnd(text, at);
    }
  }
  if (closers.length > 0 || isHeader) return undefined;
  while (text.charCodeAt(line.end - 1) <= SPACE) line.end -= 1;
  return line;
}

/** `<=`, `>=` and `!=` compare, and `<<=` and `>>=` assign. */
function isComparison(text: string, equals: number): boolean {
  const before = text[equals - 1];
  return before === "!" || ((before === "<" || before === ">") && text[equals - 2] !== before);
}

/** `match` and `case` are also ordinary names, as in `match: Match = ...`. */
function opensBlock(text: string, colon: number, word: string): boolean {
  return !new RegExp(`\\b${word}(\\.\\w+)*\\s*$`).test(text.slice(Math.max(colon - 60, 0), colon));
}
