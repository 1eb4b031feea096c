/** Where declarations come into a hand-written stub and leave it, with the blank lines around them. */
import { lineEnd } from "../../syntax/tokens";
import { definitionsOf } from "../definitions";
import { insert, type Replacement } from "../edits";
import { isFiller } from "../logical-lines";
import { type Entry, isConditional, scopeEntries } from "../outline";
import { needsGap, render } from "../render";

/** A block that loses all of its code keeps `...`, unless it is among `refilled`. */
export function removals(
  text: string,
  block: readonly Entry[],
  gone: ReadonlySet<Entry>,
  refilled: ReadonlySet<Entry> = new Set(),
  owner?: Entry,
): Replacement[] {
  const isGone = (entry: Entry): boolean =>
    gone.has(entry) ||
    (entry.kind === "branch" && holdsGone(entry) && scopeEntries([entry]).every(isGone));
  const holdsGone = (entry: Entry): boolean => scopeEntries([entry]).some((each) => gone.has(each));
  const edits: Replacement[] = [];
  for (let first = 0; first < block.length; first++) {
    const entry = block[first] as Entry;
    if (!isGone(entry)) {
      if (entry.children) edits.push(...removals(text, entry.children, gone, refilled, entry));
      continue;
    }
    let last = first;
    while (block[last + 1] && isGone(block[last + 1] as Entry)) last += 1;
    const [above, below] = [block[first - 1], block[last + 1]];
    // Comments that open the file, such as a licence, are not the first declaration's.
    const start = entry.start === 0 ? entry.offset : entry.start;
    const end = Math.min((block[last] as Entry).end + 1, text.length);
    const isEmptied =
      owner &&
      !refilled.has(owner) &&
      block.every((each) => each.kind === "comment" || isGone(each));
    if (isEmptied && first === block.findIndex(isGone))
      edits.push(...filler(text, owner, block, { start, end }));
    else if (!below) edits.push({ start: above ? above.end + 1 : start, end, newText: "" });
    else if (!above || entry.hasGapAbove) edits.push({ start, end: below.start, newText: "" });
    else {
      const hadGap = block.slice(first, last + 1).some(({ hasGapAbove }) => hasGapAbove);
      edits.push({ start, end, newText: hadGap && !below.hasGapAbove ? "\n" : "" });
    }
    first = last;
  }
  return edits;
}

function filler(
  text: string,
  owner: Entry,
  block: readonly Entry[],
  { start, end }: { start: number; end: number },
): Replacement[] {
  const [header] =
    owner.kind === "class" && block.every(({ kind }) => kind !== "comment")
      ? definitionsOf(owner.text)
      : [];
  if (!header) return [{ start, end, newText: `${block.at(-1)?.indent}...\n` }];
  const colon = owner.start + header.bodyStart;
  return [
    { start: colon, end: colon, newText: " ..." },
    { start: lineEnd(text, colon) + 1, end, newText: "" },
  ];
}

export interface Place {
  /** The class, or nothing for the module. */
  owner?: Entry;
  /** The statement of its block that the arrivals follow. With none they open it. */
  after?: Entry;
  /** The statement that will follow them. */
  next?: Entry;
  /** What another edit may put between `after` and the arrivals. */
  leader?: Entry;
}

/** `arrivals` are entries of another text, and `step` is one level of this one's indentation. */
export function insertion(
  text: string,
  { owner, after, next, leader }: Place,
  arrivals: readonly Entry[],
  step: string,
): Replacement[] {
  const isTopLevel = !owner;
  const hasGap = (above: Entry, below: Entry): boolean =>
    above.kind === "comment" ||
    needsGap(
      above,
      { ...below, hasGapAbove: above.kind !== "function" && below.hasGapAbove && isTopLevel },
      isTopLevel,
    ) ||
    (above.kind === "function" && !isConditional(below) && /["']\n$/.test(above.text));
  const spaced = arrivals.map((entry, at) => ({
    ...entry,
    hasGapAbove: at > 0 && hasGap(arrivals[at - 1] as Entry, entry),
  }));
  const indent = owner ? (owner.children?.[0]?.indent ?? owner.indent + step) : "";
  const code = render(spaced)
    .trimEnd()
    .replace(/^((?: {4})*)(?=.)/gm, (spaces) => indent + step.repeat(spaces.length / 4));
  const [first, last] = [arrivals[0], arrivals.at(-1)] as [Entry, Entry];
  const closing = next && !next.hasGapAbove && hasGap(last, next) ? "\n" : "";
  if (after) {
    const isApart = hasGap(leader ?? after, first);
    // Where the blank line is already there, they join what is below it.
    const joinsNext =
      next?.hasGapAbove && !hasGap(last, next) && !text.slice(after.end, next.start).trim();
    if (joinsNext && hasGap(after, first)) return [insert(next.start - 1, `\n${code}`)];
    return [insert(after.end, `${isApart ? "\n\n" : "\n"}${code}${closing}`)];
  }
  if (!owner) return [insert(0, `${code}\n${next && hasGap(last, next) ? "\n" : ""}`)];
  const [header] = definitionsOf(owner.text);
  const colon = owner.start + (header?.bodyStart ?? 0);
  const inline = header?.header.code.filter(({ start }) => start >= header.bodyStart) ?? [];
  const headerEnd = lineEnd(text, colon);
  const dots = isFiller(inline)
    ? { start: colon, end: owner.start + (inline[0]?.end ?? 0) }
    : owner.children?.length === 0 && { start: headerEnd, end: owner.end };
  const opened = dots ? [{ ...dots, newText: "" }] : [];
  return [insert(headerEnd, `\n${code}${closing}`), ...opened];
}
