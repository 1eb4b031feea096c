import { LIMITS } from "../model/limits";
import type { Span } from "../model/lines";
import type { Token } from "../syntax/tokens";
import { canonical } from "./canonical";
import { definitionsOf } from "./definitions";
import { type Imported, importsOf, slotOf } from "./imports";
import { keepsParts, partsKept } from "./kept-parts";
import {
  headerColon,
  isDocstring,
  isFiller,
  type LogicalLine,
  logicalLines,
  splitAt,
} from "./logical-lines";
import { MARKER } from "./markers";

/**
 * The unit of ownership: a declaration with the comments above it. Overloads, a property's
 * accessors, and a variable with its docstring each make one entry. Its span holds its children
 * too, and leaves out the last line end.
 */
export interface Entry extends Span {
  kind: EntryKind;
  /** Finds the same entry among the siblings in another version of the stub. */
  key: string;
  /** What it declares in its scope. */
  names: string[];
  /** Whole lines, without the children. Empty for a branch, whose children are its arms. */
  text: string;
  indent: string;
  /** Where its first line of code starts in the text that it was read from. */
  offset: number;
  hasGapAbove: boolean;
  isKept: boolean;
  /** Its marker lists parts, and the rest of it is generated. */
  isPartlyKept?: boolean;
  /** The code that is the user's, where that is less than its text. */
  keptCode?: string;
  children?: Entry[];
  imports?: Imported[];
}

export type EntryKind =
  | "function"
  | "class"
  | "variable"
  | "import"
  | "docstring"
  | "branch"
  | "arm"
  | "comment"
  | "other";

const MARKER_WORDS = /#[ \t]*stubwright[ \t]*:[ \t]*keep\b/i;
/** Comments on the whole file: for a checker, or our note of what the stub is from. */
const FILE_DIRECTIVE = /^#\s*(?:(?:mypy|pyright|ruff|flake8):|From .*\.$)/;

/** `text` has `\n` line ends. */
export function outline(text: string): Entry[] {
  return readBlock({ text, lines: logicalLines(text), at: 0 }, 0, 0);
}

export function* allEntries(entries: readonly Entry[]): Generator<Entry> {
  for (const entry of entries) {
    yield entry;
    if (entry.children) yield* allEntries(entry.children);
  }
}

/** The entries of one scope, with those inside its branches. */
export function scopeEntries(entries: readonly Entry[]): Entry[] {
  return entries.flatMap((entry) =>
    isConditional(entry) ? scopeEntries(entry.children ?? []) : entry,
  );
}

export const isConditional = ({ kind }: Entry): boolean => kind === "branch" || kind === "arm";

export function withoutKept(entries: readonly Entry[]): Entry[] {
  return entries
    .filter((entry) => !entry.isKept)
    .map((entry) => (entry.children ? { ...entry, children: withoutKept(entry.children) } : entry));
}

interface Cursor {
  text: string;
  lines: LogicalLine[];
  at: number;
}

function readBlock(cursor: Cursor, margin: number, depth: number): Entry[] {
  const entries: Entry[] = [];
  for (;;) {
    const comments = takeComments(cursor, margin);
    const line = cursor.lines[cursor.at];
    const isInBlock = line !== undefined && line.code.length > 0 && line.indent.length >= margin;
    const groups = groupComments(cursor.text, comments);
    const lead = isInBlock ? takeLead(cursor.text, groups, line) : [];
    for (const group of groups) entries.push(entryOf(cursor.text, "comment", group));
    if (!isInBlock) return identify(entries);
    if (isFiller(line.code) && lead.length + line.comments.length === 0) cursor.at += 1;
    else append(entries, readEntry(cursor, lead, depth));
  }
}

/** A comment belongs to the block of the code below it, unless it is indented deeper than that. */
function takeComments(cursor: Cursor, margin: number): LogicalLine[] {
  const { lines, at: start } = cursor;
  let end = start;
  while (lines[end]?.code.length === 0) end += 1;
  if ((lines[end]?.indent.length ?? 0) >= margin) cursor.at = end;
  else while (cursor.at < end && (lines[cursor.at]?.indent.length ?? 0) >= margin) cursor.at += 1;
  return lines.slice(start, cursor.at);
}

/** Blank lines part comments. A directive for the whole file stands alone, unless it is kept. */
function groupComments(text: string, comments: readonly LogicalLine[]): LogicalLine[][] {
  const groups: LogicalLine[][] = [];
  let isOpen = false;
  let isMarked = false;
  for (const line of comments) {
    if (hasGapAbove(text, line)) isOpen = isMarked = false;
    const standsAlone: boolean = !isMarked && isDirective(line);
    if (isOpen && !standsAlone) groups.at(-1)?.push(line);
    else groups.push([line]);
    isOpen = !standsAlone;
    isMarked ||= hasMarker(line);
  }
  return groups;
}

/** Removes and returns the comments that go with `line`. A marker reaches over blank lines. */
function takeLead(text: string, groups: LogicalLine[][], line: LogicalLine): LogicalLine[] {
  const last = groups.at(-1)?.at(-1);
  if (!last || isDirective(last) || (hasGapAbove(text, line) && !hasMarker(last))) return [];
  return groups.pop() ?? [];
}

function readEntry(cursor: Cursor, lead: LogicalLine[], depth: number): Entry {
  const { text, lines } = cursor;
  const start = cursor.at;
  const isDecoration = (at: number): boolean => (lines[at]?.code[0]?.text ?? "@") === "@";
  while (cursor.at + 1 < lines.length && isDecoration(cursor.at)) cursor.at += 1;
  const line = lines[cursor.at++] as LogicalLine;
  const head = [...lead, ...lines.slice(start, cursor.at)];
  const { kind, names, imports } = classify(line.code);
  const entry = { ...entryOf(text, kind, head), names, imports };
  const margin = line.indent.length + 1;
  const colon = headerColon(line.code);
  if (kind === "arm") entry.key = canonical(text.slice(line.start, line.code[colon]?.end));
  if ((kind === "class" || kind === "arm") && colon >= 0 && depth < LIMITS.blockDepth) {
    const inline = line.code.slice(colon + 1);
    if (inline.length === 0) {
      const children = readBlock(cursor, margin, depth + 1);
      return { ...entry, children, end: lines[cursor.at - 1]?.end ?? entry.end };
    }
    if (isFiller(inline)) return { ...entry, children: [] };
  }
  for (;;) {
    takeComments(cursor, margin);
    if ((lines[cursor.at]?.indent.length ?? 0) < margin) break;
    cursor.at += 1;
  }
  const end = lines[cursor.at - 1]?.end ?? entry.end;
  return { ...entry, end, text: `${text.slice(entry.start, end)}\n` };
}

function entryOf(text: string, kind: EntryKind, lines: readonly LogicalLine[]): Entry {
  const first = lines[0] as LogicalLine;
  const { indent, start } = lines.find((line) => line.code.length > 0) ?? first;
  return {
    kind,
    key: "",
    names: [],
    text: `${text.slice(first.start, lines.at(-1)?.end)}\n`,
    indent,
    start: first.start,
    end: lines.at(-1)?.end ?? first.end,
    offset: start,
    hasGapAbove: hasGapAbove(text, first),
    isKept: lines.some(hasMarker),
  };
}

function classify(code: readonly Token[]): Pick<Entry, "kind" | "names" | "imports"> {
  const [first, second = "", third = ""] = code.slice(0, 3).map((token) => token.text);
  const imports = importsOf(code);
  if (imports) return { kind: "import", names: imports.map(slotOf), imports };
  if (isDocstring(code)) return { kind: "docstring", names: ["__doc__"] };
  if (first === "class") return { kind: "class", names: [second] };
  if (first === "def") return { kind: "function", names: [second] };
  if (first === "async" && second === "def") return { kind: "function", names: [third] };
  if (headerColon(code) >= 0) return { kind: "arm", names: [] };
  if (first === "type" && code[1]?.kind === "name") return { kind: "variable", names: [second] };
  const names = splitAt(code, ";").flatMap(([target, mark]) =>
    target?.kind === "name" && (mark?.text === ":" || mark?.text === "=") ? target.text : [],
  );
  return { kind: names.length > 0 ? "variable" : "other", names };
}

/** Adds an entry, or joins it to the one that it continues. */
function append(entries: Entry[], entry: Entry): void {
  const last = entries.at(-1);
  const isSameFunction =
    entry.kind === "function" && last?.kind === "function" && last.names[0] === entry.names[0];
  if (last && (isSameFunction || (entry.kind === "docstring" && last.kind === "variable"))) {
    last.text += (entry.hasGapAbove ? "\n" : "") + entry.text;
    last.isKept ||= entry.isKept;
    last.end = entry.end;
  } else if (entry.kind !== "arm") entries.push(entry);
  else if (/^1 (?:elif|else|except|finally)/.test(entry.key) && continueBranch(entries, entry))
    return;
  else entries.push({ ...entry, kind: "branch", text: "", children: [entry] });
}

function continueBranch(entries: Entry[], arm: Entry): boolean {
  const at = entries.findLastIndex((entry) => entry.kind !== "comment");
  const branch = entries[at];
  if (branch?.kind !== "branch") return false;
  const comments = entries.splice(at + 1).map((comment) => `${comment.text}\n`);
  branch.children?.push({ ...arm, text: comments.join("") + arm.text });
  branch.isKept ||= arm.isKept;
  branch.end = arm.end;
  return true;
}

/** Gives each entry its key, and spreads a marker to the other parts of the same function. */
function identify(entries: Entry[]): Entry[] {
  const seen = new Map<string, number>();
  for (const entry of entries) if (entry.isKept && keepsParts(entry.text)) narrow(entry);
  const functions = entries.filter((entry) => entry.kind === "function");
  const kept = new Set(functions.filter((entry) => entry.isKept).map((entry) => entry.names[0]));
  for (const entry of functions) entry.isKept = kept.has(entry.names[0]);
  const first = entries.find((entry) => entry.kind !== "comment");
  for (const entry of entries) {
    // A string further down is nobody's docstring.
    if (entry.kind === "docstring" && entry !== first) [entry.kind, entry.names] = ["other", []];
    const label = entry.key || labelOf(entry);
    const count = (seen.get(label) ?? 0) + 1;
    seen.set(label, count);
    entry.key = `${label} ${count}`;
  }
  return entries;
}

function narrow(entry: Entry): void {
  if (entry.kind === "class" && !entry.children) return;
  [entry.isKept, entry.isPartlyKept] = [false, true];
  const doc = entry.children?.find(({ kind }) => kind === "docstring");
  if (doc) doc.isKept ||= definitionsOf(entry.text).some((each) => partsKept(each).includes("doc"));
}

function labelOf({ imports, names, text }: Entry): string {
  if (imports?.[0]) return `import ${imports[0].from ?? imports[0].name}`;
  return names[0] ?? canonical(text.replace(MARKER_WORDS, "#")).replace(/^#\n/, "");
}

const hasMarker = (line: LogicalLine): boolean =>
  line.comments.some(({ text }) => MARKER.test(text));

function isDirective({ indent, comments }: LogicalLine): boolean {
  return indent === "" && FILE_DIRECTIVE.test(comments[0]?.text ?? "");
}

function hasGapAbove(text: string, line: LogicalLine): boolean {
  let at = line.start - 2;
  while (text[at] === " " || text[at] === "\t") at -= 1;
  return text[at] === "\n";
}
