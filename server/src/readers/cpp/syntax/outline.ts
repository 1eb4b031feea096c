import { LIMITS } from "../../../model/limits";
import { angleCloserOf, classBodyOf, closerOf } from "./brackets";
import type { Token } from "./tokens";

// Headers are large and bindings use little of them. So tokens are only cut into declarations and
// statements here, and the grammar parses a piece when something asks for it.

export interface Outline {
  pieces: Piece[];
  namespaces: { path: string[]; isInline: boolean; outline: Outline }[];
}

/** One declaration, not yet parsed. */
export interface Piece {
  tokens: Token[];
  /** Every name that it could declare, and some that it does not. */
  names: string[];
}

/** How projects spell their macros. One that is still there comes from a header that was not read. */
export const looksLikeMacro = (token: Token | undefined): boolean =>
  token?.kind === "word" && /^_*[A-Z][A-Z\d]*(?:_[A-Z\d]*)+$|^[A-Z]{4,}$/.test(token.text);

/** The declarations of a file, a namespace or a class. */
export function outlineOf(tokens: readonly Token[], depth = 0): Outline {
  const outline: Outline = { pieces: [], namespaces: [] };
  const text = (at: number): string | undefined => tokens[at]?.text;
  for (let at = 0; at < tokens.length; at++) {
    if (text(at) === ";" || text(at) === "}") continue;
    const opening = namespaceOpening(tokens, at);
    if (opening > 0) {
      const close = closerOf(tokens, opening);
      const isInline = text(at) === "inline";
      const head = tokens.slice(at + (isInline ? 2 : 1), opening);
      const path = head.filter((_, index) => !index || head[index - 1]?.text === "::");
      const inside = depth < LIMITS.blockDepth ? tokens.slice(opening + 1, close) : [];
      const inner = outlineOf(inside, depth + 1);
      outline.namespaces.push({ path: path.map((each) => each.text), isInline, outline: inner });
      at = close;
    } else if (text(at) === "extern" && tokens[at + 1]?.kind === "string") {
      at += text(at + 2) === "{" ? 2 : 1;
    } else if (text(at + 1) === ":" && /^(?:public|private|protected)$/.test(text(at) ?? "")) {
      at += 1;
    } else if (endOfLoneMacro(tokens, at) >= 0) {
      at = endOfLoneMacro(tokens, at);
    } else {
      const names: string[] = [];
      const end = endOfDeclaration(tokens, at, names);
      outline.pieces.push({ tokens: tokens.slice(at, end + 1), names });
      at = end;
    }
  }
  return outline;
}

/** The statements of a block. A label is one of its own. */
export function statementsOf(tokens: readonly Token[]): Token[][] {
  const statements: Token[][] = [];
  for (let start = 0; start < tokens.length; ) {
    const end = endOfStatement(tokens, start);
    statements.push(tokens.slice(start, end + 1));
    start = end + 1;
  }
  return statements;
}

/** Whether the `{` at `at`, which lies inside no bracket of its statement, holds statements. */
export function opensBlock(tokens: readonly Token[], at: number, start: number): boolean {
  if (tokens[at]?.text !== "{") return false;
  if (at === start) return true;
  const isControl = /^(?:if|for|while|do|switch|try)$/.test(tokens[start]?.text ?? "");
  const isMacroLoop = tokens[start + 1]?.text === "(" && closerOf(tokens, start + 1) === at - 1;
  return isMacroLoop || (isControl && /^(?:\)|else|do|try)$/.test(tokens[at - 1]?.text ?? ""));
}

/** The last token of the type in `operator const char *`; `start` itself for any other operator. */
export function endOfConversion(tokens: readonly Token[], start: number): number {
  const first = tokens[start + 1];
  if (first?.kind !== "word" || /^(?:new|delete|co_await)$/.test(first.text)) return start;
  let at = start + 1;
  for (; at < tokens.length && !/^[(),;]$/.test(tokens[at]?.text ?? ""); at++)
    if (tokens[at]?.text === "<") at = Math.max(angleCloserOf(tokens, at), at);
  return at - 1;
}

/** A word that names the conversion to a type. */
export const conversionName = (type: readonly Token[]): string =>
  `operator_${type.map(({ text }) => text.replace(/\W/g, "_")).join("_")}`;

function endOfStatement(tokens: readonly Token[], start: number): number {
  const first = tokens[start];
  if (first?.kind === "word" && tokens[start + 1]?.text === ":") return start + 1;
  if (endOfLoneMacro(tokens, start) >= 0) return endOfLoneMacro(tokens, start);
  let awaitsWhile = first?.text === "do";
  for (let at = start; at < tokens.length; at++) {
    if (first?.text === "case" && tokens[at]?.text === ":") return at;
    const isEnd = tokens[at]?.text === ";" || opensBlock(tokens, at, start);
    at = closerOf(tokens, at);
    const next = tokens[at + 1]?.text;
    if (!isEnd || next === "else" || next === "catch") continue;
    if (next !== "while" || !(awaitsWhile || holdsOpenDo(tokens, start, at))) return at;
    awaitsWhile = false;
  }
  return tokens.length - 1;
}

/** As in `if (x) do { ... } while (0);`, which macros make. */
function holdsOpenDo(tokens: readonly Token[], start: number, end: number): boolean {
  let open = 0;
  for (let at = start; at <= end; at = closerOf(tokens, at) + 1)
    open += tokens[at]?.text === "do" ? 1 : tokens[at]?.text === "while" ? -1 : 0;
  return open > 0;
}

/** The end of an unknown macro that has a line to itself and no semicolon, or -1. */
function endOfLoneMacro(tokens: readonly Token[], start: number): number {
  if (!looksLikeMacro(tokens[start])) return -1;
  const end = tokens[start + 1]?.text === "(" ? closerOf(tokens, start + 1) : start;
  const next = tokens[end + 1];
  if (next && !(next.startsLine && (next.kind === "word" || next.text === "}"))) return -1;
  // The result type of a function may have a line to itself too.
  return end === start &&
    tokens[end + 2]?.text === "(" &&
    next?.text !== "if" &&
    !looksLikeMacro(next)
    ? -1
    : end;
}

function namespaceOpening(tokens: readonly Token[], start: number): number {
  let at = tokens[start]?.text === "inline" ? start + 1 : start;
  if (tokens[at]?.text !== "namespace") return -1;
  while (tokens[at]?.kind === "word" || tokens[at]?.text === "::") at += 1;
  return tokens[at]?.text === "{" ? at : -1;
}

const AFTER_NAME = /^(?:[(=;[{,:<]|final)$/;

function endOfDeclaration(tokens: readonly Token[], start: number, names: string[]): number {
  let hasParameters = false;
  let hasValue = false;
  let hasInitializers = false;
  let isEnum = false;
  let classBody = -1;
  for (let at = start; at < tokens.length; at++) {
    const { kind, text } = tokens[at] as Token;
    if (text === ";") return at;
    if (text === "operator" && endOfConversion(tokens, at) > at) {
      const end = endOfConversion(tokens, at);
      names.push(conversionName(tokens.slice(at + 1, end + 1)));
      at = end;
    } else if (text === "operator") {
      const end = endOfOperator(tokens, at);
      names.push(tokens.slice(at, end + 1).reduce((name, each) => name + each.text, ""));
      at = end;
    } else if (kind === "word") {
      if (!hasValue && AFTER_NAME.test(tokens[at + 1]?.text ?? "")) names.push(text);
      isEnum ||= text === "enum";
      if (classBody < 0) classBody = classBodyOf(tokens, at);
    } else if (text === "<" && !hasValue) at = Math.max(angleCloserOf(tokens, at), at);
    else if (text === "=" || text === ",") hasValue = text === "=";
    else if (text === ":") hasInitializers = hasParameters;
    else {
      const close = closerOf(tokens, at);
      const isInitializer =
        hasInitializers && !/^(?:[)}]|\.\.\.)$/.test(tokens[at - 1]?.text ?? "");
      if (text === "{" && hasParameters && !hasValue && at !== classBody && !isInitializer)
        return close;
      // Enumerators, and the name in `void (*name)(int)`, lie inside brackets.
      if (text === "{" ? isEnum : text === "(" && tokens[close + 1]?.text === "(")
        for (const each of tokens.slice(at, close)) if (each.kind === "word") names.push(each.text);
      hasParameters ||= text === "(";
      at = close;
    }
  }
  return tokens.length - 1;
}

/** The last token of a name such as `operator()` or `operator+=`. */
function endOfOperator(tokens: readonly Token[], start: number): number {
  let at = start + 1;
  while (at + 1 < tokens.length && !/^[(;]$/.test(tokens[at + 1]?.text ?? "")) at += 1;
  return Math.min(at, tokens.length - 1);
}
