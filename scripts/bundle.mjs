import { spawnSync } from "node:child_process";
import {
  chmodSync,
  cpSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import * as esbuild from "esbuild";

export const root = fileURLToPath(new URL("..", import.meta.url));
const dist = join(root, "dist");

const ENTRY_POINTS = {
  cli: "server/src/cli/launcher.ts",
  "skimming-worker": "server/src/project/skimming-worker.ts",
  server: "server/src/lsp/main.ts",
  api: "server/src/api.ts",
  extension: "client/src/extension.ts",
};

const ASSETS = [
  "node_modules/web-tree-sitter/web-tree-sitter.wasm",
  "node_modules/tree-sitter-python/tree-sitter-python.wasm",
  "node_modules/tree-sitter-rust/tree-sitter-rust.wasm",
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
  define: { IS_BUNDLED: "true", "import.meta.url": "__filename" },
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
  mkdirSync(dist, { recursive: true });
  rmSync(join(dist, "command.cache"), { force: true });
  const results = await Promise.all([
    esbuild.build({ ...OPTIONS, entryPoints: ENTRY_POINTS }),
    esbuild.build({
      ...OPTIONS,
      entryPoints: { command: "server/src/cli/main.ts" },
      // The launcher runs it as a script, which has none of a module's variables and no `import()`.
      banner: { js: "(function (require, __filename, __dirname) {" },
      footer: { js: "})" },
      supported: { "dynamic-import": false },
    }),
  ]);
  chmodSync(join(dist, "cli.js"), 0o755);
  for (const asset of ASSETS) {
    cpSync(join(root, asset), join(dist, basename(asset)), {
      recursive: true,
      filter: (path) => !path.includes("__pycache__"),
    });
  }
  writeCodeCache();
  return [...new Set(results.flatMap(({ metafile }) => Object.keys(metafile.inputs))), ...ASSETS];
}

/** One real run compiles the functions that a run needs, and the launcher saves them. */
function writeCodeCache() {
  const command = join(dist, "command.js");
  // The launcher reads it as Latin-1, which is several times quicker to load than UTF-8.
  const escaped = (/** @type {string} */ unit) =>
    `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  writeFileSync(command, readFileSync(command, "utf8").replace(/[^\0-\x7f]/g, escaped));
  const scratch = mkdtempSync(join(tmpdir(), "stubwright-"));
  try {
    const args = [
      join(dist, "cli.js"),
      "generate",
      join(root, "test/workspace/geometry/shapes.py"),
      "--no-config",
      "-q",
      "-o",
      scratch,
    ];
    spawnSync(process.execPath, args, {
      env: { ...process.env, STUBWRIGHT_WRITE_CODE_CACHE: "1" },
    });
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
