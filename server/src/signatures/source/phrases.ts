/** The words that a docstring's sections give as types, not yet understood. */
export interface Phrases {
  /** By the parameter's name, without stars. */
  parameters: Map<string, string>;
  attributes: Map<string, string>;
  /** Several stand for a tuple. */
  returns: string[];
  yields: string[];
}

export const indentOf = (line: string): number => line.length - line.trimStart().length;

/** The first line of each entry of a section, trimmed. */
export function entriesOf(lines: readonly string[]): string[] {
  const filled = lines.filter((line) => line.trim());
  const margin = indentOf(filled[0] ?? "");
  return filled.filter((line) => indentOf(line) === margin).map((line) => line.trim());
}

/** `args` of `*args`, `\*args` and the same in backticks. */
export const bareName = (written: string): string => written.replace(/[\\*`\s]/g, "");

/** The offset of the first colon outside brackets and roles, or -1. */
export function labelEnd(line: string): number {
  let depth = 0;
  for (const { 0: mark, index } of line.matchAll(/:(?:\w+:){1,2}`|[([{]|[)\]}]|:/g)) {
    if (mark === ":" && depth === 0) return index;
    if ("([{".includes(mark)) depth += 1;
    else if (")]}".includes(mark)) depth -= 1;
  }
  return -1;
}
