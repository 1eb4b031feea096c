import type { Command } from "commander";
import { markTyped } from "../project/stubs/typed-marker";
import { buildBundle } from "../project/tasks/bundle";
import { type Generated, settleStub } from "../project/tasks/generate";
import { type GeneratingFlags, reportGenerating } from "./generating";
import { addConfigFlags, projectFor } from "./shared";

export function define(command: Command): void {
  command
    .argument("<package>", "A package's folder, or its import name.")
    .requiredOption("-o, --output <file>", "The stub to write.")
    .option("--check", "Write nothing; print the diff and exit with 1 if the stub is stale.")
    .option("--force", "Replace a hand-written or edited stub. What is marked `keep` stays.");
  addConfigFlags(command, [
    "exclude",
    "include_docstrings",
    "union_style",
    "alias_style",
    "execution_mode",
    "infer_types",
    "strict",
    "type_map",
    "pattern_files",
    "python",
    "search_paths",
    "import_timeout",
  ]).action(run);
}

async function run(
  source: string,
  flags: GeneratingFlags & { output: string },
  command: Command,
): Promise<void> {
  if (!flags.output.endsWith(".pyi")) command.error("error: the output must be a .pyi file.");
  const project = await projectFor(command, source);
  process.exitCode = await reportGenerating(project, flags, async (options) => {
    const { stub, findings } = await buildBundle(project, source, flags.output, {
      cwd: process.cwd(),
    });
    const generated: Generated = {
      stubs: [],
      removed: [],
      findings: [...project.loaded.findings, ...findings],
    };
    if (stub) settleStub(stub, project, options, generated);
    if (!options.isDryRun) generated.findings.push(...markTyped(project, generated.stubs));
    return generated;
  });
}
