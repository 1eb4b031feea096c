import { readFileSync } from "node:fs";
import { initPython } from "../../syntax/parse";
import { type Grammar, loadGrammar } from "../../syntax/tree";
import { assetPath } from "./assets";

const wasm = (name: string): Uint8Array => readFileSync(assetPath(`${name}.wasm`));

let python: Promise<void> | undefined;
let rust: Promise<Grammar> | undefined;

/** Makes `parsePython` usable. */
export function loadPython(): Promise<void> {
  python ??= initPython(wasm("web-tree-sitter"), wasm("tree-sitter-python"));
  return python;
}

/**
 * For a worker. V8 would give it the main thread's compiled code, which is set up for a short run,
 * unless its bytes differ, so they get an empty custom section.
 */
export function loadOwnPython(): Promise<void> {
  const own = (name: string): Uint8Array => Buffer.concat([wasm(name), Buffer.from([0, 1, 0])]);
  return initPython(own("web-tree-sitter"), own("tree-sitter-python"));
}

export function loadRust(): Promise<Grammar> {
  rust ??= loadGrammar(wasm("web-tree-sitter"), wasm("tree-sitter-rust"));
  return rust;
}
