import { readFileSync } from "node:fs";
import { setFlagsFromString } from "node:v8";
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

/**
 * For a process of our own, before any grammar is loaded. By default V8 compiles every function
 * at once and starts optimizing after a few lines, which costs more than a small run takes. Less
 * inlining leaves the second core of a large run to a worker, and not to the compiler.
 */
export function preferQuickStart(): void {
  // A code cache that is made under other flags than Node starts with is never accepted.
  if (process.env.STUBWRIGHT_WRITE_CODE_CACHE) return;
  setFlagsFromString(
    "--wasm-lazy-compilation --wasm-tiering-budget=2000000000 --max-inlined-bytecode-size-cumulative=100",
  );
}
