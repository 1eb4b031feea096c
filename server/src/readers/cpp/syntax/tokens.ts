import type { Place } from "../../../model/finding";
import { Lines } from "../../../model/lines";

export interface Token {
  kind: "word" | "number" | "string" | "character" | "mark";
  text: string;
  /** With `start` and `end`, where it is written. What a macro adds is placed at the macro's use. */
  file: SourceFile;
  start: number;
  end: number;
  startsLine: boolean;
  followsSpace: boolean;
  /** The comments on the lines just above it. */
  comment: string | undefined;
  /** A comment that follows it on its line. */
  remark: string | undefined;
  /** The macros that made it, which it cannot start again. */
  madeBy: ReadonlySet<string> | undefined;
}

/** One text of a C or C++ file. It never changes, so it can be kept and reused. */
export class SourceFile {
  readonly tokens: readonly Token[];
  private knownLines: Lines | undefined;

  constructor(
    readonly path: string,
    readonly text: string,
  ) {
    this.tokens = tokenize(this);
  }

  get lines(): Lines {
    this.knownLines ??= new Lines(this.text);
    return this.knownLines;
  }
}

export const placeOf = (token: Token): Place => ({
  file: token.file.path,
  range: token.file.lines.range(token),
});

/** A token that no file holds, placed at another. */
export function tokenAt(at: Token, text: string, kind: Token["kind"] = "mark"): Token {
  const { file, start, end } = at;
  return {
    kind,
    text,
    file,
    start,
    end,
    startsLine: false,
    followsSpace: true,
    comment: undefined,
    remark: undefined,
    madeBy: undefined,
  };
}

/** The text that a string or character literal stands for. */
export function literalText(literal: string): string {
  const raw = /^\w*R"([^(]*)\(/.exec(literal);
  if (raw) {
    const end = literal.lastIndexOf(`)${raw[1]}"`);
    return literal.slice(raw[0].length, end < 0 ? undefined : end).replace(/\r\n/g, "\n");
  }
  const open = literal.search(/["']/);
  const close = literal.lastIndexOf(literal[open] ?? '"');
  return literal.slice(open + 1, close > open ? close : undefined).replace(ESCAPES, unescaped);
}

/** Nothing for a text that is no number. */
export function numberOf(literal: string): { value: number; isFloat: boolean } | undefined {
  const text = literal.replaceAll("'", "").toLowerCase();
  const whole = /^(0x[\da-f]+|0b[01]+|\d+)[ulz]*$/.exec(text)?.[1];
  if (whole) return { value: Number(whole.replace(/^0(?=\d)/, "0o")), isFloat: false };
  const value = Number(text.replace(/[fl]$/, ""));
  return Number.isNaN(value) ? undefined : { value, isFloat: true };
}

const ESCAPES =
  /(?:\\(?:x[\da-fA-F]{1,2}|[0-7]{1,3}))+|\\(?:u[\da-fA-F]{4}|U[\da-fA-F]{8}|\r\n|[^])/g;
const SHORT_ESCAPES: Record<string, string> = {
  ...{ n: "\n", t: "\t", r: "\r", a: "\x07", b: "\b", f: "\f", v: "\v" },
  ...{ "\n": "", "\r\n": "" },
};

function unescaped(written: string): string {
  const body = written.slice(1);
  if (/^[uU]./.test(body))
    return String.fromCodePoint(Math.min(Number.parseInt(body.slice(1), 16), 0x10ffff));
  if (!/^(?:x.|[0-7])/.test(body)) return SHORT_ESCAPES[body] ?? body;
  const bytes = body.split("\\").map((each) => Number(each[0] === "x" ? `0${each}` : `0o${each}`));
  return new TextDecoder().decode(Uint8Array.from(bytes));
}

const BLANK = /(?:[ \t\f\v\r\ufeff]+|\\[ \t]*\r?\n)+/y;
const WORD = /[\w$\u0080-\ufefe]+/y;
const NUMBER = /\.?\d(?:[eEpP][-+]|'(?=\w)|[\w.])*/y;
const RAW_OPENING = /(?:u8|[uUL])?R"([^\s()\\]{0,16})\(/y;
const QUOTE = /(?:u8|[uUL])?["']/y;
const MARK = /\.\.\.|<=>|<<=|>>=|->\*?|::|##|\+\+|--|<<|>>|&&|\|\||[-+*/%&|^!=<>]=|[^]/y;

function tokenize(file: SourceFile): Token[] {
  const { text } = file;
  const tokens: Token[] = [];
  let startsLine = true;
  let isLineEmpty = true;
  let commentStart = -1;
  let commentEnd = 0;
  let lastEnd = 0;
  for (let at = 0; at < text.length; ) {
    const blankEnd = endOf(BLANK, text, at);
    if (blankEnd > at) {
      at = blankEnd;
    } else if (text[at] === "\n") {
      if (isLineEmpty) commentStart = -1;
      startsLine = isLineEmpty = true;
      at += 1;
    } else if (text[at] === "/" && (text[at + 1] === "/" || text[at + 1] === "*")) {
      const end = endOfComment(text, at);
      const last = tokens.at(-1);
      if (last && !startsLine) last.remark = text.slice(at, end);
      else if (commentStart < 0) commentStart = at;
      commentEnd = at = end;
      isLineEmpty = false;
    } else {
      const [kind, end] = scan(text, at);
      tokens.push({
        kind,
        text: text.slice(at, end),
        file,
        start: at,
        end,
        startsLine,
        followsSpace: at > lastEnd,
        comment: commentStart < 0 ? undefined : text.slice(commentStart, commentEnd),
        remark: undefined,
        madeBy: undefined,
      });
      startsLine = isLineEmpty = false;
      commentStart = -1;
      lastEnd = at = end;
    }
  }
  return tokens;
}

function scan(text: string, at: number): [Token["kind"], number] {
  const numberEnd = endOf(NUMBER, text, at);
  if (numberEnd > at) return ["number", numberEnd];
  const wordEnd = endOf(WORD, text, at);
  if (text[wordEnd] === '"' || text[wordEnd] === "'") {
    RAW_OPENING.lastIndex = at;
    const raw = RAW_OPENING.exec(text);
    if (raw) {
      const close = text.indexOf(`)${raw[1]}"`, RAW_OPENING.lastIndex);
      return ["string", close < 0 ? text.length : close + (raw[1]?.length ?? 0) + 2];
    }
    if (endOf(QUOTE, text, at) > at)
      return [text[wordEnd] === '"' ? "string" : "character", endOfQuoted(text, wordEnd)];
  }
  return wordEnd > at ? ["word", wordEnd] : ["mark", endOf(MARK, text, at)];
}

/** A literal that is never closed ends with its line. A suffix such as `_a` is part of it. */
function endOfQuoted(text: string, open: number): number {
  let at = open + 1;
  for (; at < text.length && text[at] !== "\n"; at++) {
    if (text[at] === "\\") at += text[at + 1] === "\r" ? 2 : 1;
    else if (text[at] === text[open])
      return text[at + 1] === "_" ? endOf(WORD, text, at + 1) : at + 1;
  }
  return Math.min(at, text.length);
}

function endOfComment(text: string, start: number): number {
  const closer = text[start + 1] === "*" ? "*/" : "\n";
  const end = text.indexOf(closer, start + 2);
  return end < 0 ? text.length : end + (closer === "\n" ? 0 : 2);
}

function endOf(pattern: RegExp, text: string, at: number): number {
  pattern.lastIndex = at;
  return pattern.test(text) ? pattern.lastIndex : at;
}
