/** Tells a person's edits from changes in the source, by the text that was generated. */
import { bodyChecksum, failsOnlyOverKept, sealedEntries } from "./checksum";
import type { Draft } from "./draft";
import { bodyOf, type Frame, frameOf } from "./frame";
import { FORMAT_VERSION } from "./header";
import { type Loss, lossesOf } from "./losses";
import { type Entry, outline } from "./outline";

/** Earlier texts of one stub. They are asked for only when it fails its checksum, or has none. */
export interface History {
  /** Texts that may have been written with this checksum, the likeliest first. */
  written(checksum: string): Iterable<string>;
  /** Both sides of each merge that left the stub with this checksum. */
  merged(checksum: string): string[];
  /** What was last written here, and what git has committed. */
  recorded(): string[];
}

export const NO_HISTORY: History = { written: () => [], merged: () => [], recorded: () => [] };

export interface HandEdits {
  /** What a write would change or remove that may be an edit. */
  losses: Loss[];
  /** What was generated. With none, any of the losses may be a change in the source. */
  bases: Entry[][];
}

export function handEditsOf({ header }: Frame, draft: Draft, history: History): HandEdits {
  const none = { losses: [], bases: [] };
  // With no header, this is a region that stubpy generated.
  if (!header || header.checksum === draft.oldChecksum) return none;
  const { grafting } = draft;
  const [old, next] = [grafting?.old ?? outline(draft.oldBody), outline(draft.body)];
  const beyond = (bases: Entry[][]): Loss[] => lossesOf(old, next, bases, grafting?.stuck);
  const losses = beyond([]);
  if (losses.length === 0) return none;
  const { checksum } = header;
  const bases = (
    checksum ? sealedBodies(checksum, draft, history) : history.recorded().map(bodyIn)
  ).map((body) => sealedEntries(outline(body)));
  if (bases.length > 0) return { losses: beyond(bases), bases };
  const isMarkingOnly =
    grafting && failsOnlyOverKept(checksum, old, grafting.fresh, grafting.needs.carried);
  return isMarkingOnly ? none : { losses, bases };
}

/** Whether the stub has our header and passes its checksum or, having none, is as it was recorded. */
export function isUnedited(frame: Frame, history: History): boolean {
  const { header } = frame;
  if (header?.version !== FORMAT_VERSION) return false;
  const checksum = bodyChecksum(bodyOf(frame));
  if (header.checksum) return header.checksum === checksum;
  return history.recorded().some((text) => bodyChecksum(bodyIn(text)) === checksum);
}

const bodyIn = (text: string): string => bodyOf(frameOf(text));

/** A text is believed only if it has the header's checksum, or was merged with one that has. */
function sealedBodies(checksum: string, draft: Draft, history: History): string[] {
  const sides = history.merged(checksum).filter((text) => isUnedited(frameOf(text), NO_HISTORY));
  function* candidates(): Generator<string> {
    yield* [draft.generated, draft.body, ...sides.map(bodyIn)];
    for (const text of history.written(checksum)) yield bodyIn(text);
  }
  for (const body of candidates()) {
    if (bodyChecksum(body) === checksum) return [body, ...sides.map(bodyIn)];
  }
  return [];
}
