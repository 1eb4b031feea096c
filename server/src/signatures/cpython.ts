import { lastPart } from "../model/names";
import { docFrom, endOfLine, type WrittenOverload } from "./overloads";
import { parseSignature } from "./parse";
import type { WrittenParameter, WrittenSignature } from "./written";

/** A `__text_signature__`, such as `($module, path, /, mode=3)`. */
export function readTextSignature(source: string): WrittenOverload | undefined {
  const written = parseSignature(source);
  return written && { written, source };
}

/**
 * The lines such as `f(a[, b]) -> int` that start a docstring, which share the text after them.
 * Cython and SWIG write theirs in the `c` style: `f(unsigned int a)`.
 */
export function readLeadingLines(
  source: string,
  names: string[],
  style: "names" | "c" = "names",
): WrittenOverload[] | undefined {
  const found: WrittenSignature[] = [];
  const remarks: string[] = [];
  let at = 0;
  for (;;) {
    const start = skipBlanks(source, at);
    const written = startsWithName(source, start, names)
      ? parseSignature(source, { start, end: startOfRemark(source, start), style })
      : undefined;
    if (!written?.parameters.every(isDeclared)) break;
    // `f(x) -> a new list` says what it returns in prose, which belongs to the text.
    const isProse = written.returns?.kind === "unreadable";
    const end = isProse ? (written.returns?.start ?? written.end) : written.end;
    const remark = remarkIn(
      source.slice(end, endOfLine(source, end)),
      isProse || !!written.returns,
    );
    if (remark === undefined) break;
    found.push(isProse ? { ...written, returns: undefined } : written);
    if (remark) remarks.push(remark);
    at = endOfLine(source, end);
  }
  if (found.length === 0) return undefined;
  const rest = source.slice(at).replace(/^\n--\n/, "\n");
  const gap = /^\n[ \t]*\n/.test(rest) ? "\n\n" : "\n";
  const text = docFrom(rest);
  const after = (lead?: string) => (lead && text ? lead + gap + text : lead || text);
  const shared = remarks.length === found.length ? undefined : after(remarks.join("\n"));
  return found.map((written, index) => ({ written, source, doc: shared ?? after(remarks[index]) }));
}

const WORD = /[\p{XID_Continue}.]+(?=\()/uy;
const NOT_BLANK = /\S|$/g;

function skipBlanks(text: string, from: number): number {
  NOT_BLANK.lastIndex = from;
  return NOT_BLANK.exec(text)?.index ?? text.length;
}

/** Where the ` -- text` of `f(x) -> int -- text` starts, if the line has one. */
function startOfRemark(text: string, start: number): number | undefined {
  const line = text.slice(start, endOfLine(text, start));
  const arrow = line.indexOf(") -> ");
  const dash = arrow < 0 ? -1 : line.slice(arrow + 4).search(/ --? |\. |\.$/);
  return dash < 0 || line[arrow + 3 + dash] === "." ? undefined : start + arrow + 4 + dash;
}

/** A method is often shown with a receiver, as in `D.get(key)`. */
function startsWithName(text: string, start: number, names: string[]): boolean {
  WORD.lastIndex = start;
  const word = WORD.exec(text)?.[0];
  return word !== undefined && names.includes(lastPart(word));
}

/** False for the arguments of an example, such as `f(1, "a")`. */
function isDeclared({ name, prefix, type }: WrittenParameter): boolean {
  if (name) return !name.text.includes(".");
  if (prefix || !type) return true;
  return type.kind === "constant" ? type.text === "..." : type.kind !== "string";
}

/** What follows a signature on its line; nothing when the line is a sentence about a call. */
function remarkIn(tail: string, hasArrow: boolean): string | undefined {
  const text = tail.trim();
  if (text === "" || text === "\\") return "";
  if (text.startsWith(".") && !hasArrow) return undefined;
  const separator = /^(?:--?|[:#;.]|[–—])/.exec(text)?.[0];
  if (separator) return text.slice(separator.length).trim();
  return hasArrow ? text : undefined;
}
