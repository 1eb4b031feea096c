import { setFlagsFromString } from "node:v8";

// V8's flags hold for a whole process, so they change only in one that is ours.

let isOurProcess = false;

/**
 * To be called before any grammar is loaded. By default V8 validates all of the WebAssembly at once
 * and starts optimizing after a few lines, which costs more than a small run takes. In a large run,
 * its optimizer would take a third of the processor's time.
 */
export function preferQuickStart(): void {
  // A code cache that is made under other flags than Node starts with is never accepted.
  if (process.env.STUBWRIGHT_WRITE_CODE_CACHE) return;
  isOurProcess = true;
  setFlagsFromString(
    "--wasm-lazy-validation --wasm-tiering-budget=2000000000 --interrupt-budget=400000 --max-inlined-bytecode-size-cumulative=100",
  );
}

/** Lets the parsers that start from now on be optimized early, since they will have much to do. */
export function preferLongRun(): void {
  if (isOurProcess) setFlagsFromString("--wasm-tiering-budget=20000000");
}
