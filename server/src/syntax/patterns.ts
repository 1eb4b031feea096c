import type { ArgumentNode, MatchCase, Node, Statement } from "./ast";
import { parseName, parsePrimary } from "./atoms";
import { parseBlock, parseSuite } from "./blocks";
import { parseExpressions, parseNamed } from "./expressions";
import type { Scanner } from "./scanner";

/** `match` is a keyword only on a line that ends with a colon. */
export function startsMatch(scanner: Scanner): boolean {
  if (!scanner.atName("match")) return false;
  return scanner.peek(() => {
    let last = "";
    for (; !scanner.at("newline") && !scanner.at("end"); scanner.advance()) last = scanner.kind;
    return last === ":";
  });
}

export function parseMatch(scanner: Scanner): Statement {
  const { start, end, indent } = scanner;
  scanner.advance();
  const subject = parseExpressions(scanner);
  scanner.expect(":");
  scanner.expect("newline");
  if (scanner.indent <= indent) scanner.report({ start, end }, "an indented block must follow");
  const cases = parseBlock(scanner, indent, parseCase);
  return { kind: "match", subject, cases, start, end: scanner.previousEnd };
}

function parseCase(scanner: Scanner, into: MatchCase[]): void {
  if (!scanner.atName("case")) scanner.refuse();
  scanner.advance();
  const { start } = scanner;
  const captured: string[] = [];
  let pattern = parsePattern(scanner, captured);
  if (scanner.at(",")) {
    const items = [pattern];
    while (scanner.take(",") && !scanner.at(":") && !scanner.at("if"))
      items.push(parsePattern(scanner, captured));
    pattern = { kind: "tuple", items, start, end: scanner.previousEnd };
  }
  const guard = scanner.take("if") ? parseNamed(scanner) : undefined;
  const isCatchAll =
    !guard && (pattern.kind === "walrus" ? pattern.value : pattern).kind === "name";
  const names = captured.filter((name) => name !== "_");
  into.push({ pattern, names, guard, isCatchAll, body: parseSuite(scanner) });
}

function parsePattern(scanner: Scanner, captured: string[]): Node {
  const { start } = scanner;
  if (scanner.take("*"))
    return {
      kind: "starred",
      value: parseClosed(scanner, captured),
      start,
      end: scanner.previousEnd,
    };
  let value = parseClosed(scanner, captured);
  if (scanner.at("|")) {
    const operands = [value];
    while (scanner.take("|")) operands.push(parseClosed(scanner, captured));
    value = { kind: "operation", operator: "|", operands, start, end: scanner.previousEnd };
  }
  if (!scanner.take("as")) return value;
  const target = parseName(scanner);
  captured.push(target.id);
  return { kind: "walrus", target, value, start, end: target.end };
}

function parseClosed(scanner: Scanner, captured: string[]): Node {
  const { start, kind } = scanner;
  if (kind === "name") return parseNamedPattern(scanner, captured);
  if (kind === "(" || kind === "[") {
    const items = parseList(scanner, kind === "(" ? ")" : "]", () =>
      parsePattern(scanner, captured),
    );
    const [only] = items;
    const end = scanner.previousEnd;
    if (kind === "(" && only && !scanner.text.slice(only.end, end).includes(",")) return only;
    return { kind: kind === "(" ? "tuple" : "list", items, start, end };
  }
  if (kind === "{") {
    const entries = parseList(scanner, "}", () => {
      const key = scanner.take("**") ? undefined : parseClosed(scanner, captured);
      if (key) scanner.expect(":");
      return { key, value: parsePattern(scanner, captured) };
    });
    return { kind: "dict", entries, start, end: scanner.previousEnd };
  }
  const isSigned = scanner.take("-");
  const literal = parsePrimary(scanner);
  const isComplex = scanner.take("+") || scanner.take("-");
  if (isComplex) scanner.expect("number");
  if (!isSigned && !isComplex) return literal;
  return { kind: "other", parts: [], start, end: scanner.previousEnd };
}

/** A capture, a dotted value, or a class with its arguments. */
function parseNamedPattern(scanner: Scanner, captured: string[]): Node {
  const { start } = scanner;
  let node: Node = parseName(scanner);
  while (scanner.take(".")) {
    const { id: name, end } = parseName(scanner);
    node = { kind: "attribute", of: node, name, start, end };
  }
  if (!scanner.at("(")) {
    if (node.kind === "name") captured.push(node.id);
    return node;
  }
  const args = parseList(scanner, ")", (): ArgumentNode => {
    const keyword = scanner.nextKind() === "=" ? parseName(scanner).id : undefined;
    if (keyword) scanner.advance();
    return { keyword, value: parsePattern(scanner, captured) };
  });
  return { kind: "call", callee: node, args, start, end: scanner.previousEnd };
}

function parseList<T>(scanner: Scanner, closer: string, parseItem: () => T): T[] {
  scanner.advance();
  const items: T[] = [];
  while (!scanner.at(closer)) {
    items.push(parseItem());
    if (!scanner.take(",")) break;
  }
  scanner.expect(closer);
  return items;
}
