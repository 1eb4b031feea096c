import type { TreeNode } from "../../../syntax/tree";
import type { Body } from "./ast";
import type { Token } from "./tokens";

/** A piece of source as the grammar saw it: its tokens, with the inside of each body left out. */
export interface Parsed {
  tokens: readonly Token[];
  /** Where each token starts in the text that was parsed. */
  offsets: readonly number[];
  /** By the index of its `{`. */
  bodies: ReadonlyMap<number, Body>;
}

/** A node of the grammar's tree that knows its tokens. */
export class Node {
  readonly type: string;
  private wrapped: Node[] | undefined;

  constructor(
    private readonly node: TreeNode,
    private readonly parsed: Parsed,
  ) {
    this.type = node.type;
  }

  get children(): Node[] {
    this.wrapped ??= this.node.children.map((child) => new Node(child, this.parsed));
    return this.wrapped;
  }

  /** The children that are not punctuation. */
  get parts(): Node[] {
    return this.children.filter(({ type }) => /^\w/.test(type));
  }

  get first(): Token {
    return this.parsed.tokens[this.indexAt(this.node.start)] as Token;
  }

  get last(): Token {
    return this.parsed.tokens[this.indexAt(this.node.end - 1)] as Token;
  }

  /** The token after its last. */
  get next(): Token | undefined {
    return this.parsed.tokens[this.indexAt(this.node.end - 1) + 1];
  }

  get tokens(): Token[] {
    const { start, end } = this.node;
    return this.parsed.tokens.slice(this.indexAt(start), this.indexAt(end - 1) + 1);
  }

  /** What was left out between its braces. */
  get body(): Body | undefined {
    return this.parsed.bodies.get(this.indexAt(this.node.start));
  }

  child(...types: string[]): Node | undefined {
    return this.children.find((child) => types.includes(child.type));
  }

  /** The child that follows a mark, such as the value after `=`. */
  after(mark: string): Node | undefined {
    const index = this.children.findIndex((child) => child.type === mark);
    return index < 0 ? undefined : this.children[index + 1];
  }

  /** Whether a child is this one word, such as `const` or `static`. */
  hasWord(word: string): boolean {
    return this.children.some(
      (child) => /_(?:qualifier|class_specifier)$/.test(child.type) && child.first.text === word,
    );
  }

  private indexAt(offset: number): number {
    const { offsets } = this.parsed;
    let low = 0;
    let high = offsets.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if ((offsets[middle] as number) <= offset) low = middle;
      else high = middle - 1;
    }
    return low;
  }
}
