/**
 * Compiles a regular expression written for Python's `re`, as pattern files and allowlists hold
 * them. Throws a `SyntaxError` whose message says what is wrong.
 */
export function compilePythonRegex(source: string, match: "search" | "whole" = "search"): RegExp {
  const [opening = "", letters = ""] = /^\(\?([aimsux]+)\)/.exec(source) ?? [];
  const body = translate(source.slice(opening.length), letters);
  const flags = ["u", ..."ims"].filter((flag) => flag === "u" || letters.includes(flag)).join("");
  try {
    // Compiled alone first, so that a stray `)` cannot close the group around it.
    const regex = new RegExp(body, flags);
    return match === "whole" ? new RegExp(`^(?:${body})$`, flags) : regex;
  } catch (error) {
    const { message } = error as SyntaxError;
    throw new SyntaxError(message.slice(message.lastIndexOf(": ") + 2).toLowerCase());
  }
}

const PIECE =
  /\\(?:x[\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|0[0-7]{0,2}|[0-3][0-7]{2}|[^])|\(\?(?:P[<=]|[^])?|\{\d*(?:,\d*)?\}|[^]/uy;

function translate(source: string, letters: string): string {
  const isAscii = letters.includes("a");
  const isVerbose = letters.includes("x");
  let result = "";
  let setStart = -1;
  let wasRepeat = false;
  for (let at = 0; at < source.length; ) {
    PIECE.lastIndex = at;
    let [piece] = PIECE.exec(source) as RegExpExecArray;
    const isInSet = setStart >= 0;
    if (isInSet && /^[({]/.test(piece)) piece = piece.charAt(0);
    const isFirstInSet = at === setStart;
    at += piece.length;
    const isRepeat = !isInSet && /^(?:[*+?]|\{.+\})$/.test(piece);
    if (wasRepeat && piece === "+") throw unsupported("a possessive repeat");
    wasRepeat = isRepeat;

    if (piece.startsWith("\\")) result += translateEscape(piece, isInSet, isAscii);
    else if (isInSet) {
      if (piece === "]" && !isFirstInSet) setStart = -1;
      result += piece === "]" && isFirstInSet ? "\\]" : piece;
    } else if (piece === "[") {
      const isNegated = source[at] === "^";
      at += Number(isNegated);
      setStart = at;
      result += isNegated ? "[^" : "[";
    } else if (piece === "(?#" || piece === "(?P=") {
      const end = source.indexOf(")", at);
      if (end < 0) throw new SyntaxError("unterminated group");
      if (piece === "(?P=") result += `\\k<${source.slice(at, end)}>`;
      at = end + 1;
    } else if (piece.startsWith("(?")) result += translateGroup(piece, source[at]);
    else if (isRepeat) result += piece.replace("{,", "{0,");
    else if (/^[\]{}]/.test(piece)) result += [...piece].map(literal).join("");
    else if (isVerbose && piece === "#") break;
    else if (!isVerbose || piece.trim()) result += piece;
  }
  return result;
}

function translateGroup(opening: string, next: string | undefined): string {
  if (opening === "(?P<") return "(?<";
  if (/[:=!]$/.test(opening) || (opening === "(?<" && (next === "=" || next === "!"))) {
    return opening;
  }
  if (opening === "(?>") throw unsupported("an atomic group");
  if (opening === "(?(") throw unsupported("a conditional group");
  if (/[-aimsux]$/.test(opening)) throw unsupported("a flag after the start");
  throw new SyntaxError(`unknown extension ${opening}`);
}

/** Python's `\w` covers every script, and so do Python's names. */
const WORD = String.raw`\p{L}\p{N}_`;
const WORD_BOUNDARY = `(?<=[${WORD}])(?![${WORD}])|(?<![${WORD}])(?=[${WORD}])`;
/** A set cannot hold a negated set, so this lists every other category. */
const NOT_WORD = String.raw`\p{M}\p{S}\p{Z}\p{C}\p{Pd}\p{Ps}\p{Pe}\p{Pi}\p{Pf}\p{Po}`;

function translateEscape(piece: string, isInSet: boolean, isAscii: boolean): string {
  const letter = piece.slice(1);
  if (!letter) throw new SyntaxError("\\ at end of pattern");
  if (/^[xuU]./.test(letter)) return `\\u{${letter.slice(1)}}`;
  if (/^(?:0|\d{3})/.test(letter)) return literal(String.fromCharCode(Number.parseInt(letter, 8)));
  if (!/^[A-Za-z\d]$/.test(letter)) return literal(letter);
  if (letter === "a") return "\\x07";
  if (letter === "A" && !isInSet) return "^";
  if (/[Zz]/.test(letter) && !isInSet) return "$";
  if (letter === "w" && !isAscii) return isInSet ? WORD : `[${WORD}]`;
  if (letter === "W" && !isAscii) return isInSet ? NOT_WORD : `[^${WORD}]`;
  if (/[bB]/.test(letter) && !isAscii && !isInSet) {
    return `(?${letter === "b" ? "=" : "!"}${WORD_BOUNDARY})`;
  }
  if (/[bBdDsSwWfnrtv\d]/.test(letter)) return piece;
  throw new SyntaxError(`bad escape ${piece}`);
}

const literal = (character: string): string => `\\u{${character.codePointAt(0)?.toString(16)}}`;

const unsupported = (what: string): SyntaxError => new SyntaxError(`${what} is not supported`);
