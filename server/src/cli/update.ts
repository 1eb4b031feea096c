import { resolve } from "node:path";
import type { Command } from "commander";
import { type Finding, findingOf, pointRange } from "../model/finding";
import { counted } from "../model/text";
import { unifiedDiff } from "../project/stubs/diff";
import { planUpdate, type UpdatePlan, writeUpdate } from "../project/tasks/update";
import { addConfigFlags, displayPath, exitCodeFor, printFindings, projectFor } from "./shared";

interface Flags {
  module: string;
  stub: string;
  since?: string;
  check?: boolean;
}

const EXAMPLES = `
Examples:
  stubwright update -m new/geo -s geo-stubs --since old/geo   from one release to the next
  stubwright update -m geo -s geo-stubs                       to the installed release
  stubwright update -m src/geo -s stubs --check               in CI: fail when the stubs lag

Exit codes: 0 done, 1 --check found something, 2 something could not be done.`;

export function define(command: Command): void {
  command
    .requiredOption(
      "-m, --module <source>",
      "The new release: a file, a folder or an importable name.",
    )
    .requiredOption("-s, --stub <path>", "The hand-written stub to change, or a folder of them.")
    .option("--since <source>", "The release that the stubs are for. What they left out stays out.")
    .option("--check", "Write nothing; print the diff and exit with 1 if a stub would change.");
  addConfigFlags(command, [
    "python",
    "search_paths",
    "import_timeout",
    "exclude",
    "execution_mode",
    "line_length",
    "strict",
  ])
    .addHelpText("after", EXAMPLES)
    .action(run);
}

async function run({ module: source, stub, since, check }: Flags, command: Command): Promise<void> {
  const project = await projectFor(command, stub);
  const plans = await planUpdate(project, { source, stub, since, cwd: resolve(".") });
  const findings = [...project.loaded.findings, ...plans.findings];
  const changed: UpdatePlan[] = [];
  for (const plan of plans.stubs.filter(({ before, after }) => before !== after)) {
    try {
      if (check) {
        process.stdout.write(unifiedDiff(plan.before, plan.after ?? "", displayPath(plan.path)));
        findings.push(lagging(plan.path));
      }
      if (check || writeUpdate(project, plan)) changed.push(plan);
    } catch (error) {
      findings.push(findingOf(error, plan.path));
    }
  }
  printFindings(findings);
  process.stderr.write(`${summary(plans.stubs.length, changed, check ?? false)}\n`);
  if (plans.questions.length > 0) process.stderr.write("\nWhat needs a person:\n");
  printFindings(plans.questions);
  process.exitCode = exitCodeFor([...findings, ...plans.questions], project.config.strict);
}

function lagging(file: string): Finding {
  const message = "it lags behind its source. Run `stubwright update` with no --check.";
  return { rule: "stale-stub", severity: "error", message, file, range: pointRange(0) };
}

function summary(total: number, changed: readonly UpdatePlan[], isCheck: boolean): string {
  const [fresh, gone] = [
    changed.filter((each) => each.before === undefined),
    changed.filter((each) => each.after === undefined),
  ];
  const files = [
    `${changed.length - fresh.length - gone.length} ${isCheck ? "to change" : "changed"}`,
    fresh.length > 0 && `${fresh.length} new`,
    gone.length > 0 && `${gone.length} ${isCheck ? "to delete" : "deleted"}`,
  ];
  const declarations = (["added", "changed", "removed"] as const).map(
    (kind) => `${changed.reduce((sum, { counts }) => sum + counts[kind], 0)} ${kind}`,
  );
  const detail = changed.length > 0 ? ` Declarations: ${declarations.join(", ")}.` : "";
  return `${counted(total, "stub")}: ${files.filter(Boolean).join(", ")}.${detail}`;
}
