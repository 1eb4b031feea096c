import { Language, Parser, type Tree } from "web-tree-sitter";
import type { Span } from "../model/lines";
import { RecentTrees } from "./recent-trees";
import { type Memory, type NodeTypes, readTree } from "./tree-memory";

/** A tree-sitter node as plain data, so that nothing outlives its WebAssembly memory. */
export interface TreeNode extends Span {
  /** The grammar's name, or the text of a keyword or punctuation mark. */
  type: string;
  children: TreeNode[];
}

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

/**
 * Loads a grammar from the bytes of the two `.wasm` files. Nodes whose type is in `opaque` come
 * without their children.
 */
export async function loadGrammar(
  runtimeWasm: Uint8Array,
  grammarWasm: Uint8Array,
  opaque: readonly string[] = [],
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
  const trees = new RecentTrees(new Parser().setLanguage(language));
  const names = language.types;
  const types: NodeTypes = { names, isOpaque: Array.from(names, (name) => opaque.includes(name)) };
  return {
    parse: (text, usesCursor = false) =>
      trees.parse(text, (tree) => {
        if (usesCursor || tree.rootNode.hasError) return copyTree(tree, types);
        const root = readTree(emscripten, addressOf(tree), addressOf(language), types);
        return { root, faults: [] };
      }),
  };
}

const addressOf = (wrapper: Tree | Language): number => (wrapper as unknown as [number])[0];

function copyTree(tree: Tree, types: NodeTypes): ParsedTree {
  const hasError = tree.rootNode.hasError;
  const cursor = tree.walk();
  const faults: TreeNode[] = [];
  const top: TreeNode = { type: "", start: 0, end: 0, children: [] };
  const parents = [top];
  try {
    for (;;) {
      const symbol = cursor.nodeTypeId;
      const type = types.names[symbol] ?? cursor.nodeType;
      const node = { type, start: cursor.startIndex, end: cursor.endIndex, children: [] };
      (parents.at(-1) as TreeNode).children.push(node);
      if (hasError && (type === "ERROR" || cursor.nodeIsMissing)) faults.push(node);
      if (!types.isOpaque[symbol] && cursor.gotoFirstChild()) {
        parents.push(node);
        continue;
      }
      while (!cursor.gotoNextSibling()) {
        if (!cursor.gotoParent()) return { root: top.children[0] as TreeNode, faults };
        parents.pop();
      }
    }
  } finally {
    cursor.delete();
  }
}
