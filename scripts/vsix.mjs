import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { node, root } from "./processes.mjs";

const SIZE_LIMIT = 3_000_000;

/**
 * Packs the extension from what `npm run build` has left in `dist/`.
 * @param {string} [folder] where the file goes
 * @returns {Promise<string>} its path
 */
export async function packVsix(folder = root) {
  const { name, version } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  const vsix = join(folder, `${name}-${version}.vsix`);
  await packExtension(root, vsix);
  const { size } = statSync(vsix);
  if (size >= SIZE_LIMIT) throw new Error(`${vsix} has ${size} bytes; the limit is ${SIZE_LIMIT}.`);
  return vsix;
}

/** @type {(folder: string, vsix: string) => Promise<unknown>} */
export function packExtension(folder, vsix) {
  const vsce = join(root, "node_modules/@vscode/vsce/vsce");
  const flags = [
    "--no-dependencies",
    "--skip-license",
    // The manifest names no repository, so there is no address to rewrite the README's links to.
    "--allow-missing-repository",
    "--no-rewrite-relative-links",
  ];
  return node([vsce, "package", ...flags, "--out", vsix], { cwd: folder, quiet: true });
}

/** @param {string} vsix */
export function howToInstall(vsix) {
  return [
    `Packed the extension (${(statSync(vsix).size / 1e6).toFixed(1)} MB). Install it with`,
    `  code --install-extension "${vsix}"`,
    "or with “Extensions: Install from VSIX…” in VS Code.",
  ].join("\n");
}
