import assert from "node:assert/strict";
import { compiledTests } from "./compiled";
import { correctionTests } from "./corrections";
import { closeAll, installedExtension } from "./editor";
import { firstStepTests } from "./first-steps";
import { handWrittenTests } from "./hand-written";
import { learningTests } from "./learning";
import { lifecycleTests } from "./lifecycle";
import { liveTests } from "./live";
import { restrictedTests } from "./restricted";
import { eventually, runTests } from "./runner";
import { wakingTests } from "./waking";

/** VS Code calls this in its extension host. */
export async function run(): Promise<void> {
  if (process.env.STUBWRIGHT_TEST_WINDOW === "bare")
    return assert.equal(await runTests(wakingTests, closeAll), 0, "some tests failed");
  // The example project alone must wake the extension.
  await eventually(() => assert.ok(installedExtension().isActive, "it did not activate"));
  const tests =
    process.env.STUBWRIGHT_TEST_WINDOW === "restricted"
      ? restrictedTests
      : {
          ...liveTests,
          ...handWrittenTests,
          ...correctionTests,
          ...firstStepTests,
          ...learningTests,
          ...compiledTests,
          ...lifecycleTests,
        };
  assert.equal(await runTests(tests, closeAll), 0, "some tests failed");
}
