import { resolve } from "node:path";
import { type Command, Option } from "commander";
import { type Finding, pointRange } from "../model/finding";
import type { Targets } from "../project/discovery";
import { type Generated, type GenerateOptions, generate, type Outcome } from "../project/generate";
import type { Project } from "../project/project";
import { diffOf } from "../project/stub-file";
import { ProgressBar } from "./progress";
import {
  addConfigFlags,
  counted,
  displayPath,
  exitCodeFor,
  printFindings,
  projectFor,
} from "./shared";

interface Flags {
  module?: string[];
  package?: string[];
  check?: boolean;
  watch?: boolean;
  print?: boolean;
  force?: boolean;
  verbose?: boolean;
  quiet?: boolean;
  ignoreErrors?: boolean;
  output?: string;
  inspectMode?: boolean;
  import?: boolean;
}

/** The flags of mypy's stubgen and of stubpy that are not simply ours too. */
const BORROWED_FLAGS = [
  "--output <dir>",
  "--no-import",
  "--parse-only",
  "--no-analysis",
  "--inspect-mode",
  "--incremental",
];

const EXAMPLES = `
Examples:
  stubwright generate src                 stubs beside every source below src
  stubwright generate mypkg -o stubs      the same, into a folder
  stubwright generate -p gemmi            an installed package, into typings/
  stubwright generate --check             in CI: fail when a stub is stale

Exit codes: 0 done, 1 stale or refused, 2 something could not be done.`;

export function define(command: Command): void {
  command
    .argument("[paths...]", "Files, folders or globs. With none, what the configuration covers.")
    .addOption(
      new Option(
        "--check",
        "Write nothing; print the diff and exit with 1 if a stub is stale.",
      ).conflicts(["watch", "print"]),
    )
    .addOption(
      new Option("--watch", "Keep going, and regenerate on every change.").conflicts("print"),
    )
    .option("--print", "Print the stubs and write nothing.")
    .option("--force", "Replace hand-written and edited stubs. What is marked `keep` stays.")
    .option("--ignore-errors", "Exit with 0 although some modules failed.")
    .option("-v, --verbose", "List every stub.")
    .option("-q, --quiet", "Print no summary.");
  for (const flag of BORROWED_FLAGS) command.addOption(new Option(flag).hideHelp());
  addConfigFlags(command).addHelpText("after", EXAMPLES).action(run);
}

async function run(paths: string[], flags: Flags, command: Command): Promise<void> {
  const borrowed = {
    ...(flags.output && { output_dir: flags.output }),
    ...(flags.inspectMode && { execution_mode: "runtime" }),
    ...(flags.import === false && { execution_mode: "ast_only" }),
  };
  const project = await projectFor(command, paths[0], { flags: borrowed, isLive: flags.watch });
  const targets: Targets = {
    paths,
    modules: flags.module,
    packages: flags.package,
    cwd: resolve("."),
  };
  process.exitCode = await report(project, flags, (options) => generate(project, targets, options));
}

/** Runs some generating, prints what came of it, and gives the exit code. */
async function report(
  project: Project,
  flags: Flags,
  work: (options: GenerateOptions) => Promise<Generated>,
): Promise<number> {
  const bar = new ProgressBar();
  const printed: string[] = [];
  const say = (text: string): void => {
    bar.clear();
    process.stdout.write(text);
  };
  const generated = await work({
    isDryRun: flags.check || flags.print,
    force: flags.force || flags.print,
    onProgress: (done, total, input) =>
      bar.update(done, total, displayPath(input.path ?? input.module ?? "")),
    onStub: ({ path, outcome }, plan, stub) => {
      if (flags.print) printed.push(displayPath(path), stub.text);
      else if (outcome === "stale" || outcome === "refused") say(diffOf(plan, displayPath(path)));
      else if (flags.verbose) say(`${outcome} ${displayPath(path)}\n`);
    },
  });
  say(
    printed.length === 2
      ? (printed[1] ?? "")
      : printed.map((text, index) => (index % 2 ? `${text}\n` : `# ${text}\n`)).join(""),
  );
  const findings = [...generated.findings, ...(flags.check ? staleFindings(generated) : [])];
  printFindings(findings);
  if (!flags.quiet && !flags.print)
    process.stderr.write(`${summary(generated, flags.check ?? false)}\n`);
  const counts = flags.ignoreErrors
    ? findings.filter(({ severity }) => severity !== "failure")
    : findings;
  return exitCodeFor(counts, project.config.strict);
}

function staleFindings({ stubs, removed }: Generated): Finding[] {
  const stale = (file: string, cause: string): Finding => ({
    rule: "stale-stub",
    severity: "error",
    message: `${cause} Run \`stubwright generate\`.`,
    file,
    range: pointRange(0),
  });
  return [
    ...stubs
      .filter(({ outcome }) => outcome === "stale")
      .map(({ path }) => stale(path, "it is missing or out of date.")),
    ...removed.map((path) => stale(path, "its source is gone.")),
  ];
}

function summary({ stubs, removed, findings }: Generated, isCheck: boolean): string {
  const outcomes: Outcome[] = ["written", "stale", "current", "refused"];
  const counts: [number, string][] = [
    ...outcomes.map((outcome): [number, string] => [
      stubs.filter((stub) => stub.outcome === outcome).length,
      outcome,
    ]),
    [removed.length, isCheck ? "orphaned" : "removed"],
    [
      new Set(findings.filter(({ severity }) => severity === "failure").map(({ file }) => file))
        .size,
      "failed",
    ],
  ];
  const parts = counts.filter(([count]) => count > 0).map(([count, word]) => `${count} ${word}`);
  return `${counted(stubs.length, "stub")}${parts.length > 0 ? `: ${parts.join(", ")}` : ""}.`;
}
