import type { Finding, Fix } from "../model/finding";
import { Lines, type Span } from "../model/lines";
import { isDocstring } from "../stubs/logical-lines";
import { lineEnd } from "../syntax/tokens";
import { type CodeLine, readCodeLines } from "./reading/code-lines";

const DISABLE =
  /#[ \t]*stubwright:[ \t]*disable\b(?:[ \t]*=[ \t]*([\w-]+(?:[ \t]*,[ \t]*[\w-]+)*))?/;
const CHECKER_IGNORE = /#[ \t]*(?:type|pyright):[ \t]*ignore\b/;

/** A comment that turns rules off over a stretch of the file. */
export interface Suppression extends Span {
  /** `checker` is a type checker's own `ignore`, which shows that the author knows. */
  rules: readonly string[] | "all" | "checker";
}

/**
 * A comment covers its statement with the decorators above it and the docstring below it. On a line
 * of its own it covers that line and the next statement.
 */
export function findSuppressions(text: string): Suppression[] {
  if (!DISABLE.test(text) && !CHECKER_IGNORE.test(text)) return [];
  const { lines, comments } = readCodeLines(text);
  let index = 0;
  return comments.flatMap((comment) => {
    const disable = DISABLE.exec(comment.text);
    if (!disable && !CHECKER_IGNORE.test(comment.text)) return [];
    while (lines[index] && lineEnd(text, lines[index]?.end ?? 0) < comment.start) index += 1;
    const { start, end } = reach(lines, index) ?? comment;
    const rules = disable
      ? (disable[1]?.split(",").map((name) => name.trim()) ?? "all")
      : "checker";
    return { start: Math.min(start, comment.start), end: lineEnd(text, end), rules };
  });
}

/** The fix that turns a finding's rule off for its statement. */
export function disableFix({ rule, range }: Finding, text: string): Fix {
  const positions = new Lines(text);
  const offset = range ? positions.offset(range.start) : 0;
  // A comment cannot go inside a docstring or before a backslash, so it follows the last line.
  const line = readCodeLines(text).lines.find(({ start, end }) => start <= offset && offset < end);
  const start = line?.end ?? offset;
  const end = lineEnd(text, start);
  const listed = DISABLE.exec(text.slice(start, end));
  const at = listed?.[1] ? start + listed.index + listed[0].length : end;
  const newText = listed?.[1] ? `,${rule}` : `  # stubwright: disable=${rule}`;
  const edits = [{ range: positions.range({ start: at, end: at }), newText }];
  return { title: `Disable ${rule} for this line`, isSafe: false, edits };
}

function reach(lines: readonly CodeLine[], index: number): Span | undefined {
  const isDecorator = (at: number): boolean => lines[at]?.tokens[0]?.text === "@";
  let [first, last] = [index, index];
  while (index - first < 16 && isDecorator(first - 1)) first -= 1;
  while (last - index < 16 && isDecorator(last) && lines[last + 1]) last += 1;
  const [top, header, next] = [lines[first], lines[last], lines[last + 1]];
  if (!top || !header) return undefined;
  if (!next || header.tokens.at(-1)?.text !== ":") return { start: top.start, end: header.end };
  // A type comment lies between the header and the body.
  const end = isDocstring(next.tokens) ? next.end : next.start - next.indent.length - 1;
  return { start: top.start, end };
}
