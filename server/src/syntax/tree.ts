import { Language, Parser, type Tree } from "web-tree-sitter";
import type { Span } from "../model/lines";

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
  parse(text: string): ParsedTree;
}

let runtime: Promise<void> | undefined;

/**
 * Loads a grammar from the bytes of the two `.wasm` files. Nodes whose type is in `opaque` come
 * without their children.
 */
export async function loadGrammar(
  runtimeWasm: Uint8Array,
  grammarWasm: Uint8Array,
  opaque: readonly string[] = [],
): Promise<Grammar> {
  runtime ??= Parser.init({ wasmBinary: runtimeWasm } as object);
  await runtime;
  const language = await Language.load(grammarWasm);
  const parser = new Parser().setLanguage(language);
  const types = { names: language.types, opaque: new Set(opaque) };
  return {
    parse(text) {
      const tree = parser.parse(text);
      if (!tree) throw new Error("tree-sitter returned no tree");
      try {
        return copyTree(tree, types);
      } finally {
        tree.delete();
      }
    },
  };
}

function copyTree(tree: Tree, types: { names: string[]; opaque: Set<string> }): ParsedTree {
  const hasError = tree.rootNode.hasError;
  const cursor = tree.walk();
  const faults: TreeNode[] = [];
  const top: TreeNode = { type: "", start: 0, end: 0, children: [] };
  const parents = [top];
  try {
    for (;;) {
      const type = types.names[cursor.nodeTypeId] ?? cursor.nodeType;
      const node = { type, start: cursor.startIndex, end: cursor.endIndex, children: [] };
      (parents.at(-1) as TreeNode).children.push(node);
      if (hasError && (type === "ERROR" || cursor.nodeIsMissing)) faults.push(node);
      if (!types.opaque.has(type) && cursor.gotoFirstChild()) {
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
