import { spawnSync } from "node:child_process";
import { mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { createFromConda, fillOnce } from "./conda.mjs";
import { run } from "./processes.mjs";
import { cacheFolder } from "./python-environment.mjs";

const PYTHON_VERSION = "3.11";
const CONDA_PACKAGES = [`python=${PYTHON_VERSION}`, "nodejs=20"];
const WHEELS = ["ujson==5.10.0"];

/** A conda environment for Windows: `python.exe` and `node.exe` lie at its top. */
export const windowsPrograms = join(cacheFolder, "windows", "programs");
const prefix = join(cacheFolder, "windows", "prefix");

export const WINE_ENVIRONMENT = {
  WINEPREFIX: prefix,
  WINEDEBUG: "-all",
  WINEDLLOVERRIDES: "mscoree,mshtml,winemenubuilder.exe=",
  LANG: "C.UTF-8",
  PATH: process.env.PATH,
  HOME: prefix,
};

export function canRunWine() {
  const isThere = (/** @type {string} */ name) => !spawnSync(name, ["--version"]).error;
  return process.platform === "linux" && ["wine", "micromamba"].every(isThere);
}

/**
 * Needs micromamba, and not yet Wine.
 * @param {Promise<string>} python an interpreter with pip
 */
export function downloadWindowsPrograms(python) {
  return fillOnce(windowsPrograms, [...CONDA_PACKAGES, ...WHEELS], async () => {
    console.log(`Installing Python and Node for Windows into ${windowsPrograms}.`);
    await createFromConda(windowsPrograms, CONDA_PACKAGES, "--platform", "win-64");
    // Packages for every platform land here, and Wine could take the folder for `Lib`.
    rmSync(join(windowsPrograms, "lib"), { recursive: true, force: true });
    const target = join(windowsPrograms, "Lib", "site-packages");
    const platform = ["--platform", "win_amd64", "--python-version", PYTHON_VERSION];
    const install = ["install", ...platform, "--only-binary", ":all:", "--target", target];
    await run(await python, ["-m", "pip", ...install, ...WHEELS], { quiet: true });
  });
}

/** Makes an empty Windows 10. */
export async function prepareWine() {
  const options = { quiet: true, env: WINE_ENVIRONMENT };
  await fillOnce(prefix, [await run("wine", ["--version"], options)], async () => {
    mkdirSync(prefix, { recursive: true });
    await run("wineboot", ["--init"], options);
    await run("wine", ["winecfg", "-v", "win10"], options);
  });
}
