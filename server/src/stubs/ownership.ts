import { type Finding, pointRange, type TextEdit } from "../model/finding";
import { Lines } from "../model/lines";
import { tokenize } from "../syntax/tokens";
import { canonical, sameButForLayout } from "./canonical";
import { bodyChecksum, failsOnlyOverKept } from "./checksum";
import { type Conflict, findConflict } from "./conflicts";
import { applyEdits } from "./edits";
import { bodyOf, type Frame, frameOf, outsideOf, withBody, withChecksum } from "./frame";
import { graft } from "./graft";
import { FORMAT_VERSION, headerLine } from "./header";
import { lineEndOf } from "./line-ends";
import { type Loss, lossesOf } from "./losses";
import { idleImports, type Needs, needsOf } from "./needs";
import { allEntries, type Entry, KEEP_MARKER, mayKeep, outline, withoutKept } from "./outline";
import {
  clashWarnings,
  editedByHand,
  handWritten,
  markedInside,
  mergeConflict,
  newerFormat,
  obstacleIn,
} from "./refusals";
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
  const misplaced = lossesWithMarkers(draft);
  if (misplaced.length > 0) {
    const findings = markedInside(misplaced, draft.oldBody, file);
    return { state: header ? "edited" : "blocked", after, findings, isUnforceable: true };
  }
  if (!header && !frame.hasMarkers) {
    return { state: "hand-written", after, findings: [handWritten(file)] };
  }
  if (header && header.version > FORMAT_VERSION) {
    return { state: "blocked", after, findings: [newerFormat(header.version, file)] };
  }
  const findings = clashWarnings(draft.grafting?.needs.clashes ?? [], draft.oldBody, file);
  if (after === before) return { state: "current", after, findings };
  const losses = unwantedLosses(frame, draft);
  if (losses.length > 0) {
    // One checksum cannot tell which of several differences is the edit, and which the source's.
    // A new marker fails it too, with no edit outside what is kept.
    const isCertain = losses.length === 1 && !draft.grafting;
    const refusals = editedByHand(losses, isCertain, draft.oldBody, file);
    return { state: "edited", after, findings: refusals };
  }
  const isResealed = header && checksum !== header.checksum && checksum !== draft.oldChecksum;
  if (!header || isResealed || !sameButForLayout(draft.oldBody, draft.body)) {
    return { state: "stale", after, findings };
  }
  const resealed = withChecksum(frame, draft.oldChecksum);
  const isCurrent = header.checksum === draft.oldChecksum;
  return { state: isCurrent ? "current" : "stale", after: isCurrent ? before : resealed, findings };
}

/** A second `x: int` that is marked takes the place of the first, which is then at stake too. */
const MOST_MARKING_ROUNDS = 4;

/** Edits that mark each declaration that regenerating would change or remove. */
export function keepEdits(before: string, generated: string): TextEdit[] {
  const end = lineEndOf(before);
  const edits: TextEdit[] = [];
  for (let round = 0; round < MOST_MARKING_ROUNDS; round++) {
    const frame = frameOf(applyEdits(before, edits));
    const draft = draftOf(frame, generated);
    const losses = unwantedLosses(frame, draft);
    if (losses.length === 0) break;
    const lines = new Lines(draft.oldBody);
    const marked = edits.map(({ range }, count) => range.start.line + count);
    let above = 0;
    for (const { entry } of losses) {
      const { line } = lines.position(entry.offset);
      while ((marked[above] ?? line) < line) above += 1;
      edits.push({ range: pointRange(line - above), newText: entry.indent + KEEP_MARKER + end });
    }
    edits.sort((left, right) => left.range.start.line - right.range.start.line);
  }
  return edits;
}

/** Whether deleting the stub loses nothing: it is ours, unedited, and keeps nothing. */
export function isDisposable(text: string): boolean {
  const frame = frameOf(text);
  const isAllOurs = frame.header?.start === 0 && !frame.header.remark && !frame.hasMarkers;
  return isAllOurs && isUnedited(frame) && keptEntries(text).length === 0;
}

/** Whether the stub has our header and passes its checksum. */
export const isUneditedStub = (text: string): boolean => isUnedited(frameOf(text));

/** `after`, with a new checksum if `before` was unedited: for changes that are not made by hand. */
export function carryOwnership(before: string, after: string): string {
  if (before === after || !isUneditedStub(before)) return after;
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

/** What a write would change or remove although the user put a marker in it. */
function lossesWithMarkers({ grafting, body }: Draft): Loss[] {
  const hasMarker = (entries: readonly Entry[]): boolean =>
    [...allEntries(withoutKept(entries))].some(
      ({ text }) =>
        mayKeep(text) &&
        tokenize(text).some((each) => each.kind === "comment" && mayKeep(each.text)),
    );
  if (!grafting || !hasMarker(grafting.old)) return [];
  return lossesOf(grafting.old, outline(body)).filter(({ entry }) => hasMarker([entry]));
}

function isUnedited(frame: Frame): boolean {
  const { header } = frame;
  return header?.version === FORMAT_VERSION && header.checksum === bodyChecksum(bodyOf(frame));
}

function keptEntries(text: string): Entry[] {
  if (!mayKeep(text)) return [];
  return [...allEntries(outline(bodyOf(frameOf(text))))].filter((entry) => entry.isKept);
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
  const findings = [mergeConflict(before, offset, isUnforceable, file)];
  return { state: "blocked", after: isUnforceable ? before : after, findings, isUnforceable };
}
