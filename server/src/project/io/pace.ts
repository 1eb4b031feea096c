import { setImmediate } from "node:timers/promises";

const SLICE_MS = 5;
/** A turn of the event loop that is quicker than this did nothing. */
const IDLE_TURN_MS = 0.1;
/** A request takes a few turns to be read, handled and answered, and some of them are idle. */
const IDLE_TURNS = 4;
const LONGEST_PAUSE_MS = 100;

let sliceStart = 0;
let pause: Promise<void> | undefined;

/** To be awaited between the steps of long work, so that a save or a hover need not wait for it. */
export async function pace(): Promise<void> {
  const worked = performance.now() - sliceStart;
  if (worked < SLICE_MS) return;
  // A flood of events, such as a watcher's, may take half of the time and no more.
  pause ??= untilIdle(Math.min(worked, LONGEST_PAUSE_MS));
  await pause;
}

async function untilIdle(longest: number): Promise<void> {
  const start = performance.now();
  for (let idle = 0, last = start; idle < IDLE_TURNS && last - start < longest; ) {
    await setImmediate();
    const now = performance.now();
    idle = now - last < IDLE_TURN_MS ? idle + 1 : 0;
    last = now;
  }
  pause = undefined;
  sliceStart = performance.now();
}
