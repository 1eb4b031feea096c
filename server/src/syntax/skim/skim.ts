import type { Span } from "../../model/lines";
import { stringCuts } from "./expressions";
import { type Line, outline } from "./lines";
import { CLAUSES, type Kept, lastEnd, relevantLines } from "./relevance";
import { Thinned } from "./thinned";

/**
 * The part of a source that its stub can depend on, which is much quicker to parse. Reading it gives
 * the same stub as reading the whole. Nothing when the text is broken or odd.
 */
export function skim(text: string): Thinned | undefined {
  const lines = outline(text);
  if (!lines) return undefined;
  const thinned = new Thinned(text);
  writeDeclarations(lines, "\n", thinned);
  thinned.space("\n");
  return thinned;
}

/** `margin` is a line end and the block's indentation. */
function writeDeclarations(lines: Line[], margin: string, out: Thinned): void {
  for (const line of lines) {
    out.space(margin);
    writeCut(line, stringCuts(out.source, line.start, line.end), out);
    if (!line.block) continue;
    if (line.word === "def")
      writeBody(line.block, relevantLines(out.source, line), `${margin} `, out, true);
    else writeDeclarations(line.block, `${margin} `, out);
  }
}

const JUMPS = new Set(["return", "raise", "break", "continue"]);
const BREAK = new Set(["break"]);
const NO_JUMPS = new Set<string>();

function writeBody(lines: Line[], kept: Kept, margin: string, out: Thinned, isTop = false): void {
  let dropped: Span | undefined;
  let hasCode = false;
  const standIn = (): void => {
    if (!dropped) return;
    out.space(margin);
    out.standIn(dropped.start, dropped.end);
  };
  for (let index = 0; index < lines.length; ) {
    let next = index + 1;
    while (lines[next]?.block && CLAUSES.has(lines[next]?.word ?? "")) next += 1;
    const statement = lines.slice(index, next);
    const first = statement[0] as Line;
    index = next;
    // After a guard that only leaves, everything is as it was before.
    const isGuard = /^(if|for)$/.test(first.word) && statement.at(-1)?.word !== "else";
    const jumps = !isGuard ? JUMPS : first.word === "if" ? BREAK : NO_JUMPS;
    if (!statement.some((line) => matters(line, kept, jumps) || (isTop && line.word === "pass"))) {
      dropped = { start: dropped?.start ?? first.start, end: lastEnd(statement.at(-1) as Line) };
      continue;
    }
    // Without it, a body could look like a placeholder, or a string like a docstring.
    const isString = /^\w{0,2}["']/.test(out.source.slice(first.start, first.start + 3));
    if ((isTop && !hasCode) || isString) standIn();
    dropped = undefined;
    hasCode ||= !isString;
    for (const line of statement) writeLine(line, kept, margin, out);
  }
  standIn();
}

/** Jumps decide which assignments reach a result, and whether the body falls off its end. */
function matters(line: Line, kept: Kept, jumps: ReadonlySet<string>): boolean {
  if (kept.has(line) || jumps.has(line.word)) return true;
  return (
    line.word !== "def" &&
    line.word !== "class" &&
    (line.block?.some((inner) => matters(inner, kept, jumps)) ?? false)
  );
}

function writeLine(line: Line, kept: Kept, margin: string, out: Thinned): void {
  const { start, end, word, block } = line;
  const seen = kept.get(line);
  const wordEnd = out.source.indexOf(word, start) + word.length;
  out.space(margin);
  if (seen) writeCut(line, seen.cuts, out);
  else if (/^(else|try|finally|break|continue|pass)$/.test(word) || wordEnd >= end - 1)
    out.copy(start, end);
  else {
    // A `for` that binds nothing of interest is like a `while` whose test is unknown.
    if (word === "for") out.relabel("while", start);
    else out.copy(start, wordEnd);
    out.standIn(wordEnd, block ? end - 1 : end);
    if (block) out.copy(end - 1, end);
  }
  if (word !== "def" && word !== "class") {
    if (block) writeBody(block, kept, `${margin} `, out);
  } else out.standIn(end, lastEnd(line));
}

function writeCut({ start, end }: Line, cuts: readonly Span[], out: Thinned): void {
  let from = start;
  for (const cut of cuts) {
    out.copy(from, cut.start);
    from = cut.end;
  }
  out.copy(from, end);
}
