import { cleanDoc } from "../../model/text";

/** KLayout's documentation markup as a docstring with reST fields. */
export function docstringOf(markup: string): string | undefined {
  const pieces = cleanDoc(markup.replace(/\r\n?/g, "\n")).split(/@\/?code\b/);
  const text = pieces.map((piece, index) => (index % 2 ? codeBlock(piece) : prose(piece))).join("");
  const lines = text.split("\n").map((line) => line.trimEnd());
  return (
    lines
      .join("\n")
      .replace(/\n{3,}/g, "\n\n")
      .trim() || undefined
  );
}

function prose(text: string): string {
  return text
    .replace(/@(?:brief|hide|qt|\/li|\/?ul)\b ?/g, "")
    .replace(/@param (\w+) ?/g, ":param $1: ")
    .replace(/@returns?\b ?/g, ":return: ")
    .replace(/@li\b ?/g, "- ")
    .replace(/@b\b ?| ?@\/b\b/g, "**")
    .replace(/@tt\b ?| ?@\/tt\b/g, "`")
    .replace(/@<\/?\w[^<>\n]*>/g, "")
    .replace(/\\([A-Za-z_]\w*(?:[#.]\w+)?[?=]?)/g, (_, name: string) => {
      return `\`${name.replace("#", ".").replace(/[?=]$/, "")}\``;
    })
    .replaceAll("@@", "@");
}

function codeBlock(code: string): string {
  return `\n::\n\n${code.replaceAll("@@", "@").replace(/^/gm, "    ")}\n\n`;
}
