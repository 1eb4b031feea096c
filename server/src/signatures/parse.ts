import type { Span } from "../model/lines";
import { isCloser } from "../syntax/tokens";
import { Cursor, isLineEnd } from "./cursor";
import { isAtStop, readBrackets, readName, readTerm } from "./terms";
import type {
  Problem,
  Written,
  WrittenParameter,
  WrittenSignature,
  WrittenTypeParameter,
} from "./written";

export interface SignatureOptions extends Partial<Span> {
  /**
   * - `names`, the default: `f(a, b: int = 1)`, and Boost's `f((int)a)`.
   * - `types`: `(int, *str)`, where a lone word is a type.
   * - `c`: as `names`, and also `f(unsigned int a, Foo const & b=1)`.
   */
  style?: "names" | "types" | "c";
  /** Whether comments, blank lines and continued lines are passed over, as in Python code. */
  isCode?: boolean;
}

/**
 * Reads the signature at the start of the text, or nothing if no `name(` or `(` is there. It runs
 * over line ends only inside brackets, and its `end` tells where the rest of the text begins.
 */
export function parseSignature(
  text: string,
  options: SignatureOptions = {},
): WrittenSignature | undefined {
  const { style = "names" } = options;
  const cursor = new Cursor(text.slice(options.start, options.end), options.start, options.isCode);
  cursor.next();
  const start = cursor.at;
  const name = readName(cursor);
  const typeParameters = name && cursor.peek() === "[" ? readTypeParameters(cursor) : [];
  if (cursor.next() !== "(") return undefined;
  const listStart = cursor.at;
  const parameters = readParameters(cursor, style);
  const parameterSpan = cursor.spanFrom(listStart);
  skipUnopened(cursor);
  const returns = readArrow(cursor, style) ? readTerm(cursor, ":\\#;") : undefined;
  skipUnopened(cursor);
  const { problems } = cursor;
  const span = cursor.spanFrom(start);
  return {
    name,
    typeParameters,
    parameters,
    parameterSpan,
    returns,
    problems,
    start: span.start,
    end: span.end,
  };
}

/** Reads a line as one type or value. What is no such thing is an `unreadable` node. */
export function parseType(
  text: string,
  options: Omit<SignatureOptions, "style"> = {},
): { type: Written; problems: Problem[] } {
  const cursor = new Cursor(text.slice(options.start, options.end), options.start, options.isCode);
  const type = readTerm(cursor, "");
  skipUnopened(cursor);
  if (!isLineEnd(cursor.next())) {
    const start = cursor.at;
    cursor.skipUntil("");
    cursor.report("unreadable", start);
  }
  return { type, problems: cursor.problems };
}

type Style = NonNullable<SignatureOptions["style"]>;

const WRONG_ARROW = /[-=–—~]{1,3} ?>{1,2}|[→⇒⟶]/y;
/** After a named signature these start prose, as in `f(x): does it`. */
const WRONG_ARROW_AFTER_TYPES = /<-|[-:=>]/y;
const LABEL = /[\p{XID_Continue}]+\s*(?::(?!:)|=(?!>))/uy;

function readArrow(cursor: Cursor, style: Style): boolean {
  if (style === "types") cursor.take(/\s*(?=->)/y);
  const mark = cursor.next();
  const start = cursor.at;
  const arrow =
    cursor.take(WRONG_ARROW) ??
    (style === "types" ? cursor.take(WRONG_ARROW_AFTER_TYPES) : undefined);
  if (!arrow && (style !== "types" || !/[\p{XID_Start}_]/u.test(mark))) return false;
  if (arrow !== "->") cursor.report("arrow", start);
  return true;
}

function skipUnopened(cursor: Cursor): void {
  for (; isCloser(cursor.next()); cursor.at += 1) {
    cursor.report("unopened", cursor.at, cursor.at + 1);
  }
}

function readTypeParameters(cursor: Cursor): WrittenTypeParameter[] {
  return readParameters(cursor, "names").flatMap(({ name, prefix, type, default: value }) =>
    name && prefix !== "/" && prefix !== "$"
      ? [{ name: name.text, prefix, bound: type, default: value }]
      : [],
  );
}

function readParameters(cursor: Cursor, style: Style): WrittenParameter[] {
  const parameters: WrittenParameter[] = [];
  const depth = cursor.awaited.length + 1;
  const readItem = (): void => {
    const start = cursor.at;
    const isGroup = style === "types" ? cursor.isAtOptionalGroup() : cursor.peek() === "[";
    if (isGroup && cursor.awaited.length < 32) readBrackets(cursor, readItem);
    else parameters.push(readParameter(cursor, style, cursor.awaited.length > depth));
    if (cursor.at === start) cursor.at += 1;
  };
  readBrackets(cursor, readItem);
  return parameters;
}

function readParameter(cursor: Cursor, style: Style, isOptional: boolean): WrittenParameter {
  const start = cursor.at;
  const prefix = (cursor.take(/\*\*?|[/$]/y) ?? "") as WrittenParameter["prefix"];
  const parts: NameAndType = prefix && isAtStop(cursor, ",") ? {} : readNameAndType(cursor, style);
  let value: Written | undefined;
  if (cursor.peek() === "=") {
    cursor.at += 1;
    value = readTerm(cursor, ",");
  }
  // A comment may lie between the last part and the cursor.
  const span = cursor.spanFrom(start);
  const { name, type } = parts;
  const end = Math.max(span.start + prefix.length, value?.end ?? 0, type?.end ?? 0, name?.end ?? 0);
  return { prefix, name, type, default: value, isOptional, start: span.start, end };
}

type NameAndType = Pick<WrittenParameter, "name" | "type">;

/** Text that is no parameter comes back as a type without a name. */
function readNameAndType(cursor: Cursor, style: Style): NameAndType {
  const start = cursor.at;
  if (style === "types" && !cursor.sees(LABEL)) return { type: readTerm(cursor, ",=") };
  const name = readName(cursor);
  if (name && (isAtStop(cursor, ",=") || (style === "names" && cursor.peek() === "["))) {
    return { name };
  }
  if (name && cursor.take(/:(?!:\w)/y)) return { name, type: readTerm(cursor, ",=") };
  cursor.at = start;
  const typeFirst = style === "c" || cursor.peek() === "(" ? readTypeFirst(cursor) : undefined;
  if (typeFirst) return typeFirst;
  cursor.at = start;
  return { type: readTerm(cursor, ",=") };
}

/** `(int)count` or `unsigned int count`. */
function readTypeFirst(cursor: Cursor): NameAndType | undefined {
  const start = cursor.at;
  cursor.skipUntil(",=");
  const text = cursor.textFrom(start);
  const span = cursor.spanFrom(start);
  let split = text.length;
  while (/\p{XID_Continue}/u.test(text[split - 1] ?? "")) split -= 1;
  if (split === text.length || !/[\s*&)\]>]/.test(text[split - 1] ?? "")) return undefined;
  const inner = new Cursor(text.slice(0, split), span.start);
  const type = readTerm(inner, "");
  cursor.problems.push(...inner.problems.slice(0, 1));
  const name = text.slice(split);
  return { name: { kind: "name", text: name, start: span.start + split, end: span.end }, type };
}
