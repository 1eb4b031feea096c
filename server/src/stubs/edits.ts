import type { TextEdit } from "../model/finding";
import { Lines, type Span } from "../model/lines";

export interface Replacement extends Span {
  newText: string;
}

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
  for (const { start, end, newText } of replacements.toSorted((a, b) => a.start - b.start)) {
    result += text.slice(at, start) + newText;
    at = end;
  }
  return result + text.slice(at);
}
