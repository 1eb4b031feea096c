// We ship no Unicode name table, so `\N{NAME}` travels between two noncharacters and is printed back.
export const namedCharacter = (name: string): string => `\ufdd0${name}\ufdd1`;
export const NAMED_CHARACTER = /\ufdd0([A-Za-z0-9 -]+)\ufdd1/g;

/** Decoded text as a person should see it. */
export const displayText = (text: string): string => text.replace(NAMED_CHARACTER, "\\N{$1}");

/** CI services run `##[name]` and `##vso[name]` anywhere in a line of output. */
export const withoutLogCommands = (text: string): string => text.replace(/##(vso)?\[/g, "##$1\\[");

/** `1 stub`, `2 stubs`. */
export const counted = (count: number, noun: string): string =>
  `${count} ${noun}${count === 1 ? "" : "s"}`;

/** Double quotes, unless single ones need fewer escapes. */
export const quoteFor = (value: string): string =>
  value.split('"').length > value.split("'").length ? "'" : '"';

/** Python's `inspect.cleandoc`. */
export function cleanDoc(raw: string): string {
  const text = raw.includes("\t") ? expandTabs(raw) : raw;
  const firstEnd = text.indexOf("\n");
  if (firstEnd < 0) return text.trimStart();
  const rest = text.slice(firstEnd);
  const cleaned = text.slice(0, firstEnd).trimStart() + rest.replace(marginOf(rest), "\n");
  let start = 0;
  let end = cleaned.length;
  while (end > 0 && cleaned[end - 1] === "\n") end -= 1;
  while (start < end && cleaned[start] === "\n") start += 1;
  return cleaned.slice(start, end);
}

const margins = new Map<number, RegExp>();

/** Matches each line feed with the indentation that all the lines which are not blank share. */
function marginOf(lines: string): RegExp {
  let width = Number.POSITIVE_INFINITY;
  for (let end = 0; end >= 0 && width > 0; end = lines.indexOf("\n", end + 1)) {
    let indent = 0;
    while (indent < width && end + indent + 1 < lines.length && lines[end + indent + 1] === " ")
      indent += 1;
    if (indent < width && end + indent + 1 < lines.length && lines[end + indent + 1] !== "\n")
      width = indent;
  }
  const margin =
    margins.get(width) ?? new RegExp(`\n {0,${Number.isFinite(width) ? width : ""}}`, "g");
  if (margins.size < 64) margins.set(width, margin);
  return margin;
}

function expandTabs(text: string): string {
  let column = 0;
  return text.replace(/[^\t\r\n]+|[^]/g, (run) => {
    const expanded = run === "\t" ? " ".repeat(8 - (column % 8)) : run;
    column = run === "\n" || run === "\r" ? 0 : column + expanded.length;
    return expanded;
  });
}
