import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { node, root } from "./processes.mjs";

/** Writes the library's types to `dist/types`: `api.d.ts`, and only the files that it leads to. */
export async function writeDeclarations() {
  const all = mkdtempSync(join(tmpdir(), "stubwright-"));
  const types = join(root, "dist/types");
  try {
    const tsc = "node_modules/typescript/bin/tsc";
    await node([tsc, "-p", "scripts/tsconfig.api.json", "--outDir", all], { quiet: true });
    rmSync(types, { recursive: true, force: true });
    // Iterating over a set also visits what is added on the way.
    const needed = new Set(["api.d.ts"]);
    for (const name of needed) {
      cpSync(join(all, name), join(types, name));
      const text = readFileSync(join(all, name), "utf8");
      for (const [, path = ""] of text.matchAll(/(?:from |import\()"(\.[^"]*)"/g)) {
        const file = join(dirname(name), `${path}.d.ts`);
        needed.add(existsSync(join(all, file)) ? file : join(dirname(name), path, "index.d.ts"));
      }
    }
  } finally {
    rmSync(all, { recursive: true, force: true });
  }
}
