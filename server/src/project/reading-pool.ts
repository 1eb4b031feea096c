import { availableParallelism } from "node:os";
import { setImmediate } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import { assetPath } from "./assets";
import { type Reading, type ReadingOrder, readNext } from "./reading-queue";

/** More threads than this would wait for the main one, which links and prints alone. */
const MOST_WORKERS = 3;

/**
 * Skims many sources on all cores, this thread's included. A file that a worker fails to deliver
 * is simply read later, when it is needed.
 */
export async function readInParallel(
  files: ReadingOrder["files"],
  readsProse: boolean,
  accept: (reading: Reading) => void,
  signal?: AbortSignal,
): Promise<void> {
  const order: ReadingOrder = { files, readsProse, next: new Int32Array(new SharedArrayBuffer(4)) };
  const count = Math.min(availableParallelism() - 1, MOST_WORKERS);
  const workers = Array.from({ length: count }, () => {
    const worker = new Worker(assetPath("reading-worker.js"), { workerData: order });
    return new Promise((done) => worker.on("message", accept).on("error", done).on("exit", done));
  });
  for (let reading = readNext(order); reading; reading = readNext(order)) {
    accept(reading);
    await setImmediate();
    if (signal?.aborted) Atomics.store(order.next, 0, files.length);
  }
  await Promise.all(workers);
}
