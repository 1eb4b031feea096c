import { availableParallelism } from "node:os";
import { setImmediate } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import { assetPath } from "./assets";
import { type Reading, type ReadingOrder, readNext } from "./reading-queue";

/** More threads than this would wait for the main one, which links and prints alone. */
const MOST_WORKERS = 3;

export interface PoolOptions {
  signal?: AbortSignal;
  /** Only the workers read, so that a server goes on answering. */
  keepsThreadFree?: boolean;
}

/**
 * Skims many sources on all cores, this thread's included. A file that a worker fails to deliver
 * is simply read later, when it is needed.
 */
export async function readInParallel(
  files: ReadingOrder["files"],
  readsProse: boolean,
  accept: (reading: Reading) => void,
  { signal, keepsThreadFree }: PoolOptions,
): Promise<void> {
  const order: ReadingOrder = { files, readsProse, next: new Int32Array(new SharedArrayBuffer(4)) };
  const count = Math.min(
    Math.max(availableParallelism() - 1, keepsThreadFree ? 1 : 0),
    MOST_WORKERS,
  );
  const stop = (): void => void Atomics.store(order.next, 0, files.length);
  if (signal?.aborted) stop();
  signal?.addEventListener("abort", stop);
  const workers = Array.from({ length: count }, () => {
    const worker = new Worker(assetPath("reading-worker.js"), { workerData: order });
    return new Promise((done) => worker.on("message", accept).on("error", done).on("exit", done));
  });
  while (!keepsThreadFree) {
    const reading = readNext(order);
    if (!reading) break;
    accept(reading);
    await setImmediate();
  }
  await Promise.all(workers);
  signal?.removeEventListener("abort", stop);
}
