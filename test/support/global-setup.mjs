import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { build } from "../../scripts/bundle.mjs";
import { preparePython } from "../../scripts/python-environment.mjs";

export default async function setup() {
  await build();
  process.env.STUBWRIGHT_TEST_PYTHON = await preparePython();
  const cache = mkdtempSync(join(tmpdir(), "stubwright-cache-"));
  process.env.STUBWRIGHT_CACHE_DIR = cache;
  return () => rmSync(cache, { recursive: true, force: true });
}
