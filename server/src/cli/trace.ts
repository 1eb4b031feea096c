import { resolve } from "node:path";
import type { Command } from "commander";
import { trace } from "../project/tasks/trace";
import { addConfigFlags, counted, displayPath, printFindings, projectFor } from "./shared";

export function define(command: Command): void {
  command
    .usage("[options] -o <file> -- <command...>")
    .argument("<command...>", "What to run, such as `pytest`. Its exit code becomes ours.")
    .requiredOption("-o, --output <file>", "The record to make, or to add to.");
  addConfigFlags(command, ["modules", "packages"]).action(run);
}

async function run(
  words: string[],
  { output }: { output: string },
  command: Command,
): Promise<void> {
  const { root, config, loaded } = await projectFor(command, undefined);
  const { modules, packages } = config;
  const file = resolve(output);
  printFindings(loaded.findings);
  const traced = await trace({ command: words, file, root, modules, packages });
  printFindings(traced.findings);
  const seen = `${counted(traced.calls, "call")} of ${counted(traced.functions, "function")}`;
  const dropped =
    traced.dropped > 0
      ? ` Dropped ${counted(traced.dropped, "record")} of functions that have changed.`
      : "";
  process.stderr.write(`Recorded ${seen} in ${displayPath(file)}.${dropped}\n`);
  process.exitCode = traced.exitCode;
}
