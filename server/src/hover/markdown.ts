/** Markdown that shows exactly this code, whatever fences it holds. */
export function codeBlock(code: string): string {
  let longest = 2;
  for (const [run] of code.matchAll(/`+/g)) longest = Math.max(longest, run.length);
  const fence = "`".repeat(longest + 1);
  return `${fence}python\n${code}\n${fence}`;
}

/** Markdown that shows this text line for line, and never as a link, an image or HTML. */
export function plainProse(text: string): string {
  return text
    .split(/\r\n?|[\n\u2028\u2029]/)
    .map((line) => {
      const words = line.trim();
      return words && "&nbsp;".repeat(line.search(/\S/)) + escapeLine(words);
    })
    .join("  \n")
    .replaceAll("  \n  \n", "\n\n");
}

/** A short quoted name, which stays code. Nothing in it could be markup even if it were not. */
const CODE_SPAN = /(?<![`\w])``?([\w.,=*| ()[\]'"-]{1,80})``?(?!`)/;
const MARKUP = /[\\`*[\]<>&~|$@]|(?<![^\W_])_|_(?![^\W_])|:(?=\/\/)|(?<=www)\./;
const BLOCK_MARKER = /^[#+=-]|(?<=^\d{1,9})[.)]/;
const SPECIAL = new RegExp(
  [CODE_SPAN, MARKUP, BLOCK_MARKER].map((each) => each.source).join("|"),
  "gi",
);

function escapeLine(line: string): string {
  return line.replace(SPECIAL, (found, code?: string) => {
    if (code === undefined) return found === "<" ? "&lt;" : `\\${found}`;
    return code.includes("](") ? found.replace(/[^\w ]/g, "\\$&") : `\`${code}\``;
  });
}
