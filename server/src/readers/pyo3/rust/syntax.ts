import type { Place } from "../../../model/finding";
import { Lines, type Span } from "../../../model/lines";
import type { Grammar, TreeNode } from "../../../syntax/tree";
import { parseTolerantly } from "./recovery";
import { type Token, tokenizeRust, unraw } from "./tokens";

/** A parsed file, or what a macro expanded to. It never changes, so it can be kept and reused. */
export class Source {
  readonly root: Syntax;
  /** The parts that had to be left out for the rest to parse. */
  readonly gaps: Span[];
  private lines: Lines | undefined;

  constructor(
    grammar: Grammar,
    readonly file: string,
    readonly text: string,
    /** The macro call that this text came from, which stands as the place of all of it. */
    private readonly origin?: Place,
    /** How many macro calls deep it is. */
    readonly depth = 0,
  ) {
    const { root, gaps } = parseTolerantly(grammar, text);
    this.root = new Syntax(root, this);
    this.gaps = gaps;
  }

  place(span: Span): Place {
    if (this.origin) return this.origin;
    this.lines ??= new Lines(this.text);
    return { file: this.file, range: this.lines.range(span) };
  }
}

/** A node that knows its text and its place. */
export class Syntax {
  private wrapped: Syntax[] | undefined;

  constructor(
    private readonly node: TreeNode,
    readonly source: Source,
  ) {}

  get type(): string {
    return this.node.type;
  }

  get text(): string {
    return this.source.text.slice(this.node.start, this.node.end);
  }

  /** The text of an identifier, without `r#`. */
  get name(): string {
    return unraw(this.text);
  }

  get place(): Place {
    return this.source.place(this.node);
  }

  get tokens(): Token[] {
    return tokenizeRust(this.text);
  }

  /** With comments, which hold the documentation. */
  get everyChild(): Syntax[] {
    this.wrapped ??= this.node.children.map((child) => new Syntax(child, this.source));
    return this.wrapped;
  }

  get children(): Syntax[] {
    return this.everyChild.filter((child) => !child.type.endsWith("_comment"));
  }

  /** The children that are not punctuation. */
  get parts(): Syntax[] {
    return this.children.filter((child) => /^\w/.test(child.type));
  }

  /** The parts left out of this node, but for those that lie inside one of its children. */
  get ownGaps(): Span[] {
    return this.gaps.filter((gap) => !this.node.children.some((child) => holds(child, gap)));
  }

  get gaps(): Span[] {
    const { gaps, root } = this.source;
    return this === root ? gaps : gaps.filter((gap) => holds(this.node, gap));
  }

  child(...types: string[]): Syntax | undefined {
    return this.everyChild.find((child) => types.includes(child.type));
  }

  /** The child that follows a keyword or a mark, such as the type after `->`. */
  after(mark: string): Syntax | undefined {
    const { children } = this;
    const index = children.findIndex((child) => child.type === mark);
    return index < 0 ? undefined : children[index + 1];
  }
}

const holds = (outer: Span, inner: Span): boolean =>
  outer.start <= inner.start && inner.end <= outer.end;
