/** `npm test [-- STEP...]`: installs what the steps need, runs them all, and sums up. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { installDependencies } from "./dependencies.mjs";
import { chooseEditor } from "./editor/choose.mjs";
import { main, node, root, run } from "./processes.mjs";
import { cacheFolder, preparePython } from "./python-environment.mjs";
import { canRunWine, downloadWindowsPrograms, prepareWine } from "./wine.mjs";

const PYTHON_FOLDERS = ["server/python", "server/wheel", "test/bench"].filter((folder) =>
  existsSync(join(root, folder)),
);

const SKIPPED = Symbol("skipped");

// Each download starts when it is first asked for, and goes on beside the others.
const packages = once(installDependencies);
const python = once(preparePython);
const editor = once(() => chooseEditor(packages()));
// Outside CI, a machine that lacks Wine passes over that step.
const hasWindows = process.env.CI === "true" || canRunWine();
const windows = once(async () => hasWindows && downloadWindowsPrograms(python()));

/** @type {Record<string, { needs: (() => Promise<unknown>)[], check?(): Promise<unknown> }>} */
const STEPS = {
  downloads: { needs: [packages, python, editor, windows] },
  biome: { needs: [packages], check: () => tool("@biomejs/biome/bin/biome", "check", ".") },
  tsc: { needs: [packages], check: () => tool("typescript/bin/tsc") },
  ruff: {
    needs: [python],
    async check() {
      const args = ["--config", "server/ruff.toml", "--no-cache", ...PYTHON_FOLDERS];
      await pythonTool("ruff", "check", ...args);
      await pythonTool("ruff", "format", "--check", ...args);
    },
  },
  mypy: {
    needs: [python],
    async check() {
      const args = ["--strict", "--cache-dir", join(cacheFolder, "mypy")];
      await pythonTool("mypy", ...args, "server/python", "server/wheel");
    },
  },
  vitest: {
    needs: [packages, python],
    check: () => tool("vitest/vitest.mjs", "run", "-c", "test/vitest.config.mjs"),
  },
  editor: {
    needs: [packages, python, editor],
    async check() {
      const { runEditorSuite } = await import("../test/editor/run.mjs");
      await runEditorSuite(await editor(), await python());
    },
  },
  windows: {
    needs: [packages, windows],
    async check() {
      if (!hasWindows) return SKIPPED;
      const { runWindowsSuite } = await import("../test/windows/run.mjs");
      await prepareWine();
      return runWindowsSuite();
    },
  },
};

await main(async () => {
  const asked = process.argv.slice(2);
  const names = asked.length ? asked : Object.keys(STEPS).filter((name) => STEPS[name]?.check);
  const steps = names.map((name) => ({ name, ...stepNamed(name) }));
  // A failed download is reported by the step that waits for it.
  for (const need of steps.flatMap((step) => step.needs)) need().catch(() => {});

  const summary = [];
  for (const { name, needs, check } of steps) {
    console.log(`\n== ${name}`);
    const start = Date.now();
    let result = "passed";
    try {
      await Promise.all(needs.map((need) => need()));
      if ((await check?.()) === SKIPPED) result = "skipped, for lack of Wine or micromamba,";
    } catch (error) {
      console.error(error instanceof Error ? error.message : error);
      result = "FAILED";
      process.exitCode = 1;
    }
    summary.push(`${name.padEnd(10)} ${result} in ${Math.round((Date.now() - start) / 1000)} s`);
  }
  console.log(`\n${summary.join("\n")}`);
});

/** @param {string} name */
function stepNamed(name) {
  const step = STEPS[name];
  if (step) return step;
  throw new Error(`There is no step \`${name}\`. Choose from ${Object.keys(STEPS).join(", ")}.`);
}

/** @type {(script: string, ...args: string[]) => Promise<string>} */
function tool(script, ...args) {
  return node([join("node_modules", script), ...args]);
}

/** @param {string[]} args */
async function pythonTool(...args) {
  return run(await python(), ["-m", ...args]);
}

/**
 * @template T
 * @param {() => Promise<T>} start
 * @returns {() => Promise<T>}
 */
function once(start) {
  /** @type {Promise<T> | undefined} */
  let started;
  return () => {
    started ??= start();
    return started;
  };
}
