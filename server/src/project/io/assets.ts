import { join } from "node:path";

declare const IS_BUNDLED: boolean | undefined;

/** A file that the build puts in `dist/`: a grammar, or `python/...` for the probe. */
export function assetPath(name: string): string {
  const dist = typeof IS_BUNDLED === "undefined" ? join(__dirname, "../../../../dist") : __dirname;
  return join(dist, name);
}
