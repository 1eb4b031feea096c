import type { Span } from "../../model/lines";
import { closerOf, findUnbalanced, isCloser, type Token, tokenize } from "../../syntax/tokens";

/** A logical line, from its first token of code to its last. */
export interface CodeLine extends Span {
  indent: string;
  tokens: Token[];
}

const STARTS_STATEMENT = /(?:async[ \t]+def|def|class)[ \t]+\w+[ \t]*[([:]|@[ \t]*\w/y;

/**
 * Splits code into logical lines. A bracket that is never closed takes in only the lines that look
 * like its continuation, where Python would take in the rest of the file.
 */
export function readCodeLines(text: string): { lines: CodeLine[]; comments: Token[] } {
  const mayBeOpen = findUnbalanced(text) !== undefined;
  const lines: CodeLine[] = [];
  const comments: Token[] = [];
  let line: CodeLine | undefined;
  let awaited: string[] = [];
  let previousEnd = 0;
  for (const token of tokenize(text)) {
    if (token.kind === "newline") continue;
    const gap = text.slice(previousEnd, token.start);
    previousEnd = token.end;
    if (token.kind === "comment") {
      comments.push(token);
      continue;
    }
    const lineStart =
      Math.max(gap.lastIndexOf("\n"), gap.lastIndexOf("\r"), gap.lastIndexOf("\f")) + 1;
    const indent = gap.slice(lineStart);
    const isOnNewLine = /[\r\n]/.test(gap.replace(/\\(?:\r\n?|\n)/g, ""));
    if (
      !line ||
      (isOnNewLine && (awaited.length === 0 || (mayBeOpen && ends(line, token, indent, text))))
    ) {
      line = { start: token.start, end: token.end, indent, tokens: [] };
      lines.push(line);
      awaited = [];
    }
    if (token.kind === "operator" && isCloser(token.text)) {
      const match =
        awaited.at(-1) === token.text ? awaited.length - 1 : awaited.indexOf(token.text);
      awaited.length = Math.max(match < 0 ? awaited.length - 1 : match, 0);
    }
    line.tokens.push({ ...token, depth: awaited.length });
    line.end = token.end;
    if (token.kind === "operator" && closerOf(token.text) && awaited.length < 256) {
      awaited.push(closerOf(token.text));
    }
  }
  return { lines, comments };
}

function ends(line: CodeLine, next: Token, indent: string, text: string): boolean {
  STARTS_STATEMENT.lastIndex = next.start;
  if (STARTS_STATEMENT.test(text)) return true;
  if (isCloser(next.text) || next.text === "->") return false;
  const [beforeLast, last] = [line.tokens.at(-2)?.text, line.tokens.at(-1)?.text];
  if (last === ":" || (beforeLast === ":" && last === "...")) return true;
  return indent.length <= line.indent.length && last !== "," && last !== "(";
}
