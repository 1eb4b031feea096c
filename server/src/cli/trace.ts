import { resolve } from "node:path";
import type { Command } from "commander";
import { counted } from "../model/text";
import { trace, wantedBy } from "../project/tasks/trace";
import { addConfigFlags, displayPath, printFindings, projectFor } from "./shared";

export function define(command: Command): void {
  command
    .usage("[options] -o <file> -- <command...>")
    .argument("<command...>", "What to run, such as `pytest`. Its exit code becomes ours.")
    .requiredOption("-o, --output <file>", "The record to make, or to add to.")
    .option("-m, --module <name>", "Record this module. By default, all of the project's.", collect)
    .option("-p, --package <name>", "Record this package and its submodules.", collect);
  addConfigFlags(command, []).action(run);
}

interface Flags {
  output: string;
  module?: string[];
  package?: string[];
}

const collect = (name: string, earlier: string[] = []): string[] => [...earlier, name];

async function run(words: string[], flags: Flags, command: Command): Promise<void> {
  const { loaded } = await projectFor(command, undefined);
  const { module: modules = [], package: packages = [] } = flags;
  const wanted = modules.length + packages.length > 0 ? { modules, packages } : wantedBy(loaded);
  const file = resolve(flags.output);
  printFindings(loaded.findings);
  const traced = await trace({ command: words, file, wanted });
  printFindings(traced.findings);
  const seen = `${counted(traced.calls, "call")} of ${counted(traced.functions, "function")}`;
  const dropped =
    traced.dropped > 0
      ? ` Dropped ${counted(traced.dropped, "record")} of functions that have changed.`
      : "";
  process.stderr.write(`Recorded ${seen} in ${displayPath(file)}.${dropped}\n`);
  process.exitCode = traced.exitCode;
}
