import { docFrom, endOfLine, type WrittenOverload } from "./overloads";
import { parseSignature } from "./parse";
import type { WrittenParameter } from "./written";

const OVERLOADED = /^(?:[^\n(]*\(\*args, \*\*kwargs\)\n)?Overloaded function\.\n/;

export const hasNumberedOverloads = (doc: string): boolean => OVERLOADED.test(doc);

/** `name` is empty for the accessor of a property. Nothing, if the module hides its signatures. */
export function readPybind11(doc: string, name: string): WrittenOverload[] | undefined {
  const parts = hasNumberedOverloads(doc) ? numberedParts(doc, name) : [doc];
  const overloads = parts.flatMap((part) => {
    const source = withoutLongReprs(part, name);
    const written = source.startsWith(name) ? parseSignature(source) : undefined;
    if (!written || (written.name?.text ?? "") !== name) return [];
    const text = docFrom(source.slice(endOfLine(source, written.end)));
    const parameters = withWholeDefaults(written.parameters, source);
    return [{ written: { ...written, parameters }, source, doc: text }];
  });
  return overloads.length > 0 ? overloads : undefined;
}

/** Splits an enum's docstring into its own text and that of each member. */
export function readEnumDoc(doc: string): { doc?: string; members: Map<string, string> } {
  const start = doc.startsWith("Members:\n") ? 0 : doc.lastIndexOf("\n\nMembers:\n");
  const members = new Map<string, string>();
  if (start < 0) return { doc: docFrom(doc), members };
  for (const entry of doc.slice(start).split("\n\n  ").slice(1)) {
    const colon = entry.indexOf(" : ");
    const text = colon > 0 && docFrom(entry.slice(colon + 3));
    if (text) members.set(entry.slice(0, colon), text);
  }
  return { doc: docFrom(doc.slice(0, start)), members };
}

/** Only the next number with the function's own name starts an overload; a list in prose does not. */
function numberedParts(doc: string, name: string): string[] {
  const parts: string[] = [];
  let start = -1;
  for (const { 0: label, 1: number, index } of doc.matchAll(/^(\d+)\. /gm)) {
    const after = index + label.length;
    const isNext = Number(number) === parts.length + (start < 0 ? 1 : 2);
    if (!isNext || !doc.startsWith(name, after) || !/[([]/.test(doc[after + name.length] ?? "")) {
      continue;
    }
    if (start >= 0) parts.push(doc.slice(start, index));
    start = after;
  }
  return start < 0 ? [] : [...parts, doc.slice(start)];
}

/** Older versions put a default's repr in as it is, line breaks included. */
function withoutLongReprs(text: string, name: string): string {
  const firstLine = text.slice(0, endOfLine(text, 0));
  const arrow = text.indexOf(") -> ");
  const isSplit =
    text.startsWith(`${name}(`) && firstLine.includes(" = ") && arrow > firstLine.length;
  return isSplit ? text.slice(0, arrow).replaceAll("\n", " ") + text.slice(arrow) : text;
}

/** `py::arg_v` describes a default in any words, commas too. A real parameter has a name and a type. */
function withWholeDefaults(parameters: WrittenParameter[], source: string): WrittenParameter[] {
  const whole: WrittenParameter[] = [];
  for (const parameter of parameters) {
    const last = whole.at(-1);
    const isWords = !parameter.prefix && !parameter.default && !(parameter.name && parameter.type);
    if (isWords && last?.type && last.default) {
      const [start, end] = [last.default.start, parameter.end];
      const text = source.slice(start, end);
      whole[whole.length - 1] = { ...last, end, default: { kind: "unreadable", text, start, end } };
    } else whole.push(parameter);
  }
  return whole;
}
