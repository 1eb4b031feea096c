import { setTimeout as sleep } from "node:timers/promises";

export type Tests = Record<string, () => Promise<void>>;

/** These only end a hang. */
export const WAIT_MS = 30_000;
const TEST_MS = 90_000;

class Skip extends Error {}

/** Runs them in order, and returns how many failed. */
export async function runTests(tests: Tests, afterEach: () => Promise<void>): Promise<number> {
  let failures = 0;
  for (const [name, test] of Object.entries(tests)) {
    if (!name.includes(process.env.STUBWRIGHT_TEST_NAME ?? "")) continue;
    try {
      await Promise.race([test(), hang()]);
      report(`ok      ${name}`);
    } catch (error) {
      if (error instanceof Skip) {
        report(`skipped ${name}: ${error.message}`);
      } else {
        failures++;
        report(`FAILED  ${name}\n${error instanceof Error ? error.stack : error}`);
      }
    }
    await afterEach();
  }
  return failures;
}

/** Tries `check` until it stops throwing, and gives its result or its last error. */
export async function eventually<T>(check: () => T | Thenable<T>): Promise<T> {
  const deadline = Date.now() + WAIT_MS;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (error instanceof Skip || Date.now() > deadline) throw error;
      await sleep(100);
    }
  }
}

/** Skips a test that lacks a system package, except in CI, where it fails. */
export function need(isPresent: boolean, what: string): void {
  if (!isPresent) throw new (process.env.CI === "true" ? Error : Skip)(`needs ${what}`);
}

/** Presses keys in the window, for what no command does. Only a browser can be made to. */
export function press(keys: string): void {
  if (!process.env.STUBWRIGHT_TEST_HAS_KEYS) throw new Skip("needs code-server, to press a key");
  console.log(`[press] ${keys}`);
}

/** The mark tells the suite's lines from all else that an editor prints. */
function report(text: string): void {
  console.log(`[suite] ${text}`);
}

async function hang(): Promise<never> {
  await sleep(TEST_MS, undefined, { ref: false });
  throw new Error("The test did not end.");
}
