import { bareName, entriesOf, indentOf, labelEnd, type Phrases } from "./phrases";

const TITLE =
  /^(?:((?:Keyword |Other )?(?:Args|Arguments|Parameters|Params)|Attributes)|(Returns?)|Yields?):$/i;

/** Sections such as `Args:`, whose indented entries read `name (type): text`. */
export function readGoogleSections(lines: readonly string[], phrases: Phrases): void {
  for (let at = 0; at < lines.length; at++) {
    const title = TITLE.exec((lines[at] ?? "").trim());
    if (!title) continue;
    const margin = indentOf(lines[at] ?? "");
    // Cleaning takes the indentation from the entries under a title on the first line.
    const isInside = (line: string): boolean =>
      !line.trim() || indentOf(line) > margin || (start === 1 && !TITLE.test(line));
    const start = at + 1;
    while (at + 1 < lines.length && isInside(lines[at + 1] ?? "")) at += 1;
    const labels = entriesOf(lines.slice(start, at + 1)).map(labelOf);
    if (title[1]) {
      const named = /^Attr/i.test(title[1]) ? phrases.attributes : phrases.parameters;
      for (const label of labels) {
        const [, name, type] = NAMED.exec(label ?? "") ?? [];
        if (name && type) named.set(bareName(name), type);
      }
    } else {
      const types = labels.flatMap((label, index) =>
        label === undefined && index > 0 ? [] : resultOf(label ?? ""),
      );
      phrases[title[2] ? "returns" : "yields"] = types;
    }
  }
}

/** The `int` of a property's `"""int: The size."""`. */
export const summaryType = (lines: readonly string[]): string | undefined =>
  labelOf(lines[0] ?? "");

const NAMED = /^([\\*\p{XID_Continue}]+) ?\((.*)\)$/u;

function labelOf(head: string): string | undefined {
  const colon = labelEnd(head);
  if (colon >= 0) return head.slice(0, colon).trim();
  return head === "None" || NAMED.test(head) ? head : undefined;
}

/** `count (int)` names its result, and `list(int)` does not. */
const resultOf = (label: string): string => /^\w+ \((.*)\)$/.exec(label)?.[1] ?? label;
