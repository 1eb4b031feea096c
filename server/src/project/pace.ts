import { setImmediate } from "node:timers/promises";

const SLICE_MS = 5;
/** A turn of the event loop that is quicker than this did nothing. */
const IDLE_TURN_MS = 0.1;
/** A request takes a few turns to be read, handled and answered, and some of them are idle. */
const IDLE_TURNS = 4;
/** A flood of requests slows long work down, but cannot stop it. */
const LONGEST_PAUSE_MS = 100;

let sliceStart = 0;
let pause: Promise<void> | undefined;

/** To be awaited between the steps of long work, so that a save or a hover need not wait for it. */
export async function pace(): Promise<void> {
  if (performance.now() - sliceStart < SLICE_MS) return;
  pause ??= untilIdle();
  await pause;
}

async function untilIdle(): Promise<void> {
  const start = performance.now();
  for (let idle = 0, last = start; idle < IDLE_TURNS && last - start < LONGEST_PAUSE_MS; ) {
    await setImmediate();
    const now = performance.now();
    idle = now - last < IDLE_TURN_MS ? idle + 1 : 0;
    last = now;
  }
  pause = undefined;
  sliceStart = performance.now();
}
