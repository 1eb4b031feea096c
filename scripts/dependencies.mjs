import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { node, npm, root } from "./processes.mjs";

/** Takes a fresh clone to a full `dist/`. */
export async function installAndBuild() {
  await installDependencies();
  await node(["scripts/build.mjs"]);
}

/**
 * Runs `npm ci` unless `node_modules` already matches the lock file. A script that must work in a
 * fresh clone calls this first, and only then imports what needs a package.
 */
export async function installDependencies() {
  const wanted = Object.entries(readJson("package-lock.json").packages);
  const isInstalled = wanted.every(
    ([path, { version, optional }]) =>
      !path || optional || readJson(`${path}/package.json`)?.version === version,
  );
  if (isInstalled) return;
  console.log("Installing npm packages.");
  // The grammars are needed only for their .wasm files, so nothing has to be compiled.
  await npm(["ci", "--ignore-scripts", "--include=dev"], { quiet: true });
}

/** @param {string} name */
function readJson(name) {
  const path = join(root, name);
  return existsSync(path) ? JSON.parse(readFileSync(path, "utf8")) : undefined;
}
