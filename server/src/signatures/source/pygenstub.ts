import type { Span } from "../../model/lines";
import type { SyntaxTree } from "../../syntax/ast";

const FIELD = /^([ \t]*):sig(?:nature)?:\s*/gm;
const FIELD_END = /(?:\r\n|\r(?!\n)|\n)[ \t]*(?:[\r\n]|:\w)/g;
const ALIAS = /^[ \t]*#[ \t]*sigalias:[ \t]*(\w+)[ \t]*=(.*)/gm;

/** The value of a docstring's `:sig:` or `:signature:` field, which may go on over several lines. */
export function findSigField(doc: string): Span | undefined {
  if (!doc.includes(":sig")) return undefined;
  let margin: number | undefined;
  for (const field of doc.matchAll(FIELD)) {
    // A field that is indented further is part of an example.
    margin ??= marginOf(doc);
    if (field.index > 0 && (field[1] ?? "").length > margin) continue;
    const start = field.index + field[0].length;
    FIELD_END.lastIndex = start;
    const value = doc.slice(start, FIELD_END.exec(doc)?.index);
    return { start, end: start + value.trimEnd().length };
  }
  return undefined;
}

const aliases = new WeakMap<SyntaxTree, Map<string, string>>();

/** The text of each `# sigalias: Name = type` line, by its name. */
export function findSigAliases(tree: SyntaxTree): ReadonlyMap<string, string> {
  let found = aliases.get(tree);
  if (found) return found;
  const lines = tree.text.includes("sigalias:") ? [...tree.text.matchAll(ALIAS)] : [];
  found = new Map(lines.map(([, name = "", type = ""]) => [name, type]));
  aliases.set(tree, found);
  return found;
}

function marginOf(doc: string): number {
  let margin = Number.POSITIVE_INFINITY;
  for (const [, indent = ""] of doc.matchAll(/[\r\n]([ \t]*)\S/g)) {
    margin = Math.min(margin, indent.length);
  }
  return margin;
}
