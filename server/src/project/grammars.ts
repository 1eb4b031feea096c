import { readFileSync } from "node:fs";
import { initPython } from "../syntax/parse";
import { type Grammar, loadGrammar } from "../syntax/tree";
import { assetPath } from "./assets";

const wasm = (name: string): Uint8Array => readFileSync(assetPath(`${name}.wasm`));

let python: Promise<void> | undefined;
let rust: Promise<Grammar> | undefined;

/** Makes `parsePython` usable. */
export function loadPython(): Promise<void> {
  python ??= initPython(wasm("web-tree-sitter"), wasm("tree-sitter-python"));
  return python;
}

export function loadRust(): Promise<Grammar> {
  rust ??= loadGrammar(wasm("web-tree-sitter"), wasm("tree-sitter-rust"));
  return rust;
}
