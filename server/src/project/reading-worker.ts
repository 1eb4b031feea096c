import { parentPort, workerData } from "node:worker_threads";
import { loadPython } from "./grammars";
import { readNext } from "./reading-queue";

void loadPython().then(() => {
  for (let reading = readNext(workerData); reading; reading = readNext(workerData)) {
    parentPort?.postMessage(reading);
  }
});
