import { Bytes } from "./bytes";
import {
  isImportKeyword,
  keywordAt,
  type Output,
  skipSpace,
  writeStatement,
} from "./canonical-statement";

/**
 * A stub's text with its layout taken out: equal before and after a formatter or an import sorter.
 * Each statement is a row that starts with its depth, and each comment is a row after it.
 * Format 1 checksums are hashes of this, so any change to it needs a new format version.
 */
export function canonicalBytes(text: string, docstringForm = (value: string) => value): Buffer {
  const bytes = new Bytes(text.length);
  const comments: string[] = [];
  const addDocstring = (value: string): void => {
    bytes.add("'");
    bytes.addWords(docstringForm(value));
  };
  const output: Output = { bytes, comments, addDocstring };
  const indents: number[] = [];
  let run: ImportRun | undefined;

  const addStatement = (start: number, depth: number): number => {
    const keyword = keywordAt(text, start);
    const isImport = isImportKeyword(keyword);
    const isFiller = keyword === "" && startsWith(FILLER, text, start);
    if (run && !isFiller && (!isImport || depth !== run.depth)) {
      bytes.add(importRows(run));
      run = undefined;
    }
    const mark = bytes.length;
    if (!isImport) bytes.add(`\n${depth} `);
    const end = writeStatement(text, start, keyword, output);
    if (isFiller) bytes.length = mark;
    else if (isImport) {
      run ??= { depth, modules: new Map(), comments: [] };
      addImport(run, bytes.take(mark));
    }
    return end;
  };

  // Formatters move a comment within its statement, and join those that meet on one line.
  const addComments = (): void => {
    if (comments.length === 0) return;
    for (const part of comments.splice(0).join("").replace(/\s+/g, "").split("#").slice(1)) {
      if (run) run.comments.push(`\n#${part}`);
      else bytes.add(`\n#${part}`);
    }
  };

  for (let lineStart = 0; lineStart < text.length; ) {
    let at = skipSpace(text, lineStart, false, comments);
    addComments();
    if (!isLineEnd(text, at)) {
      const indent = at - lineStart;
      while (indent < (indents.at(-1) ?? 0)) indents.pop();
      if (indent !== indents.at(-1)) indents.push(indent);
    }
    for (let depth = indents.length; !isLineEnd(text, at); ) {
      at = addStatement(at, depth);
      if (text[at] === ":") depth += 1;
      if (!isLineEnd(text, at)) at = skipSpace(text, at + 1, false, comments);
      addComments();
    }
    lineStart = at + 1;
  }
  if (run) bytes.add(importRows(run));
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

const FILLER = /(?:\.\.\.|pass)[ \t]*(?:[#;\r\n]|$)/y;

function startsWith(sticky: RegExp, text: string, at: number): boolean {
  sticky.lastIndex = at;
  return sticky.test(text);
}

function isLineEnd(text: string, at: number): boolean {
  return at >= text.length || text[at] === "\n" || text[at] === "\r";
}

/** Imports that follow one another, whose order and grouping are a sorter's choice. */
interface ImportRun {
  depth: number;
  /** The names by what precedes `import`. */
  modules: Map<string, Set<string>>;
  comments: string[];
}

function addImport({ modules }: ImportRun, form: string): void {
  const keyword = /(?<![\w\x80-\uffff])import(?![\w\x80-\uffff])|$/.exec(form)?.index ?? 0;
  const module = form.slice(0, keyword).replaceAll(" ", "");
  const names = modules.get(module) ?? new Set();
  modules.set(module, names);
  for (const name of form.slice(keyword + "import".length).split(/[(),]/)) {
    if (name.trim()) names.add(name.trim());
  }
}

function importRows({ depth, modules, comments }: ImportRun): string {
  const rows = [...modules].map(
    ([module, names]) => `\n${depth} ${module} import ${[...names].sort()}`,
  );
  return rows.sort().join("") + comments.sort().join("");
}
