import type { TreeNode } from "../tree";

/** A shorter text made of pieces of a source, which can give each offset its place in the source. */
export class Thinned {
  text = "";
  /** Where each piece starts in `text`, and how far it was moved. */
  private readonly starts: number[] = [];
  private readonly shifts: number[] = [];

  constructor(readonly source: string) {}

  copy(start: number, end: number): void {
    if (end > start) this.put(this.source.slice(start, end), start);
  }

  /** An empty dict that stands for a whole stretch of the source, and reads none of it. */
  standIn(start: number, end: number): void {
    this.put("{", start);
    this.put("}", end - 1);
  }

  /** A keyword in place of the one at `start`. */
  relabel(keyword: string, start: number): void {
    this.put(keyword, start);
  }

  /** White space, at which no node starts or ends. */
  space(text: string): void {
    this.text += text;
  }

  /** Gives every node of a tree that was parsed from `text` its offsets in the source. */
  restore(root: TreeNode): void {
    const { starts, shifts } = this;
    const pending = [root];
    const inOrder: TreeNode[] = [];
    let piece = 0;
    for (let node = pending.pop(); node; node = pending.pop()) {
      while ((starts[piece + 1] ?? Number.POSITIVE_INFINITY) <= node.start) piece += 1;
      node.start += shifts[piece] ?? 0;
      const { children } = node;
      if (children.length > 0) inOrder.push(node);
      else {
        while ((starts[piece + 1] ?? Number.POSITIVE_INFINITY) < node.end) piece += 1;
        node.end += shifts[piece] ?? 0;
      }
      for (let index = children.length - 1; index >= 0; index--)
        pending.push(children[index] as TreeNode);
    }
    for (let node = inOrder.pop(); node; node = inOrder.pop()) {
      node.start = (node.children[0] as TreeNode).start;
      node.end = (node.children.at(-1) as TreeNode).end;
    }
  }

  private put(piece: string, start: number): void {
    this.starts.push(this.text.length);
    this.shifts.push(start - this.text.length);
    this.text += piece;
  }
}
