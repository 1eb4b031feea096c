import { parentPort, workerData } from "node:worker_threads";
import { startSkimming } from "../../syntax/parse";
import { readText } from "../io/files";
import { loadOwnPython } from "../io/grammars";
import { importKeys } from "./import-index";
import type { Skimmed, SkimmingOrder } from "./skimming-pool";

/** Waking the other thread costs as much as a small file. */
const BATCH_CHARACTERS = 100_000;

void loadOwnPython().then(() => work(workerData));

function work({ files, next }: SkimmingOrder): void {
  const take = () => files[Atomics.add(next, 0, 1)];
  for (let file = take(); file; ) {
    const batch: Skimmed[] = [];
    for (let size = 0; file && size < BATCH_CHARACTERS; file = take()) {
      try {
        const text = readText(file.path);
        const keys = importKeys(text, file.home);
        batch.push({ path: file.path, text, tree: startSkimming(text), importKeys: keys });
        size += text.length;
      } catch {
        // The other thread reads it again, and reports why it cannot.
      }
    }
    parentPort?.postMessage(
      batch,
      batch.flatMap(({ tree }) => tree?.buffer ?? []),
    );
  }
}
