import { NAMED_CHARACTER, quoteFor } from "../model/text";

/** Characters that an editor would hide, reorder or take for a line end; a line feed is not one. */
const UNPRINTABLE =
  /[\0-\x09\x0b-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ufeff\ufdd0\ufdd1\p{Cs}]/u;

const SHORT_ESCAPES: Record<string, string> = { "\t": "\\t", "\r": "\\r", "\n": "\\n" };

export function stringLiteral(value: string): string {
  if (/^[\w .,:/-]*$/.test(value)) return `"${value}"`;
  const quote = quoteFor(value);
  const escaped = escapeText(value).replaceAll("\n", "\\n");
  return quote + escaped.replaceAll(quote, `\\${quote}`) + quote;
}

/**
 * A docstring that `inspect.cleandoc` reads back as `text`, whatever it holds. Every line but the
 * first starts with `indent`, and lines end in `\n`.
 */
export function docstringLiteral(text: string, indent: string): string {
  const isOneLine = !text.includes("\n");
  const endsBadly = isOneLine && /["\\]$/.test(text);
  const needsEscapes =
    endsBadly || text.includes('"""') || (/[^\n -~]/.test(text) && UNPRINTABLE.test(text));
  const prefix = !needsEscapes && text.includes("\\") ? "r" : "";
  let body = needsEscapes ? escapeText(text).replaceAll('"""', '\\"\\"\\"') : text;
  if (endsBadly && /(?<!\\)(?:\\\\)*"$/.test(body)) body = `${body.slice(0, -1)}\\"`;
  // `cleandoc` would take indentation from the first line, or from all the others together.
  const startsBelow = !isOneLine && (body.startsWith(" ") || !/\n[^ \n]/.test(body));
  if (startsBelow) body = `\n${body}`;
  else if (body.startsWith('"')) body = ` ${body}`;
  if (!isOneLine) body = `${body.replace(/\n(?=[^\n])/g, `\n${indent}`)}\n${indent}`;
  return `${prefix}"""${body}"""`;
}

/** A number or keyword constant as `ruff format` spells it; anything else becomes `...`. */
export function constantLiteral(text: string): string {
  if (/^(None|True|False|\.\.\.|\d+)$/.test(text)) return text;
  if (/^b("(?:[ !#-[\]-~]|\\[ -~])*"|'(?:[ -&(-[\]-~]|\\[ -~])*')$/.test(text)) {
    return /^b'[^"\\]*'$/.test(text) ? `b"${text.slice(2, -1)}"` : text;
  }
  const lower = text.toLowerCase();
  if (/^[-+]?0x[\da-f_]+$/.test(lower)) return text.toUpperCase().replace("X", "x");
  if (!/^[-+]?(0[ob][\d_]+|(\d[\d_]*(\.[\d_]*)?|\.\d[\d_]*)(e[-+]?\d[\d_]*)?j?)$/.test(lower)) {
    return "...";
  }
  return lower
    .replace(/(?<!\d)\./, "0.")
    .replace(/\.(?!\d)/, ".0")
    .replace("e+", "e");
}

function escapeText(text: string): string {
  return text
    .replaceAll("\\", "\\\\")
    .replace(NAMED_CHARACTER, (_, name: string) => `\\N{${name.toUpperCase()}}`)
    .replace(new RegExp(UNPRINTABLE, "gu"), escapeOf);
}

function escapeOf(character: string): string {
  const code = character.charCodeAt(0);
  const hex = code.toString(16).padStart(code > 0xff ? 4 : 2, "0");
  return SHORT_ESCAPES[character] ?? (code > 0xff ? `\\u${hex}` : `\\x${hex}`);
}
