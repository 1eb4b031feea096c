import type { TextEdit } from "../model/finding";
import { Lines } from "../model/lines";

/** The edits may not overlap. Those at one position go in in the order given. */
export function applyEdits(text: string, edits: readonly TextEdit[]): string {
  const lines = new Lines(text);
  const spans = edits.map(({ range, newText }) => ({
    start: lines.offset(range.start),
    end: lines.offset(range.end),
    newText,
  }));
  let result = "";
  let at = 0;
  for (const { start, end, newText } of spans.sort((left, right) => left.start - right.start)) {
    result += text.slice(at, start) + newText;
    at = end;
  }
  return result + text.slice(at);
}
