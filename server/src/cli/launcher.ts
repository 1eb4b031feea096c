#!/usr/bin/env node
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";

// Compiling a bundle would take longer than making a small stub, so the build leaves V8's code
// cache beside it. Another version of V8 refuses the cache, and compiles as usual. Even loading a
// cache takes time by its size, so `generate` has a bundle without the other commands.

const bundle = join(__dirname, "commands", process.argv[2] === "generate" ? "generate" : "all");
const filename = `${bundle}.js`;
const cachePath = `${bundle}.cache`;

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
