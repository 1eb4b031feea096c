import { addPlainLines, codesOf } from "./canonical-plain";
import { Rows } from "./canonical-rows";
import {
  isImportKeyword,
  keywordAt,
  type Output,
  skipSpace,
  writeStatement,
} from "./canonical-statement";

/**
 * A stub's text with its layout taken out: equal before and after a formatter or an import sorter.
 * Format 1 checksums are hashes of this, so any change to it needs a new format version.
 */
export function canonicalBytes(text: string, docstringForm?: (value: string) => string): Buffer {
  const rows = new Rows(text.length);
  const { bytes } = rows;
  const addDocstring = (value: string): void => {
    bytes.add("'");
    bytes.addWords(docstringForm?.(value) ?? value);
  };
  const output: Output = { bytes, comments: [], addDocstring };
  // The shortcut knows only one form of docstring.
  const codes = docstringForm ? undefined : codesOf(text);
  for (let lineStart = 0; lineStart < text.length; ) {
    if (codes) lineStart = addPlainLines(text, codes, lineStart, rows);
    if (lineStart < text.length) lineStart = addLine(text, lineStart, rows, output) + 1;
  }
  rows.endImports();
  return bytes.view().subarray(1);
}

/** For comparing and as a key, never for showing. */
export const canonical = (text: string): string => canonicalBytes(text).toString("latin1");

/** Stricter than equal checksums: the line breaks and nesting of docstrings count too. */
export function sameButForLayout(left: string, right: string): boolean {
  return canonicalBytes(left, docstringShape).equals(canonicalBytes(right, docstringShape));
}

/** Only the order of the indents is used, since their width is a formatter's choice. */
function docstringShape(value: string): string {
  const lines = value.trim().split("\n");
  const margins = lines.map((line) => line.search(/\S/));
  const widths = [...new Set(margins.slice(1).filter((margin) => margin >= 0))];
  const ranks = new Map(widths.sort((a, b) => a - b).map((width, rank) => [width, rank]));
  return lines
    .map((line, at) => `\0${at > 0 ? ranks.get(margins[at] ?? 0) : ""} ${line} `)
    .join("");
}

/** Adds any logical line, and returns the offset of its end. */
function addLine(text: string, lineStart: number, rows: Rows, output: Output): number {
  const { comments } = output;
  let at = skipSpace(text, lineStart, false, comments);
  addComments(rows, comments);
  if (isLineEnd(text, at)) return at;
  for (let depth = rows.enter(at - lineStart); !isLineEnd(text, at); ) {
    at = addStatement(text, at, depth, rows, output);
    if (text[at] === ":") depth += 1;
    if (!isLineEnd(text, at)) at = skipSpace(text, at + 1, false, comments);
    addComments(rows, comments);
  }
  return at;
}

const FILLER = /(?:\.\.\.|pass)[ \t]*(?:[#;\r\n]|$)/y;

function addStatement(
  text: string,
  start: number,
  depth: number,
  rows: Rows,
  output: Output,
): number {
  const { bytes } = rows;
  const keyword = keywordAt(text, start);
  const isImport = isImportKeyword(keyword);
  FILLER.lastIndex = start;
  if (!isImport && !FILLER.test(text)) {
    rows.endImports();
    bytes.add(`\n${depth} `);
    return writeStatement(text, start, keyword, output);
  }
  const mark = bytes.length;
  const end = writeStatement(text, start, keyword, output);
  const form = bytes.take(mark);
  if (isImport) addImport(rows, depth, form);
  return end;
}

function addImport(rows: Rows, depth: number, form: string): void {
  const keyword = /(?<![\w\x80-\uffff])import(?![\w\x80-\uffff])|$/.exec(form)?.index ?? 0;
  const listed = form.slice(keyword + "import".length).split(/[(),]/);
  const names = listed.map((name) => name.trim()).filter(Boolean);
  rows.addImport(depth, form.slice(0, keyword).replaceAll(" ", ""), names);
}

/** Formatters move a comment within its statement, and join those that meet on one line. */
function addComments(rows: Rows, comments: string[]): void {
  if (comments.length === 0) return;
  const [, ...parts] = comments.splice(0).join("").replace(/\s+/g, "").split("#");
  for (const part of parts) rows.addComment(part);
}

function isLineEnd(text: string, at: number): boolean {
  return at >= text.length || text[at] === "\n" || text[at] === "\r";
}
