import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "./processes.mjs";
import { derivedFiles } from "./reference.mjs";

for (const [name, text] of Object.entries(await derivedFiles())) {
  writeFileSync(join(root, name), text);
}
