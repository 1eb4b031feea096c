/** Edits to the names of an import or of `__all__`, in the layout that the list has. */
import type { Span } from "../../model/lines";
import { lineEnd, tokenize } from "../../syntax/tokens";
import { insert, type Replacement, splice } from "../edits";
import { indentStart } from "../line-ends";
import { splitAt } from "../logical-lines";
import type { Style } from "../three-way/context";

export function quotedNames(code: string): string[] {
  return tokenize(code).flatMap(({ kind, text }) => (kind === "string" ? text.slice(1, -1) : []));
}

/** The text of each item of a statement. Nothing unless it is an import or assigns a plain list. */
export const itemsOf = (statement: string): string[] | undefined =>
  listIn(statement)?.items.map((item) => statement.slice(item.start, item.end));

/** The statement with these items. Those that it has already must come in their old order. */
export function withItems(statement: string, wanted: readonly string[], style: Style): string {
  const list = listIn(statement);
  if (!list) return statement;
  const { items, inner, isBracketed, indent } = list;
  const textOf = ({ start, end }: Span): string => statement.slice(start, end);
  const startsLine = ({ start }: Span): boolean =>
    statement[indentStart(statement, start) - 1] === "\n";
  const isFlat = !textOf(inner).includes("\n");
  const staying = items.filter((item) => wanted.includes(textOf(item)));
  if (isFlat || staying.length === 0) {
    const [before, after] = [statement.slice(0, inner.start), statement.slice(inner.end)];
    const isLoneTuple = wanted.length === 1 && /=\s*\($/.test(before);
    const row = wanted.join(", ") + (isLoneTuple ? "," : "");
    const width = (before.split("\n").at(-1) + row).length + Number(isBracketed);
    if (width <= style.width || /^\s*import\b/m.test(before)) return before + row + after;
    const rows = `\n${wanted.map((item) => `${indent}${style.step}${item},\n`).join("")}${indent}`;
    return before + (isBracketed ? rows : `(${rows})`) + after;
  }
  const isSpread = items.every(startsLine);
  const edits: Replacement[] = [];
  for (const item of items.filter((each) => !staying.includes(each))) {
    const end = item.end + (/^\s*,[ \t]*/.exec(statement.slice(item.end))?.[0].length ?? 0);
    const isAlone =
      startsLine(item) && /^(?:#.*)?$/.test(statement.slice(end, lineEnd(statement, end)).trim());
    const span = isAlone
      ? { start: indentStart(statement, item.start), end: lineEnd(statement, end) + 1 }
      : { start: item.start, end };
    edits.push({ ...span, newText: "" });
  }
  const first = staying[0] as Span;
  const margin = /\n([ \t]*)\S/.exec(textOf(inner))?.[1] ?? indent;
  let previous: Span | undefined;
  for (const text of wanted) {
    const old = staying.find((item) => textOf(item) === text);
    if (old) previous = old;
    else if (!previous)
      edits.push(insert(first.start, isSpread ? `${text},\n${margin}` : `${text}, `));
    else if (isSpread && statement[previous.end] === ",")
      edits.push(insert(lineEnd(statement, previous.end), `\n${margin}${text},`));
    else {
      const row = lineEnd(statement, previous.end) - statement.lastIndexOf("\n", previous.end);
      const isFull = isSpread || row + text.length + 1 > style.width;
      edits.push(insert(previous.end, isFull ? `,\n${margin}${text}` : `, ${text}`));
    }
  }
  return splice(statement, edits).replace(/, +\n/g, ",\n");
}

interface List {
  items: Span[];
  /** What lies between the brackets, or else all of the items. */
  inner: Span;
  isBracketed: boolean;
  indent: string;
}

function listIn(statement: string): List | undefined {
  const code = tokenize(statement).filter(({ kind }) => kind !== "comment" && kind !== "newline");
  const mark = code.findIndex(({ text, depth }) => depth === 0 && /^(?:import|\+?=)$/.test(text));
  const rest = code.slice(mark + 1);
  const [first, last] = [rest[0], rest.at(-1)];
  if (mark < 0 || !first || !last) return undefined;
  const isBracketed = /^[([]$/.test(first.text);
  const listed = isBracketed ? rest.slice(1, -1) : rest;
  const isImport = code[mark]?.text === "import";
  const isPlain =
    isBracketed && listed.every(({ kind, text }) => kind === "string" || text === ",");
  if (!isImport && !isPlain) return undefined;
  const start = code[0]?.start ?? 0;
  return {
    items: splitAt(listed, ",", 1).map((part) => ({
      start: part[0]?.start ?? 0,
      end: part.at(-1)?.end ?? 0,
    })),
    inner: isBracketed
      ? { start: first.end, end: last.start }
      : { start: first.start, end: last.end },
    isBracketed,
    indent: statement.slice(indentStart(statement, start), start),
  };
}
