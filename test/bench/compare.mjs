// Prints the first two tables of docs/comparison.md. With -v it also lists our errors and wrong types.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { preparePeers } from "./peers.mjs";

const { program } = await preparePeers();
const run = (script, ...args) =>
  execFileSync(
    program("python"),
    ["-B", fileURLToPath(new URL(script, import.meta.url)), ...args],
    {
      stdio: "inherit",
    },
  );
run("untyped.py");
run("source_stubs.py", ...process.argv.slice(2));
