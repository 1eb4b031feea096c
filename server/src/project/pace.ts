import { setImmediate } from "node:timers/promises";

const SLICE_MS = 5;
/** A request takes this many turns of the event loop to be read, handled and answered. */
const TURNS_PER_REQUEST = 8;

let sliceStart = 0;

/** To be awaited between the steps of long work, so that a save or a hover need not wait for it. */
export async function pace(): Promise<void> {
  if (performance.now() - sliceStart < SLICE_MS) return;
  for (let turn = 0; turn < TURNS_PER_REQUEST; turn++) await setImmediate();
  sliceStart = performance.now();
}
