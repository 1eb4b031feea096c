import { closeSync, mkdtempSync, openSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import * as esbuild from "esbuild";
import { build } from "../../scripts/bundle.mjs";
import { root, run } from "../../scripts/processes.mjs";
import { WINE_ENVIRONMENT, windowsPrograms } from "../../scripts/wine.mjs";

/** This only ends a hang. */
const TIMEOUT_MS = 600_000;

/** Runs the suite in Node for Windows. `STUBWRIGHT_TEST_NAME` picks the tests whose names match it. */
export async function runWindowsSuite() {
  const scratch = mkdtempSync(join(tmpdir(), "stubwright-"));
  const [suite, log] = [join(scratch, "suite.js"), join(scratch, "log")];
  // Node under Wine cannot use a Unix pipe as a standard stream.
  const output = openSync(log, "w");
  try {
    const entryPoints = [join(root, "test/windows/suite.ts")];
    await esbuild.build({ entryPoints, outfile: suite, bundle: true, platform: "node" });
    await build();
    const name = process.env.STUBWRIGHT_TEST_NAME;
    const flags = ["--test-reporter=spec", ...(name ? [`--test-name-pattern=${name}`] : [])];
    await run("wine", [join(windowsPrograms, "node.exe"), ...flags, suite], {
      env: WINE_ENVIRONMENT,
      stdio: ["ignore", output, output],
      timeout: TIMEOUT_MS,
    });
  } finally {
    closeSync(output);
    console.log(readFileSync(log, "utf8"));
    // It fails when this Windows has shut down by itself.
    await run("wineserver", ["-k"], { env: WINE_ENVIRONMENT, quiet: true }).catch(() => {});
    rmSync(scratch, { recursive: true, force: true });
  }
}
