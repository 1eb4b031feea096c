import { Failure, type Finding, type Place } from "../../model/finding";
import { compilePythonRegex } from "../../syntax/python-regex";
import type { Mismatch } from "./mismatch";

export interface AllowlistEntry {
  text: string;
  regex: RegExp;
  place: Place;
}

/** stubtest's format: one dotted name or regular expression on a line, with `#` comments. */
export function parseAllowlist(text: string, file: string): AllowlistEntry[] {
  return text.split(/\r\n?|\n/).flatMap((whole, line) => {
    const entry = (whole.split("#", 1)[0] as string).trim();
    if (!entry) return [];
    const character = whole.indexOf(entry);
    const range = {
      start: { line, character },
      end: { line, character: character + entry.length },
    };
    try {
      return [{ text: entry, regex: compilePythonRegex(entry, "whole"), place: { file, range } }];
    } catch (error) {
      const message = `this is no name or regular expression: ${(error as Error).message}.`;
      throw new Failure("malformed-allowlist", message, file, range);
    }
  });
}

/** The mismatches that no entry excuses, and a finding for each entry that excuses none. */
export function applyAllowlist(
  mismatches: readonly Mismatch[],
  entries: readonly AllowlistEntry[],
): { left: Mismatch[]; unused: Finding[] } {
  const exact = new Map(entries.map((entry) => [entry.text, entry]));
  const used = new Set<string>();
  const left = mismatches.filter(({ subject }) => {
    const entry = exact.get(subject) ?? entries.find(({ regex }) => regex.test(subject));
    if (entry) used.add(entry.text);
    return !entry;
  });
  // An entry that also matches nothing at all, such as `(name)?`, is optional.
  const unused = entries.filter(({ text, regex }) => !used.has(text) && !regex.test(""));
  return {
    left,
    unused: unused.map(({ text, place }) => ({
      rule: "unused-allowlist-entry",
      severity: "error",
      message: `\`${text}\` excuses nothing. Remove it, or write \`(${text})?\` if only some systems need it.`,
      ...place,
    })),
  };
}

/** An allowlist that excuses exactly these. */
export function allowlistFor(mismatches: readonly Mismatch[]): string {
  const subjects = [...new Set(mismatches.map(({ subject }) => subject))].sort();
  // A name made by `setattr` can hold anything, and each line is read as a regular expression.
  const escaped = subjects.map((subject) =>
    subject.replace(/[^\p{XID_Continue}.]/gu, (character) => {
      return `\\U${character.codePointAt(0)?.toString(16).padStart(8, "0")}`;
    }),
  );
  return escaped.map((subject) => `${subject}\n`).join("");
}
