import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import {
  chmodSync,
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import * as esbuild from "esbuild";
import { lazyChildProcess, sharedEncodings, withoutOtherCommands } from "./bundle-plugins.mjs";
import { buildTypeshed } from "./typeshed.mjs";

export const root = fileURLToPath(new URL("..", import.meta.url));
const dist = join(root, "dist");
const commands = join(dist, "commands");

const ENTRY_POINTS = {
  cli: "server/src/cli/launcher.ts",
  server: "server/src/lsp/main.ts",
  api: "server/src/api.ts",
  extension: "client/src/extension.ts",
};

const ASSETS = [
  "node_modules/web-tree-sitter/web-tree-sitter.wasm",
  "node_modules/tree-sitter-rust/tree-sitter-rust.wasm",
  "node_modules/tree-sitter-cpp/tree-sitter-cpp.wasm",
  "server/python",
  "server/cmake",
];

/** @satisfies {esbuild.BuildOptions} */
const OPTIONS = {
  absWorkingDir: root,
  outdir: dist,
  bundle: true,
  platform: "node",
  target: "node20",
  format: "cjs",
  external: ["vscode"],
  // Its ES module build finds itself through `import.meta`, which a CommonJS bundle lacks.
  alias: { "web-tree-sitter": "./node_modules/web-tree-sitter/web-tree-sitter.cjs" },
  define: {
    IS_BUNDLED: "true",
    BUILD_ID: JSON.stringify(buildId()),
    "import.meta.url": "__filename",
  },
  mainFields: ["module", "main"],
  // Names stay, so that a stack trace can be read.
  minifyWhitespace: true,
  lineLimit: 400,
  metafile: /** @type {const} */ (true),
  logLevel: "warning",
};

/**
 * Fills `dist/` with everything that is needed at run time.
 * @returns {Promise<string[]>} the paths that went into it
 */
export async function build() {
  rmSync(commands, { recursive: true, force: true });
  mkdirSync(commands, { recursive: true });
  const typeshed = buildTypeshed(root);
  const results = await Promise.all([
    esbuild.build({ ...OPTIONS, entryPoints: ENTRY_POINTS, plugins: [sharedEncodings] }),
    esbuild.build({ ...OPTIONS, entryPoints: { encodings: "iconv-lite" } }),
    bundleCommand("all", []),
    bundleCommand("generate", [withoutOtherCommands]),
  ]);
  await typeshed;
  chmodSync(join(dist, "cli.js"), 0o755);
  for (const asset of ASSETS) {
    cpSync(join(root, asset), join(dist, basename(asset)), {
      recursive: true,
      filter: (path) => !path.includes("__pycache__"),
    });
  }
  const samples = ["server/python", "test/workspace/geometry"].map((path) => join(root, path));
  writeCodeCache("generate", (out) => ["generate", ...samples, "-o", out]);
  writeCodeCache("all", () => ["lint", ...samples]);
  return [...new Set(results.flatMap(({ metafile }) => Object.keys(metafile.inputs))), ...ASSETS];
}

/** @type {(name: string, plugins: esbuild.Plugin[]) => Promise<esbuild.BuildResult<typeof OPTIONS>>} */
function bundleCommand(name, plugins) {
  return esbuild.build({
    ...OPTIONS,
    entryPoints: { [`commands/${name}`]: "server/src/cli/main.ts" },
    plugins: [sharedEncodings, lazyChildProcess, ...plugins],
    // The launcher runs it as a script, which has none of a module's variables and no `import()`.
    banner: { js: "(function (require, __filename, __dirname) {" },
    footer: { js: "})" },
    supported: { "dynamic-import": false },
  });
}

/**
 * One real run compiles the functions that such a run needs, and the launcher saves them.
 * @type {(name: string, argumentsFor: (scratch: string) => string[]) => void}
 */
function writeCodeCache(name, argumentsFor) {
  const bundle = join(commands, `${name}.js`);
  // The launcher reads it as Latin-1, which is several times quicker to load than UTF-8.
  const escaped = (/** @type {string} */ unit) =>
    `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  writeFileSync(bundle, readFileSync(bundle, "utf8").replace(/[^\0-\x7f]/g, escaped));
  const scratch = mkdtempSync(join(tmpdir(), "stubwright-"));
  try {
    spawnSync(process.execPath, [join(dist, "cli.js"), ...argumentsFor(scratch), "--no-config"], {
      cwd: scratch,
      env: {
        ...process.env,
        STUBWRIGHT_WRITE_CODE_CACHE: "1",
        STUBWRIGHT_CACHE_DIR: join(scratch, "cache"),
      },
    });
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

/** A digest of all that decides what the engine makes. Only the same build believes a cached result. */
function buildId() {
  const files = ["server/src", "scripts"].flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true, encoding: "utf8" })
      .filter((name) => /\.(ts|mjs|json)$/.test(name))
      .map((name) => join(folder, name)),
  );
  const hash = createHash("sha256");
  for (const file of [...files.sort(), "package-lock.json"])
    hash.update(readFileSync(join(root, file)));
  return hash.digest("hex");
}
