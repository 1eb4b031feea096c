export interface DocParts {
  text?: string;
  parameters?: [name: string, text: string | undefined][];
  returns?: string;
}

/** One docstring, with parameters and the result as the Sphinx fields that editors render. */
export function composeDoc({ text, parameters = [], returns }: DocParts): string | undefined {
  const fields = [
    ...parameters.map(([name, words]) => field(`param ${name}`, words)),
    field("returns", returns),
  ];
  const sections = [text?.trim(), fields.filter(Boolean).join("\n")];
  return sections.filter(Boolean).join("\n\n") || undefined;
}

/** Breaks a paragraph that comes as one long line. */
export function wrapped(paragraph: string): string {
  const lines: string[] = [];
  for (const word of paragraph.split(/\s+/).filter(Boolean)) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + word.length < WIDTH)
      lines[lines.length - 1] += ` ${word}`;
    else lines.push(word);
  }
  return lines.join("\n");
}

const WIDTH = 76;

function field(label: string, text: string | undefined): string {
  const lines = (text ?? "").split("\n").map((line) => line.trim());
  const body = lines.filter(Boolean).join("\n    ");
  return body && `:${label}: ${body}`;
}
