import { type Finding, pointRange, type Range, type TextEdit } from "../model/finding";
import { Lines } from "../model/lines";
import { findUnbalanced, lineEnd } from "../syntax/tokens";
import { canonical, sameButForLayout } from "./canonical";
import { bodyChecksum, failsOnlyOverKept } from "./checksum";
import { type Conflict, findConflict } from "./conflicts";
import { bodyOf, type Frame, frameOf, outsideOf, withBody, withChecksum } from "./frame";
import { graft } from "./graft";
import { FORMAT_VERSION, headerLine } from "./header";
import { targetOf } from "./imports";
import { lineEndOf } from "./line-ends";
import { type Loss, lossesOf } from "./losses";
import { idleImports, type Needs, needsOf } from "./needs";
import { allEntries, type Entry, KEEP_MARKER, mayKeep, outline } from "./outline";
import { render } from "./render";

/**
 * `edited` has our header and changes that regenerating would lose. `hand-written` has no header.
 * `blocked` cannot be judged: conflict markers, a newer format, or an unreadable file.
 */
export type StubState = "missing" | "current" | "stale" | "edited" | "hand-written" | "blocked";

export interface Verdict {
  state: StubState;
  /** What a write would leave, header and kept declarations included. */
  after: string;
  /** For the last three states, why a write needs force. For the others, warnings. */
  findings: Finding[];
  /** The user's text cannot be told from the rest, so not even a forced write is safe. */
  isUnforceable?: boolean;
}

/** Applies the rules of ownership to a stub's text, if it has one, and to what was generated for it. */
export function reconcile(before: string | undefined, generated: string, file: string): Verdict {
  if (before === undefined) return { state: "missing", after: sealed(generated), findings: [] };
  const isSameBody = before.slice(before.indexOf("\n") + 1) === generated;
  if (isSameBody && before.startsWith(`${headerLine(bodyChecksum(generated))}\n`)) {
    return { state: "current", after: before, findings: [] };
  }
  const frame = frameOf(before);
  const conflict = findConflict(before);
  // A docstring may hold such lines, and then the checksum says that we wrote them.
  if (conflict && !isUnedited(frame)) return reconcileConflict(before, conflict, generated, file);
  const obstacle = obstacleIn(frame, file);
  if (obstacle)
    return { state: "blocked", after: before, findings: [obstacle], isUnforceable: true };

  const draft = draftOf(frame, generated);
  const { header } = frame;
  const checksum = bodyChecksum(draft.body);
  const after = withBody(frame, draft.body, checksum);
  if (!header && !frame.hasMarkers) {
    const message = `${nameOf(file)} has no Stubwright header, so it is someone's work and was left as it is. Add its docstrings with \`stubwright merge\`, or pass --force to replace it.`;
    return {
      state: "hand-written",
      after,
      findings: [refusal("hand-written-stub", message, file)],
    };
  }
  if (header && header.version > FORMAT_VERSION) {
    const message = `${nameOf(file)} is in format ${header.version}, from a newer Stubwright, so it was left as it is. Upgrade, or pass --force to write format ${FORMAT_VERSION}.`;
    return { state: "blocked", after, findings: [refusal("newer-format", message, file)] };
  }
  const findings = clashWarnings(draft, file);
  if (after === before) return { state: "current", after, findings };
  const losses = unwantedLosses(frame, draft);
  if (losses.length > 0)
    return { state: "edited", after, findings: editFindings(losses, draft, file) };
  const isResealed = header && checksum !== header.checksum && checksum !== draft.oldChecksum;
  if (!header || isResealed || !sameButForLayout(draft.oldBody, draft.body)) {
    return { state: "stale", after, findings };
  }
  const resealed = withChecksum(frame, draft.oldChecksum);
  const isCurrent = header.checksum === draft.oldChecksum;
  return { state: isCurrent ? "current" : "stale", after: isCurrent ? before : resealed, findings };
}

/** Edits that mark each declaration that regenerating would change or remove. */
export function keepEdits(before: string, generated: string): TextEdit[] {
  const frame = frameOf(before);
  const draft = draftOf(frame, generated);
  const lines = new Lines(draft.oldBody);
  const end = lineEndOf(before);
  return unwantedLosses(frame, draft).map(({ entry }) => ({
    range: pointRange(lines.position(entry.offset).line),
    newText: `${entry.indent}${KEEP_MARKER}${end}`,
  }));
}

/** Whether deleting the stub loses nothing: it is ours, unedited, and keeps nothing. */
export function isDisposable(text: string): boolean {
  const frame = frameOf(text);
  return (
    frame.header?.start === 0 && !frame.hasMarkers && isUnedited(frame) && !holdsKeptText(text)
  );
}

/** `after`, with a new checksum if `before` was unedited: for changes that are not made by hand. */
export function carryOwnership(before: string, after: string): string {
  if (before === after || !isUnedited(frameOf(before))) return after;
  const frame = frameOf(after);
  return withChecksum(frame, bodyChecksum(bodyOf(frame)));
}

const sealed = (body: string): string => `${headerLine(bodyChecksum(body))}\n${body}`;

/** The old and the new text of the regions. */
interface Draft {
  oldBody: string;
  readonly oldChecksum: string;
  body: string;
  /** Present when the stub holds text of the user's. */
  grafting?: { old: Entry[]; fresh: Entry[]; needs: Needs };
}

function draftOf(frame: Frame, generated: string): Draft {
  const oldBody = bodyOf(frame);
  let oldChecksum: string | undefined;
  const draft: Draft = {
    oldBody,
    body: generated,
    get oldChecksum() {
      oldChecksum ??= bodyChecksum(oldBody);
      return oldChecksum;
    },
  };
  if (!frame.hasMarkers && !mayKeep(oldBody)) return draft;
  const [old, fresh, outside] = [outline(oldBody), outline(generated), outline(outsideOf(frame))];
  const needs = needsOf(old, fresh, outside);
  const grafted = graft(old, fresh, needs.carried, outside);
  const idle = idleImports(old, fresh, [...grafted, ...outside]);
  draft.body = render(
    idle.length > 0 ? graft(old, fresh, needs.carried, [...outside, ...idle]) : grafted,
  );
  draft.grafting = { old, fresh, needs };
  return draft;
}

/** What a write would change or remove that may be an edit. */
function unwantedLosses({ header }: Frame, draft: Draft): Loss[] {
  // With no header, this is a region that stubpy generated.
  if (!header || header.checksum === draft.oldChecksum) return [];
  const { grafting } = draft;
  const losses = lossesOf(grafting?.old ?? outline(draft.oldBody), outline(draft.body));
  if (losses.length === 0 || !grafting) return losses;
  const { old, fresh, needs } = grafting;
  return failsOnlyOverKept(header.checksum, old, fresh, needs.carried) ? [] : losses;
}

function isUnedited(frame: Frame): boolean {
  const { header } = frame;
  return header?.version === FORMAT_VERSION && header.checksum === bodyChecksum(bodyOf(frame));
}

function keptEntries(text: string): Entry[] {
  if (!mayKeep(text)) return [];
  return [...allEntries(outline(bodyOf(frameOf(text))))].filter((entry) => entry.isKept);
}

const holdsKeptText = (text: string): boolean => keptEntries(text).length > 0;

/** A fault that hides where the user's text starts or ends. */
function obstacleIn({ text, strayMarker }: Frame, file: string): Finding | undefined {
  const left = `so ${nameOf(file)} was left as it is`;
  if (strayMarker !== undefined) {
    const message = `this stubpy marker has no partner or is inside a block, ${left}. Put a begin and an end marker around whole declarations, unindented.`;
    return refusal("stray-marker", message, file, lineRange(new Lines(text), strayMarker));
  }
  const problem = mayKeep(text) || /stubpy/i.test(text) ? findUnbalanced(text) : undefined;
  if (!problem) return undefined;
  const message = `${problem.message}, which hides what you keep, ${left}. Mend it first.`;
  return refusal("broken-stub", message, file, new Lines(text).range(problem));
}

/** A forced write ends the conflict, provided that what either side keeps can stay. */
function reconcileConflict(
  before: string,
  { offset, ours, theirs }: Conflict,
  generated: string,
  file: string,
): Verdict {
  const sides = [frameOf(ours), frameOf(theirs)] as const;
  const { body } = draftOf(sides[0], draftOf(sides[1], generated).body);
  const after = withBody(sides[0], body, bodyChecksum(body));
  const form = (entry: Entry): string => canonical(render([entry]));
  const survivors = new Set(keptEntries(after).map(form));
  const isUnforceable =
    sides.some((side) => obstacleIn(side, file)) ||
    outsideOf(sides[0]) !== outsideOf(sides[1]) ||
    !keptEntries(theirs).every((entry) => survivors.has(form(entry)));
  const way = isUnforceable
    ? "The two sides differ in text that you keep, so resolve them by hand."
    : "Resolve them, or pass --force to regenerate it with what both sides keep.";
  const message = `${nameOf(file)} has merge-conflict markers, so it was left as it is. ${way}`;
  const findings = [refusal("merge-conflict", message, file, lineRange(new Lines(before), offset))];
  return { state: "blocked", after: isUnforceable ? before : after, findings, isUnforceable };
}

function editFindings(losses: readonly Loss[], draft: Draft, file: string): Finding[] {
  const lines = new Lines(draft.oldBody);
  // One checksum cannot tell which of several differences is the edit, and which the source's.
  // A new marker fails it too, with no edit outside what is kept.
  const isCertain = losses.length === 1 && !draft.grafting;
  const cause = isCertain ? "was edited by hand" : "was edited by hand or is out of date";
  return losses.map(({ entry, label }) => {
    const message = `${label} ${cause}, so ${nameOf(file)} was left as it is. Mark it \`${KEEP_MARKER}\`, or pass --force.`;
    return refusal(
      "edited-stub",
      message,
      file,
      lineRange(lines, entry.offset + entry.indent.length),
    );
  });
}

function clashWarnings({ grafting, oldBody }: Draft, file: string): Finding[] {
  return (grafting?.needs.clashes ?? []).map(({ entry, ours, theirs }) => ({
    rule: "kept-import",
    severity: "warning",
    message: `\`${targetOf(ours)}\` stays for a kept declaration, but the source means \`${targetOf(theirs)}\`. Delete the import to follow the source, or mark it \`${KEEP_MARKER}\`.`,
    file,
    range: lineRange(new Lines(oldBody), entry.offset),
  }));
}

function refusal(rule: string, message: string, file: string, range = pointRange(0)): Finding {
  return { rule, severity: "error", message, file, range };
}

function lineRange(lines: Lines, start: number): Range {
  return lines.range({ start, end: lineEnd(lines.text, start) });
}

const nameOf = (file: string): string => file.split(/[\\/]/).at(-1) ?? file;
