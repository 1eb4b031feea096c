import { closerOf, isCloser } from "../syntax/tokens";
import { type Cursor, isLineEnd } from "./cursor";
import type { Written, WrittenName, WrittenText } from "./written";

/** Deeper text is unreadable, which keeps every later recursion and Python's own parser safe. */
const DEEPEST = 50;

const WORD = String.raw`[\p{XID_Start}_]\p{XID_Continue}*`;
const NAME = new RegExp(String.raw`${WORD}(?:\.(?:<locals>\.)?${WORD}){0,${DEEPEST}}`, "uy");
const NUMBER =
  /[-+]?(?:0[xXoObB]\w+|(?:\d[\d_]*(?:\.[\d_]*)?|\.\d[\d_]*)(?:[eE][-+]?\d+)?[jJ]?)(?![\w.])/y;
const CONSTANT = /\.\.\.|(?:None|True|False)(?![\p{XID_Continue}.])/uy;
const STRING_PREFIX = /(?:[rRuUbB]|[bB][rR]|[rR][bB])(?=["'])/y;
const LAMBDA_HEAD = /lambda\b[\w\s,*=]{0,200}:/y;
const UNION_MARK = /\||or(?=\s)/y;
const CPP_START =
  /::\w|\(anonymous namespace\)|(?:const|volatile|struct|class|enum|union|unsigned|signed|long|short) +(?!or\b)\w/y;
const CPP_CONTINUATION = /::|<| +const\b| *[*&]+ *(?:const\b|[,)\]=|:\r\n]|$)| *\(\*\)/y;
const CPP_PART = /(?:::|[\w*&~]| +(?!or\b)(?=[\w*&(<]))+/y;

/**
 * Reads one type or value, which must end at one of `stops`, a closing bracket or a line end.
 * Otherwise all the text up to there is one unreadable node.
 */
export function readTerm(cursor: Cursor, stops: string): Written {
  cursor.next();
  const start = cursor.at;
  const problemCount = cursor.problems.length;
  // A lambda's own commas end nothing.
  const term = cursor.take(LAMBDA_HEAD) ? undefined : readUnion(cursor);
  if (term && isAtStop(cursor, stops)) return term;
  const isBroken = cursor.problems.slice(problemCount).some(({ kind }) => kind === "unclosed");
  if (term && isBroken) return term;
  cursor.skipUntil(stops);
  cursor.problems.length = problemCount;
  const unreadable = textNode(cursor, "unreadable", start);
  cursor.report("unreadable", start, start + unreadable.text.length);
  return unreadable;
}

export function readName(cursor: Cursor): WrittenName | undefined {
  const start = cursor.at;
  const text = cursor.take(NAME);
  if (!text) return undefined;
  const span = cursor.spanFrom(start);
  return { kind: "name", text, start: span.start, end: span.end };
}

/**
 * Reads the brackets that open here, calling `readItem` at each item. Returns whether they were
 * closed. `readItem` must move the cursor.
 */
export function readBrackets(cursor: Cursor, readItem: () => void): boolean {
  const start = cursor.at;
  const closer = closerOf(cursor.peek());
  cursor.awaited.push(closer);
  cursor.at += 1;
  let mark = cursor.next();
  for (; !isLineEnd(mark) && !cursor.awaited.includes(mark); mark = cursor.next()) {
    if (cursor.sees(/->/y)) break;
    if (isCloser(mark)) cursor.report("unopened", cursor.at, cursor.at + 1);
    if (mark === "," || isCloser(mark)) cursor.at += 1;
    else readItem();
  }
  cursor.awaited.pop();
  if (mark === closer) cursor.at += 1;
  else cursor.report("unclosed", start, start + 1);
  return mark === closer;
}

export function isAtStop(cursor: Cursor, stops: string): boolean {
  const mark = cursor.next();
  if (isLineEnd(mark) || isCloser(mark) || stops.includes(mark)) return true;
  return cursor.awaited.length > 0 && (cursor.isAtOptionalGroup() || !!cursor.sees(/->/y));
}

function readUnion(cursor: Cursor): Written | undefined {
  const start = cursor.at;
  const items: Written[] = [];
  for (;;) {
    const item = readPostfix(cursor);
    if (!item) return undefined;
    items.push(item);
    const end = cursor.at;
    cursor.next();
    if (!cursor.take(UNION_MARK)) {
      cursor.at = end;
      return items.length === 1 ? item : { kind: "union", items, ...cursor.spanFrom(start) };
    }
    cursor.next();
  }
}

function readPostfix(cursor: Cursor): Written | undefined {
  if (cursor.awaited.length > DEEPEST) return undefined;
  const start = cursor.at;
  const isStarred = cursor.take(/\*/y);
  const baseStart = cursor.at;
  let base = readPrimary(cursor);
  for (let links = 0; base && links < 4; links++) {
    const gap = cursor.sees(/ *\[(?!\s*,)|\(/y);
    if (!gap) break;
    cursor.at += gap.length - 1;
    const kind = gap === "(" ? "call" : "subscript";
    const { items, isOpen } = readItems(cursor);
    const span = cursor.spanFrom(baseStart);
    base = { kind, base, items, isOpen, start: span.start, end: span.end };
  }
  return base && isStarred ? { kind: "starred", value: base, ...cursor.spanFrom(start) } : base;
}

function readPrimary(cursor: Cursor): Written | undefined {
  const start = cursor.at;
  if (cursor.sees(CPP_START)) return readCpp(cursor, start);
  if (cursor.take(CONSTANT) || cursor.take(NUMBER)) return textNode(cursor, "constant", start);
  cursor.take(STRING_PREFIX);
  const mark = cursor.peek();
  if (mark === '"' || mark === "'") {
    return cursor.skipQuoted() ? textNode(cursor, "string", start) : undefined;
  }
  if (mark === "`") {
    if (!cursor.skipQuoted()) return undefined;
    return { ...textNode(cursor, "cpp", start), text: cursor.textFrom(start).slice(1, -1) };
  }
  if (mark === "<") return cursor.skipAngles() ? textNode(cursor, "repr", start) : undefined;
  if (closerOf(mark)) return readDisplay(cursor);
  const name = readName(cursor);
  return name && cursor.sees(CPP_CONTINUATION) ? readCpp(cursor, start) : name;
}

function readDisplay(cursor: Cursor): Written {
  const start = cursor.at;
  const kind = cursor.peek() === "(" ? "tuple" : cursor.peek() === "[" ? "list" : "set";
  const { items, isOpen } = readItems(cursor);
  const [only] = items;
  const isGrouping = kind === "tuple" && items.length === 1 && !isOpen;
  if (only && isGrouping && !cursor.textFrom(start).slice(0, -1).trimEnd().endsWith(",")) {
    return only;
  }
  return { kind, items, isOpen, ...cursor.spanFrom(start) };
}

function readItems(cursor: Cursor): { items: Written[]; isOpen: boolean } {
  const joiner = cursor.peek() === "{" ? ":" : "=";
  const items: Written[] = [];
  const isClosed = readBrackets(cursor, () => {
    const start = cursor.at;
    const key = readTerm(cursor, `,${joiner}`);
    if (cursor.peek() === joiner) {
      cursor.at += 1;
      const value = readTerm(cursor, ",");
      items.push({ kind: "pair", key, value, start: key.start, end: value.end });
    } else items.push(key);
    if (cursor.at === start) cursor.at += 1;
  });
  return { items, isOpen: !isClosed };
}

function readCpp(cursor: Cursor, start: number): Written | undefined {
  for (;;) {
    cursor.take(CPP_PART);
    const mark = cursor.peek();
    if (mark === "<") {
      if (!cursor.skipAngles()) return undefined;
    } else if (mark === "(" || mark === "{") {
      cursor.at += 1;
      cursor.skipUntil(closerOf(mark));
      if (cursor.peek() !== closerOf(mark)) return undefined;
      cursor.at += 1;
    } else if (!cursor.take(/ ?\[\d*\]/y)) return textNode(cursor, "cpp", start);
  }
}

function textNode(cursor: Cursor, kind: WrittenText["kind"], start: number): WrittenText {
  const span = cursor.spanFrom(start);
  return { kind, text: cursor.textFrom(start), start: span.start, end: span.end };
}
