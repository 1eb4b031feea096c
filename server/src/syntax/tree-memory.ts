import type { TreeNode } from "./tree";

// Reads a tree straight from WebAssembly memory. A cursor costs five calls across the boundary for
// each node, nearly as much as parsing it. The offsets are those of `subtree.h` and `parser.h` on
// wasm32 for the pinned web-tree-sitter, and a test holds the result equal to the cursor's.

/** The views that Emscripten keeps, and replaces whenever the memory grows. */
export interface Memory {
  HEAPU8: Uint8Array;
  HEAPU16: Uint16Array;
  HEAPU32: Uint32Array;
}

export interface NodeTypes {
  /** By public symbol. */
  names: readonly string[];
  isOpaque: readonly boolean[];
}

const SUBTREE_BYTES = 8;
const HEAP = { padding: 4, size: 16, childCount: 36, symbol: 40, flags: 44, production: 66 };
const HEAP_FLAGS = { visible: 1, extra: 4 };
const INLINE = { symbol: 1, padding: 6, size: 7 };
const INLINE_FLAGS = { inline: 1, visible: 2, extra: 8 };
const LANGUAGE = { longestAliasSequence: 36, publicSymbols: 76, aliasSequences: 84 };

/** `tree` and `language` are the addresses of a `TSTree` and of its `TSLanguage`. */
export function readTree(
  memory: Memory,
  tree: number,
  language: number,
  types: NodeTypes,
): TreeNode {
  const { HEAPU8: bytes, HEAPU16: shorts, HEAPU32: words } = memory;
  const short = (address: number): number => shorts[address >>> 1] as number;
  const word = (address: number): number => words[address >>> 2] as number;
  const aliasStride = short(language + LANGUAGE.longestAliasSequence) * 2;
  const publicSymbols = word(language + LANGUAGE.publicSymbols);
  const aliasSequences = word(language + LANGUAGE.aliasSequences);

  const top: TreeNode = { type: "", start: 0, end: 0, children: [] };
  const saved: number[] = [];
  const parents: TreeNode[] = [];
  let parent = top;
  let slot = tree;
  let lastSlot = tree + SUBTREE_BYTES;
  let aliases = 0;
  // In bytes of UTF-16, as tree-sitter counts.
  let position = 0;
  for (;;) {
    if (slot === lastSlot) {
      if (saved.length === 0) return top.children[0] as TreeNode;
      aliases = saved.pop() as number;
      lastSlot = saved.pop() as number;
      slot = saved.pop() as number;
      parent = parents.pop() as TreeNode;
      continue;
    }
    const head = bytes[slot] as number;
    const isInline = (head & INLINE_FLAGS.inline) !== 0;
    const heap = isInline ? 0 : word(slot);
    const flags = isInline ? head : (bytes[heap + HEAP.flags] as number);
    const { visible, extra } = isInline ? INLINE_FLAGS : HEAP_FLAGS;
    const start =
      position + (isInline ? (bytes[slot + INLINE.padding] as number) : word(heap + HEAP.padding));
    const end = start + (isInline ? (bytes[slot + INLINE.size] as number) : word(heap + HEAP.size));
    let childCount = isInline ? 0 : word(heap + HEAP.childCount);
    let alias = 0;
    if (aliases !== 0 && (flags & extra) === 0) {
      alias = short(aliases);
      aliases += 2;
    }
    let holder = parent;
    if (alias !== 0 || (flags & visible) !== 0) {
      const own = isInline ? (bytes[slot + INLINE.symbol] as number) : short(heap + HEAP.symbol);
      const symbol = short(publicSymbols + (alias || own) * 2);
      if (types.isOpaque[symbol]) childCount = 0;
      holder = {
        type: types.names[symbol] as string,
        start: start >>> 1,
        end: end >>> 1,
        children: childCount ? [] : NO_CHILDREN,
      };
      parent.children.push(holder);
    }
    slot += SUBTREE_BYTES;
    if (childCount === 0) {
      position = end;
      continue;
    }
    saved.push(slot, lastSlot, aliases);
    parents.push(parent);
    parent = holder;
    // A node's children lie just before it.
    slot = heap - childCount * SUBTREE_BYTES;
    lastSlot = heap;
    const production = short(heap + HEAP.production);
    aliases = production === 0 ? 0 : aliasSequences + production * aliasStride;
  }
}

const NO_CHILDREN: TreeNode[] = [];
