import { resolve } from "node:path";
import type { Command } from "commander";
import { allowlistFor } from "../checks/verify/allowlist";
import type { Mismatch } from "../checks/verify/mismatch";
import { hasFailure } from "../model/finding";
import { counted } from "../model/text";
import { extentNote, type Verification, verify } from "../project/tasks/verify";
import { addConfigFlags, exitCodeFor, printFindings, projectFor } from "./shared";

interface Flags {
  stubs?: string;
  allowlist?: string[];
  typeInfo?: string[];
  generateAllowlist?: boolean;
  ignoreMissingStub?: boolean;
  ignorePositionalOnly?: boolean;
  ignoreUnusedAllowlist?: boolean;
  concise?: boolean;
}

const addFile = (file: string, earlier: string[] = []): string[] => [...earlier, resolve(file)];

export function define(command: Command): void {
  command
    .argument("<module...>", "Import names. Submodules are checked too.")
    .option("--stubs <dir>", "The folder of stubs. By default, where `generate` puts them.")
    .option("--allowlist <file>", "Names or regular expressions to excuse, one on a line.", addFile)
    .option(
      "--type-info <file>",
      "Also report where this record of `trace` contradicts a stub.",
      addFile,
    )
    .option("--generate-allowlist", "Print an allowlist that excuses every mismatch.")
    .option("--ignore-missing-stub", "Do not report what the stubs lack.")
    .option("--ignore-positional-only", "Do not report a missing or needless `/`.")
    .option("--ignore-unused-allowlist", "Do not report entries that excuse nothing.")
    .option("--concise", "Print only the name and the mismatch, and no summary.");
  addConfigFlags(command, ["python", "search_paths", "import_timeout"]).action(run);
}

async function run(modules: string[], flags: Flags, command: Command): Promise<void> {
  const project = await projectFor(command, undefined);
  const stubs = flags.stubs === undefined ? undefined : resolve(flags.stubs);
  const options = { ...flags, modules, stubs, allowlists: flags.allowlist };
  const result = await verify(project.context(), options);
  printFindings(project.loaded.findings);
  process.exitCode = flags.generateAllowlist ? printAllowlist(result) : print(result, flags);
  process.exitCode ||= exitCodeFor(project.loaded.findings, project.config.strict);
}

/** Standard output holds the allowlist and nothing else. */
function printAllowlist({ findings, mismatches, checked }: Verification): number {
  process.stdout.write(allowlistFor(mismatches));
  const excused = new Set<unknown>(checked.length > 0 ? mismatches : []);
  printFindings(findings.filter((each) => each.severity === "failure" || !excused.has(each)));
  return hasFailure(findings.filter((each) => !excused.has(each))) ? 2 : 0;
}

function print(result: Verification, { concise }: Flags): number {
  const { findings, mismatches, checked } = result;
  const found = findings.filter(({ severity }) => severity !== "failure");
  const brief = concise ? mismatches.filter(({ severity }) => severity !== "failure") : [];
  const shown = new Set<unknown>(brief);
  process.stdout.write(brief.map(conciseLine).join(""));
  printFindings(
    found.filter((finding) => !shown.has(finding)),
    process.stdout,
  );
  printFindings(findings.filter(({ severity }) => severity === "failure"));
  if (!concise && checked.length > 0) {
    const outcome = found.length > 0 ? counted(found.length, "finding") : "no mismatch";
    process.stderr.write(
      `Checked ${counted(checked.length, "module")}: ${outcome}.${extentNote(result)}\n`,
    );
  }
  return exitCodeFor(findings);
}

/** As stubtest's, it starts with the name that an allowlist would hold. */
function conciseLine({ message, subject }: Mismatch): string {
  return `${message.replace(`\`${subject}\``, () => subject).replace(/\p{Cc}/gu, "?")}\n`;
}
