#!/usr/bin/env node
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";

// Compiling the bundle would take longer than making a small stub, so the build leaves V8's code
// cache beside it. Another version of V8 refuses the cache, and compiles as usual.

const filename = join(__dirname, "command.js");
const cachePath = join(__dirname, "command.cache");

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
