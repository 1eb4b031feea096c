#!/usr/bin/env node
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";

// Compiling a bundle would take longer than making a small stub, so the build leaves V8's code
// cache beside it. Even loading a cache takes time by its size, so `generate` has a bundle without
// the other commands.

const bundle = join(__dirname, "commands", process.argv[2] === "generate" ? "generate" : "all");
const filename = `${bundle}.js`;
// V8 takes the cache of its own version from another build of Node, such as Linux's on Windows, and crashes.
const build = [process.version, process.platform, process.arch, statSync(process.execPath).size];
const cachePath = `${bundle}.${build.join("-")}.cache`;

const script = new Script(readFileSync(filename, "latin1"), { filename, cachedData: readCache() });
if (process.env.STUBWRIGHT_WRITE_CODE_CACHE) {
  process.on("exit", () => writeFileSync(cachePath, script.createCachedData()));
}
script.runInThisContext()(require, filename, __dirname);

function readCache(): Buffer | undefined {
  try {
    return readFileSync(cachePath);
  } catch {
    return undefined;
  }
}
