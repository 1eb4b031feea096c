import { setFlagsFromString } from "node:v8";

// V8's flags hold for a whole process, so they change only in one that is ours.

let isOurProcess = false;

/** V8 prints an error for a flag that it has dropped, so a version that was not tried gets none. */
const V8_VERSION = Number.parseInt(process.versions.v8, 10);
const LAST_TRIED_VERSION = 13;

/**
 * To be called before any grammar is loaded. By default V8 validates all of the WebAssembly at once
 * and starts optimizing after a few lines, which costs more than a small run takes. In a large run,
 * its optimizer would take a third of the processor's time.
 */
export function preferQuickStart(): void {
  // A code cache that is made under other flags than Node starts with is never accepted.
  if (process.env.STUBWRIGHT_WRITE_CODE_CACHE || V8_VERSION > LAST_TRIED_VERSION) return;
  isOurProcess = true;
  setFlagsFromString(
    "--wasm-lazy-validation --wasm-tiering-budget=2000000000 --max-inlined-bytecode-size-cumulative=100",
  );
  if (V8_VERSION < 12) setFlagsFromString("--interrupt-budget=400000");
}

/** Lets the parsers that start from now on be optimized early, since they will have much to do. */
export function preferLongRun(): void {
  if (isOurProcess) setFlagsFromString("--wasm-tiering-budget=20000000");
}
