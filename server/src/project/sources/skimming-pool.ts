import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import type { PackedTree } from "../../syntax/packed-tree";
import { assetPath } from "../io/assets";
import { preferLongRun } from "../io/tuning";
import type { ModulePath } from "../layout";

// Workers skim and parse, and the calling thread makes the models. Split by stage and not by file,
// no code is optimized twice and no model is copied between threads.

/** Files for several workers. Each takes the next by raising the shared counter. */
export interface SkimmingOrder {
  files: { path: string; home: ModulePath }[];
  next: Int32Array;
}

export interface Skimmed {
  path: string;
  text: string;
  tree: PackedTree | undefined;
  importKeys: string[];
}

/** More would wait for the calling thread. */
const MOST_WORKERS = 2;

/** A file that a worker fails to deliver is left out, and is simply read when it is needed. */
export async function* skimInBackground(
  files: SkimmingOrder["files"],
  signal?: AbortSignal,
): AsyncGenerator<Skimmed> {
  const order: SkimmingOrder = { files, next: new Int32Array(new SharedArrayBuffer(4)) };
  const arrived: Skimmed[] = [];
  let running = Math.min(Math.max(availableParallelism() - 1, 1), MOST_WORKERS);
  let wake = (): void => {};
  preferLongRun();
  for (let count = running; count > 0; count--) {
    new Worker(assetPath("skimming-worker.js"), { workerData: order })
      .on("message", (batch: Skimmed[]) => {
        arrived.push(...batch);
        wake();
      })
      .on("error", () => {})
      .on("exit", () => {
        running -= 1;
        wake();
      });
  }
  try {
    while ((running > 0 || arrived.length > 0) && !signal?.aborted) {
      const skimmed = arrived.shift();
      if (skimmed) yield skimmed;
      else {
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
      }
    }
  } finally {
    Atomics.store(order.next, 0, files.length);
  }
}
