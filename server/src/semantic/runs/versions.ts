import { fingerprint } from "../../db/fingerprint";
import { append } from "../../model/collections";
import { type Finding, pointRange } from "../../model/finding";
import { parentOf } from "../../model/names";
import {
  type Digest,
  type RecordedFunction,
  type RecordedModule,
  starred,
} from "../../model/recording";
import type { FunctionStatement, Statement } from "../../syntax/ast";
import { parsePython } from "../../syntax/parse";
import { blocksOf } from "../../syntax/walk";

// A record outlives edits of its function. This says how much of it still holds.

/** A `def` as it is now. */
export interface Version {
  digest: Digest;
  /** With their stars. */
  parameters: string[];
}

export function versionOf(definition: FunctionStatement, text: string): Version {
  const code = text.slice(definition.name.end, definition.end);
  const digest = (part: string): string =>
    fingerprint(part.replace(/\s+/g, "")).split(".")[0] as string;
  const exits = code.match(/\b(return|yield)\b.*/g) ?? [];
  return {
    digest: { whole: digest(code), exits: digest(exits.join()) },
    parameters: definition.parameters.map(({ name, kind }) => starred({ name: name.id, kind })),
  };
}

/**
 * - `same`: the function is as it was.
 * - `edited`: it takes and returns what it did, by their text.
 * - `changed`: only the types of the parameters that kept their names may still be true.
 */
export type Fit = "same" | "edited" | "changed";

export function fitOf({ digest, parameters }: RecordedFunction, now: Version): Fit {
  if (digest?.whole === now.digest.whole) return "same";
  // The record leaves out a receiver.
  const isAlike = [0, 1].some((skipped) => {
    const current = now.parameters.slice(skipped);
    return `${current.toSorted()}` === `${parameters.toSorted()}`;
  });
  return isAlike && (!digest || digest.exits === now.digest.exits) ? "edited" : "changed";
}

/** The functions of a source by their paths, with lines counted from one. Nothing when it does not parse. */
export function definitionsIn(
  source: string,
): Map<string, (Version & { line: number })[]> | undefined {
  const { text, body, lines, errors } = parsePython(source);
  if (errors.length > 0) return undefined;
  const found = new Map<string, (Version & { line: number })[]>();
  const visit = (statements: readonly Statement[], prefix: string): void => {
    for (const statement of statements) {
      if (statement.kind === "class") visit(statement.body, `${prefix}${statement.name.id}.`);
      else if (statement.kind === "function") {
        const line = lines.range(statement).start.line + 1;
        append(found, prefix + statement.name.id, { ...versionOf(statement, text), line });
      } else for (const block of blocksOf(statement)) visit(block, prefix);
    }
  };
  visit(body, "");
  return found;
}

/** A hint for each record whose function is gone, or takes or returns something else. */
export function staleRecords(
  { functions }: RecordedModule,
  source: string,
  file: string,
): Finding[] {
  const defined = definitionsIn(source);
  if (!defined) return [];
  return [...functions].flatMap(([path, records]): Finding[] => {
    const versions = defined.get(path) ?? [];
    if (records.every((record) => versions.some((now) => fitOf(record, now) !== "changed")))
      return [];
    const cause = versions[0] ? "has changed since it was recorded" : "was recorded, and is gone";
    const message = `\`${path}\` ${cause}. Run \`stubwright trace\` again.`;
    const range = pointRange((versions[0]?.line ?? 1) - 1);
    return [{ rule: "stale-record", severity: "hint", message, file, range }];
  });
}

/** The part of a record that is of these very functions. An attribute goes when a method of its class has changed. */
export function unchangedPart(
  recorded: RecordedModule,
  source: string,
): { part: RecordedModule; changed: string[] } {
  const defined = definitionsIn(source);
  const functions = new Map<string, RecordedFunction[]>();
  const changed = new Set<string>();
  for (const [path, records] of recorded.functions) {
    for (const record of records) {
      const isSame = defined?.get(path)?.some((now) => fitOf(record, now) === "same");
      if (isSame) append(functions, path, record);
      else changed.add(path);
    }
  }
  const classes = new Set([...changed].map(parentOf));
  const attributes = new Map(
    [...recorded.attributes].filter(([path]) => !classes.has(parentOf(path))),
  );
  return { part: { functions, attributes }, changed: [...changed] };
}
