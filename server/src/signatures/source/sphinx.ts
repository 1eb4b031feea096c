import { bareName, indentOf, labelEnd, type Phrases } from "./phrases";

const FIELD = /^\s*[:@](param(?:eter)?|arg(?:ument)?|key(?:word)?|i?var|(?:kw|var|[ry])?type)\b/;

/** `:param int size:`, `:type size: int` and `:rtype: int`; Epydoc's `@type` too. */
export function readSphinxFields(lines: readonly string[], phrases: Phrases): void {
  for (const [index, line] of lines.entries()) {
    const field = FIELD.exec(line);
    const rest = field ? line.slice(field[0].length) : "";
    const colon = labelEnd(rest);
    if (!field || colon < 0) continue;
    const words = rest.slice(0, colon).trim().split(/\s+/);
    const name = bareName(words.pop() ?? "");
    const named = field[1]?.includes("var") ? phrases.attributes : phrases.parameters;
    if (!field[1]?.endsWith("type")) {
      if (words.length > 0) named.set(name, words.join(" "));
      continue;
    }
    const type = rest.slice(colon + 1) + continuation(lines, index);
    if (field[1] === "ytype") phrases.yields = [type];
    else if (name) named.set(name, type);
    else phrases.returns = [type];
  }
}

function continuation(lines: readonly string[], index: number): string {
  const margin = indentOf(lines[index] ?? "");
  const below = lines.slice(index + 1, index + 5);
  const end = below.findIndex(
    (line) => indentOf(line) <= margin || /^\s*(?:$|[:@]\w+[ :])/.test(line),
  );
  return below
    .slice(0, end < 0 ? undefined : end)
    .map((line) => ` ${line.trim()}`)
    .join("");
}
