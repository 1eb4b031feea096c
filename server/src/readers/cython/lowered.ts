import type { NamedDeclaration } from "../../model/declaration";
import type { Expression } from "../../model/expression";
import type { Finding, Fix, Place, Range } from "../../model/finding";
import { Lines, type Span } from "../../model/lines";
import { mapSignatures } from "../../model/walk";
import type { Line } from "./lines";

/** A stretch of the Python text that came from one line. */
export interface Segment {
  /** Its offset in the Python text. */
  at: number;
  line: Line;
  /** What it copies; our own text stands for the line's first word. */
  copied?: Span;
}

/** Finished Python text, and the way back to the Cython source. */
export class Lowered {
  private readonly lines: Lines;

  constructor(
    readonly text: string,
    /** The types that made-up names in the text stand for. */
    readonly givenTypes: ReadonlyMap<string, Expression>,
    private readonly segments: readonly Segment[],
  ) {
    this.lines = new Lines(text);
  }

  /** The source lines that a stretch of the text came from, each with all the text of its own. */
  linesIn({ start, end }: Span): Map<Line, string> {
    const found = new Map<Line, string>();
    let index = this.indexAt(start);
    while (index > 0 && this.segments[index - 1]?.line === this.segments[index]?.line) index -= 1;
    for (let segment = this.segments[index]; segment; segment = this.segments[++index]) {
      if (segment.at >= Math.max(end, start + 1) && !found.has(segment.line)) break;
      const text = this.text.slice(segment.at, this.segments[index + 1]?.at);
      found.set(segment.line, (found.get(segment.line) ?? "") + text);
    }
    return found;
  }

  placeOf(range: Range | undefined): Place | undefined {
    const found = range && this.trace(range);
    return found && { file: found.file, range: found.range };
  }

  /** A declaration that was read from the text, with its places in the source. */
  relocate(member: NamedDeclaration): NamedDeclaration {
    return mapSignatures({ ...member, place: this.placeOf(member.place?.range) }, (signature) => ({
      ...signature,
      place: this.placeOf(signature.place?.range),
    }));
  }

  /** A fix stays only when all that it changes is the source's own text. */
  relocateFinding(finding: Finding): Finding {
    const place = this.placeOf(finding.range);
    if (!place) return finding;
    const fixes = finding.fixes?.flatMap((fix): Fix[] => {
      const edits = fix.edits.flatMap(({ range, newText }) => {
        const target = this.trace(range);
        return target?.isExact && target.file === place.file
          ? [{ range: target.range, newText }]
          : [];
      });
      return edits.length === fix.edits.length ? [{ ...fix, edits }] : [];
    });
    return { ...finding, ...place, fixes };
  }

  /** `isExact` when the range holds the source's own text, so that an edit can be made there. */
  private trace(range: Range): (Place & { isExact: boolean }) | undefined {
    const [start, end] = [this.lines.offset(range.start), this.lines.offset(range.end)];
    const first = this.segments[this.indexAt(start)];
    if (!first) return undefined;
    const { line, copied, at } = first;
    const { path, lines } = line.source;
    const whole = { start: line.words[0]?.start ?? 0, end: line.words.at(-1)?.end ?? 0 };
    if (!copied) return { file: path, range: lines.range(whole), isExact: false };
    const from = copied.start + start - at;
    const isExact = from + end - start <= copied.end;
    const to = isExact ? from + end - start : Math.max(whole.end, from);
    return { file: path, range: lines.range({ start: from, end: to }), isExact };
  }

  private indexAt(offset: number): number {
    let [low, high] = [0, this.segments.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if ((this.segments[middle] as Segment).at <= offset) low = middle;
      else high = middle - 1;
    }
    return low;
  }
}
