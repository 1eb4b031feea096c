import type { Span } from "../../model/lines";
import { words } from "../../model/names";
import { lineEnd, stringEnd } from "../tokens";
import { isWordCode } from "../words";
import { bracketedAt, comprehensionCut, indexCut, inside, longListCut } from "./brackets";
import type { Line } from "./lines";
import type { Cut } from "./thinned";

/**
 * The calls whose arguments can change an inferred type, by the last part of the name as it is
 * written. The reader looks at the arguments of no other, so skimming may drop them.
 */
export const CALLS_WITH_TELLING_ARGUMENTS = words(`
  __new__ cast isinstance issubclass callable abs round min max sum list sorted set frozenset tuple
  iter reversed type copy deepcopy abspath basename dirname expanduser expandvars join normcase
  normpath realpath relpath splitext fspath compile sub escape match search fullmatch get pop`);

/** What is left of a stretch of code, and what that mentions. */
export interface Glance {
  /** The parts that can go: the insides of long strings, and of brackets that the reader skips. */
  cuts: Cut[];
  /** Each dotted name that is left, such as `self.rows`. */
  mentions: Mention[];
}

export interface Mention extends Span {
  name: string;
}

const OPERATOR_WORDS = words(
  "and or not in is if else return await yield from lambda for assert while elif with as async",
);

const DOT = 46;

/** With `isWhole`, only strings are cut. */
export function glance(text: string, start: number, end: number, isWhole: boolean): Glance {
  const found: Glance = { cuts: [], mentions: [] };
  let wholeUntil = isWhole ? end : start;
  // What a bracket here would call or index: a dotted name, or empty for any other value.
  let operand: string | undefined;
  for (let at = start; at < end; ) {
    const code = text.charCodeAt(at);
    if (code <= 32 || code === 92) {
      at += 1;
      continue;
    }
    if (isWordCode(code)) {
      const after = dottedEnd(text, at);
      const name = text.slice(at, after);
      operand = OPERATOR_WORDS.has(name) ? undefined : name;
      if (operand && code > 57 && text.charCodeAt(at - 1) !== DOT)
        found.mentions.push({ name, start: at, end: after });
      at = after;
      continue;
    }
    const character = text[at];
    let next = at + 1;
    if (character === "#") {
      at = lineEnd(text, at);
      continue;
    }
    if (character === '"' || character === "'") {
      next = Math.abs(stringEnd(text, at));
      cutString(text, at, next, found.cuts);
      operand = "";
    } else if (character !== "(" && character !== "[" && character !== "{") {
      operand = character === ")" || character === "]" || character === "}" ? "" : undefined;
    } else {
      // The first argument of `cast` is a type, which is read whole.
      if (operand?.endsWith("cast") && at >= wholeUntil) wholeUntil = bracketedAt(text, at).close;
      const cut = at < wholeUntil ? undefined : cutOfBrackets(text, at, operand);
      if (cut) found.cuts.push(cut);
      next = cut?.end ?? next;
      operand = undefined;
    }
    at = next;
  }
  return found;
}

/** The comments of a line, and the insides of its strings. */
export function proseCuts(text: string, { prose = [] }: Line): Cut[] {
  const cuts: Cut[] = [];
  for (let index = 0; index < prose.length; index += 2) {
    const start = prose[index] as number;
    const end = prose[index + 1] as number;
    if (text[start] === "#") cuts.push({ start, end, standIn: "" });
    else cutString(text, start, end, cuts);
  }
  return cuts;
}

function cutOfBrackets(text: string, open: number, operand: string | undefined): Cut | undefined {
  if (text.charCodeAt(open + 1) === 41) return undefined;
  const brackets = bracketedAt(text, open);
  const isCall = operand && text[open] === "(";
  if (isCall && !CALLS_WITH_TELLING_ARGUMENTS.has(operand.slice(operand.lastIndexOf(".") + 1)))
    return inside(brackets, "");
  if (brackets.loop >= 0) return comprehensionCut(text, brackets);
  if (text[open] !== "[") return undefined;
  return operand === undefined ? longListCut(text, brackets) : indexCut(text, brackets);
}

function dottedEnd(text: string, start: number): number {
  let at = start + 1;
  for (; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (!isWordCode(code) && (code !== DOT || !isWordCode(text.charCodeAt(at + 1)))) break;
  }
  return at;
}

/** A string's value is read from the source, so the parser needs only its quotes. */
function cutString(text: string, quote: number, end: number, cuts: Cut[]): void {
  const mark = text[quote];
  const width = end - quote >= 6 && text[quote + 1] === mark ? 3 : 1;
  // Two single quotes with nothing between them could join a neighbour into a triple one.
  const canEmpty = width === 3 || (text[end] !== mark && text[quote - 1] !== mark);
  if (canEmpty && end - quote > 2 * width)
    cuts.push({ start: quote + width, end: end - width, standIn: "" });
}
