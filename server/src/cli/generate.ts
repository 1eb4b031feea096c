import { resolve } from "node:path";
import { type Command, Option } from "commander";
import type { Targets } from "../project/discovery";
import { generate } from "../project/tasks/generate";
import { type GeneratingFlags, reportGenerating } from "./generating";
import { addConfigFlags, projectFor } from "./shared";

interface Flags extends GeneratingFlags {
  module?: string[];
  package?: string[];
  watch?: boolean;
  changed?: boolean;
  unpackedWheel?: string;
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
    .addOption(
      new Option(
        "--keep-edits",
        "Mark each edit `keep`, as narrowly as it allows, and write the rest.",
      ).conflicts(["force", "print"]),
    )
    .addOption(
      new Option(
        "--changed",
        "For hooks: the paths are changed files. Take only the stubs that they bear on.",
      ).conflicts(["watch", "module", "package"]),
    )
    .addOption(
      new Option(
        "--unpacked-wheel <dir>",
        "Give the extension modules in this folder stubs and py.typed, as the build backends do.",
      ).conflicts(["watch", "changed", "module", "package", "outputDir"]),
    )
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
  const targets: Targets = {
    paths,
    modules: flags.module,
    packages: flags.package,
    cwd: resolve("."),
  };
  const near = flags.changed ? undefined : paths[0];
  const open = () => projectFor(command, near, { flags: borrowed, isLive: flags.watch });
  if (flags.watch) {
    const { watch } = await import("./watch");
    return watch(open, targets, (project, work) => reportGenerating(project, flags, work));
  }
  const project = await open();
  process.exitCode = await reportGenerating(project, flags, async (options) => {
    if (flags.changed) {
      const { generateChanged } = await import("../project/tasks/changed");
      return generateChanged(project, paths, options);
    }
    if (flags.unpackedWheel === undefined) return generate(project, targets, options);
    const { fillWheel } = await import("../project/tasks/wheel");
    return fillWheel(project, resolve(flags.unpackedWheel), paths, options);
  });
}
