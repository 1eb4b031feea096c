import { delimiter, dirname, relative, resolve } from "node:path";
import { type Command, InvalidArgumentError, Option } from "commander";
import type { Finding } from "../model/finding";
import { withoutLogCommands } from "../model/text";
import {
  flagOf,
  type OptionKey,
  optionEntries,
  type Option as Setting,
} from "../project/config/options";
import { isFolder, isInside } from "../project/io/files";
import { preferQuickStart } from "../project/io/tuning";
import { openProject, type Project, type ProjectOptions } from "../project/project";

const PLACEHOLDERS: Partial<Record<Setting["type"], string>> = {
  globs: "glob",
  strings: "name",
  string: "name",
  path: "dir",
  paths: "path",
  program: "path",
  number: "seconds",
  columns: "columns",
  version: "version",
  map: "from=to",
};

const attributes = new WeakMap<Command, Map<OptionKey, string>>();

/** Adds `--config`, and a flag for each of `keys`, or for every configuration key. */
export function addConfigFlags(command: Command, keys?: readonly OptionKey[]): Command {
  const names = new Map<OptionKey, string>();
  for (const [key, setting] of optionEntries) {
    if (keys && !keys.includes(key)) continue;
    const [option, ...others] = optionsFor(key, setting) as [Option, ...Option[]];
    for (const each of [option, ...others]) command.addOption(each);
    names.set(key, option.attributeName());
  }
  attributes.set(command, names);
  return command
    .option("--config <file>", "Use this configuration file.")
    .option("--no-config", "Use no configuration file.")
    .option("--no-cache", "Neither read nor write the disk cache.");
}

/**
 * The project for a command, with the configuration nearest to `near` and the flags that were given.
 * Throws a `Failure` when a value is bad.
 */
export function projectFor(
  command: Command,
  near: string | undefined,
  { flags = {}, ...options }: ProjectOptions & { flags?: Record<string, unknown> } = {},
): Promise<Project> {
  const given = command.opts();
  const fromFlags = [...(attributes.get(command) ?? [])].map(([key, name]) => [key, given[name]]);
  const folder = process.cwd();
  const path = resolve(near ?? ".");
  const file =
    typeof given.config === "string"
      ? resolve(given.config)
      : given.config === false
        ? false
        : undefined;
  preferQuickStart();
  const from = isFolder(path) ? path : dirname(path);
  return openProject(
    { from, folder, file, flags: { ...Object.fromEntries(fromFlags), ...flags } },
    { ...options, usesCache: given.cache },
  );
}

/** Relative to the current folder when it lies inside that. */
export function displayPath(path: string): string {
  return isInside(resolve(path), process.cwd()) ? relative(".", path) || "." : path;
}

/** `path:line:column: rule message`, on one line whatever the message holds. */
export function formatFinding({ file, range, rule, message }: Finding): string {
  const place = range ? `:${range.start.line + 1}:${range.start.character + 1}` : "";
  const line = `${displayPath(file)}${place}: ${rule} ${message}`;
  const plain = line.replace(/[\r\n]\s*/g, " ").replace(/[\0-\x1f\x7f]/g, "?");
  // GitHub also runs `::name::` at the start of a line.
  return withoutLogCommands(plain).replace(/^\s*::/, "./$&");
}

/** Each finding once. They go to standard error, unless findings are the command's result. */
export function printFindings(
  findings: readonly Finding[],
  stream: NodeJS.WritableStream = process.stderr,
): void {
  const lines = new Set(findings.map(formatFinding));
  if (lines.size > 0) stream.write(`${[...lines].join("\n")}\n`);
}

/** 2 when something could not be done, 1 for findings, and with `strict` for warnings too. */
export function exitCodeFor(findings: readonly Finding[], strict = false): number {
  if (findings.some(({ severity }) => severity === "failure")) return 2;
  return findings.some(({ severity }) => severity === "error" || (strict && severity === "warning"))
    ? 1
    : 0;
}

function optionsFor(key: OptionKey, setting: Setting): Option[] {
  const flag = flagOf(key);
  const { type, description } = setting;
  if (type === "boolean") {
    const negated = new Option(`--no-${flag.slice(2)}`, `Turn off: ${description}`);
    return [
      new Option(flag, description).hideHelp(setting.default === true),
      negated.hideHelp(setting.default !== true),
    ];
  }
  const option = new Option(
    `${flag} <${setting.choices?.join("|") ?? PLACEHOLDERS[type]}>`,
    description,
  );
  if (type === "number" || type === "columns")
    option.argParser((value) => (Number.isNaN(Number(value)) ? value : Number(value)));
  if (type === "map") option.argParser(addEntry);
  if (type === "globs" || type === "strings" || type === "paths") {
    const split = (value: string): string[] =>
      key === "search_paths" ? value.split(delimiter) : [value];
    option.argParser((value, earlier: string[] | undefined) => [
      ...(earlier ?? []),
      ...split(value),
    ]);
  }
  return [option];
}

function addEntry(
  entry: string,
  earlier: Record<string, string> | undefined,
): Record<string, string> {
  const at = entry.indexOf("=");
  if (at < 1) throw new InvalidArgumentError("Write it as FROM=TO.");
  return { ...earlier, [entry.slice(0, at).trim()]: entry.slice(at + 1).trim() };
}
