export function withLineEnds(text: string, lineEnd: string): string {
  return lineEnd === "\n" && !text.includes("\r") ? text : text.replace(/\r\n?|\n/g, lineEnd);
}

/** The offset after the line end at `offset`. */
export function skipLineEnd(text: string, offset: number): number {
  return Math.min(offset + (text.startsWith("\r\n", offset) ? 2 : 1), text.length);
}

/** The offset of the spaces and tabs that come just before `offset`. */
export function indentStart(text: string, offset: number): number {
  let start = offset;
  while (text[start - 1] === " " || text[start - 1] === "\t") start -= 1;
  return start;
}
