import { type Expression, mapExpression, named } from "../../model/expression";
import type { Place, Range } from "../../model/finding";
import { Lines, type Span } from "../../model/lines";
import { printExpression } from "../../printer/print";
import type { Line } from "./lines";

/** Names that the lowering makes up. None of them reaches a stub. */
export const MADE_UP = "_stubwright_";

/** Text of our own, or a stretch of the line's source. */
export type Piece = string | Span;

interface Segment {
  /** Its offset in the Python text. */
  at: number;
  line: Line;
  /** What it copies; our own text stands for the line's first word. */
  copied?: Span;
}

/** Python text under construction, which remembers where each part came from. */
export class Output {
  private text = "";
  private readonly segments: Segment[] = [];
  private readonly aliases = new Map<string, string>();
  private readonly definitions = new Map<string, string>();
  /** Where the first statement that is no docstring starts. */
  private headerAt = 0;

  constructor(private readonly module: string) {}

  /** Writes one logical line. */
  write(line: Line, depth: number, ...pieces: (Piece | Piece[])[]): void {
    for (const piece of ["    ".repeat(depth), ...pieces.flat(), "\n"]) {
      const copied = typeof piece === "string" ? undefined : piece;
      if (copied || this.segments.at(-1)?.copied || this.segments.at(-1)?.line !== line) {
        this.segments.push({ at: this.text.length, line, copied });
      }
      this.text += copied ? line.source.lines.text.slice(copied.start, copied.end) : piece;
    }
  }

  get length(): number {
    return this.text.length;
  }

  /** Imports will go here, which must be after the module's docstring. */
  markHeader(): void {
    this.headerAt = this.text.length;
  }

  /** A type's text. Each module gets a made-up alias, which nothing in the source can shadow. */
  spell(type: Expression): string {
    const aliased = mapExpression(type, (node) => {
      if (node.kind !== "name" || node.module === this.module || !node.module) return node;
      const alias = this.aliases.get(node.module) ?? `${MADE_UP}m${this.aliases.size}`;
      this.aliases.set(node.module, alias);
      return named("", `${alias}.${node.name}`);
    });
    return printExpression(aliased);
  }

  /** Adds `name = value` to the top of the module, once. */
  define(name: string, value: string): void {
    this.definitions.set(name, value);
  }

  finish(): Lowered {
    const imports = [
      ...[...this.aliases].map(([module, alias]) => `import ${module} as ${alias}\n`),
      ...[...this.definitions].map(([name, value]) => `${name} = ${value}\n`),
    ].join("");
    const text = this.text.slice(0, this.headerAt) + imports + this.text.slice(this.headerAt);
    const moved = this.segments.map((each) =>
      each.at < this.headerAt ? each : { ...each, at: each.at + imports.length },
    );
    return new Lowered(text, moved);
  }
}

/** Finished Python text, and the way back to the Cython source. */
export class Lowered {
  private readonly lines: Lines;

  constructor(
    readonly text: string,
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

  /** `isExact` when the range holds the source's own text, so that an edit can be made there. */
  placeOf(range: Range): (Place & { isExact: boolean }) | undefined {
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
