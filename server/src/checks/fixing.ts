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

/** Applies the first fix of each finding, and checks again, until none is left to apply. */
export function fixAll(
  original: string,
  check: (text: string) => Finding[],
  isUnsafe: boolean,
): Fixed {
  let text = original;
  let findings = check(text);
  let fixed = 0;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const { edits, count } = compatibleEdits(text, findings, isUnsafe);
    const next = applyEdits(text, edits);
    if (next === text) break;
    text = next;
    findings = check(text);
    fixed += count;
  }
  return { text, fixed, findings };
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
