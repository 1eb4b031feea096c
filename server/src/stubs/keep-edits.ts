import type { TextEdit } from "../model/finding";
import { Lines, lineEndOf } from "../model/lines";
import { isPrivate } from "../model/names";
import { type Definition, definitionsOf } from "./definitions";
import { draftOf } from "./draft";
import { applyEdits, editBetween, type Replacement, splice } from "./edits";
import { frameOf } from "./frame";
import { handEditsOf } from "./hand-edits";
import { differsOnlyInKeptParts, partsKept, partsOf, partsThatDiffer, twinOf } from "./kept-parts";
import { withLineEnds } from "./line-ends";
import type { Loss } from "./losses";
import { MARKER, markerFor, STUB_ONLY, withListed } from "./markers";
import { isForTypingOnly } from "./needs";
import { type OwnershipOptions, withDefaults } from "./ownership";

/** One marker can put more at stake: a second `x: int` that is marked takes the place of the first. */
const MOST_ROUNDS = 8;

/**
 * The stub with the narrowest marker on each edit. `chosen` holds the ids of the edits to keep, when
 * the user has had to pick.
 */
export function withEditsKept(
  before: string,
  generated: string,
  options: OwnershipOptions = {},
  chosen?: readonly string[],
): string {
  const { history, width } = withDefaults(options);
  let text = before;
  const tried = new Set<string>();
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const frame = frameOf(text);
    const draft = draftOf(frame, generated, width);
    const { losses, bases } = handEditsOf(frame, draft, history);
    const wanted = losses.filter(({ id }) => chosen?.includes(id) ?? true);
    const outermost = wanted.filter(
      ({ id }) => !wanted.some((each) => id.startsWith(`${each.id}\0`)),
    );
    // Imports and helpers need no marker once a kept declaration uses them.
    const declarations = outermost.filter((loss) => !isHelper(loss));
    if (outermost.length === 0) break;
    const lines = new Lines(draft.oldBody);
    const edits = (declarations.length > 0 ? declarations : outermost).flatMap((loss) => {
      const { start } = loss.entry;
      const marks = marksFor(loss, draft.oldBody, bases.length > 0, !tried.has(loss.id));
      tried.add(loss.id);
      return marks.map((mark) => ({
        range: lines.range({ start: start + mark.start, end: start + mark.end }),
        newText: withLineEnds(mark.newText, lineEndOf(text)),
      }));
    });
    text = applyEdits(text, edits);
  }
  return text;
}

/** The same as an edit of the stub's text. */
export function keepEdits(
  before: string,
  generated: string,
  options?: OwnershipOptions,
): TextEdit[] {
  const after = withEditsKept(before, generated, options);
  return after === before ? [] : [editBetween(before, after)];
}

function isHelper({ entry }: Loss): boolean {
  const [name = ""] = entry.names;
  return !!entry.imports || (entry.indent === "" && (isPrivate(name) || isForTypingOnly(entry)));
}

/** Offsets are from the entry's start. */
function marksFor(loss: Loss, body: string, hasBase: boolean, mayBeNarrow: boolean): Replacement[] {
  const { entry, twins } = loss;
  const text = body.slice(entry.start, entry.children?.[0]?.start ?? entry.end);
  const mine = definitionsOf(text);
  for (const twin of mayBeNarrow && !loss.isMoved ? twins : []) {
    const theirs = definitionsOf(twin.text);
    const marks = mine.flatMap((definition) => {
      const other = twinOf(definition, mine, theirs);
      const parts = other ? partsThatDiffer(definition, other) : [];
      const hasRemark = definition.start < definition.codeStart && !partsKept(definition)[0];
      if (parts.length === 0 && hasRemark) parts.push("comment");
      const all = partsOf(definition).filter((part) =>
        [...parts, ...partsKept(definition)].includes(part),
      );
      return parts.length > 0 ? mark(definition, all) : [];
    });
    if (marks.length > 0 && differsOnlyInKeptParts(splice(text, marks), twin.text)) return marks;
  }
  const isAdded = hasBase && twins.length === 0 && mine.length > 0 && !isHelper(loss);
  const parts = isAdded ? [STUB_ONLY] : [];
  const marked = mine.find((each) => partsKept(each).length > 0);
  if (marked) return [mark(marked, parts)];
  const at = entry.offset - entry.start;
  return [{ start: at, end: at, newText: `${entry.indent}${markerFor(parts)}\n` }];
}

export function mark(
  { comments, codeStart, header }: Definition,
  parts: readonly string[],
): Replacement {
  const marker = comments.find(({ text }) => MARKER.test(text));
  if (marker) return { ...marker, newText: withListed(marker.text, parts) };
  return { start: codeStart, end: codeStart, newText: `${header.indent}${markerFor(parts)}\n` };
}
