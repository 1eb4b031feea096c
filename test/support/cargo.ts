import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { copyFileSync, existsSync, mkdirSync, renameSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { cacheFolder } from "../../scripts/python-environment.mjs";
import { dedent } from "./folder";
import { PYTHON } from "./judges";

const PYO3_VERSION = "0.30.1";
const CARGO_CACHE = join(cacheFolder, "cargo");

/** The manifest of a crate whose library is `name`. All share one PyO3, which is compiled once. */
export function cargoManifest(name: string) {
  return dedent(`
    [package]
    name = "${name}"
    version = "0.1.0"
    edition = "2021"

    [lib]
    crate-type = ["cdylib"]

    [dependencies]
    pyo3 = "=${PYO3_VERSION}"

    [profile.dev]
    debug = false
    incremental = false

    [workspace]
  `);
}

/**
 * Builds a PyO3 crate from its sources, such as `src/lib.rs`, and puts the module `name` in the
 * folder `into`. An earlier identical build is reused.
 * @returns the module's path
 */
export function compilePyo3(name: string, sources: Record<string, string>, into: string) {
  const files = { ...sources, "Cargo.toml": cargoManifest(name) };
  const key = createHash("sha1")
    .update(JSON.stringify([files, PYTHON]))
    .digest("hex");
  const crate = join(CARGO_CACHE, `${name}-${key.slice(0, 16)}`);
  const built = join(crate, name + (process.platform === "win32" ? ".pyd" : ".so"));
  if (!existsSync(built)) {
    for (const [path, text] of Object.entries(files)) {
      mkdirSync(dirname(join(crate, path)), { recursive: true });
      writeFileSync(join(crate, path), dedent(text));
    }
    copyFileSync(cargoBuild(crate, name), `${built}.part`);
    renameSync(`${built}.part`, built);
  }
  const module = join(into, built.slice(crate.length));
  mkdirSync(into, { recursive: true });
  copyFileSync(built, module);
  return module;
}

function cargoBuild(crate: string, name: string) {
  const target = join(CARGO_CACHE, "target");
  // The interpreter supplies Python's symbols when it loads the module.
  const link =
    process.platform === "darwin" ? ["--", "-Clink-arg=-Wl,-undefined,dynamic_lookup"] : [];
  const done = spawnSync("cargo", ["rustc", "--quiet", "--lib", ...link], {
    cwd: crate,
    encoding: "utf8",
    env: {
      ...process.env,
      CARGO_TARGET_DIR: target,
      PYO3_PYTHON: PYTHON,
      PYO3_BUILD_EXTENSION_MODULE: "1",
    },
  });
  if (done.status !== 0) throw new Error(`cargo failed: ${done.error ?? done.stderr}`);
  const library = { win32: `${name}.dll`, darwin: `lib${name}.dylib` }[process.platform];
  return join(target, "debug", library ?? `lib${name}.so`);
}
