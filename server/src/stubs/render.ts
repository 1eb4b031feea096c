import { headerColon, isDocstring, logicalLines } from "./logical-lines";
import { type Entry, isConditional } from "./outline";

/** The text of an outline. Entries that came from a file with other indentation are moved to fit. */
export function render(entries: readonly Entry[], indent = ""): string {
  return entries
    .map((entry, at) => (at > 0 && entry.hasGapAbove ? "\n" : "") + renderEntry(entry, indent))
    .join("");
}

/** Whether to put a blank line between two entries that have become neighbours, as ruff would. */
export function needsGap(above: Entry, below: Entry, isTopLevel: boolean): boolean {
  if (above.kind === "comment") return above.isKept || below.hasGapAbove;
  if (below.kind === "comment" || above.kind === "docstring") return true;
  const hasComment = below.text.trimStart().startsWith("#");
  if (above.kind === "import") return below.kind !== "import" || hasComment || below.hasGapAbove;
  if (above.kind === below.kind && isOneLiner(above) && !hasComment) {
    if (below.kind === "function" || (isOneLiner(below) && !below.text.includes("@"))) return false;
  }
  if (lastOf(above).kind === "class") return true;
  const isDefinition = ({ kind }: Entry): boolean => kind === "class" || kind === "function";
  return below.hasGapAbove || (isTopLevel && (isDefinition(lastOf(above)) || isDefinition(below)));
}

/** A `def` or `class` whose body is `...`. */
function isOneLiner({ kind, text, children }: Entry): boolean {
  return kind === "function" ? /\.\.\.(?: +#.*)?\n$/.test(text) : children?.length === 0;
}

function lastOf(entry: Entry): Entry {
  const last = isConditional(entry) ? entry.children?.at(-1) : undefined;
  return last ? lastOf(last) : entry;
}

function renderEntry(entry: Entry, indent: string): string {
  const { children } = entry;
  if (entry.kind === "branch") return render(children ?? [], indent);
  const text = reindent(entry, indent);
  if (!children) return text;
  const step = children[0]?.indent.slice(entry.indent.length);
  const inner = indent + (entry.isKept && step ? step : "    ");
  const gap = children[0]?.hasGapAbove ? "\n" : "";
  const body = gap + render(children, inner);
  const header = logicalLines(text).at(-1);
  const colon = header?.code[headerColon(header.code)];
  if (!header || !colon) return text + body;
  const [opening, rest] = [text.slice(0, colon.end), text.slice(header.code.at(-1)?.end)];
  if (children.some((child) => child.kind !== "comment")) return opening + rest + body;
  if (entry.kind === "class" && children.length === 0) return `${opening} ...${rest}`;
  return `${opening}${rest}${inner}...\n${body}`;
}

function reindent({ text, indent: old }: Entry, indent: string): string {
  if (old === indent) return text;
  // Moving the lines of a string that is no docstring would change its value.
  const values = logicalLines(text).flatMap(({ code }) =>
    isDocstring(code) ? [] : code.filter((token) => token.text.includes("\n")),
  );
  return text.replace(/[^\n]+/g, (line, at: number) => {
    const isInValue = values.some(({ start, end }) => start < at && at < end);
    return line.startsWith(old) && !isInValue ? indent + line.slice(old.length) : line;
  });
}
