import { proseCuts } from "./glance";
import { type Line, lastEnd, outline } from "./lines";
import { isClause, isDefinition, type Kept, mayBeString, relevantLines } from "./relevance";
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
    out.copy(line.start, line.end, line.prose && proseCuts(out.source, line));
    if (!line.block) continue;
    if (line.word === "def")
      writeBody(line.block, relevantLines(out.source, line), `${margin} `, out, true);
    else writeDeclarations(line.block, `${margin} `, out);
  }
}

function writeBody(lines: Line[], kept: Kept, margin: string, out: Thinned, isTop: boolean): void {
  let droppedFrom = -1;
  let hasCode = false;
  for (let index = 0, next = 1; index < lines.length; index = next++) {
    while (next < lines.length && isClause(lines[next] as Line)) next += 1;
    const first = lines[index] as Line;
    if (!statementMatters(lines, index, next, kept) && !(isTop && first.word === "pass")) {
      if (droppedFrom < 0) droppedFrom = first.start;
      continue;
    }
    // Without a stand-in, a body could look like a placeholder, or a string like a docstring.
    const isString = mayBeString(out.source, first);
    if (droppedFrom >= 0 && ((isTop && !hasCode) || isString)) {
      out.space(margin);
      out.standIn(droppedFrom, lastEnd(lines[index - 1] as Line));
    }
    droppedFrom = -1;
    hasCode ||= !isString;
    for (let clause = index; clause < next; clause++)
      writeLine(lines[clause] as Line, kept, margin, out);
  }
  if (droppedFrom < 0) return;
  out.space(margin);
  out.standIn(droppedFrom, lastEnd(lines[lines.length - 1] as Line));
}

/** The jumps that matter: they decide which assignments reach a result, and whether a body ends. */
type Jumps = "all" | "break" | "none";

function statementMatters(lines: Line[], from: number, to: number, kept: Kept): boolean {
  const { word } = lines[from] as Line;
  // After a guard that only leaves, everything is as it was before.
  const isGuard = (word === "if" || word === "for") && lines[to - 1]?.word !== "else";
  const jumps = !isGuard ? "all" : word === "if" ? "break" : "none";
  for (let index = from; index < to; index++) {
    if (matters(lines[index] as Line, kept, jumps)) return true;
  }
  return false;
}

function matters(line: Line, kept: Kept, jumps: Jumps): boolean {
  const { word, block } = line;
  if (kept.has(line)) return true;
  if (!block) {
    if (word === "break") return jumps !== "none";
    return jumps === "all" && (word === "return" || word === "raise" || word === "continue");
  }
  if (isDefinition(line)) return false;
  for (const inner of block) if (matters(inner, kept, jumps)) return true;
  return false;
}

function writeLine(line: Line, kept: Kept, margin: string, out: Thinned): void {
  const { start, end, word, block } = line;
  const seen = kept.get(line);
  const wordEnd = out.source.indexOf(word, start) + word.length;
  out.space(margin);
  if (seen) out.copy(start, end, seen.cuts);
  else if (wordEnd >= end - 1 || word === "else" || word === "try" || word === "finally")
    out.copy(start, end);
  else {
    // A `for` that binds nothing of interest is like a `while` whose test is unknown.
    if (word === "for") out.put("while", start);
    else out.copy(start, wordEnd);
    out.standIn(wordEnd, block ? end - 1 : end);
    if (block) out.copy(end - 1, end);
  }
  if (isDefinition(line)) out.standIn(end, lastEnd(line));
  else if (block) writeBody(block, kept, `${margin} `, out, false);
}
