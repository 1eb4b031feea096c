// Searches in raw text, for questions where a match in a string or a comment only errs on the safe side.

/** Whether a UTF-16 unit can be part of a name. */
export const isWordCode = (code: number): boolean => code > 127 || WORD_CODES[code] === 1;

const WORD_CODES = Uint8Array.from({ length: 128 }, (_, code) =>
  Number(/\w/.test(String.fromCharCode(code))),
);

const DOT = 46;

/** The offset of the next `word` that stands alone and is no attribute, or -1. */
export function findWord(text: string, word: string, from = 0): number {
  for (let at = text.indexOf(word, from); at >= 0; at = text.indexOf(word, at + word.length)) {
    const before = at > 0 ? text.charCodeAt(at - 1) : 0;
    const after = at + word.length < text.length ? text.charCodeAt(at + word.length) : 0;
    if (before !== DOT && !isWordCode(before) && !isWordCode(after)) return at;
  }
  return -1;
}

export function isUsedOnce(text: string, word: string): boolean {
  const first = findWord(text, word);
  return first >= 0 && findWord(text, word, first + word.length) < 0;
}
