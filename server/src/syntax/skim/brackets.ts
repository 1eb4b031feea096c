import { lineEnd, stringEnd } from "../tokens";
import { isWordCode } from "../words";
import type { Cut } from "./thinned";

/** A longer literal is typed only when its items are few kinds of plain values. */
export const MOST_ITEMS = 32;

/** What stands directly inside a pair of brackets. */
export interface Bracketed {
  open: number;
  close: number;
  commas: number[];
  /** The first, or -1. */
  colon: number;
  /** The first `for`, or -1. */
  loop: number;
}

export function bracketedAt(text: string, open: number): Bracketed {
  const found: Bracketed = { open, close: open, commas: [], colon: -1, loop: -1 };
  let depth = 0;
  for (let at = open; at < text.length; at++) {
    const character = text[at];
    if (character === "(" || character === "[" || character === "{") depth += 1;
    else if (character === ")" || character === "]" || character === "}") {
      found.close = at;
      if (--depth === 0) break;
    } else if (character === '"' || character === "'") at = Math.abs(stringEnd(text, at)) - 1;
    else if (character === "#") at = lineEnd(text, at);
    else if (depth > 1) continue;
    else if (character === ",") found.commas.push(at);
    else if (character === ":" && found.colon < 0) found.colon = at;
    else if (character === "f" && found.loop < 0 && isLoopAt(text, at)) found.loop = at;
  }
  return found;
}

export const inside = ({ open, close }: Bracketed, standIn: string): Cut => ({
  start: open + 1,
  end: close,
  standIn,
});

/** Of a comprehension, the reader asks only what it makes. */
export function comprehensionCut(text: string, brackets: Bracketed): Cut | undefined {
  const { open, colon, loop } = brackets;
  const hasColon = colon >= 0 && colon < loop;
  if (hasColon && text.slice(open, colon).includes("lambda")) return undefined;
  return inside(brackets, hasColon ? "_:_ for _ in _" : "_ for _ in _");
}

/** Of an index, the reader asks only whether it starts with a whole number or with a slice. */
export function indexCut(text: string, brackets: Bracketed): Cut | undefined {
  const { open, close, colon, commas } = brackets;
  const isSlice = colon >= 0 && colon < (commas[0] ?? close);
  if (isSlice)
    return text.slice(open, colon).includes("lambda") ? undefined : inside(brackets, ":");
  return /^\s*[A-Za-z_]/.test(text.slice(open + 1, close)) ? inside(brackets, "_") : undefined;
}

const WHOLE_NUMBER = /^\s*-?\d+\s*$/;
const COMPUTED = /(?<![\w.])[A-Za-z_][\w.]* ?[-+*/%([]|[-+*/%] ?[A-Za-z_]/;
const MAY_BE_PLAIN = /["'#]|\b(?:not|in|is|if|and|or)\b/;

/** A long list of numbers says no more than its start, and one of formulas says nothing. */
export function longListCut(text: string, brackets: Bracketed): Cut | undefined {
  const { open, close, commas } = brackets;
  const start = commas[MOST_ITEMS];
  if (start === undefined) return undefined;
  const items = [open, ...commas].map((at, index) => text.slice(at + 1, commas[index] ?? close));
  if (items.at(-1)?.trim() === "") items.pop();
  if (items.every((item) => WHOLE_NUMBER.test(item))) return { start, end: close, standIn: "" };
  const formulas = items.filter((item) => COMPUTED.test(item) && !MAY_BE_PLAIN.test(item));
  return formulas.length > MOST_ITEMS ? inside(brackets, "*_") : undefined;
}

function isLoopAt(text: string, at: number): boolean {
  return (
    text.startsWith("for", at) &&
    !isWordCode(text.charCodeAt(at - 1)) &&
    !isWordCode(text.charCodeAt(at + 3))
  );
}
