import { Language, Parser, type Tree } from "web-tree-sitter";
import { type TreeNode, unpack } from "./packed-tree";
import { interned } from "./scanner";
import { type Memory, readTree } from "./tree-memory";

export type { TreeNode };

export interface ParsedTree {
  root: TreeNode;
  /** Text that the grammar could not place, and tokens that it had to invent. */
  faults: TreeNode[];
}

export interface Grammar {
  /** A tree with faults is always copied through a cursor; `usesCursor` asks for that with any. */
  parse(text: string, usesCursor?: boolean): ParsedTree;
}

/** The compiler knows these only with the types of a browser. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => object;
};

let runtime: Promise<void> | undefined;

/** Emscripten puts its views of the memory on the options that it is given. */
const emscripten = {} as Memory;

/** Loads a grammar from the bytes of the two `.wasm` files. */
export async function loadGrammar(
  runtimeWasm: Uint8Array,
  grammarWasm: Uint8Array,
): Promise<Grammar> {
  // Compiling on this thread is quicker than waiting for another.
  const instantiateWasm = (
    imports: object,
    receive: (instance: object, module: object) => void,
  ): void => {
    const module = new WebAssembly.Module(runtimeWasm);
    receive(new WebAssembly.Instance(module, imports), module);
  };
  runtime ??= Parser.init(Object.assign(emscripten, { instantiateWasm }) as object);
  await runtime;
  const language = Language.loadSync(new WebAssembly.Module(grammarWasm));
  const parser = new Parser().setLanguage(language);
  const names = Array.from(language.types, interned);
  return {
    parse(text, usesCursor = false) {
      const tree = parser.parse(text);
      if (!tree) throw new Error("tree-sitter returned no tree");
      try {
        if (usesCursor || tree.rootNode.hasError) return copyTree(tree, names);
        const packed = readTree(emscripten, addressOf(tree), addressOf(language));
        return { root: unpack(packed, names), faults: [] };
      } finally {
        tree.delete();
      }
    },
  };
}

const addressOf = (wrapper: Tree | Language): number => (wrapper as unknown as [number])[0];

function copyTree(tree: Tree, names: readonly string[]): ParsedTree {
  const hasError = tree.rootNode.hasError;
  const cursor = tree.walk();
  const faults: TreeNode[] = [];
  const parents: TreeNode[] = [];
  try {
    for (;;) {
      const type = names[cursor.nodeTypeId] || cursor.nodeType;
      let node: TreeNode = { type, start: cursor.startIndex, end: cursor.endIndex, children: [] };
      parents.at(-1)?.children.push(node);
      if (hasError && (type === "ERROR" || cursor.nodeIsMissing)) faults.push(node);
      if (cursor.gotoFirstChild()) {
        parents.push(node);
        continue;
      }
      while (!cursor.gotoNextSibling()) {
        if (!cursor.gotoParent()) return { root: node, faults };
        node = parents.pop() as TreeNode;
      }
    }
  } finally {
    cursor.delete();
  }
}
