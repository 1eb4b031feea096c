import { chmodSync, cpSync, existsSync, mkdirSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import * as esbuild from "esbuild";

export const root = fileURLToPath(new URL("..", import.meta.url));
const dist = join(root, "dist");

const ENTRY_POINTS = {
  cli: "server/src/cli/main.ts",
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

/**
 * Fills `dist/` with everything that is needed at run time.
 * @returns {Promise<string[]>} the paths that went into it
 */
export async function build() {
  mkdirSync(dist, { recursive: true });
  const { metafile } = await esbuild.build({
    absWorkingDir: root,
    entryPoints: ENTRY_POINTS,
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
    metafile: true,
    logLevel: "warning",
  });
  chmodSync(join(dist, "cli.js"), 0o755);
  for (const asset of ASSETS.filter((path) => existsSync(join(root, path)))) {
    cpSync(join(root, asset), join(dist, basename(asset)), {
      recursive: true,
      filter: (path) => !path.includes("__pycache__"),
    });
  }
  return [...Object.keys(metafile.inputs), ...ASSETS];
}
