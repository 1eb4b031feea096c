import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const isWindows = process.platform === "win32";
const requirements = fileURLToPath(new URL("../test/requirements", import.meta.url));

/** Where downloads and builds for the tests are kept between runs. */
export const cacheFolder = join(
  process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"),
  "stubwright",
);

/**
 * Makes the virtual environment that holds the judges and the binding systems.
 * @returns {string} its interpreter
 */
export function preparePython() {
  const folder = join(cacheFolder, "venv");
  const python = isWindows ? join(folder, "Scripts", "python.exe") : join(folder, "bin", "python");
  if (!existsSync(python)) {
    execFileSync(isWindows ? "python" : "python3", ["-m", "venv", folder], { stdio: "inherit" });
  }
  for (const name of readdirSync(requirements)) {
    const wanted = readFileSync(join(requirements, name), "utf8");
    const stamp = join(folder, `installed-${name}`);
    if (existsSync(stamp) && readFileSync(stamp, "utf8") === wanted) continue;
    const install = ["-m", "pip", "install", "-q", "--disable-pip-version-check", "-r"];
    execFileSync(python, [...install, join(requirements, name)], { stdio: "inherit" });
    writeFileSync(stamp, wanted);
  }
  return python;
}
