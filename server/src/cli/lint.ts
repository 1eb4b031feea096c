import { type Command, Option } from "commander";
import type { Finding } from "../model/finding";
import { counted } from "../model/text";
import { type LintResult, lintPaths } from "../project/tasks/lint-files";
import { FORMATS } from "./lint-formats";
import { addConfigFlags, exitCodeFor, projectFor } from "./shared";

interface Flags {
  fix?: boolean;
  unsafeFixes?: boolean;
  changed?: boolean;
  format: keyof typeof FORMATS;
}

export function define(command: Command): void {
  command
    .argument("[paths...]", "Sources, stubs, folders and globs; the current folder by default.")
    .option("--fix", "Apply the safe fixes.")
    .option("--unsafe-fixes", "With --fix, apply the guesses too.")
    .option("--changed", "For hooks: pass over files that are excluded, or of another kind.")
    .addOption(
      new Option("--format <format>", "How findings are printed.")
        .choices(Object.keys(FORMATS))
        .default("text"),
    );
  addConfigFlags(command, [
    "disabled_rules",
    "exclude",
    "output_dir",
    "python",
    "search_paths",
    "strict",
  ]);
  command.action(async (paths: string[], flags: Flags) => {
    const project = await projectFor(command, flags.changed ? undefined : paths[0]);
    const fixes = !flags.fix ? "none" : flags.unsafeFixes ? "all" : "safe";
    const result = await lintPaths(project, paths.length > 0 || flags.changed ? paths : ["."], {
      cwd: process.cwd(),
      fixes,
      areChanged: flags.changed,
    });
    const { findings } = result;
    process.stdout.write(FORMATS[flags.format](findings));
    if (flags.format === "text") console.error(summary(findings, result.files, result.fixed));
    if (flags.format === "text" && result.pairing.unpaired > 0)
      console.error(unpairedNote(result.pairing));
    process.exitCode = exitCodeFor(findings, project.config.strict);
  });
}

function summary(findings: readonly Finding[], files: number, fixed: number): string {
  const firsts = findings.flatMap(({ fixes }) => fixes?.[0] ?? []);
  const safe = firsts.filter(({ isSafe }) => isSafe).length;
  const guesses = firsts.length - safe;
  return [
    fixed > 0 && `Fixed ${fixed}.`,
    `${findings.length > 0 ? counted(findings.length, "finding") : "No findings"} in ${counted(files, "file")}.`,
    safe > 0 && `--fix mends ${safe}.`,
    guesses > 0 && `--fix --unsafe-fixes guesses at ${guesses}.`,
  ]
    .filter(Boolean)
    .join(" ");
}

function unpairedNote({ paired, unpaired }: LintResult["pairing"]): string {
  const which =
    paired === 0
      ? "No stub could"
      : `${counted(unpaired, "stub")} of ${paired + unpaired} could not`;
  return `${which} be paired with a Python source, so drift was not looked for there. Install the package, or name its folder with --search-path. For any other source, run \`stubwright update --check\`.`;
}
