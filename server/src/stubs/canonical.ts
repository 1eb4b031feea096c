import { KEYWORDS } from "../model/names";
import { decodeString } from "../syntax/strings";
import type { Token } from "../syntax/tokens";
import { importsOf, spelling } from "./imports";
import { headerColon, isDocstring, isFiller, logicalLines, splitAt } from "./logical-lines";

/**
 * A stub's text with its layout taken out: equal before and after a formatter or an import sorter.
 * Format 1 checksums are hashes of this, so any change to it needs a new format version.
 */
export function canonical(text: string, docstringForm = docstringWords): string {
  const rows: string[] = [];
  const indents: number[] = [];
  let imports: string[] = [];
  let importDepth = 0;

  const endImports = (): void => {
    if (imports.length === 0) return;
    rows.push(imports.sort().join("\n"));
    imports = [];
  };
  const add = (code: Token[], depth: number): void => {
    if (isFiller(code)) return;
    const imported = importsOf(code);
    if (!imported || depth !== importDepth) endImports();
    if (imported) {
      importDepth = depth;
      for (const each of imported) imports.push(`${depth} ${spelling(each)}`);
    } else if (isDocstring(code)) {
      rows.push(`${depth} "${docstringForm(code.map(stringValue).join(""))}`);
    } else rows.push(`${depth} ${canonicalCode(code)}`);
  };

  for (const { code, comments, indent } of logicalLines(text)) {
    if (code.length > 0) {
      while (indent.length < (indents.at(-1) ?? 0)) indents.pop();
      if (indent.length !== indents.at(-1)) indents.push(indent.length);
      const colon = headerColon(code);
      if (colon >= 0) add(code.slice(0, colon + 1), indents.length);
      const depth = indents.length + (colon >= 0 ? 1 : 0);
      for (const statement of splitAt(code.slice(colon + 1), ";")) add(statement, depth);
    }
    // Formatters move a comment within its statement, and join those that meet on one line.
    for (const comment of comments) {
      for (const part of comment.text.split("#").slice(1)) {
        (imports.length > 0 ? imports : rows).push(`#${part.replace(/\s+/g, "")}`);
      }
    }
  }
  endImports();
  return rows.join("\n");
}

/**
 * For `canonical`, where a docstring's line breaks and nesting count too. Only the order of its
 * indents is used, since their width is a formatter's choice.
 */
export function docstringShape(value: string): string {
  const lines = value.trim().split("\n");
  const margins = lines.map((line) => line.search(/\S/));
  const widths = [...new Set(margins.slice(1).filter((margin) => margin >= 0))];
  const ranks = new Map(widths.sort((a, b) => a - b).map((width, rank) => [width, rank]));
  return lines
    .map((line, at) => `${at > 0 ? ranks.get(margins[at] ?? 0) : ""} ${docstringWords(line)}`)
    .join("\r");
}

function docstringWords(value: string): string {
  // A lone space is left alone, which makes this several times faster than replacing `\s+`.
  return value.replace(/\s{2,}|[^\S ]/g, " ").trim();
}

function stringValue(token: Token): string {
  const { flavour, value } = decodeString(token.text);
  if (flavour === "str") return value;
  return flavour === "bytes" ? `\0b${value}` : `\0f${token.text.replaceAll("'", '"')}`;
}

function canonicalCode(code: readonly Token[]): string {
  const words: string[] = [];
  const open: { token: number; word: number; commas: number }[] = [];
  for (let at = 0; at < code.length; at++) {
    const token = code[at] as Token;
    const { kind, text } = token;
    if (kind === "name") words.push(text);
    else if (kind === "number") words.push(canonicalNumber(text));
    else if (kind === "string") {
      let value = stringValue(token);
      while (code[at + 1]?.kind === "string") value += stringValue(code[++at] as Token);
      words.push(JSON.stringify(value));
    } else if (text === "(" || text === "[" || text === "{") {
      open.push({ token: at, word: words.push(text) - 1, commas: 0 });
    } else if (text === ")" || text === "]" || text === "}") {
      const opener = open.pop();
      const isGroup = opener && text === ")" && !takesArguments(code[opener.token - 1]);
      if (words.at(-1) === "," && !(isGroup && opener.commas === 1)) words.pop();
      if (opener && text === ")" && isRedundant(code, opener.token, at, opener.commas)) {
        words[opener.word] = "";
      } else words.push(text);
    } else {
      const innermost = open.at(-1);
      if (text === "," && innermost) innermost.commas += 1;
      words.push(text);
    }
  }
  return words.filter(Boolean).join(" ");
}

/** Whether a parenthesis after this token starts arguments or parameters. */
function takesArguments(before: Token | undefined): boolean {
  if (before?.kind === "name") return !KEYWORDS.has(before.text);
  return before?.text === ")" || before?.text === "]";
}

const BEFORE_EXPRESSION = new Set("= += : -> , ( [ { if elif".split(" "));
const AFTER_EXPRESSION = new Set("= : , ) ] }".split(" "));

/** Parentheses around a whole expression, or an empty list of bases. */
function isRedundant(code: readonly Token[], open: number, close: number, commas: number): boolean {
  const before = code[open - 1];
  const after = code[close + 1];
  if (close === open + 1) return code[0]?.text === "class" && code[open]?.depth === 0;
  if (commas > 0 && (before?.text !== "=" || before.depth > 0)) return false;
  return BEFORE_EXPRESSION.has(before?.text ?? "(") && AFTER_EXPRESSION.has(after?.text ?? ")");
}

function canonicalNumber(text: string): string {
  return text
    .toLowerCase()
    .replace("e+", "e")
    .replace(/^\./, "0.")
    .replace(/\.(?!\d)/, ".0");
}
