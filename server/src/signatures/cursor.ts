import type { Span } from "../model/lines";
import { closerOf, isCloser } from "../syntax/tokens";
import type { Problem } from "./written";

export const isLineEnd = (mark: string): boolean => mark === "" || mark === "\n" || mark === "\r";

const BLANK_LINE = /(?:\r\n|\r(?!\n)|\n)[ \t]*[\r\n]/y;
const WORD_PART = /\w/;

/**
 * A place in a text, and the brackets open there. Signatures mix Python, C++, reprs and prose, so
 * what a character means depends on its place and there is no separate pass for tokens.
 */
export class Cursor {
  at = 0;
  readonly problems: Problem[] = [];
  /** The closing brackets that are awaited, innermost last. */
  readonly awaited: string[] = [];
  /** For each quote, the offset before which it is known to have no partner. */
  private readonly lonelyUntil: Record<string, number> = {};

  /** `origin` is the offset of `text` in the whole text, which spans refer to. */
  constructor(
    private readonly text: string,
    private readonly origin = 0,
    private readonly isCode = false,
  ) {}

  peek(ahead = 0): string {
    return this.text[this.at + ahead] ?? "";
  }

  /** What a sticky pattern matches here, without moving. */
  sees(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    return pattern.test(this.text) ? this.text.slice(this.at, pattern.lastIndex) : undefined;
  }

  take(pattern: RegExp): string | undefined {
    const found = this.sees(pattern);
    if (found) this.at += found.length;
    return found;
  }

  /** From `start` to here without trailing space, as offsets into the whole text. */
  spanFrom(start: number): Span {
    return { start: this.origin + start, end: this.origin + start + this.textFrom(start).length };
  }

  textFrom(start: number): string {
    return this.text.slice(start, this.at).trimEnd();
  }

  report(kind: Problem["kind"], start: number, end = this.at): void {
    this.problems.push({ kind, start: this.origin + start, end: this.origin + end });
  }

  /** Moves to the next mark and returns it. Inside brackets only a blank line ends the text. */
  next(): string {
    for (;;) {
      const mark = this.peek();
      if (mark === " " || mark === "\t") this.at += 1;
      else if (mark === "\\" && this.isCode && this.take(/\\(?:\r\n?|\n)/y)) continue;
      else if (this.awaited.length === 0) return mark;
      else if (mark === "#" && this.isCode) this.take(/[^\r\n]*/y);
      else if (mark === "\\" && isLineEnd(this.peek(1))) this.at += 1;
      else if (mark === "" || !isLineEnd(mark) || this.isAtBlankLine()) return mark;
      else this.at += 1;
    }
  }

  /** Moves past the quoted text that starts here, if it is closed on this line. */
  skipQuoted(): boolean {
    const quote = this.peek();
    if (this.at < (this.lonelyUntil[quote] ?? 0)) return false;
    let at = this.at + 1;
    for (; !isLineEnd(this.text[at] ?? ""); at++) {
      if (this.text[at] === quote) {
        this.at = at + 1;
        return true;
      }
      if (this.text[at] === "\\" && !isLineEnd(this.text[at + 1] ?? "")) at += 1;
    }
    this.lonelyUntil[quote] = at;
    return false;
  }

  /** Moves past `<...>`, or as far as a bracket or line end that shows it is never closed. */
  skipAngles(): boolean {
    let angles = 0;
    let brackets = 0;
    for (let mark = this.peek(); !isLineEnd(mark); mark = this.peek()) {
      if (this.isAtQuote() && this.skipQuoted()) continue;
      if (closerOf(mark)) brackets += 1;
      else if (isCloser(mark) && --brackets < 0) return false;
      else if (mark === "<") angles += 1;
      else if (mark === ">" && this.peek(-1) !== "-") angles -= 1;
      this.at += 1;
      if (angles === 0) return true;
    }
    return false;
  }

  /** Moves over anything, to one of `stops` or to the end of the enclosing bracket or the line. */
  skipUntil(stops: string): void {
    let depth = 0;
    for (let mark = this.peek(); !isLineEnd(mark); mark = this.peek()) {
      if (depth === 0 && (stops.includes(mark) || this.awaited.includes(mark))) return;
      if (depth === 0 && this.awaited.length > 0 && this.isAtOptionalGroup()) return;
      if (this.isAtQuote() && this.skipQuoted()) continue;
      if (mark === "<" && /[\w(]/.test(this.peek(1))) {
        this.skipAngles();
        continue;
      }
      if (closerOf(mark)) depth += 1;
      else if (isCloser(mark) && depth > 0) depth -= 1;
      this.at += 1;
    }
  }

  /** At the `[,` of `f(a[, b])`, which is no subscript. */
  isAtOptionalGroup(): boolean {
    return this.peek() === "[" && this.sees(/\[\s*,/y) !== undefined;
  }

  private isAtBlankLine(): boolean {
    return !this.isCode && this.sees(BLANK_LINE) !== undefined;
  }

  /** The apostrophe of `it's` opens nothing. */
  private isAtQuote(): boolean {
    const mark = this.peek();
    return mark === '"' || (mark === "'" && !WORD_PART.test(this.peek(-1)));
  }
}
