import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { npm } from "../processes.mjs";
import { cacheFolder } from "../python-environment.mjs";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];
const MAC_CHROME = "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome";
/** A Chromium for Linux that comes from the npm registry and needs no root. */
const PACKAGED = "@sparticuz/chromium@143.0.4";

/** A headless Chromium that can reach nothing but this machine. */
export async function launchBrowser() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const candidates = NAMES.flatMap((name) => folders.map((folder) => join(folder, name)));
  return chromium.launch({
    executablePath: [...candidates, MAC_CHROME].find(existsSync) ?? (await installBrowser()),
    args: [
      "--disable-background-networking",
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    ],
  });
}

/** @returns {Promise<string>} the executable */
async function installBrowser() {
  if (process.platform !== "linux") throw new Error("code-server needs Chromium or Chrome.");
  const folder = join(cacheFolder, "chromium");
  const entry = join(folder, "entry.mjs");
  if (!existsSync(entry)) {
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, "package.json"), '{ "private": true }\n');
    await npm(["install", "--ignore-scripts", PACKAGED], { cwd: folder, quiet: true });
    writeFileSync(entry, 'export { default } from "@sparticuz/chromium";\n');
  }
  return (await import(pathToFileURL(entry).href)).default.executablePath();
}
