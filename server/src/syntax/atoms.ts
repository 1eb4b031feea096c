import type {
  ArgumentNode,
  ComprehensionNode,
  ConstantType,
  Identifier,
  Node,
  StringNode,
} from "./ast";
import {
  parseDisjunction,
  parseExpressions,
  parseSingle,
  parseStarred,
  parseTarget,
  parseValue,
} from "./expressions";
import type { Scanner } from "./scanner";
import { decodeString } from "./strings";

/** The head of a longer chain such as `a.b().c()...` is left unread, so that no walk overflows the stack. */
const LONGEST_CHAIN = 300;

export function shortened(head: Node, length: number): Node {
  return length % LONGEST_CHAIN === 0
    ? { kind: "other", parts: [], start: head.start, end: head.end }
    : head;
}

/** An atom with the attributes, calls and subscripts that follow it. */
export function parsePrimary(scanner: Scanner): Node {
  const { start } = scanner;
  let node = parseAtom(scanner);
  for (let length = 1; ; length++) {
    if (scanner.take(".")) {
      const { name } = scanner;
      scanner.expect("name");
      const of = shortened(node, length);
      node = { kind: "attribute", of, name, start, end: scanner.previousEnd };
    } else if (scanner.at("(")) {
      const args = parseArguments(scanner);
      const callee = shortened(node, length);
      node = { kind: "call", callee, args, start, end: scanner.previousEnd };
    } else if (scanner.take("[")) {
      const args = parseIndexes(scanner);
      const of = shortened(node, length);
      node = { kind: "subscript", of, args, start, end: scanner.previousEnd };
    } else return node;
  }
}

export function parseName(scanner: Scanner): Identifier {
  const { name: id, start, end } = scanner;
  scanner.expect("name");
  return { kind: "name", id, start, end };
}

export function parseArguments(scanner: Scanner): ArgumentNode[] {
  const { start } = scanner;
  scanner.expect("(");
  const args: ArgumentNode[] = [];
  let isPastPositional = false;
  while (!scanner.at(")")) {
    const star = scanner.take("*") ? "*" : scanner.take("**") ? "**" : undefined;
    let value = parseStarred(scanner);
    let keyword: string | undefined;
    if (!star && value.kind === "name" && scanner.take("=")) {
      keyword = value.id;
      value = parseSingle(scanner);
    } else if (args.length === 0 && startsClause(scanner)) {
      return [{ keyword, star, value: parseComprehension(scanner, "generator", [value], start) }];
    } else if (!star && isPastPositional)
      scanner.report(value, "a positional argument follows a keyword argument");
    isPastPositional ||= keyword !== undefined || star === "**";
    args.push({ keyword, star, value });
    if (!scanner.take(",")) break;
  }
  scanner.expect(")");
  return args;
}

function parseAtom(scanner: Scanner): Node {
  switch (scanner.kind) {
    case "name":
      return parseName(scanner);
    case "number":
      return parseNumber(scanner);
    case "string":
      return parseString(scanner);
    case "(":
      return parseDisplay(scanner, "tuple");
    case "[":
      return parseDisplay(scanner, "list");
    case "{":
      return parseBraces(scanner);
    case "None":
      return parseConstant(scanner, "none");
    case "True":
    case "False":
      return parseConstant(scanner, "bool");
    case "...":
      return parseConstant(scanner, "ellipsis");
    default:
      return scanner.refuse();
  }
}

function parseConstant(scanner: Scanner, type: ConstantType): Node {
  const { start, end } = scanner;
  scanner.advance();
  return { kind: "constant", type, text: scanner.text.slice(start, end), start, end };
}

function parseNumber(scanner: Scanner): Node {
  const { text, start, end } = scanner;
  if (end - start === 1 && text[end] !== "L") return parseConstant(scanner, "int");
  const written = text.slice(start, text[end] === "L" ? end + 1 : end);
  if (/^0[0_]*[1-9][\d_]*$|L$/.test(written)) scanner.refuse(`\`${written}\` is a Python 2 number`);
  if (/^0[xob]|^[\d_]+$/i.test(written)) return parseConstant(scanner, "int");
  return parseConstant(scanner, /j$/i.test(written) ? "complex" : "float");
}

function parseString(scanner: Scanner): StringNode {
  const { start } = scanner;
  const node: StringNode = { kind: "string", flavour: "str", value: "", start, end: start };
  while (scanner.at("string")) {
    const { flavour, value } = decodeString(scanner.text.slice(scanner.start, scanner.end));
    if (node.end > start && (flavour === "bytes") !== (node.flavour === "bytes"))
      scanner.report(scanner, "bytes and text cannot be joined");
    if (flavour !== "str") node.flavour = flavour;
    node.value += value;
    node.end = scanner.end;
    scanner.advance();
  }
  if (node.flavour === "format" || node.flavour === "template") node.value = "";
  return node;
}

const CLOSERS = { tuple: ")", generator: ")", list: "]", set: "}", dict: "}" } as const;

/** What stands in parentheses or square brackets. */
function parseDisplay(scanner: Scanner, kind: "tuple" | "list"): Node {
  const { start } = scanner;
  scanner.advance();
  if (scanner.take(CLOSERS[kind])) return { kind, items: [], start, end: scanner.previousEnd };
  const first =
    kind === "tuple" && scanner.at("yield") ? parseValue(scanner) : parseStarred(scanner);
  if (kind === "tuple" && first.kind === "starred" && scanner.at(")")) scanner.refuse();
  if (kind === "tuple" && scanner.take(")")) return first;
  return parseItems(scanner, kind, first, start);
}

function parseItems(
  scanner: Scanner,
  kind: "tuple" | "list" | "set",
  first: Node,
  start: number,
): Node {
  if (startsClause(scanner))
    return parseComprehension(scanner, kind === "tuple" ? "generator" : kind, [first], start);
  const items = [first];
  while (scanner.take(",") && !scanner.at(CLOSERS[kind])) items.push(parseStarred(scanner));
  scanner.expect(CLOSERS[kind]);
  return { kind, items, start, end: scanner.previousEnd };
}

function parseBraces(scanner: Scanner): Node {
  const { start } = scanner;
  scanner.advance();
  const entries: { key?: Node; value: Node }[] = [];
  while (!scanner.at("}")) {
    const key = scanner.take("**") ? undefined : parseStarred(scanner);
    if (key && entries.length === 0 && !scanner.at(":"))
      return parseItems(scanner, "set", key, start);
    if (key) scanner.expect(":");
    const value = parseSingle(scanner);
    if (entries.length === 0 && startsClause(scanner))
      return parseComprehension(scanner, "dict", key ? [key, value] : [value], start);
    entries.push({ key, value });
    if (!scanner.take(",")) break;
  }
  scanner.expect("}");
  return { kind: "dict", entries, start, end: scanner.previousEnd };
}

const startsClause = (scanner: Scanner): boolean => scanner.at("for") || scanner.at("async");

function parseComprehension(
  scanner: Scanner,
  result: ComprehensionNode["result"],
  elements: Node[],
  start: number,
): Node {
  const clauses: ComprehensionNode["clauses"] = [];
  while (startsClause(scanner)) {
    const isAsync = scanner.take("async");
    scanner.expect("for");
    const target = parseExpressions(scanner, parseTarget);
    scanner.expect("in");
    const subject = parseDisjunction(scanner);
    const tests: Node[] = [];
    while (scanner.take("if")) tests.push(parseDisjunction(scanner));
    clauses.push({ target, subject, tests, isAsync });
  }
  scanner.expect(CLOSERS[result]);
  return { kind: "comprehension", result, elements, clauses, start, end: scanner.previousEnd };
}

function parseIndexes(scanner: Scanner): Node[] {
  const first = parseSlice(scanner);
  const args = [first];
  while (scanner.take(",") && !scanner.at("]")) args.push(parseSlice(scanner));
  scanner.expect("]");
  return args.length === 1 && first.kind === "tuple" && first.items.length > 0 ? first.items : args;
}

function parseSlice(scanner: Scanner): Node {
  const { start } = scanner;
  const first = scanner.at(":") ? undefined : parseStarred(scanner);
  if (first && !scanner.at(":")) return first;
  const parts = first ? [first] : [];
  for (let colons = 0; colons < 2 && scanner.take(":"); colons++) {
    if (!scanner.at(":") && !scanner.at(",") && !scanner.at("]")) parts.push(parseSingle(scanner));
  }
  return { kind: "slice", parts, start, end: scanner.previousEnd };
}
