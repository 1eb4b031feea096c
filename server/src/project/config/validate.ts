import { isAbsolute, resolve } from "node:path";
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
  for (const [written, value] of Object.entries(values)) {
    const snake = written.replaceAll("-", "_");
    const key = SYNONYMS.get(snake) ?? snake;
    if (value === undefined || ACCEPTED_WITHOUT_EFFECT.has(key)) continue;
    const range = source.rangeOf?.(written);
    if (!Object.hasOwn(OPTIONS, key)) {
      const message = `\`${written}\` is not a Stubwright key, so it was ignored.`;
      findings.push({
        rule: "unknown-key",
        severity: "warning",
        message,
        file: source.file,
        range,
      });
      continue;
    }
    const option: Option = OPTIONS[key as OptionKey];
    const [schema, allowed] = schemaOf(option, source.folder);
    const result = v.safeParse(schema, value);
    if (!result.success) {
      const message = `\`${written}\` must be ${allowed}, not ${JSON.stringify(value)}.`;
      throw new Failure("bad-configuration", message, source.file, range);
    }
    config[key] = result.output;
  }
  return config;
}

function schemaOf(option: Option, folder: string): [v.GenericSchema, allowed: string] {
  const text = v.pipe(v.string(), v.nonEmpty());
  const path = v.pipe(
    text,
    v.transform((value) => resolve(folder, value)),
  );
  switch (option.type) {
    case "boolean":
      return [v.boolean(), "true or false"];
    case "number":
      return [v.pipe(v.number(), v.finite(), v.gtValue(0)), "a number above zero"];
    case "choice":
      return [v.picklist(option.choices ?? []), `one of ${option.choices?.join(", ")}`];
    case "string":
      return [text, "a string"];
    case "path":
      return [path, "a path"];
    case "program": {
      const locate = (value: string): string =>
        isAbsolute(value) || !/[\\/]/.test(value) ? value : resolve(folder, value);
      return [v.pipe(text, v.transform(locate)), "a path or a program's name"];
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
