import { type Expression, forEachName, type Name } from "../model/expression";
import { lineEndOf, type Span } from "../model/lines";
import { firstPart } from "../model/names";
import { printExpression } from "../printer/print";
import { insert } from "../stubs/edits";
import { indentStart, skipLineEnd } from "../stubs/line-ends";
import { lineEnd } from "../syntax/tokens";
import type { Item, Stub } from "./reading/stub";
import { type Edit, replace, textAt } from "./repair";

/** Removes the whole lines of a statement, with its docstring, or of a decorator. */
export const removal = (stub: Stub, item: Item): Edit => removals(stub, [item])[0] as Edit;

/** A block that loses its first statement and all the others keeps `...`. */
function removals({ text }: Stub, items: readonly Item[]): Edit[] {
  const removed = new Set(items.flatMap((item) => [item, item.docstring]));
  return items.map((item) => {
    const { block, line } = item;
    const leavesNothing =
      line.indent !== "" && block[0] === item && block.every((each) => removed.has(each));
    return replace(
      wholeLines(text, item),
      leavesNothing ? `${line.indent}...${lineEndOf(text)}` : "",
    );
  });
}

/** From the start of the first line to after the line end of the last. */
function wholeLines(text: string, item: Item): Span {
  const { end } = item.docstring ?? item;
  return { start: startWithMarkers(text, item), end: skipLineEnd(text, lineEnd(text, end)) };
}

/** Our comments above a declaration go with it, or they would fall to the next one. */
function startWithMarkers(text: string, item: Item): number {
  const { block, name, kind } = item;
  const index = block.indexOf(item);
  const start = indentStart(text, item.start);
  // A marker on one overload is that of them all.
  const isShared = kind === "function" && block[index + 1]?.name?.text === name?.text;
  if (index < 0 || isShared) return start;
  const previous = block[index - 1] ?? (item.line.indent ? item.scope.owner?.line : undefined);
  const from = previous ? lineEnd(text, previous.end) : 0;
  const marker =
    /^[ \t]*#[ \t]*stubwright[ \t]*:[ \t]*(?:keep|disable)\b[^\r\n]*(?:\s*#[^\r\n]*)*\s*$(?![^])/im.exec(
      text.slice(from, start),
    );
  return marker ? from + marker.index : start;
}

/** Puts lines above a statement, at its indentation. */
export function linesAbove({ text }: Stub, item: Item, ...lines: string[]): Edit {
  return insert(
    item.start,
    lines.map((line) => line + lineEndOf(text) + item.line.indent).join(""),
  );
}

/** Puts a type in place of other text, and imports the names that it needs. */
export function typeEdits(stub: Stub, span: Span, type: Expression): Edit[] {
  const names: Name[] = [];
  forEachName(type, (name) => names.push(name));
  return [...importEdits(stub, ...names), replace(span, printExpression(type))];
}

export function importEdits({ module, importer }: Stub, ...names: Name[]): Edit[] {
  const imports = names.map(({ module: from, name }) => ({ from, name: firstPart(name) }));
  return importer.add(
    ...imports.filter(
      ({ from, name }) => from && from !== "builtins" && !module.bindings.has(name),
    ),
  );
}

/** `name`, with as many underscores as make it differ from all that are `taken`. */
export function freeName(name: string, isTaken: (name: string) => boolean): string {
  let free = name;
  while (isTaken(free)) free += "_";
  return free;
}

/** Whether removing `item` loses nothing, not even a comment, while `twin` stays. */
export function isSameText({ text }: Stub, item: Item, twin: Item): boolean {
  const words = (each: Item): string => textAt(text, wholeLines(text, each)).trim();
  return words(item) === words(twin);
}
