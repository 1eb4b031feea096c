// The package's main build loads its parts in a way that no bundler can follow.
import {
  findNodeAtLocation,
  type ParseError,
  parseTree,
  printParseErrorCode,
} from "jsonc-parser/lib/esm/main.js";
import * as v from "valibot";
import { Failure, pointRange, type Range } from "../../model/finding";
import { Lines } from "../../model/lines";

export type JsonPath = readonly (string | number)[];

/**
 * Parses JSON and checks its shape. A mistake throws a `Failure` at its place.
 * `format` says what the file should be, such as "pyannotate JSON".
 */
export function readJson<T>(
  text: string,
  file: string,
  schema: v.GenericSchema<unknown, T>,
  format: string,
): T {
  const result = validate(schema, parse(text, file), file);
  if (result.success) return result.output;
  const [issue] = result.issues;
  const path = (issue.path ?? []).map(({ key }) => (typeof key === "number" ? key : String(key)));
  const subject = path.length > 0 ? `\`${spellPath(path)}\`` : "the top level";
  const cause =
    issue.input === undefined
      ? "is missing"
      : `should be ${issue.expected ?? "something else"}, not ${issue.received.slice(0, 60)}`;
  const message = `${subject} ${cause}. Correct it, or check that this file is ${format}.`;
  throw new Failure("bad-description", message, file, jsonPlaces(text)(path));
}

/** Finds where a value is written, or its nearest parent when it is missing. Parses on first use. */
export function jsonPlaces(text: string): (path: JsonPath) => Range {
  let scanned: ReturnType<typeof scan> | undefined;
  return (path) => {
    scanned ??= scan(text);
    const { tree, lines } = scanned;
    for (let length = path.length; tree && length >= 0; length--) {
      const node = findNodeAtLocation(tree, path.slice(0, length));
      if (node) return lines.range({ start: node.offset, end: node.offset + 1 });
    }
    return pointRange(0);
  };
}

function parse(text: string, file: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    const { errors, lines } = scan(text);
    const [first] = errors;
    const code = first ? printParseErrorCode(first.error) : "Malformed";
    const cause = code.replace(/(?<=.)[A-Z]/g, " $&").toLowerCase();
    const message = `this is not valid JSON: ${cause}. Correct it, or make the file again.`;
    const start = first?.offset ?? 0;
    throw new Failure("bad-description", message, file, lines.range({ start, end: start }));
  }
}

function validate<T>(schema: v.GenericSchema<unknown, T>, value: unknown, file: string) {
  try {
    return v.safeParse(schema, value, { abortEarly: true });
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new Failure("too-deep", "its values nest too deeply to be read.", file, pointRange(0));
  }
}

function scan(text: string) {
  const errors: ParseError[] = [];
  const lines = new Lines(text);
  try {
    return { tree: parseTree(text, errors, { disallowComments: true }), errors, lines };
  } catch (error) {
    // The scanner recurses. Without it the mistake is still reported, at the top of the file.
    if (error instanceof RangeError) return { errors, lines };
    throw error;
  }
}

function spellPath(path: JsonPath): string {
  const steps = path.map((key) => (typeof key === "number" ? `[${key}]` : `.${key}`));
  return steps.join("").replace(/^\./, "");
}
