import { type Expression, expressionKey, type Name } from "../../model/expression";
import type { Span } from "../../model/lines";
import type { Line } from "./lines";
import { Lowered, type Segment } from "./lowered";

/** Names that the lowering makes up. None of them reaches a stub. */
export const MADE_UP = "_stubwright_";

/** Text of our own, or a stretch of the line's source. */
export type Piece = string | Span;

/** Python text under construction, which remembers where each part came from. */
export class Output {
  private text = "";
  private readonly segments: Segment[] = [];
  private readonly aliases = new Map<string, string>();
  private readonly standIns = new Map<string, string>();
  private readonly givenTypes = new Map<string, Expression>();
  /** Where the first statement that is no docstring starts. */
  private headerAt = 0;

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

  /** A name that stands for a type in an annotation. The Python reader is handed the tree itself. */
  type(type: Expression): string {
    const key = expressionKey(type);
    const standIn = this.standIns.get(key) ?? `${MADE_UP}t${this.standIns.size}`;
    this.standIns.set(key, standIn);
    this.givenTypes.set(standIn, type);
    return standIn;
  }

  /** Code for something in another module, through an alias that nothing in the source can shadow. */
  reference({ module, name }: Name): string {
    const alias = this.aliases.get(module) ?? `${MADE_UP}m${this.aliases.size}`;
    this.aliases.set(module, alias);
    return `${alias}.${name}`;
  }

  finish(): Lowered {
    const imports = [...this.aliases]
      .map(([module, alias]) => `import ${module} as ${alias}\n`)
      .join("");
    const text = this.text.slice(0, this.headerAt) + imports + this.text.slice(this.headerAt);
    const moved = this.segments.map((each) =>
      each.at < this.headerAt ? each : { ...each, at: each.at + imports.length },
    );
    return new Lowered(text, this.givenTypes, moved);
  }
}
