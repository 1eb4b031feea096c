import { sameButForLayout } from "./canonical";
import { bodyChecksum } from "./checksum";
import { definitionsOf } from "./definitions";
import { bodyOf, type Frame, outsideOf } from "./frame";
import { graft } from "./graft";
import { keptCode, partsKept, plainForm, withKeptParts } from "./kept-parts";
import { mayKeep } from "./markers";
import { idleImports, type Needs, needsOf } from "./needs";
import { type Entry, outline } from "./outline";
import { render } from "./render";

/** The old and the new text of a stub's regions. */
export interface Draft {
  generated: string;
  oldBody: string;
  readonly oldChecksum: string;
  body: string;
  /** Present when the stub holds text of the user's. */
  grafting?: {
    old: Entry[];
    fresh: Entry[];
    needs: Needs;
    /** Partly kept entries that cannot follow the source, and stay whole until they can. */
    stuck: Set<Entry>;
  };
}

/** Puts all that a stub keeps into what was generated for it. */
export function draftOf(frame: Frame, generated: string, width: number): Draft {
  const oldBody = bodyOf(frame);
  let oldChecksum: string | undefined;
  const draft: Draft = {
    generated,
    oldBody,
    body: generated,
    get oldChecksum() {
      oldChecksum ??= bodyChecksum(oldBody);
      return oldChecksum;
    },
  };
  if (!frame.hasMarkers && !mayKeep(oldBody)) return draft;
  const [old, fresh, outside] = [outline(oldBody), outline(generated), outline(outsideOf(frame))];
  const stuck = new Set<Entry>();
  const [mine, theirs] = followSource(old, fresh, stuck, width);
  const needs = needsOf(mine, theirs, outside);
  const grafted = graft(mine, theirs, needs.carried, outside);
  const idle = idleImports(mine, fresh, [...grafted, ...outside]);
  draft.body = render(
    idle.length > 0 ? graft(mine, theirs, needs.carried, [...outside, ...idle]) : grafted,
  );
  draft.grafting = { old, fresh, needs, stuck };
  return draft;
}

/**
 * Brings each partly kept entry up to date, so that the graft can treat it as kept. A class stays
 * open, so its new header goes into the new outline.
 */
function followSource(
  old: readonly Entry[],
  fresh: readonly Entry[],
  stuck: Set<Entry>,
  width: number,
): [mine: Entry[], theirs: Entry[]] {
  const theirs = [...fresh];
  const places = new Map(fresh.map((entry, at) => [entry.key, at]));
  const mine = old.map((entry): Entry => {
    if (entry.isKept || !holdsParts(entry)) return entry;
    const at = places.get(entry.key) ?? -1;
    const twin = theirs[at]?.kind === entry.kind ? theirs[at] : undefined;
    let result = entry;
    if (entry.isPartlyKept) {
      const text = twin && withKeptParts(entry.text, twin.text, width);
      if (!twin || text === undefined) {
        stuck.add(entry);
        return { ...entry, isKept: true };
      }
      result = { ...entry, keptCode: keptCode(entry.text) };
      if (entry.children)
        theirs[at] = { ...withoutKeptDoc(twin, entry), text, hasGapAbove: at > 0 };
      else {
        const isSame = plainForm(text) === plainForm(entry.text) && hasSameDocs(text, entry.text);
        return { ...result, isKept: true, ...(!isSame && { text, indent: twin.indent }) };
      }
    }
    const others = (twin && theirs[at]?.children) ?? [];
    const [children, inner] = followSource(entry.children ?? [], others, stuck, width);
    if (twin?.children) theirs[at] = { ...(theirs[at] as Entry), children: inner };
    return { ...result, children };
  });
  return [mine, theirs];
}

const holdsParts = (entry: Entry): boolean =>
  entry.isPartlyKept === true || (entry.children?.some(holdsParts) ?? false);

function withoutKeptDoc(twin: Entry, entry: Entry): Entry {
  const isDocKept = definitionsOf(entry.text).some((each) => partsKept(each).includes("doc"));
  if (!isDocKept || entry.children?.some(({ kind }) => kind === "docstring")) return twin;
  const [first, ...rest] = twin.children?.filter(({ kind }) => kind !== "docstring") ?? [];
  return { ...twin, children: first ? [{ ...first, hasGapAbove: false }, ...rest] : [] };
}

function hasSameDocs(left: string, right: string): boolean {
  const docs = (text: string): string =>
    definitionsOf(text)
      .map(({ doc }) => `${doc?.text ?? ""}\n`)
      .join("");
  return sameButForLayout(docs(left), docs(right));
}
