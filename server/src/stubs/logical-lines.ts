import type { Span } from "../model/lines";
import { type Token, tokenize } from "../syntax/tokens";
import { indentStart } from "./line-ends";

/** A statement's line with its continuations, or a comment that has a line to itself. */
export interface LogicalLine extends Span {
  /** The white space before it, which `start` includes. `end` leaves out the line end. */
  indent: string;
  /** Empty for a comment. */
  code: Token[];
  comments: Token[];
}

/**
 * Works on any text, so a stub that does not parse can still be judged.
 * Checksums depend on it, so unlike the linter's `readCodeLines` it never guesses at broken text.
 */
export function logicalLines(text: string): LogicalLine[] {
  const lines: LogicalLine[] = [];
  let open: LogicalLine | undefined;
  for (const token of tokenize(text)) {
    if (token.kind === "newline") {
      open = undefined;
      continue;
    }
    let line = open;
    if (!line) {
      const start = indentStart(text, token.start);
      line = { start, end: start, indent: text.slice(start, token.start), code: [], comments: [] };
      lines.push(line);
    }
    line.end = token.end;
    if (token.kind === "comment") line.comments.push(token);
    else {
      line.code.push(token);
      open = line;
    }
  }
  return lines;
}

const BLOCK_KEYWORDS = new Set(
  "def class if elif else async try except finally for while with".split(" "),
);

/** The index of the colon that ends a block's header, or -1 for a simple statement. */
export function headerColon(code: readonly Token[]): number {
  if (!BLOCK_KEYWORDS.has(code[0]?.text ?? "")) return -1;
  return code.findIndex((token) => token.depth === 0 && token.text === ":");
}

/** Splits at each `mark` that is inside `depth` brackets or fewer. Empty parts are left out. */
export function splitAt(code: readonly Token[], mark: string, depth = 0): Token[][] {
  const parts: Token[][] = [[]];
  for (const token of code) {
    if (token.depth <= depth && token.text === mark) parts.push([]);
    else parts.at(-1)?.push(token);
  }
  return parts.filter((part) => part.length > 0);
}

/** `...` or `pass`, which only fill a block. */
export function isFiller(code: readonly Token[]): boolean {
  return code.length === 1 && (code[0]?.text === "..." || code[0]?.text === "pass");
}

export function isDocstring(code: readonly Token[]): boolean {
  return code.length > 0 && code.every((token) => token.kind === "string");
}
