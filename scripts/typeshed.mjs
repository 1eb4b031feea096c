import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import * as esbuild from "esbuild";

/**
 * Fills `dist/typeshed` from the copy in the pinned pyright package, unless it is there already.
 * @param {string} root
 */
export async function buildTypeshed(root) {
  const source = join(root, "node_modules/pyright/dist/typeshed-fallback");
  const out = join(root, "dist/typeshed");
  const { outputFiles } = await esbuild.build({
    entryPoints: [join(root, "scripts/compile-typeshed.ts")],
    bundle: true,
    platform: "node",
    write: false,
  });
  const compiler = outputFiles[0]?.text ?? "";
  const commit = readFileSync(join(source, "commit.txt"), "utf8").trim();
  const digest = createHash("sha256").update(compiler).digest("hex");
  const notice = `Compiled from typeshed at commit ${commit}, under the licence beside this file.\nCompiler: ${digest}\n`;
  const noticeFile = join(out, "NOTICE");
  if (existsSync(noticeFile) && readFileSync(noticeFile, "utf8") === notice) return;

  rmSync(out, { recursive: true, force: true });
  mkdirSync(out, { recursive: true });
  const { status, stderr } = spawnSync(process.execPath, ["-", join(source, "stdlib"), out], {
    input: compiler,
    encoding: "utf8",
  });
  if (status !== 0) throw new Error(`typeshed could not be compiled.\n${stderr}`);
  cpSync(join(source, "LICENSE"), join(out, "LICENSE"));
  writeFileSync(noticeFile, notice);
}
