import { type Token, tokenAt } from "./tokens";

const CLOSERS = new Map([
  ["(", ")"],
  ["[", "]"],
  ["{", "}"],
]);

export const isOpener = (text: string | undefined): boolean =>
  text === "(" || text === "{" || text === "[";

const isCloser = (text: string | undefined): boolean =>
  text === ")" || text === "}" || text === "]";

/** The same tokens with every bracket in a pair, so that a half-typed line costs only itself. */
export function balanced(tokens: readonly Token[], onFault: (at: Token) => void): Token[] {
  const output: Token[] = [];
  const open: { token: Token; holdsStatements: boolean }[] = [];
  const closeLast = (at: Token): void => {
    const { token } = open.pop() as (typeof open)[number];
    onFault(token);
    output.push(tokenAt(at, CLOSERS.get(token.text) as string));
  };
  for (const token of tokens) {
    const { text } = token;
    if (token.kind !== "mark") {
      output.push(token);
      continue;
    }
    if (isOpener(text)) {
      const isHead = /^(?:for|if|switch|constexpr)$/.test(output.at(-1)?.text ?? "");
      open.push({ token, holdsStatements: text === "{" || isHead });
    } else if (text === ";") {
      while (open.at(-1)?.holdsStatements === false) closeLast(token);
    } else if (isCloser(text)) {
      while (text === "}" && open.length > 0 && open.at(-1)?.token.text !== "{") closeLast(token);
      if (CLOSERS.get(open.at(-1)?.token.text ?? "") !== text) {
        onFault(token);
        continue;
      }
      open.pop();
    }
    output.push(token);
  }
  while (open.length > 0) closeLast(output.at(-1) as Token);
  return output;
}

/** The index of the bracket that closes the one at `open`; `open` itself for any other token. */
export function closerOf(tokens: readonly Token[], open: number): number {
  let depth = 0;
  for (let at = open; at < tokens.length; at++) {
    const { kind, text } = tokens[at] as Token;
    if (kind === "mark") depth += isOpener(text) ? 1 : isCloser(text) ? -1 : 0;
    if (depth <= 0) return at;
  }
  return Math.max(tokens.length - 1, open);
}

/** The index of the `>` that closes the `<` at `open`, or -1 when that is no bracket. */
export function angleCloserOf(tokens: readonly Token[], open: number): number {
  let depth = 0;
  for (let at = open; at < tokens.length; at = closerOf(tokens, at) + 1) {
    const text = tokens[at]?.text;
    if (text === ";" || isCloser(text)) break;
    depth += text === "<" ? 1 : text === ">" ? -1 : text === ">>" ? -2 : 0;
    if (depth <= 0) return at;
  }
  return -1;
}

/** The index of the `{` of the class whose keyword is at `start`, or -1 when it has no body there. */
export function classBodyOf(tokens: readonly Token[], start: number): number {
  const keyword = tokens[start]?.text;
  const isKeyword = keyword === "class" || keyword === "struct" || keyword === "union";
  if (!isKeyword || tokens[start - 1]?.text === "enum") return -1;
  let hasBases = false;
  for (let at = start + 1; at > 0 && at < tokens.length; at++) {
    const { kind, text } = tokens[at] as Token;
    hasBases ||= text === ":";
    if (text === "{") return at;
    if (text === "<") at = angleCloserOf(tokens, at);
    else if (kind !== "word" && text !== "::" && !(hasBases && /^(?::|,|\.\.\.)$/.test(text)))
      break;
  }
  return -1;
}

/** The index of the `{` of the lambda whose `[` is at `start`, or -1 when that is a subscript. */
export function lambdaBodyOf(tokens: readonly Token[], start: number): number {
  const before = tokens[start - 1];
  const followsValue = before?.kind === "mark" ? isCloser(before.text) : before?.text !== "return";
  if (tokens[start]?.text !== "[" || (before && followsValue)) return -1;
  for (let at = closerOf(tokens, start) + 1; at > 0 && at < tokens.length; at++) {
    const text = tokens[at]?.text;
    if (text === "{") return at;
    if (text === ";" || text === "," || text === "=" || isCloser(text)) break;
    at = text === "<" ? angleCloserOf(tokens, at) : closerOf(tokens, at);
  }
  return -1;
}

/** The parts between the commas that lie inside no bracket. */
export function splitAtCommas(tokens: readonly Token[]): Token[][] {
  const parts: Token[][] = [];
  let start = 0;
  for (let at = 0; at < tokens.length; at = closerOf(tokens, at) + 1) {
    if (tokens[at]?.text !== ",") continue;
    parts.push(tokens.slice(start, at));
    start = at + 1;
  }
  return start < tokens.length ? [...parts, tokens.slice(start)] : parts;
}
