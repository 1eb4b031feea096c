// We ship no Unicode name table, so `\N{NAME}` travels between two noncharacters and is printed back.
export const namedCharacter = (name: string): string => `\ufdd0${name}\ufdd1`;
export const NAMED_CHARACTER = /\ufdd0([A-Za-z0-9 -]+)\ufdd1/g;

/** Decoded text as a person should see it. */
export const displayText = (text: string): string => text.replace(NAMED_CHARACTER, "\\N{$1}");

/** Python's `inspect.cleandoc`. */
export function cleanDoc(raw: string): string {
  const lines = (raw.includes("\t") ? expandTabs(raw) : raw).split("\n");
  let margin = Number.POSITIVE_INFINITY;
  for (let index = 1; index < lines.length; index++) {
    const indent = (lines[index] as string).search(/[^ ]/);
    if (indent >= 0 && indent < margin) margin = indent;
  }
  const cleaned = lines.map((line, index) => (index === 0 ? line.trimStart() : line.slice(margin)));
  while (cleaned.at(-1) === "") cleaned.pop();
  const first = cleaned.findIndex((line) => line !== "");
  return (first > 0 ? cleaned.slice(first) : cleaned).join("\n");
}

function expandTabs(text: string): string {
  let column = 0;
  return text.replace(/[^\t\r\n]+|[^]/g, (run) => {
    const expanded = run === "\t" ? " ".repeat(8 - (column % 8)) : run;
    column = run === "\n" || run === "\r" ? 0 : column + expanded.length;
    return expanded;
  });
}
