import { resolve } from "node:path";
import { type Command, Option } from "commander";
import { type Finding, findingOf } from "../model/finding";
import { counted } from "../model/text";
import { unifiedDiff } from "../project/stubs/diff";
import { type MergePlan, planMerge, writeMerge } from "../project/tasks/merge";
import { findingOfChange } from "../stubs/merging/merge";
import { addConfigFlags, displayPath, exitCodeFor, printFindings, projectFor } from "./shared";

interface Flags {
  module?: string;
  stub?: string;
  module_path?: string;
  stub_path?: string;
  typeInfo?: string[];
  update?: boolean;
  check?: boolean;
}

const EXAMPLES = `
Examples:
  stubwright merge -m geo.py -s geo.pyi            one module
  stubwright merge -m requests -s requests-stubs   an installed package
  stubwright merge -m src/geo -s stubs --check     in CI: fail when a docstring is missing or differs

Exit codes: 0 done, 1 --check found something, 2 something could not be done.`;

export function define(command: Command): void {
  const collect = (file: string, earlier: string[] = []): string[] => [...earlier, file];
  command
    .option(
      "-m, --module <source>",
      "Where the docstrings are: a file, a folder or an importable name.",
    )
    .option("-s, --stub <path>", "The stub to change, or a folder of stubs.")
    .addOption(new Option("--module_path <source>", "stubdoc's name for -m.").conflicts("module"))
    .addOption(new Option("--stub_path <path>", "stubdoc's name for -s.").conflicts("stub"))
    .option(
      "--type-info <file>",
      "Also fill in types from this record of `trace` or pyannotate.",
      collect,
    )
    .option("--update", "Replace docstrings that differ from the source's.")
    .option("--check", "Write nothing; exit with 1 if a docstring is missing or differs.");
  addConfigFlags(command, [
    "python",
    "search_paths",
    "import_timeout",
    "exclude",
    "union_style",
    "strict",
  ])
    .addHelpText("after", EXAMPLES)
    .action(run);
}

async function run(flags: Flags, command: Command): Promise<void> {
  const { typeInfo, update, check } = flags;
  const source = flags.module ?? flags.module_path;
  const stub = flags.stub ?? flags.stub_path;
  if (stub === undefined) command.error("error: name the stub with -s.");
  if (source === undefined && !typeInfo) command.error("error: name the source with -m.");
  const project = await projectFor(command, source ?? stub);
  const plans = await planMerge(project, { source, stub, typeInfo, update, cwd: resolve(".") });
  let findings = [...project.loaded.findings, ...plans.findings];
  const changed: MergePlan[] = [];
  for (const plan of plans.stubs.filter(({ before, after }) => before !== after)) {
    try {
      if (check) process.stdout.write(unifiedDiff(plan.before, plan.after, displayPath(plan.path)));
      if (check || writeMerge(project, plan)) changed.push(plan);
    } catch (error) {
      findings.push(findingOf(error, plan.path));
    }
  }
  if (check) findings = [...findings, ...changed.flatMap(pendingFindings)].map(asError);
  printFindings(findings);
  const docstrings = changed.reduce((sum, { applied }) => sum + applied.length, 0);
  const outcome = `${changed.length} ${check ? "to change" : "changed"}`;
  process.stderr.write(
    `${counted(plans.stubs.length, "stub")}: ${outcome}, with ${counted(docstrings, "docstring")}.\n`,
  );
  process.exitCode = exitCodeFor(findings, project.config.strict);
}

function pendingFindings({ applied, path }: MergePlan): Finding[] {
  if (applied.length > 0) return applied.map((change) => findingOfChange(change, path));
  const message = "it lacks recorded types. Run `stubwright merge` to add them.";
  return [{ rule: "missing-types", severity: "warning", message, file: path }];
}

const CHECKED_RULES = new Set(["missing-docstring", "stale-docstring", "missing-types"]);

function asError(finding: Finding): Finding {
  return CHECKED_RULES.has(finding.rule) ? { ...finding, severity: "error" } : finding;
}
