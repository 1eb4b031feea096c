import { Edit, type Parser, type Point, type Tree } from "web-tree-sitter";

/** A shorter text is parsed in no time anyway. */
const SHORTEST_KEPT = 2000;

let capacity = 0;

/** For a process that sees the same files again and again, each time with a small change. */
export function keepRecentTrees(count = 6): void {
  capacity = count;
}

/** Parses a text from the tree of a recent one that is much like it, which is many times quicker. */
export class RecentTrees {
  /** The latest comes last. */
  private readonly kept: { text: string; tree: Tree }[] = [];

  constructor(private readonly parser: Parser) {}

  /** The tree is valid only inside `read`. */
  parse<Result>(text: string, read: (tree: Tree) => Result): Result {
    const isWorthKeeping = capacity > 0 && text.length >= SHORTEST_KEPT;
    const tree = (isWorthKeeping && this.reparse(text)) || this.parser.parse(text);
    if (!tree) throw new Error("tree-sitter returned no tree");
    try {
      return read(tree);
    } finally {
      if (isWorthKeeping && !tree.rootNode.hasError) this.kept.push({ text, tree });
      else tree.delete();
      if (this.kept.length > capacity) this.kept.shift()?.tree.delete();
    }
  }

  /** Nothing for a text with errors, since how they are recovered from depends on the old tree. */
  private reparse(text: string): Tree | undefined {
    for (const old of this.kept.toReversed()) {
      const edit = editBetween(old.text, text);
      if (!edit) continue;
      const edited = old.tree.copy();
      edited.edit(edit);
      const tree = this.parser.parse(text, edited);
      edited.delete();
      if (!tree || tree.rootNode.hasError) return void tree?.delete();
      this.kept.splice(this.kept.indexOf(old), 1)[0]?.tree.delete();
      return tree;
    }
    return undefined;
  }
}

/** Nothing when most of the text is different. */
function editBetween(before: string, after: string): Edit | undefined {
  const shortest = Math.min(before.length, after.length);
  let head = 0;
  while (head < shortest && before.charCodeAt(head) === after.charCodeAt(head)) head++;
  let [oldEnd, newEnd] = [before.length, after.length];
  while (
    Math.min(oldEnd, newEnd) > head &&
    before.charCodeAt(oldEnd - 1) === after.charCodeAt(newEnd - 1)
  ) {
    oldEnd--;
    newEnd--;
  }
  if (newEnd - head > after.length / 2) return undefined;
  return new Edit({
    startIndex: head,
    oldEndIndex: oldEnd,
    newEndIndex: newEnd,
    startPosition: pointAt(before, head),
    oldEndPosition: pointAt(before, oldEnd),
    newEndPosition: pointAt(after, newEnd),
  });
}

function pointAt(text: string, offset: number): Point {
  let row = 0;
  let lineStart = 0;
  for (let end = text.indexOf("\n"); end >= 0 && end < offset; end = text.indexOf("\n", end + 1)) {
    row++;
    lineStart = end + 1;
  }
  return { row, column: offset - lineStart };
}
