import { setFlagsFromString } from "node:v8";

// V8's flags hold for a whole process, so they change only in one that is ours.

/** V8 prints an error for a flag that it has dropped, so a version that was not tried gets none. */
const V8_VERSION = Number.parseInt(process.versions.v8, 10);
const LAST_TRIED_VERSION = 13;

/** A run that stays within both is over before compiled code would pay for its compiling. */
const SHORT_RUN = { bytes: 150_000, milliseconds: 150 };

let stage: "untouched" | "interpreting" | "compiling" = "untouched";
let bytesRead = 0;

/** To be called before any grammar is loaded. V8's compilers then wait until the run proves long. */
export function preferQuickStart(): void {
  // A code cache that is made under other flags than Node starts with is never accepted.
  if (process.env.STUBWRIGHT_WRITE_CODE_CACHE || V8_VERSION > LAST_TRIED_VERSION) return;
  if (stage !== "untouched") return;
  stage = "interpreting";
  setFlagsFromString("--wasm-lazy-validation --wasm-tiering-budget=2000000000");
  setFlagsFromString("--no-sparkplug --no-turbofan --semi-space-growth-factor=8");
  // Otherwise the optimizer takes a third of a large run's processor time.
  setFlagsFromString("--max-inlined-bytecode-size-cumulative=100");
  // Left alone, the heap grows to four times what is alive.
  setFlagsFromString("--heap-growing-percent=100");
  if (V8_VERSION < 12) setFlagsFromString("--interrupt-budget=400000");
  setTimeout(startCompiling, SHORT_RUN.milliseconds).unref();
}

/** One large input gives no timer a turn. */
export function noteReading(bytes: number): void {
  bytesRead += bytes;
  if (bytesRead > SHORT_RUN.bytes) startCompiling();
}

function startCompiling(): void {
  if (stage !== "interpreting") return;
  stage = "compiling";
  setFlagsFromString("--sparkplug --turbofan");
}
