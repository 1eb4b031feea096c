import { rmSync } from "node:fs";
import { join } from "node:path";
import { build } from "./bundle.mjs";
import { writeDeclarations } from "./declarations.mjs";
import { writeLicenses } from "./licenses.mjs";
import { root } from "./processes.mjs";

// All that is in there gets packed, so nothing may be left from an earlier build.
rmSync(join(root, "dist"), { recursive: true, force: true });
const [inputs] = await Promise.all([build(), writeDeclarations()]);
writeLicenses(inputs);
