import { readFileSync } from "node:fs";
import { type Grammar, loadGrammar } from "../../syntax/tree";
import { assetPath } from "./assets";

const wasm = (name: string): Uint8Array => readFileSync(assetPath(`${name}.wasm`));

let rust: Promise<Grammar> | undefined;

let cpp: Promise<Grammar> | undefined;

export function loadCpp(): Promise<Grammar> {
  cpp ??= loadGrammar(wasm("web-tree-sitter"), wasm("tree-sitter-cpp"));
  return cpp;
}

export function loadRust(): Promise<Grammar> {
  rust ??= loadGrammar(wasm("web-tree-sitter"), wasm("tree-sitter-rust"));
  return rust;
}
