import { Lines } from "../model/lines";
import type { Node, Statement, SyntaxTree } from "./ast";
import { parseBlock, parseStatement } from "./blocks";
import { Scanner } from "./scanner";
import { findUnbalanced, tokenize } from "./tokens";

const MOST_ERRORS = 50;

/** Parses a source or a stub. It never throws on bad text: see `errors`. */
export function parsePython(text: string): SyntaxTree {
  const scanner = new Scanner(text);
  const body = parseBlock(scanner, -1, parseStatement, 0);
  const errors = scanner.errors.sort((left, right) => left.start - right.start);
  // What follows an open bracket is all misread, so the bracket is the one error worth telling.
  const unbalanced = errors.length > 0 && findUnbalanced(text);
  let comments: SyntaxTree["comments"] | undefined;
  return {
    text,
    lines: new Lines(text),
    body: unbalanced ? [] : body,
    errors: unbalanced ? [unbalanced] : errors.slice(0, MOST_ERRORS),
    get comments() {
      comments ??= tokenize(text).filter((token) => token.kind === "comment");
      return comments;
    },
  };
}

/** Statements that were cut from a parsed file at the start of a line, at any indentation. */
export function parseExcerpt(text: string): Statement[] {
  return parseBlock(new Scanner(text), -1, parseStatement);
}

/** One expression, such as a quoted annotation. Spans are offsets into `text`, plus one. */
export function parseExpression(text: string): Node | undefined {
  const isStarred = /^\s*\*/.test(text);
  const scanner = new Scanner(`(${text}\n${isStarred ? "," : ""})`);
  const body = parseBlock(scanner, -1, parseStatement);
  const [statement] = body;
  if (scanner.errors.length > 0 || body.length !== 1 || statement?.kind !== "expression")
    return undefined;
  const { value } = statement;
  if (isStarred && value.kind === "tuple") return value.items[0];
  return value.start === 0 && value.end <= text.length + 2 ? undefined : value;
}
