import type { Finding, TextEdit } from "../model/finding";
import { lineEndOf } from "../model/lines";
import { tokenize } from "../syntax/tokens";
import { canonical, sameButForLayout } from "./canonical";
import { bodyChecksum } from "./checksum";
import { type Conflict, findConflict } from "./conflicts";
import { type Draft, draftOf } from "./draft";
import { driftWarnings, isIdleMarker } from "./drift";
import { applyEdits, editBetween } from "./edits";
import { bodyOf, type Frame, frameOf, outsideOf, withBody, withChecksum } from "./frame";
import { type History, handEditsOf, isUnedited, NO_HISTORY } from "./hand-edits";
import { FORMAT_VERSION, headerLine } from "./header";
import { keptForm } from "./kept-parts";
import { type Loss, lossesOf } from "./losses";
import { mayKeep } from "./markers";
import { allEntries, type Entry, outline, withoutKept } from "./outline";
import {
  clashWarnings,
  editedByHand,
  handWritten,
  markedInside,
  markedTooDeep,
  mergeConflict,
  newerFormat,
  obstacleIn,
} from "./refusals";
import { render } from "./render";
import { USUAL_WIDTH } from "./rewriting";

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
  /** When what was generated is lost: the differences, of which only the user knows the edits. */
  doubts?: { id: string; label: string; text: string }[];
}

export interface OwnershipOptions {
  history?: History;
  /** False writes a header with no checksum. */
  hasChecksum?: boolean;
  /** Where a declaration with kept parts is wrapped. */
  width?: number;
}

export function withDefaults(options: OwnershipOptions): Required<OwnershipOptions> {
  const { history = NO_HISTORY, hasChecksum = true, width = USUAL_WIDTH } = options;
  return { history, hasChecksum, width };
}

/** Applies the rules of ownership to a stub's text, if it has one, and to what was generated for it. */
export function reconcile(
  before: string | undefined,
  generated: string,
  file: string,
  options: OwnershipOptions = {},
  knownChecksum?: string,
): Verdict {
  const settings = withDefaults(options);
  const { history, hasChecksum, width } = settings;
  const sealed = (): string =>
    `${headerLine(hasChecksum ? (knownChecksum ?? bodyChecksum(generated)) : "")}\n${generated}`;
  if (before === undefined) return { state: "missing", after: sealed(), findings: [] };
  if (before.endsWith(generated) && before === sealed())
    return { state: "current", after: before, findings: [] };
  const frame = frameOf(before);
  const conflict = findConflict(before);
  // A docstring may hold such lines, and then the checksum says that we wrote them.
  if (conflict && !isUnedited(frame, history))
    return reconcileConflict(before, conflict, generated, file, settings);
  const obstacle = obstacleIn(frame, file);
  if (obstacle)
    return { state: "blocked", after: before, findings: [obstacle], isUnforceable: true };

  const draft = draftOf(frame, generated, width);
  const { header } = frame;
  const checksum = hasChecksum ? bodyChecksum(draft.body) : "";
  const after = withBody(frame, draft.body, checksum);
  const misplaced = misplacedMarkers(frame, draft, history, file);
  if (misplaced.length > 0)
    return {
      state: header ? "edited" : "blocked",
      after,
      findings: misplaced,
      isUnforceable: true,
    };
  if (!header && !frame.hasMarkers) {
    return { state: "hand-written", after, findings: [handWritten(file)] };
  }
  if (header && header.version > FORMAT_VERSION) {
    return { state: "blocked", after, findings: [newerFormat(header.version, file)] };
  }
  if (after === before)
    return { state: "current", after, findings: warningsOf(before, draft, file, width) };
  const { losses, bases } = handEditsOf(frame, draft, history);
  if (losses.length > 0) {
    // One checksum cannot tell which of several differences is the edit, and which the source's.
    // A new marker fails it too, with no edit outside what is kept.
    const hasBase = bases.length > 0;
    const isCertain = hasBase || (losses.length === 1 && !draft.grafting && !!header?.checksum);
    const findings = editedByHand(losses, isCertain, hasBase, draft.oldBody, file);
    const doubts = losses.map(({ id, label, entry }) => ({ id, label, text: entry.text }));
    return { state: "edited", after, findings, ...(!hasBase && { doubts }) };
  }
  const oldChecksum = hasChecksum ? draft.oldChecksum : "";
  const isResealed = header && checksum !== header.checksum && checksum !== oldChecksum;
  const findings = warningsOf(before, draft, file, width);
  if (!header || isResealed || !sameButForLayout(draft.oldBody, draft.body))
    return { state: "stale", after, findings };
  if (header.checksum === oldChecksum) return { state: "current", after: before, findings };
  return { state: "stale", after: withChecksum(frame, oldChecksum), findings };
}

/** The warnings about what a stub keeps, whatever its state. */
export function keptWarnings(
  text: string,
  generated: string,
  file: string,
  width = USUAL_WIDTH,
): Finding[] {
  const frame = frameOf(text);
  if (!mayKeep(text) || findConflict(text) || obstacleIn(frame, file)) return [];
  return warningsOf(text, draftOf(frame, generated, width), file, width);
}

/** Whether deleting the stub loses nothing: it is ours, unedited, and keeps nothing. */
export function isDisposable(text: string, history = NO_HISTORY): boolean {
  const frame = frameOf(text);
  const isAllOurs = frame.header?.start === 0 && !frame.header.remark && !frame.hasMarkers;
  return isAllOurs && isUnedited(frame, history) && keptEntries(text).length === 0;
}

/** Whether the stub has our header and passes its checksum. */
export const isUneditedStub = (text: string): boolean => isUnedited(frameOf(text), NO_HISTORY);

/** `after`, with a new checksum if `before` was unedited: for changes that are not made by hand. */
export function carryOwnership(before: string, after: string): string {
  if (before === after || !isUneditedStub(before)) return after;
  const frame = frameOf(after);
  return withChecksum(frame, bodyChecksum(bodyOf(frame)));
}

function warningsOf(text: string, draft: Draft, file: string, width: number): Finding[] {
  if (!draft.grafting) return [];
  const { old, fresh, needs } = draft.grafting;
  const site = { body: draft.oldBody, file, width, lineEnd: lineEndOf(text) };
  const drifts = driftWarnings(old, fresh, site).map((finding) => ({
    ...finding,
    fixes: finding.fixes?.map((fix) => ({ ...fix, edits: resealed(text, fix.edits) })),
  }));
  return [...clashWarnings(needs.clashes, site.body, file), ...drifts];
}

/** A fix is no edit by hand, so it brings the header along. */
function resealed(text: string, edits: TextEdit[]): TextEdit[] {
  const fixed = applyEdits(text, edits);
  const sealed = carryOwnership(text, fixed);
  return sealed === fixed ? edits : [editBetween(fixed, sealed), ...edits];
}

/** Refusals for what a write would change or remove although the user meant to mark it. */
function misplacedMarkers(frame: Frame, draft: Draft, history: History, file: string): Finding[] {
  const { grafting, body, oldBody } = draft;
  if (!grafting) return [];
  const hasMarker = ({ text, isPartlyKept }: Entry): boolean =>
    !isPartlyKept &&
    mayKeep(text) &&
    tokenize(text).some((each) => each.kind === "comment" && mayKeep(each.text));
  const holdsMarker = (entry: Entry): boolean =>
    [...allEntries(withoutKept([entry]))].some(hasMarker);
  if (grafting.old.some(holdsMarker)) {
    const lost = lossesOf(grafting.old, outline(body)).filter(({ entry }) => holdsMarker(entry));
    if (lost.length > 0) return markedInside(lost, oldBody, file);
  }
  const idle = [...allEntries(grafting.old)].filter(isIdleMarker);
  if (idle.length === 0) return [];
  const losses = frame.header
    ? handEditsOf(frame, draft, history).losses
    : lossesOf(grafting.old, outline(body));
  const isBelowIdle = ({ entry }: Loss): boolean => idle.some(({ end }) => end + 1 === entry.start);
  return markedTooDeep(losses.filter(isBelowIdle), oldBody, file);
}

function keptEntries(text: string): Entry[] {
  if (!mayKeep(text)) return [];
  return [...allEntries(outline(bodyOf(frameOf(text))))].filter(
    (entry) => entry.isKept || entry.isPartlyKept,
  );
}

/**
 * A conflict in the header alone is none. A forced write ends any other, provided that what either
 * side keeps can stay.
 */
function reconcileConflict(
  before: string,
  { offset, ours, theirs }: Conflict,
  generated: string,
  file: string,
  settings: Required<OwnershipOptions>,
): Verdict {
  const { hasChecksum, width } = settings;
  const sides = [frameOf(ours), frameOf(theirs)] as const;
  const { body } = draftOf(sides[0], draftOf(sides[1], generated, width).body, width);
  const after = withBody(sides[0], body, hasChecksum ? bodyChecksum(body) : "");
  const form = (entry: Entry): string =>
    entry.isPartlyKept ? keptForm(entry.text) : canonical(render([entry]));
  const survivors = new Set(keptEntries(after).map(form));
  const isUnforceable =
    sides.some((side) => obstacleIn(side, file)) ||
    outsideOf(sides[0]) !== outsideOf(sides[1]) ||
    !keptEntries(theirs).every((entry) => survivors.has(form(entry)));
  const losesNothing = (side: string): boolean =>
    /^(?:current|stale)$/.test(reconcile(side, generated, file, settings).state);
  if (!isUnforceable && isOverHeader(before, sides, settings) && [ours, theirs].every(losesNothing))
    return { state: "stale", after, findings: [] };
  const findings = [mergeConflict(before, offset, isUnforceable, file)];
  return { state: "blocked", after: isUnforceable ? before : after, findings, isUnforceable };
}

/** Git also draws in the changed lines that touch the header, and its records show them to be ours. */
function isOverHeader(
  text: string,
  [ours, theirs]: readonly [Frame, Frame],
  { history }: Required<OwnershipOptions>,
): boolean {
  const [first, second] = [ours.header?.checksum, theirs.header?.checksum];
  if (first === undefined || second === undefined || first === second) return false;
  if (withChecksum(ours, "") === withChecksum(theirs, "")) return true;
  return text.match(/^<{7}/gm)?.length === 1 && history.merged(first).length > 0;
}
