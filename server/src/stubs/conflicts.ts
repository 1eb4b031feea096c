/** The two texts that an unfinished merge left in one file. */
export interface Conflict {
  offset: number;
  ours: string;
  theirs: string;
}

const OPENING = /^<{7}(?: |$)/m;
const MARKER = /^([<|=>])\1{6}(?:\s|$)/;

export function findConflict(text: string): Conflict | undefined {
  const offset = text.includes("<<<<<<<") ? text.search(OPENING) : -1;
  if (offset < 0 || !/^>{7}(?: |$)/m.test(text)) return undefined;
  const conflict = { offset, ours: "", theirs: "" };
  let side = ">";
  for (const [line] of text.matchAll(/[^\r\n]*(?:\r\n?|\n|$)/g)) {
    const marker = MARKER.exec(line)?.[1];
    // Outside a conflict, a row of equals signs is the underline of a docstring's heading.
    if (marker && (marker === "<" || (side !== ">" && marker !== side))) side = marker;
    else {
      if (side === ">" || side === "<") conflict.ours += line;
      if (side === ">" || side === "=") conflict.theirs += line;
    }
  }
  return conflict;
}
