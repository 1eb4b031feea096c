import { mayHaveComment } from "../syntax/tokens";

export const KEEP_MARKER = "# stubwright: keep";

/** In a marker's brackets: the declaration differs from its source, or has none, on purpose. */
export const STUB_ONLY = "stub-only";

/** The brackets are its first group. It runs on to the next comment, over any words that follow. */
export const MARKER = /#[ \t]*stubwright[ \t]*:[ \t]*keep\b(\[[^\]#\r\n]*\]?)?[^#\r\n]*/i;
const MARKER_HERE = new RegExp(MARKER, "iy");

/** False for nearly every stub, which then needs no outline. */
export const mayKeep = (text: string): boolean => mayHaveComment(text, MARKER_HERE);

/** What a comment's marker lists in brackets. Nothing for a plain marker, or for none. */
export function listedIn(comment: string): string[] | undefined {
  const brackets = MARKER.exec(comment)?.[1];
  if (brackets === undefined) return undefined;
  if (!brackets.endsWith("]")) return [brackets.trim()];
  const names = brackets.slice(1, -1).split(",");
  const listed = names.map((name) => name.trim().replace(/^\*+/, "")).filter(Boolean);
  return listed.length > 0 ? listed : ["[]"];
}

export function markerFor(parts: readonly string[]): string {
  return parts.length > 0 ? `${KEEP_MARKER}[${parts.join(", ")}]` : KEEP_MARKER;
}

/** A comment with other names in its marker's brackets. The words around them stay. */
export function withListed(comment: string, parts: readonly string[]): string {
  return comment.replace(MARKER, (marker) =>
    marker.replace(/^.*?keep(?:\[[^\]]*\]?)?/i, () => markerFor(parts)),
  );
}
