// Prints the table of docs/comparison.md. With -v it also lists our errors and wrong types.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { preparePeers } from "./peers.mjs";

const { program } = await preparePeers();
const script = fileURLToPath(new URL("source_stubs.py", import.meta.url));
execFileSync(program("python"), ["-B", script, ...process.argv.slice(2)], { stdio: "inherit" });
