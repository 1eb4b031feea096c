import { dirname, join } from "node:path";
import { parse, TomlError } from "smol-toml";
import { Failure, type Finding, pointRange } from "../../model/finding";
import { isFile, readText } from "../files";
import { type Config, DEFAULT_CONFIG } from "./options";
import { validate } from "./validate";

export const CONFIG_FILE_NAMES = ["stubwright.toml", "pyproject.toml", "stubpy.toml"];

export interface LoadedConfig {
  config: Config;
  /** The folder of the configuration file, or else the folder that was given as the default. */
  root: string;
  file?: string;
  findings: Finding[];
}

export interface ConfigRequest {
  /** The search for a file starts here and goes up. */
  from: string;
  /** The root when there is no file, and the base of relative paths in `flags` and `settings`. */
  folder: string;
  /** Use this file, or with `false` none, and do not search. */
  file?: string | false;
  /** Both by configuration key. Flags beat the file, and the file beats settings. */
  flags?: Record<string, unknown>;
  settings?: Record<string, unknown>;
}

/** Throws a `Failure` that names the key or the line when a value or the file is bad. */
export function loadConfig(request: ConfigRequest): LoadedConfig {
  const { folder } = request;
  const findings: Finding[] = [];
  const { file } = request;
  const found = file ? readNamedTable(file) : file === false ? undefined : findTable(request.from);
  const root = found ? dirname(found.file) : folder;
  const config = {
    ...DEFAULT_CONFIG,
    ...validate(request.settings ?? {}, { file: "settings", folder }, findings),
    ...(found && validate(found.values, { ...found, folder: root }, findings)),
    ...validate(request.flags ?? {}, { file: "command line", folder }, findings),
  };
  return { config, root, file: found?.file, findings };
}

interface Table {
  file: string;
  values: Record<string, unknown>;
  rangeOf(key: string): Finding["range"];
}

function findTable(from: string): Table | undefined {
  for (let folder = from; ; folder = dirname(folder)) {
    for (const tool of ["stubwright", "stubpy"]) {
      const own = join(folder, `${tool}.toml`);
      const shared = join(folder, "pyproject.toml");
      const table = isFile(own) ? readTable(own) : isFile(shared) && readTable(shared, tool);
      if (table) return table;
    }
    if (dirname(folder) === folder) return undefined;
  }
}

function readNamedTable(file: string): Table | undefined {
  if (!file.endsWith("pyproject.toml")) return readTable(file);
  return readTable(file, "stubwright") ?? readTable(file, "stubpy");
}

/** With `tool`, only that tool's table counts, and a file that lacks it is none of our business. */
function readTable(file: string, tool?: string): Table | undefined {
  const text = readText(file).replace(/\r\n?/g, "\n");
  if (tool && !text.includes(tool)) return undefined;
  const document = parseToml(text, file);
  const tools = asTable(document.tool);
  const values = tool
    ? asTable(tools?.[tool])
    : (asTable(tools?.stubwright ?? tools?.stubpy) ?? document);
  if (!values) return undefined;
  const lines = text.split("\n");
  const first = tool ? lines.findIndex((line) => line.includes(`tool.${tool}`)) : 0;
  const rangeOf = (key: string): Finding["range"] => {
    const line = lines.findIndex(
      (each, index) => index >= first && each.split("=")[0]?.trim() === key,
    );
    return line < 0 ? undefined : pointRange(line);
  };
  return { file, values, rangeOf };
}

/** Throws a `Failure` with the place of the mistake. */
export function parseToml(text: string, file: string): Record<string, unknown> {
  try {
    return parse(text);
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const range = pointRange(error.line - 1, error.column - 1);
    throw new Failure("bad-configuration", error.message.split("\n")[0] ?? "", file, range);
  }
}

function asTable(value: unknown): Record<string, unknown> | undefined {
  const isTable = typeof value === "object" && value !== null && !Array.isArray(value);
  return isTable ? (value as Record<string, unknown>) : undefined;
}
