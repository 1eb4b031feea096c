import { LIMITS } from "../model/limits";
import type { Span } from "../model/lines";
import { KEYWORDS } from "../model/names";
import type { SyntaxProblem } from "./ast";
import { lineEnd, stringEnd } from "./tokens";
import { isWordCode } from "./words";

/** Thrown to give up a statement. It is no `Error`, since a stack trace would be wasted. */
export class Refusal {
  constructor(readonly problem: SyntaxProblem) {}
}

const INTERNED_KEYWORDS = new Map([...KEYWORDS].map((word) => [word, interned(word)]));

/** By their first character, longest first. */
const OPERATORS: string[][] = [];
for (const operator of `... **= //= <<= >>= -> := ** // << >> <= >= == != += -= *= /= %= &= |= ^= @=
  + - * / % & | ^ @ ~ < > = ( ) [ ] { } , : ; .`.split(/\s+/)) {
  const first = operator.charCodeAt(0);
  OPERATORS[first] = [...(OPERATORS[first] ?? []), interned(operator)];
}

const NUMBER =
  /0[xX](?:_?[\da-fA-F])+|0[oO](?:_?[0-7])+|0[bB](?:_?[01])+|(?:\d(?:_?\d)*(?:\.(?:\d(?:_?\d)*)?)?|\.\d(?:_?\d)*)(?:[eE][-+]?\d(?:_?\d)*)?[jJ]?/y;
const STRING_PREFIX = /^(?:[rubft]|[bft]r|r[bft])$/i;
const NOT_OF_A_NAME = /[^\p{XID_Continue}]/u;

const [TAB, LINE_FEED, FORM_FEED, RETURN, SPACE] = [9, 10, 12, 13, 32];
const [QUOTE, HASH, APOSTROPHE, DOT, BACKSLASH] = [34, 35, 39, 46, 92];

/** The parser's view of a text: one token at a time, with no list of them ever made. */
export class Scanner {
  /** `name`, `number`, `string`, `newline`, `end` or `invalid`; else the keyword or operator. */
  kind = "newline";
  /** The current name, normalized as Python does. */
  name = "";
  start = 0;
  end = 0;
  /** Where the token before ended, not counting a `newline`. */
  previousEnd = 0;
  /** The column at which the current logical line starts. */
  indent = 0;
  bracketDepth = 0;
  expressionDepth = 0;
  blockDepth = 0;
  readonly errors: SyntaxProblem[] = [];

  constructor(readonly text: string) {
    this.advance();
  }

  at(kind: string): boolean {
    return this.kind === kind;
  }

  /** For the words that are keywords only in some places, such as `match`. */
  atName(name: string): boolean {
    return this.kind === "name" && this.name === name;
  }

  take(kind: string): boolean {
    if (this.kind !== kind) return false;
    this.advance();
    return true;
  }

  expect(kind: string): void {
    if (!this.take(kind)) this.refuse();
  }

  /** Runs `look`, and goes back to where it began. */
  peek<T>(look: () => T): T {
    const { kind, name, start, end, previousEnd, indent, bracketDepth } = this;
    const result = look();
    Object.assign(this, { kind, name, start, end, previousEnd, indent, bracketDepth });
    return result;
  }

  nextKind(): string {
    return this.peek(() => {
      this.advance();
      return this.kind;
    });
  }

  /** An error that leaves the statement readable. */
  report({ start, end }: Span, message: string): void {
    this.errors.push({ start, end, message });
  }

  refuse(message = this.describeSurprise(), span: Span = this): never {
    throw new Refusal({ start: span.start, end: span.end, message });
  }

  advance(): void {
    const { text } = this;
    const startsLine = this.kind === "newline";
    if (!startsLine) this.previousEnd = this.end;
    const start = startsLine ? this.skipToStatement() : this.skipSpace();
    const code = start < text.length ? text.charCodeAt(start) : -1;
    this.start = start;
    if (code < 0) this.finish(startsLine || this.kind === "end" ? "end" : "newline", start);
    else if (isDigit(code) || (code === DOT && isDigit(text.charCodeAt(start + 1)))) {
      NUMBER.lastIndex = start;
      NUMBER.test(text);
      this.finish("number", NUMBER.lastIndex);
    } else if (isWordCode(code)) this.scanWord(start);
    else if (code === LINE_FEED || code === RETURN) this.finish("newline", start + 1);
    else if (code === QUOTE || code === APOSTROPHE) this.scanString(start);
    else this.scanOperator(start, code);
  }

  private finish(kind: string, end: number): void {
    this.kind = kind;
    this.end = end;
  }

  private skipToStatement(): number {
    const { text } = this;
    let column = 0;
    for (let at = this.end; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === SPACE) column += 1;
      else if (code === LINE_FEED || code === RETURN || code === FORM_FEED) column = 0;
      else if (code === TAB) column += 8 - (column % 8);
      else if (code === HASH) at = lineEnd(text, at) - 1;
      else if (code === BACKSLASH && isLineBreak(text.charCodeAt(at + 1))) {
        this.end = at;
        at = this.skipSpace();
        this.indent = column;
        if (at < text.length && !isLineBreak(text.charCodeAt(at))) return at;
        column = 0;
      } else {
        this.indent = column;
        return at;
      }
    }
    this.indent = -1;
    return text.length;
  }

  private skipSpace(): number {
    const { text } = this;
    for (let at = this.end; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === SPACE || code === TAB || code === FORM_FEED) continue;
      if (code === HASH) at = lineEnd(text, at) - 1;
      else if (code === BACKSLASH && isLineBreak(text.charCodeAt(at + 1)))
        at += text.startsWith("\r\n", at + 1) ? 2 : 1;
      else if (this.bracketDepth === 0 || !isLineBreak(code)) return at;
    }
    return text.length;
  }

  private scanWord(start: number): void {
    const { text } = this;
    let end = start;
    let seen = 0;
    let code = 0;
    for (; end < text.length; end++) {
      code = text.charCodeAt(end);
      if (!isWordCode(code)) break;
      seen |= code;
    }
    const word = text.slice(start, end);
    if ((code === QUOTE || code === APOSTROPHE) && STRING_PREFIX.test(word)) this.scanString(end);
    else if (seen > 127) {
      const stray = word.search(NOT_OF_A_NAME);
      // Python reads `ﬁ` and `fi` as one name.
      this.name = (stray > 0 ? word.slice(0, stray) : word).normalize("NFKC");
      if (stray === 0) this.finish("invalid", start + 1);
      else this.finish(INTERNED_KEYWORDS.get(this.name) ?? "name", stray > 0 ? start + stray : end);
    } else {
      this.name = word;
      this.finish((word.length < 9 && INTERNED_KEYWORDS.get(word)) || "name", end);
    }
  }

  private scanString(quote: number): void {
    const end = stringEnd(this.text, quote);
    this.finish(end < 0 ? "invalid" : "string", Math.max(Math.abs(end), quote + 1));
  }

  private scanOperator(start: number, code: number): void {
    let found = "invalid";
    for (const operator of OPERATORS[code] ?? []) {
      if (operator.length > 1 && !this.text.startsWith(operator, start)) continue;
      found = operator;
      break;
    }
    if (found === "(" || found === "[" || found === "{") {
      if (++this.bracketDepth > LIMITS.bracketDepth) found = "invalid";
    } else if ((found === ")" || found === "]" || found === "}") && this.bracketDepth > 0)
      this.bracketDepth -= 1;
    this.finish(found, start + (found === "invalid" ? 1 : found.length));
  }

  private describeSurprise(): string {
    const { text, start, kind } = this;
    if (kind === "newline" || kind === "end") return "the line ends too soon";
    if (text[start] === "`") return "backticks are not Python 3";
    // Text that is pasted from a web page brings these along, and nobody can see them.
    if (/[\p{Z}\p{C}]/u.test(text[start] ?? "") && !/[\ud800-\udbff]/.test(text[start] ?? "")) {
      const code = text.charCodeAt(start).toString(16).toUpperCase().padStart(4, "0");
      return `the invisible character U+${code} is not allowed in code`;
    }
    const rest = text.slice(start, Math.min(lineEnd(text, start), start + 40));
    return `invalid syntax at \`${rest.trim()}\``;
  }
}

const isDigit = (code: number): boolean => code >= 48 && code <= 57;
const isLineBreak = (code: number): boolean => code === LINE_FEED || code === RETURN;

/** A property's name is kept once, so comparing it with a literal takes no look at its letters. */
export function interned(name = ""): string {
  return Object.keys({ [name]: true })[0] as string;
}
