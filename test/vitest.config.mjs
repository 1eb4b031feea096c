import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

export default defineConfig({
  root: fileURLToPath(new URL("..", import.meta.url)),
  test: {
    include: ["test/**/*.test.ts"],
    exclude: ["test/editor/**"],
    globalSetup: ["test/support/global-setup.mjs"],
    runner: "test/support/runner.mjs",
    // The default leaves one core idle, which on two cores is half of them.
    maxWorkers: "100%",
    // These limits only end a hang; speed is measured by the benchmark.
    testTimeout: 240_000,
    hookTimeout: 900_000,
  },
});
