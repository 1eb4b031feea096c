import type { Span } from "../../model/lines";
import { lineEnd, stringEnd } from "../tokens";

/**
 * The calls whose arguments can change an inferred type, by the last part of the name as it is
 * written. The reader looks at the arguments of no other, so skimming may drop them.
 */
export const CALLS_WITH_TELLING_ARGUMENTS: ReadonlySet<string> = new Set(
  `__new__ cast isinstance issubclass callable abs round min max sum list sorted set frozenset tuple
  iter reversed type copy deepcopy abspath basename dirname expanduser expandvars join normcase
  normpath realpath relpath splitext fspath compile sub escape match search fullmatch get pop`.split(
    /\s+/,
  ),
);

/** What is left of a stretch of code, and what that mentions. */
export interface Glance {
  /** The parts that can go: the insides of long strings, and of calls. */
  cuts: Span[];
  /** Each dotted name that is left, such as `self.rows`. */
  names: string[];
  /** Those of them that stand alone: not called, and not indexed. */
  operands: string[];
}

const PIECE =
  /[A-Za-z_\x80-\uffff][\w\x80-\uffff]*(?:\.[A-Za-z_\x80-\uffff][\w\x80-\uffff]*)*|["'#]/g;
const BRACKET = /[()"'#]/g;
const OPERATOR_WORDS = new Set(
  "and or not in is if else return await yield from lambda for assert while elif".split(" "),
);

export function glance(text: string, start: number, end: number, cutsArguments: boolean): Glance {
  const found: Glance = { cuts: [], names: [], operands: [] };
  // A search in the whole text could run far past the end.
  const code = text.slice(start, end);
  PIECE.lastIndex = 0;
  for (let match = PIECE.exec(code); match; match = PIECE.exec(code)) {
    const [piece] = match;
    const after = PIECE.lastIndex;
    if (piece === "#") PIECE.lastIndex = lineEnd(code, after);
    else if (piece === '"' || piece === "'")
      PIECE.lastIndex = cutString(code, after - 1, start, found.cuts);
    else if (!OPERATOR_WORDS.has(piece)) {
      const next = code[after];
      if (code[match.index - 1] !== ".") {
        found.names.push(piece);
        if (next !== "(" && next !== "[") found.operands.push(piece);
      }
      if (
        next !== "(" ||
        !cutsArguments ||
        CALLS_WITH_TELLING_ARGUMENTS.has(piece.slice(piece.lastIndexOf(".") + 1))
      )
        continue;
      const close = closingParenthesis(code, after);
      found.cuts.push({ start: start + after + 1, end: start + close });
      PIECE.lastIndex = close;
    }
  }
  return found;
}

/** The insides of the strings in a stretch of code, and its comments. */
export function stringCuts(text: string, start: number, end: number): Span[] {
  const cuts: Span[] = [];
  const code = text.slice(start, end);
  const special = /["'#]/g;
  while (special.test(code)) {
    const at = special.lastIndex - 1;
    special.lastIndex = code[at] === "#" ? lineEnd(code, at) : cutString(code, at, start, cuts);
    if (code[at] === "#") cuts.push({ start: start + at, end: start + special.lastIndex });
  }
  return cuts;
}

/** A string's value is read from the source, so the parser needs only its quotes. */
function cutString(code: string, quote: number, offset: number, cuts: Span[]): number {
  const end = Math.abs(stringEnd(code, quote));
  const width = end - quote >= 6 && code[quote + 1] === code[quote] ? 3 : 1;
  // Two single quotes with nothing between them could join a neighbour into a triple one.
  const canEmpty = width === 3 || (code[end] !== code[quote] && code[quote - 1] !== code[quote]);
  if (canEmpty && end - quote > 2 * width + 4)
    cuts.push({ start: offset + quote + width, end: offset + end - width });
  return end;
}

function closingParenthesis(code: string, open: number): number {
  let depth = 0;
  BRACKET.lastIndex = open;
  while (BRACKET.test(code)) {
    const at = BRACKET.lastIndex - 1;
    const found = code[at];
    if (found === "(") depth += 1;
    else if (found === ")" && --depth === 0) return at;
    else if (found === "#") BRACKET.lastIndex = lineEnd(code, at);
    else if (found !== ")") BRACKET.lastIndex = Math.abs(stringEnd(code, at));
  }
  return code.length;
}
