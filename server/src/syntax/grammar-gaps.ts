import type { Span } from "../model/lines";
import { type Token, tokenize } from "./tokens";

export interface Adapted {
  text: string;
  /** The defaults that were blanked, each with the offset of its type parameter. */
  typeDefaults: { parameter: number; value: Span }[];
}

/**
 * Rewrites valid Python that tree-sitter-python 0.25 rejects, keeping every offset: `lazy import`,
 * defaults of type parameters, continuation lines indented less than their block, slices in
 * annotations, and stars before anything but a name.
 */
export function adaptToGrammar(text: string): Adapted {
  const all = tokenize(text);
  const characters = text.split("");
  const blank = (start: number, end: number): void => void characters.fill(" ", start, end);
  for (const [index, token] of all.entries()) {
    if (token.depth > 0 && token.kind === "comment") blank(token.start, token.end);
    const next = all[index + 1];
    const isInside = token.depth > 0 || (token.kind === "operator" && "([{".includes(token.text));
    if (next && isInside) blank(token.end, next.start);
  }

  const tokens = all.filter((token) => token.kind !== "comment");
  const typeDefaults: Adapted["typeDefaults"] = [];
  for (const [index, token] of tokens.entries()) {
    const previous = tokens[index - 1];
    const next = tokens[index + 1];
    if (!next) break;
    const startsStatement =
      !previous || previous.kind === "newline" || /^[;:]$/.test(previous.text);
    if (token.text === "lazy" && startsStatement && /^(import|from)$/.test(next.text)) {
      blank(token.start, next.end);
      for (const [offset, letter] of [...next.text].entries()) {
        characters[token.start + offset] = letter;
      }
    } else if (/^(class|def|type)$/.test(token.text) && next.kind === "name") {
      if (tokens[index + 2]?.text !== "[") continue;
      for (const { parameter, equals, last } of findTypeDefaults(tokens, index + 2)) {
        typeDefaults.push({ parameter, value: { start: equals.end, end: last.end } });
        blank(equals.start, last.end);
      }
    } else if (token.kind === "name" && next.text === "[" && startsAnnotation(tokens, index)) {
      const close = slicedUntil(tokens, index + 1);
      if (close === undefined) continue;
      blank(next.end, close);
      characters[next.end] = "0";
    } else if (token.text === "*" && previous && /^([[,:=]|return|yield|in)$/.test(previous.text)) {
      // `~` binds like the star and is allowed anywhere; conversion sees the star in the real text.
      if (characters[token.start] === "*" && startsUnusualStarred(tokens, index))
        characters[token.start] = "~";
    }
  }
  return { text: characters.join(""), typeDefaults };
}

function startsAnnotation(tokens: Token[], index: number): boolean {
  const [before, name, mark] = [tokens[index - 3], tokens[index - 2], tokens[index - 1]];
  if (mark?.text !== ":" || name?.kind !== "name") return mark?.text === "->";
  // After a comma it could also be a dict's key, whose value is then read as unknown.
  return /^(else|try|finally)$/.test(name.text)
    ? false
    : !before || before.kind === "newline" || /^[(,*]/.test(before.text);
}

/** The offset of the closing bracket, when the brackets hold a slice, as in Cython's `double[:, ::1]`. */
function slicedUntil(tokens: Token[], open: number): number | undefined {
  const { depth } = tokens[open] as Token;
  let hasColon = false;
  for (let index = open + 1; index < Math.min(open + 100, tokens.length); index++) {
    const token = tokens[index] as Token;
    if (token.depth === depth) return hasColon ? token.start : undefined;
    if (token.text === "," && /^[[,]$/.test(tokens[index - 1]?.text ?? "")) return undefined;
    hasColon ||= token.text === ":";
  }
  return undefined;
}

function startsUnusualStarred(tokens: Token[], star: number): boolean {
  const [first, second] = [tokens[star + 1], tokens[star + 2]];
  if (first?.kind === "name") return /^[[(.]$/.test(second?.text ?? "");
  return first?.kind === "string" || /^[[({]$/.test(first?.text ?? "");
}

function findTypeDefaults(
  tokens: Token[],
  open: number,
): { parameter: number; equals: Token; last: Token }[] {
  const depth = (tokens[open] as Token).depth + 1;
  const found = [];
  let parameter = tokens[open + 1]?.start ?? 0;
  let equals: Token | undefined;
  for (let index = open + 1; index < tokens.length; index++) {
    const token = tokens[index] as Token;
    if (token.depth === depth && token.text === "=") equals ??= token;
    if (token.depth > depth || (token.depth === depth && token.text !== ",")) continue;
    if (equals) found.push({ parameter, equals, last: tokens[index - 1] as Token });
    if (token.depth < depth) break;
    equals = undefined;
    parameter = tokens[index + 1]?.start ?? 0;
  }
  return found;
}
