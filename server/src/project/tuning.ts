import { setFlagsFromString } from "node:v8";

// V8's flags hold for a whole process, so they change only in one that is ours.

let isOurProcess = false;

/**
 * To be called before any grammar is loaded. By default V8 compiles all of the WebAssembly at once
 * and starts optimizing after a few lines, which costs more than a small run takes.
 */
export function preferQuickStart(): void {
  // A code cache that is made under other flags than Node starts with is never accepted.
  if (process.env.STUBWRIGHT_WRITE_CODE_CACHE) return;
  isOurProcess = true;
  setFlagsFromString("--wasm-lazy-compilation --wasm-tiering-budget=2000000000");
}

/**
 * For a run of seconds. The parser is optimized early, and other code later and with less inlining,
 * or else the optimizer would take a third of the processor's time.
 */
export function preferLongRun(): void {
  if (!isOurProcess) return;
  setFlagsFromString(
    "--wasm-tiering-budget=20000000 --interrupt-budget=400000 --max-inlined-bytecode-size-cumulative=100",
  );
}
