import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { isWindows, root, run } from "./processes.mjs";

const requirements = join(root, "test/requirements");

/** Where downloads and builds for the tests are kept between runs. */
export const cacheFolder = join(
  process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"),
  "stubwright",
);

/**
 * Makes the virtual environment that holds the judges and the binding systems.
 * @returns {Promise<string>} its interpreter
 */
export async function preparePython() {
  const folder = join(cacheFolder, "venv");
  const python = isWindows ? join(folder, "Scripts", "python.exe") : join(folder, "bin", "python");
  /** @param {string} name */
  const stampOf = (name) => join(folder, `installed-${name}`);
  const missing = readdirSync(requirements)
    .map((name) => ({ name, wanted: readFileSync(join(requirements, name), "utf8") }))
    .filter(
      ({ name, wanted }) =>
        !existsSync(stampOf(name)) || readFileSync(stampOf(name), "utf8") !== wanted,
    );
  if (!missing.length) return python;

  console.log(`Installing Python packages into ${folder}.`);
  // An attempt that failed half way leaves an interpreter with no pip.
  if (!existsSync(python) || !readdirSync(folder).some((name) => name.startsWith("installed-"))) {
    await run(isWindows ? "python" : "python3", ["-m", "venv", folder], { quiet: true });
  }
  const files = missing.flatMap(({ name }) => ["-r", join(requirements, name)]);
  await run(python, ["-m", "pip", "install", "--disable-pip-version-check", ...files], {
    quiet: true,
  });
  for (const { name, wanted } of missing) writeFileSync(stampOf(name), wanted);
  return python;
}
