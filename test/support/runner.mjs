import { VitestTestRunner } from "vitest/runners";

/**
 * Vitest fails a run when a worker's report is not acknowledged within a minute. A test that waits
 * that long for a compiler blocks the worker, which then sees the time-out before the answer.
 */
export default class PatientRunner extends VitestTestRunner {
  onBeforeRunFiles() {
    const report = this.onTaskUpdate;
    this.onTaskUpdate = (...update) =>
      Promise.resolve(report?.(...update)).catch((error) => {
        if (!String(error).includes('Timeout calling "onTaskUpdate"')) throw error;
      });
  }
}
