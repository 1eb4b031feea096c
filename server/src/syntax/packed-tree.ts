import type { Span } from "../model/lines";

/** A tree-sitter node as plain data, so that nothing outlives its WebAssembly memory. */
export interface TreeNode extends Span {
  /** The grammar's name, or the text of a keyword or punctuation mark. */
  type: string;
  children: TreeNode[];
}

/** Each node before its children, as four numbers. */
export type PackedTree = Int32Array<ArrayBuffer>;

export const SYMBOL = 0;
export const START = 1;
export const END = 2;
export const CHILD_COUNT = 3;
export const NODE_SIZE = 4;

/** `names` are the grammar's, by symbol. */
export function unpack(tree: PackedTree, names: readonly string[]): TreeNode {
  // From the last node to the first, each finds its children on top of the stack.
  const made: TreeNode[] = [];
  let top = 0;
  for (let node = tree.length - NODE_SIZE; node >= 0; node -= NODE_SIZE) {
    const count = tree[node + CHILD_COUNT] as number;
    const children: TreeNode[] = count === 0 ? NO_CHILDREN : new Array(count);
    for (let index = 0; index < count; index++) children[index] = made[--top] as TreeNode;
    made[top++] = {
      type: names[tree[node + SYMBOL] as number] as string,
      start: tree[node + START] as number,
      end: tree[node + END] as number,
      children,
    };
  }
  return made[0] as TreeNode;
}

const NO_CHILDREN: TreeNode[] = [];
