import type { Span } from "../../model/lines";
import { decodeString } from "../../syntax/strings";
import type { Token } from "../../syntax/tokens";

/** A token, or a pair of brackets with all that is between them. */
export interface Word extends Span {
  kind: "name" | "number" | "string" | "operator" | "group";
  /** As Python spells it: `10` for `10UL`. For a group, its opening bracket. */
  text: string;
  inner: Word[];
  /** It is, or holds, a literal that only Cython spells that way. */
  isRespelled?: boolean;
}

/** Joins the tokens that Python would split, as in `10UL`, `c'a'` and `ur"…"`. */
export function wordOf(token: Token, next: Token | undefined): Word {
  const { start, end, text } = token;
  const kind = token.kind as Word["kind"];
  const touches = next?.start === end;
  const respelled = (to: Word["kind"], spelled: string, last: Span): Word => ({
    kind: to,
    text: spelled,
    inner: [],
    start,
    end: last.end,
    isRespelled: true,
  });
  if (kind === "number") {
    const hasSuffix = touches && /^[uUlL]{1,3}$/.test(next.text);
    const plain =
      /^0\d+$/.test(text) && /[1-7]/.test(text)
        ? `0o${text.slice(1)}`
        : text.replace(/[uUlL]{1,3}$/, "");
    if (hasSuffix || plain !== text) return respelled(kind, plain, hasSuffix ? next : token);
  } else if (kind === "name" && touches && next.kind === "string") {
    if (text === "c")
      return respelled("number", String(decodeString(next.text).value.codePointAt(0) ?? 0), next);
    if (text.toLowerCase() === "ur") return respelled("string", `r${next.text}`, next);
  }
  return { kind, text, inner: [], start, end };
}

/** The runs of words between a separator, leaving out empty ones. */
export function splitAt(words: readonly Word[], separator: string): Word[][] {
  const parts: Word[][] = [[]];
  let lambdas = 0;
  for (const word of words) {
    if (word.text === "lambda") lambdas += 1;
    else if (word.text === ":" && lambdas > 0) lambdas -= 1;
    if (word.text === separator && lambdas === 0) parts.push([]);
    else parts.at(-1)?.push(word);
  }
  return parts.filter((part) => part.length > 0);
}

/** The index of a mark that is not part of a lambda's parameters, or -1. */
export function indexOfMark(words: readonly Word[], mark: string): number {
  let lambdas = 0;
  return words.findIndex(({ text }) => {
    if (text === mark && lambdas === 0) return true;
    if (text === "lambda") lambdas += 1;
    else if (text === ":" && lambdas > 0) lambdas -= 1;
    return false;
  });
}

/** What comes before a mark, and what comes after it when it is there. */
export function cutAt(words: readonly Word[], mark: string): [Word[], Word[] | undefined] {
  const at = indexOfMark(words, mark);
  return at < 0 ? [[...words], undefined] : [words.slice(0, at), words.slice(at + 1)];
}

/** The dotted name that starts at an index, and the index after it. Empty when there is none. */
export function dottedAt(words: readonly Word[], from = 0): { dotted: string; end: number } {
  if (words[from]?.kind !== "name") return { dotted: "", end: from };
  let end = from + 1;
  while (words[end]?.text === "." && words[end + 1]?.kind === "name") end += 2;
  return { dotted: textOf(words.slice(from, end)), end };
}

/** The words with nothing between them, for comparing. */
export function textOf(words: readonly Word[]): string {
  return words
    .map((word) =>
      word.kind === "group" ? word.text + textOf(word.inner) + closerOf(word) : word.text,
    )
    .join("");
}

export const closerOf = (group: Word): string =>
  group.text === "(" ? ")" : group.text === "[" ? "]" : "}";

export function hasWord(words: readonly Word[], text: string): boolean {
  return words.some((word) => word.text === text || hasWord(word.inner, text));
}

/** The value of a run that is one string. */
export function stringIn(words: readonly Word[] | undefined): string | undefined {
  return words?.length === 1 && words[0]?.kind === "string"
    ? decodeString(words[0].text).value
    : undefined;
}

/** The arguments of a call: keyword arguments by name, and the others by their index. */
export function argumentsIn(group: Word | undefined): Map<string | number, Word[]> {
  return new Map(
    splitAt(group?.inner ?? [], ",").map((part, index): [string | number, Word[]] =>
      part[0] && part[1]?.text === "=" ? [part[0].text, part.slice(2)] : [index, part],
    ),
  );
}
