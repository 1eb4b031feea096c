import type { Position, Range } from "./finding";

/** A stretch of text, in UTF-16 offsets. */
export interface Span {
  start: number;
  end: number;
}

/** The file's first line end, which text that is added to it follows. */
export const lineEndOf = (text: string): string => /\r\n?|\n/.exec(text)?.[0] ?? "\n";

/** Converts between offsets and positions, for text with any line ends. */
export class Lines {
  private readonly starts = [0];

  constructor(readonly text: string) {
    if (text.includes("\r")) {
      for (const end of text.matchAll(/\r\n?|\n/g)) this.starts.push(end.index + end[0].length);
      return;
    }
    for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) {
      this.starts.push(at + 1);
    }
  }

  position(offset: number): Position {
    let low = 0;
    let high = this.starts.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.lineStart(middle) <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low, character: offset - this.lineStart(low) };
  }

  range({ start, end }: Span): Range {
    return { start: this.position(start), end: this.position(end) };
  }

  offset({ line, character }: Position): number {
    return Math.min(this.lineStart(line) + character, this.text.length);
  }

  /** The end of the text for a line past the last. */
  lineStart(line: number): number {
    return this.starts[line] ?? this.text.length;
  }
}
