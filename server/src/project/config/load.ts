import { dirname, join } from "node:path";
import { parse, TomlError } from "smol-toml";
import { asTable } from "../../model/collections";
import { Failure, type Finding, pointRange } from "../../model/finding";
import { isFile, readText } from "../io/files";
import { type Config, DEFAULT_CONFIG, settingOf } from "./options";
import { requiredVersion } from "./target-version";
import { validate } from "./validate";

export const CONFIG_FILE_NAMES = ["stubwright.toml", "pyproject.toml", "stubpy.toml"];

export interface LoadedConfig {
  config: Config;
  /** The folder of the configuration file, or else the folder that was given as the default. */
  root: string;
  file?: string;
  findings: Finding[];
  /** What it was loaded by, to load a nested configuration with the same flags. */
  request?: ConfigRequest;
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
    ...validate(request.settings ?? {}, { file: "settings", folder, nameOf: settingOf }, findings),
    ...(found && validate(found.values, { ...found, folder: root }, findings)),
    ...validate(request.flags ?? {}, { file: "command line", folder }, findings),
  };
  config.target_version ??= requiredVersion(root);
  return { config, root, file: found?.file, findings, request };
}

interface Table {
  file: string;
  values: Record<string, unknown>;
  rangeOf(key: string): Finding["range"];
}

/** The configuration file of this very folder. Throws a `Failure` when it is no valid TOML. */
export const configFileIn = (folder: string): string | undefined => tableIn(folder)?.file;

function findTable(from: string): Table | undefined {
  return tableIn(from) ?? (dirname(from) === from ? undefined : findTable(dirname(from)));
}

function tableIn(folder: string): Table | undefined {
  for (const tool of ["stubwright", "stubpy"]) {
    const own = join(folder, `${tool}.toml`);
    const shared = join(folder, "pyproject.toml");
    const table = isFile(own) ? readTable(own) : isFile(shared) && readTable(shared, tool);
    if (table) return table;
  }
  return undefined;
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
    const line = lines.findIndex((each, index) => index >= first && namesOn(each).includes(key));
    return line < 0 ? undefined : pointRange(line);
  };
  return { file, values, rangeOf };
}

/** The parts of the key that a line sets, or of the table that it opens. */
function namesOn(line: string): string[] {
  const [key = ""] = line.split(/[=#]/, 1);
  return key.replace(/[\s"'[\]]/g, "").split(".");
}

/** Throws a `Failure` with the place of the mistake. */
export function parseToml(text: string, file: string): Record<string, unknown> {
  try {
    return parse(text);
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const range = pointRange(error.line - 1, error.column - 1);
    const [cause = ""] = error.message.replace(/^Invalid TOML document: /, "").split("\n");
    const advice = adviceOn(text.split("\n")[error.line - 1] ?? "", error.column - 1, cause);
    throw new Failure(
      "bad-configuration",
      `this is not valid TOML: ${cause}.${advice}`,
      file,
      range,
    );
  }
}

/** The usual slips, which the parser's own words do not give away. */
function adviceOn(line: string, column: number, cause: string): string {
  if (cause.includes("escape")) return " Write a path with `/`, or in single quotes.";
  const code = line.codePointAt(column) ?? 0;
  if (code > 0x7f) {
    const name = `U+${code.toString(16).toUpperCase().padStart(4, "0")}`;
    return ` The character here is ${name}: use plain spaces and straight quotes.`;
  }
  const isBare = cause.includes("value") && /^[\w./~*]/.test(line.slice(column));
  return isBare ? " Text goes in quotes, and `true` and `false` in lower case." : "";
}
