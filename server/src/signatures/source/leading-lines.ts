import type { Span } from "../../model/lines";
import { lastPart } from "../../model/names";
import { parseSignature } from "../parse";
import { isSeparator, type WrittenSignature } from "../written";

const START = /(?:\\\r?\n)?\s*(?=[\p{XID_Continue}.]+[([])/uy;
const LINE_END = /[ \t:\\]*(?:\r\n?|\n|$)[ \t]*/y;

/**
 * The `name(args) -> result` lines that start a docstring, as Sphinx reads them. They end at the
 * first line that is something else: prose, an example call, or a blank line.
 */
export function findLeadingLines(
  text: string,
  names: readonly string[],
  span?: Span,
): WrittenSignature[] {
  const doc = span ? text.slice(0, span.end) : text;
  START.lastIndex = span?.start ?? 0;
  if (!START.test(doc)) return [];
  const lines: WrittenSignature[] = [];
  for (let start = START.lastIndex; ; start = LINE_END.lastIndex) {
    const written = parseSignature(doc, { start });
    if (!written?.name || !names.includes(lastPart(written.name.text))) return lines;
    if (!isSignature(written)) return lines;
    LINE_END.lastIndex = written.end;
    if (!LINE_END.test(doc)) return lines;
    lines.push(written);
    if (written.problems.some(({ kind }) => kind === "unclosed")) return lines;
  }
}

/** A line that annotates a parameter is meant as code; `f(x) -> result` may be loose talk. */
export const isAnnotated = ({ parameters }: WrittenSignature): boolean =>
  parameters.some(({ name, type }) => name && type && type.kind !== "unreadable");

function isSignature(written: WrittenSignature): boolean {
  if (isAnnotated(written)) return true;
  return written.parameters.every(
    (parameter) =>
      parameter.name ||
      isSeparator(parameter) ||
      (parameter.type?.kind === "constant" && parameter.type.text === "..."),
  );
}
