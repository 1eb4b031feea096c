import { type Finding, pointRange, type Range } from "../model/finding";
import { Lines } from "../model/lines";
import { findUnbalanced, lineEnd } from "../syntax/tokens";
import type { Frame } from "./frame";
import { FORMAT_VERSION } from "./header";
import { targetOf } from "./imports";
import type { Loss } from "./losses";
import { KEEP_MARKER, mayKeep } from "./markers";
import type { Needs } from "./needs";

// What the user is told about a stub: the place, the cause and the way out.

export function handWritten(file: string): Finding {
  const message = `${nameOf(file)} has no Stubwright header, so it is someone's work and was left as it is. Bring it up to date with \`stubwright update\`, add its docstrings with \`stubwright merge\`, or pass --force to replace it.`;
  return refusal("hand-written-stub", message, file);
}

export function newerFormat(version: number, file: string): Finding {
  const message = `${nameOf(file)} is in format ${version}, from a newer Stubwright, so it was left as it is. Upgrade, or pass --force to write format ${FORMAT_VERSION}.`;
  return refusal("newer-format", message, file);
}

/** A fault that hides where the user's text starts or ends. */
export function obstacleIn({ text, strayMarker }: Frame, file: string): Finding | undefined {
  if (strayMarker !== undefined) {
    const message = `this stubpy marker has no partner or is inside a block, ${leftAlone(file)}. Put a begin and an end marker around whole declarations, unindented.`;
    return refusal("stray-marker", message, file, lineRange(new Lines(text), strayMarker));
  }
  const problem = mayKeep(text) || /stubpy/i.test(text) ? findUnbalanced(text) : undefined;
  if (!problem) return undefined;
  const message = `${problem.message}, which hides what you keep, ${leftAlone(file)}. Mend it first.`;
  return refusal("broken-stub", message, file, new Lines(text).range(problem));
}

export function mergeConflict(
  text: string,
  offset: number,
  isUnforceable: boolean,
  file: string,
): Finding {
  const way = isUnforceable
    ? "The two sides differ in text that you keep, so resolve them by hand."
    : "Resolve them, or pass --force to regenerate it with what both sides keep.";
  const hint = /^<{7}.*\r?\n.*, checksum /m.test(text)
    ? " With `checksum = false` in the configuration, the header never conflicts."
    : "";
  const message = `${nameOf(file)} has merge-conflict markers, so it was left as it is. ${way}${hint}`;
  return refusal("merge-conflict", message, file, lineRange(new Lines(text), offset));
}

/** `isCertain` when the difference cannot be a change in the source, and `canKeep` when all of it is the edit. */
export function editedByHand(
  losses: readonly Loss[],
  isCertain: boolean,
  canKeep: boolean,
  body: string,
  file: string,
): Finding[] {
  const cause = isCertain ? "was edited by hand" : "was edited by hand or is out of date";
  const keeping = canKeep ? "Pass --keep-edits to keep it" : `Mark it \`${KEEP_MARKER}\``;
  const words = `${cause}, ${leftAlone(file)}. ${keeping}, or pass --force.`;
  return atEach(losses, words, body, file);
}

export function markedInside(losses: readonly Loss[], body: string, file: string): Finding[] {
  const words = `has \`${KEEP_MARKER}\` indented into its body, where it keeps nothing, ${leftAlone(file)}. Put the marker just above the \`def\` that it is for, indented as that is.`;
  return atEach(losses, words, body, file);
}

export function markedTooDeep(losses: readonly Loss[], body: string, file: string): Finding[] {
  const words = `is below a \`${KEEP_MARKER}\` that is indented further, where it keeps nothing, ${leftAlone(file)}. Indent the two alike.`;
  return atEach(losses, words, body, file);
}

export function clashWarnings(clashes: Needs["clashes"], body: string, file: string): Finding[] {
  if (clashes.length === 0) return [];
  const lines = new Lines(body);
  return clashes.map(({ entry, ours, theirs }) => ({
    rule: "kept-import",
    severity: "warning",
    message: `\`${targetOf(ours)}\` stays for a kept declaration, but the source means \`${targetOf(theirs)}\`. Delete the import to follow the source, or mark it \`${KEEP_MARKER}\`.`,
    file,
    range: lineRange(lines, entry.offset),
  }));
}

function atEach(losses: readonly Loss[], words: string, body: string, file: string): Finding[] {
  const lines = new Lines(body);
  return losses.map(({ entry, label }) => {
    const range = lineRange(lines, entry.offset + entry.indent.length);
    return refusal("edited-stub", `${label} ${words}`, file, range);
  });
}

function refusal(rule: string, message: string, file: string, range = pointRange(0)): Finding {
  return { rule, severity: "error", message, file, range };
}

function lineRange(lines: Lines, start: number): Range {
  return lines.range({ start, end: lineEnd(lines.text, start) });
}

const leftAlone = (file: string): string => `so ${nameOf(file)} was left as it is`;
const nameOf = (file: string): string => file.split(/[\\/]/).at(-1) ?? file;
