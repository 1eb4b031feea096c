import { type Finding, pointRange } from "../model/finding";
import { counted } from "../model/text";
import type { Project } from "../project/project";
import { diffOf } from "../project/stubs/stub-file";
import type { Generated, GenerateOptions, Outcome } from "../project/tasks/generate";
import { ProgressBar } from "./progress";
import { displayPath, exitCodeFor, printFindings } from "./shared";

/** The flags that every command which writes stubs may have. */
export interface GeneratingFlags {
  check?: boolean;
  print?: boolean;
  force?: boolean;
  keepEdits?: boolean;
  verbose?: boolean;
  quiet?: boolean;
  ignoreErrors?: boolean;
}

/** Runs some generating, prints what came of it, and gives the exit code. */
export async function reportGenerating(
  project: Project,
  flags: GeneratingFlags,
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
    isShownOnly: flags.print,
    force: flags.force || flags.print,
    keepEdits: flags.keepEdits,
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
  const stale = findings.filter(({ rule }) => rule === "stale-record").length;
  const dropped = stale > 0 ? ` Dropped what no longer fits of ${counted(stale, "record")}.` : "";
  return `${counted(stubs.length, "stub")}${parts.length > 0 ? `: ${parts.join(", ")}` : ""}.${dropped}`;
}
