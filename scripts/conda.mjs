import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { run } from "./processes.mjs";

/**
 * Installs packages of conda-forge into a new folder. Needs micromamba.
 * @type {(folder: string, packages: string[], ...flags: string[]) => Promise<unknown>}
 */
export function createFromConda(folder, packages, ...flags) {
  const source = [...flags, "--override-channels", "-c", "conda-forge"];
  return run("micromamba", ["create", "-y", "-p", folder, ...source, ...packages], { quiet: true });
}

/**
 * Fills a folder anew, unless it has been filled to the end with the same contents.
 * @type {(folder: string, contents: string[], fill: () => Promise<unknown>) => Promise<void>}
 */
export async function fillOnce(folder, contents, fill) {
  const stamp = join(folder, "installed");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === contents.join("\n")) return;
  rmSync(folder, { recursive: true, force: true });
  await fill();
  writeFileSync(stamp, contents.join("\n"));
}
