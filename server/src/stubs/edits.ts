import type { TextEdit } from "../model/finding";
import { Lines, type Span } from "../model/lines";

export interface Replacement extends Span {
  newText: string;
}

export const insert = (at: number, newText: string): Replacement => ({
  start: at,
  end: at,
  newText,
});

/** The edits may not overlap. Those at one position go in in the order given. */
export function applyEdits(text: string, edits: readonly TextEdit[]): string {
  const lines = new Lines(text);
  const replacements = edits.map(({ range, newText }) => ({
    start: lines.offset(range.start),
    end: lines.offset(range.end),
    newText,
  }));
  return splice(text, replacements);
}

/** Like `applyEdits`, by offset. */
export function splice(text: string, replacements: readonly Replacement[]): string {
  let result = "";
  let at = 0;
  for (const { start, end, newText } of replacements.toSorted(
    (a, b) => a.start - b.start || a.end - b.end,
  )) {
    result += text.slice(at, start) + newText;
    at = end;
  }
  return result + text.slice(at);
}

/** Only the lines that differ are replaced, so that the cursor and folds stay where they are. */
export function editBetween(before: string, after: string): TextEdit {
  const [old, now] = [before, after].map((text) => text.split(/(?<=\n|\r(?!\n))/)) as [
    string[],
    string[],
  ];
  let head = 0;
  while (head < Math.min(old.length, now.length) - 1 && old[head] === now[head]) head++;
  let tail = 0;
  while (head + tail < Math.min(old.length, now.length) && old.at(-1 - tail) === now.at(-1 - tail))
    tail++;
  const start = old.slice(0, head).join("").length;
  const end = old.slice(0, old.length - tail).join("").length;
  return {
    range: new Lines(before).range({ start, end }),
    newText: now.slice(head, now.length - tail).join(""),
  };
}
