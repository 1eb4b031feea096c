import { CHILD_COUNT, END, NODE_SIZE, type PackedTree, START, SYMBOL } from "./packed-tree";

// Reads a tree straight from WebAssembly memory. A cursor costs five calls across the boundary for
// each node, nearly as much as parsing it. The offsets are those of `subtree.h` and `parser.h` on
// wasm32 for the pinned web-tree-sitter, and a test holds the result equal to the cursor's.

/** The views that Emscripten keeps, and replaces whenever the memory grows. */
export interface Memory {
  HEAPU8: Uint8Array;
  HEAPU16: Uint16Array;
  HEAPU32: Uint32Array;
}

const SUBTREE_BYTES = 8;
const HEAP = { padding: 4, size: 16, childCount: 36, symbol: 40, flags: 44, production: 66 };
const HEAP_FLAGS = { visible: 1, extra: 4 };
const INLINE = { symbol: 1, padding: 6, size: 7 };
const INLINE_FLAGS = { inline: 1, visible: 2, extra: 8 };
const LANGUAGE = { longestAliasSequence: 36, publicSymbols: 76, aliasSequences: 84 };

let packed = new Int32Array(1 << 14);

/** `tree` and `language` are the addresses of a `TSTree` and of its `TSLanguage`. */
export function readTree(memory: Memory, tree: number, language: number): PackedTree {
  const { HEAPU8: bytes, HEAPU16: shorts, HEAPU32: words } = memory;
  const aliasStride = (shorts[(language + LANGUAGE.longestAliasSequence) >>> 1] as number) * 2;
  const publicSymbols = words[(language + LANGUAGE.publicSymbols) >>> 2] as number;
  const aliasSequences = words[(language + LANGUAGE.aliasSequences) >>> 2] as number;

  const saved: number[] = [];
  let length = 0;
  let parent = -1;
  let slot = tree;
  let lastSlot = tree + SUBTREE_BYTES;
  let aliases = 0;
  // In bytes of UTF-16, as tree-sitter counts.
  let position = 0;
  while (slot !== lastSlot || saved.length > 0) {
    if (slot === lastSlot) {
      parent = saved.pop() as number;
      aliases = saved.pop() as number;
      lastSlot = saved.pop() as number;
      slot = saved.pop() as number;
      continue;
    }
    const head = bytes[slot] as number;
    const isInline = (head & INLINE_FLAGS.inline) !== 0;
    const heap = isInline ? 0 : (words[slot >>> 2] as number);
    const flags = isInline ? head : (bytes[heap + HEAP.flags] as number);
    const isVisible = (flags & (isInline ? INLINE_FLAGS.visible : HEAP_FLAGS.visible)) !== 0;
    const isExtra = (flags & (isInline ? INLINE_FLAGS.extra : HEAP_FLAGS.extra)) !== 0;
    const padding = isInline ? bytes[slot + INLINE.padding] : words[(heap + HEAP.padding) >>> 2];
    const size = isInline ? bytes[slot + INLINE.size] : words[(heap + HEAP.size) >>> 2];
    const start = position + (padding as number);
    const end = start + (size as number);
    const childCount = isInline ? 0 : (words[(heap + HEAP.childCount) >>> 2] as number);
    let alias = 0;
    if (aliases !== 0 && !isExtra) {
      alias = shorts[aliases >>> 1] as number;
      aliases += 2;
    }
    let holder = parent;
    if (alias !== 0 || isVisible) {
      const own = isInline ? bytes[slot + INLINE.symbol] : shorts[(heap + HEAP.symbol) >>> 1];
      const symbol = shorts[(publicSymbols >>> 1) + (alias || (own as number))] as number;
      if (length === packed.length) grow();
      packed[length + SYMBOL] = symbol;
      packed[length + START] = start >>> 1;
      packed[length + END] = end >>> 1;
      packed[length + CHILD_COUNT] = 0;
      if (parent >= 0) (packed[parent + CHILD_COUNT] as number) += 1;
      holder = length;
      length += NODE_SIZE;
    }
    slot += SUBTREE_BYTES;
    if (childCount === 0) {
      position = end;
      continue;
    }
    saved.push(slot, lastSlot, aliases, parent);
    parent = holder;
    // A node's children lie just before it.
    slot = heap - childCount * SUBTREE_BYTES;
    lastSlot = heap;
    const production = shorts[(heap + HEAP.production) >>> 1] as number;
    aliases = production === 0 ? 0 : aliasSequences + production * aliasStride;
  }
  return packed.slice(0, length);
}

function grow(): void {
  const larger = new Int32Array(packed.length * 2);
  larger.set(packed);
  packed = larger;
}
