import { resolve } from "node:path";
import { type Command, InvalidArgumentError, Option } from "commander";
import { hasFailure } from "../model/finding";
import { counted } from "../model/text";
import { type Report, report, type Shares } from "../project/tasks/report";
import { addConfigFlags, displayPath, exitCodeFor, printFindings, projectFor } from "./shared";

interface Flags {
  format: "text" | "json";
  minTyped?: number;
}

export function define(command: Command): void {
  command
    .argument("[paths...]", "Stubs, sources, folders or globs.", ["."])
    .addOption(
      new Option("--format <format>", "How to print.").choices(["text", "json"]).default("text"),
    )
    .addOption(new Option("--json", "Short for --format json.").implies({ format: "json" }))
    .option("--min-typed <percent>", "Exit with 1 when less than this share is typed.", percentage);
  addConfigFlags(command, ["exclude", "output_dir", "search_paths"]).action(run);
}

async function run(paths: string[], { format, minTyped }: Flags, command: Command): Promise<void> {
  const project = await projectFor(command, paths[0]);
  const result = await report(project, paths, resolve("."));
  const { modules, total, findings } = result;
  if (minTyped !== undefined && 100 * total.typed < minTyped * total.slots) {
    const message = `${total.percentTyped}% of parameters and returns are typed, which is less than ${minTyped}%. Start with \`${modules[0]?.module}\`.`;
    findings.push({
      rule: "min-typed",
      severity: "error",
      message,
      file: resolve(paths[0] ?? "."),
    });
  }
  if (format === "json") {
    const shown = modules.map((each) => ({ ...each, path: displayPath(each.path) }));
    process.stdout.write(`${JSON.stringify({ modules: shown, total }, undefined, 2)}\n`);
  } else if (modules.length > 0 || !hasFailure(findings)) process.stdout.write(table(result));
  printFindings(findings);
  process.exitCode = exitCodeFor(findings, project.config.strict);
}

function percentage(text: string): number {
  const value = Number(text.replace(/%$/, "") || Number.NaN);
  if (value >= 0 && value <= 100) return value;
  throw new InvalidArgumentError("Give a percentage from 0 to 100.");
}

function table({ modules, total }: Report): string {
  const share = (percent: number, part: number, whole: number): string[] =>
    whole === 0 ? ["-", ""] : [`${percent.toFixed(1)}%`, `${part}/${whole}`];
  const row = (label: string, each: Shares): string[] => [
    // A file's name may hold anything, such as a CI workflow command.
    label.replace(/[\0-\x1f\x7f:#]/g, "?"),
    ...share(each.percentTyped, each.typed, each.slots),
    ...share(each.percentDocumented, each.documented, each.declarations),
    String(each.any),
    String(each.incomplete),
  ];
  const heading = ["module", "typed", "", "documented", "", "Any", "Incomplete"];
  const rows = [
    heading,
    ...modules.map((each) => row(each.module, each)),
    row(`total (${counted(modules.length, "module")})`, total),
  ];
  const widths = heading.map((_, at) =>
    rows.reduce((most, cells) => Math.max(most, cells[at]?.length ?? 0), 0),
  );
  const padded = (cell: string, at: number): string =>
    at === 0 ? cell.padEnd(widths[at] ?? 0) : cell.padStart(widths[at] ?? 0);
  return rows.map((cells) => `${cells.map(padded).join("  ")}\n`).join("");
}
