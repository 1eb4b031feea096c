import type { Finding, TextEdit } from "../model/finding";
import { Lines } from "../model/lines";
import { applyEdits } from "../stubs/edits";

export interface Fixed {
  text: string;
  /** How many fixes were applied. */
  fixed: number;
  /** What is still wrong in `text`. */
  findings: Finding[];
}

/** A fix may bring out the next finding, but no real file needs this many rounds. */
const MOST_ROUNDS = 100;

/**
 * Applies the first fix of each finding, and checks again, until none is left to apply. Where fixes
 * undo one another or never end, the result is the first text that had the fewest findings.
 */
export function fixAll(
  original: string,
  check: (text: string) => Finding[],
  isUnsafe: boolean,
): Fixed {
  let current: Fixed = { text: original, fixed: 0, findings: check(original) };
  let best = current;
  const seen = new Set<string>();
  while (!seen.has(current.text) && seen.size < MOST_ROUNDS) {
    seen.add(current.text);
    const { edits, count } = compatibleEdits(current.text, current.findings, isUnsafe);
    const text = applyEdits(current.text, edits);
    if (text === current.text) return current;
    current = { text, fixed: current.fixed + count, findings: check(text) };
    if (current.findings.length < best.findings.length) best = current;
  }
  return best;
}

/** A fix that touches the text of an earlier one waits for the next round. An import is shared. */
function compatibleEdits(
  text: string,
  findings: readonly Finding[],
  isUnsafe: boolean,
): { edits: TextEdit[]; count: number } {
  const lines = new Lines(text);
  const isTouched = new Uint8Array(text.length + 1);
  const chosen = new Map<string, TextEdit>();
  const added = new Map<number, string[]>();
  let count = 0;
  for (const { fixes: [fix] = [] } of findings) {
    if (!fix || !(fix.isSafe || isUnsafe)) continue;
    const fresh = fix.edits
      .map((edit) => ({
        edit,
        key: JSON.stringify(edit),
        start: lines.offset(edit.range.start),
        end: lines.offset(edit.range.end),
      }))
      .filter(({ key }) => !chosen.has(key));
    const isBlocked = fresh.some(
      ({ edit, start, end }) =>
        isTouched.subarray(start, end + 1).includes(1) &&
        !(start === end && mayFollow(edit.newText, added.get(start))),
    );
    if (isBlocked) continue;
    for (const { edit, key, start, end } of fresh) {
      chosen.set(key, edit);
      if (start === end && !added.get(start)?.push(edit.newText)) added.set(start, [edit.newText]);
      isTouched.fill(1, start, Math.max(end, start + 1));
    }
    count += 1;
  }
  return { edits: [...chosen.values()], count };
}

const NEW_LINE = /^(?:\r\n?|\n)[ \t]*/;

/**
 * New lines of one indentation can go in at one place together. A `from` import waits, so that it
 * can join the statement that an earlier fix adds.
 */
function mayFollow(text: string, earlier: readonly string[] | undefined): boolean {
  const opening = NEW_LINE.exec(text)?.[0];
  const isAlike = opening !== undefined && opening === NEW_LINE.exec(earlier?.[0] ?? "")?.[0];
  return isAlike && !text.startsWith("from ", opening.length);
}
