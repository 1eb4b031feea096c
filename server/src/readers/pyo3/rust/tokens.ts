import { LIMITS } from "../../../model/limits";

/** Attributes and macros have no grammar of their own: Rust hands them trees of tokens. */
export interface Token {
  kind: "name" | "lifetime" | "string" | "literal" | "mark" | "group";
  /** For a group, its opening bracket. */
  text: string;
  /** What a group holds. */
  tokens: Token[];
  /** A mark that touches the next one, as the first of `==` does. */
  isJoint?: boolean;
}

const TOKEN = new RegExp(
  [
    String.raw`(\s+|//(?!/(?!/))[^\r\n]*)`,
    String.raw`///([^\r\n]*)`,
    String.raw`(/\*|[bc]?r#*"|[bc]?")`,
    String.raw`(b?'(?:[^\\']|\\[^][^'\s]{0,8})'|\d\w*(?:\.\d\w*|\.(?![.\w]))?(?:(?<=e)[-+]\d\w*)?)`,
    String.raw`('\p{XID_Continue}+)`,
    String.raw`((?:r#)?\p{XID_Continue}+)`,
    "::|->|=>|[^]",
  ].join("|"),
  "uy",
);
const CLOSERS: Record<string, string> = { "(": ")", "[": "]", "{": "}" };

/** Never fails: a bracket left open ends with the text. A `///` comment becomes `#[doc = "…"]`. */
export function tokenizeRust(text: string): Token[] {
  const top: Token[] = [];
  const open: Token[] = [];
  for (let start = 0; start < text.length; ) {
    TOKEN.lastIndex = start;
    const [whole, blank, doc, opener, literal, lifetime, name] = TOKEN.exec(text) as string[];
    const end = opener ? closingOffset(text, TOKEN.lastIndex, opener) : TOKEN.lastIndex;
    const parent = open.at(-1);
    const into = parent?.tokens ?? top;
    const spelled = text.slice(start, end);
    start = end;
    if (blank || opener === "/*") continue;
    if (doc !== undefined) {
      const value = [token("name", "doc"), token("mark", "="), stringToken(doc)];
      into.push(token("mark", "#"), group("[", value));
    } else if (opener) into.push(token("string", spelled));
    else if (literal) into.push(token("literal", spelled));
    else if (lifetime) into.push(token("lifetime", spelled));
    else if (name) into.push(token("name", spelled));
    else if (parent && whole === CLOSERS[parent.text]) open.pop();
    else if ("([{".includes(spelled) && open.length < LIMITS.bracketDepth) {
      open.push(group(spelled, []));
      into.push(open.at(-1) as Token);
    } else into.push({ ...token("mark", spelled), isJoint: /[=<>&|.]/.test(text[end] ?? "") });
  }
  return top;
}

export const token = (kind: Token["kind"], text: string): Token => ({ kind, text, tokens: [] });
export const group = (text: string, tokens: Token[]): Token => ({ kind: "group", text, tokens });

export function stringToken(value: string): Token {
  return token("string", `"${value.replace(/["\\]/g, "\\$&")}"`);
}

/** Source text that gives the same tokens. */
export function spell(tokens: readonly Token[]): string {
  let text = "";
  for (const each of tokens) {
    if (each.kind === "group") text += `${each.text}${spell(each.tokens)}${CLOSERS[each.text]} `;
    else text += each.isJoint ? each.text : `${each.text} `;
  }
  return text.trimEnd();
}

/** The parts between commas. A comma between the angle brackets of `f::<A, B>` does not count. */
export function splitAtCommas(tokens: readonly Token[]): Token[][] {
  const parts: Token[][] = [[]];
  let angles = 0;
  for (const [index, each] of tokens.entries()) {
    if (each.text === "<" && (angles > 0 || tokens[index - 1]?.text === "::")) angles += 1;
    else if (each.text === ">" && angles > 0) angles -= 1;
    if (each.text === "," && angles === 0) parts.push([]);
    else parts.at(-1)?.push(each);
  }
  return parts.filter((part) => part.length > 0);
}

/** `type` for `r#type`. */
export const unraw = (name: string): string => (name.startsWith("r#") ? name.slice(2) : name);

/** The names of a path such as `a::b::C`, up to whatever follows it. */
export function pathOf(tokens: readonly Token[]): string[] {
  const end = tokens.findIndex((each) => each.kind !== "name" && each.text !== "::");
  return (end < 0 ? tokens : tokens.slice(0, end))
    .filter((each) => each.kind === "name")
    .map((each) => unraw(each.text));
}

const ESCAPE = /\\(?:x([\da-fA-F]{2})|u\{([\da-fA-F_]{1,12})\}|\n\s*|([^]))/g;
const SIMPLE_ESCAPES: Record<string, string> = { n: "\n", r: "\r", t: "\t", 0: "\0" };

/** The value of a string or character literal, quotes and prefix included. */
export function decodeLiteral(literal: string): string {
  const text = literal.replace(/\r\n?/g, "\n");
  const quote = text.search(/["']/);
  const inner = text.slice(quote + 1, text.lastIndexOf(text[quote] as string));
  if (text.slice(0, quote).includes("r")) return inner;
  return inner.replace(ESCAPE, (whole, byte?: string, unicode?: string, other?: string) => {
    const digits = byte ?? unicode?.replaceAll("_", "");
    if (digits === undefined) return other === undefined ? "" : (SIMPLE_ESCAPES[other] ?? other);
    const code = Number.parseInt(digits, 16);
    return code <= 0x10ffff ? String.fromCodePoint(code) : whole;
  });
}

/** The text that a string literal, `stringify!(…)` or `concat!(…)` stands for. */
export function stringOf(tokens: readonly Token[] = []): string | undefined {
  const [first, bang, args] = tokens;
  if (first?.kind === "string" && !bang) return decodeLiteral(first.text);
  if (bang?.text !== "!" || tokens.length !== 3 || !args) return undefined;
  if (first?.text === "stringify") return spell(args.tokens);
  if (first?.text !== "concat") return undefined;
  const parts = splitAtCommas(args.tokens).map((part) =>
    part[0]?.kind === "literal" ? spell(part) : stringOf(part),
  );
  return parts.includes(undefined) ? undefined : parts.join("");
}

/** The offset after the string or block comment that `opener` began just before `from`. */
function closingOffset(text: string, from: number, opener: string): number {
  if (opener.includes("r")) {
    const closer = `"${opener.replace(/[^#]/g, "")}`;
    const at = text.indexOf(closer, from);
    return at < 0 ? text.length : at + closer.length;
  }
  const special = opener === "/*" ? /\/\*|\*\//g : /\\[^]|"/g;
  special.lastIndex = from;
  let depth = 1;
  for (let match = special.exec(text); match; match = special.exec(text)) {
    if (match[0] === "/*") depth += 1;
    else if (!match[0].startsWith("\\") && --depth === 0) return special.lastIndex;
  }
  return text.length;
}
