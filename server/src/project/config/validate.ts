import { homedir } from "node:os";
import { isAbsolute, resolve } from "node:path";
import type * as Levenshtein from "fastest-levenshtein";
import * as v from "valibot";
import { Failure, type Finding, type Range } from "../../model/finding";
import { type Config, OPTIONS, type Option, type OptionKey } from "./options";

/** Where some values were written. */
export interface ValueSource {
  /** A path, or words such as `command line`. */
  file: string;
  /** What relative paths start from. */
  folder: string;
  rangeOf?(key: string): Range | undefined;
  /** How a key is spelled there, if not as in the values. */
  nameOf?(key: OptionKey): string;
}

/** stubpy's longer names for our keys. */
const SYNONYMS = new Map<string, OptionKey>([["infer_types_from_docstrings", "infer_types"]]);

/** stubpy keys that need no setting here: markers are always honoured, and `-v` is a flag. */
const ACCEPTED_WITHOUT_EFFECT = new Set(["incremental", "incremental_update", "verbose"]);

/** Throws a `Failure` for a bad value. An unknown key only adds a warning. */
export function validate(
  values: Record<string, unknown>,
  source: ValueSource,
  findings: Finding[],
): Partial<Config> {
  const config: Record<string, unknown> = {};
  const warn = (key: string, message: string): void => {
    const range = source.rangeOf?.(key);
    findings.push({ rule: "unknown-key", severity: "warning", message, file: source.file, range });
  };
  for (const [written, value] of Object.entries(values)) {
    const snake = written.replaceAll("-", "_");
    const key = SYNONYMS.get(snake) ?? snake;
    if (value === undefined || ACCEPTED_WITHOUT_EFFECT.has(key)) continue;
    if (!isKey(key)) {
      warn(
        written,
        `\`${written}\` is not a Stubwright key, so it was ignored.${suggestionFor(key)}`,
      );
      continue;
    }
    const option: Option = OPTIONS[key];
    const [schema, allowed] = schemaOf(option, source.folder);
    // In TOML, every key below a table's header belongs to that table.
    const strays = option.type === "map" ? Object.keys(value ?? {}).filter(isKey) : [];
    const advice = (stray: string): string =>
      `Move \`${stray}\` above the header of \`${written}\`.`;
    const result = v.safeParse(schema, value);
    if (!result.success) {
      const shown = typeof value === "number" ? value : JSON.stringify(value);
      const fault = `\`${source.nameOf?.(key) ?? written}\` must be ${allowed}, not ${shown}.`;
      const isEscaped = [value]
        .flat()
        .some((each) => typeof each === "string" && !NO_CONTROLS.test(each));
      const slash = isEscaped ? ["Write a path with `/`, or in single quotes."] : [];
      const message = [fault, ...slash, ...strays.map(advice)].join(" ");
      throw new Failure("bad-configuration", message, source.file, source.rangeOf?.(written));
    }
    for (const stray of strays) warn(stray, `\`${stray}\` was taken for a type. ${advice(stray)}`);
    config[key] = result.output;
  }
  return config;
}

const isKey = (key: string): key is OptionKey => Object.hasOwn(OPTIONS, key);

function suggestionFor(unknown: string): string {
  const { closest, distance }: typeof Levenshtein = require("fastest-levenshtein");
  const snake = unknown.replace(/(?<=[a-z])(?=[A-Z])/g, "_").toLowerCase();
  const key = closest(snake, Object.keys(OPTIONS));
  return distance(snake, key) <= key.length / 3 ? ` Did you mean \`${key}\`?` : "";
}

/** No shell has seen a path in a file or a setting, so `~/` is expanded here. */
function resolvePath(folder: string, path: string): string {
  return resolve(
    folder,
    path.replace(/^~(?=[\\/])/, () => homedir()),
  );
}

/** Between double quotes, the `\t` of `build\typings` is a tab. */
const NO_CONTROLS = /^\P{Cc}*$/u;

function schemaOf(option: Option, folder: string): [v.GenericSchema, allowed: string] {
  const text = v.pipe(v.string(), v.nonEmpty());
  const pathText = v.pipe(text, v.regex(NO_CONTROLS));
  const path = v.pipe(
    pathText,
    v.transform((value) => resolvePath(folder, value)),
  );
  switch (option.type) {
    case "boolean":
      return [v.boolean(), "true or false"];
    case "number":
      return [v.pipe(v.number(), v.finite(), v.gtValue(0)), "a number above zero"];
    case "columns":
      return [v.pipe(v.number(), v.integer(), v.minValue(20)), "a whole number from 20 up"];
    case "version":
      return [v.pipe(v.string(), v.regex(/^3\.[1-3]?\d$/)), 'a version in quotes, such as "3.10"'];
    case "choice":
      return [v.picklist(option.choices ?? []), `one of ${option.choices?.join(", ")}`];
    case "string":
      return [text, "a string"];
    case "path":
      return [path, "a path"];
    case "program": {
      const locate = (value: string): string =>
        isAbsolute(value) || !/[\\/]/.test(value) ? value : resolvePath(folder, value);
      return [v.pipe(pathText, v.transform(locate)), "a path or a program's name"];
    }
    case "strings":
    case "globs":
      return [oneOrMany(text), "a list of strings"];
    case "paths":
      return [oneOrMany(path), "a list of paths"];
    case "map": {
      const table = v.custom((value) => !Array.isArray(value));
      return [v.pipe(table, v.record(text, text)), "a table of strings"];
    }
  }
}

function oneOrMany(item: v.GenericSchema<string, string>): v.GenericSchema {
  return v.union([
    v.array(item),
    v.pipe(
      item,
      v.transform((value) => [value]),
    ),
  ]);
}
