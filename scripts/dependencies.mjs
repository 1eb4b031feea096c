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
  if (isInstalled()) return;
  console.log("Installing npm packages.");
  // The grammars are needed only for their .wasm files, so nothing has to be compiled.
  const said = await npm(["ci", "--ignore-scripts", "--include=dev"], { quiet: true });
  // npm 10 can exit with 0 when the network fails.
  if (!isInstalled())
    throw new Error(`${said}\`npm ci\` left packages missing. Check the network.`);
}

function isInstalled() {
  return Object.entries(readJson("package-lock.json").packages).every(
    ([path, { version, optional }]) =>
      !path || optional || readJson(`${path}/package.json`)?.version === version,
  );
}

/** @param {string} name */
function readJson(name) {
  const path = join(root, name);
  return existsSync(path) ? JSON.parse(readFileSync(path, "utf8")) : undefined;
}
