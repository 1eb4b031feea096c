import type { IfStatement, Node, Statement, TryStatement } from "./ast";
import { parseName } from "./atoms";
import { parseSuite } from "./blocks";
import { parseDefinition } from "./definitions";
import { parseExpressions, parseNamed, parseSingle, parseTarget } from "./expressions";
import { parseMatch, startsMatch } from "./patterns";
import type { Scanner } from "./scanner";
import { checkTarget } from "./statements";

/** Nothing when the line starts no compound statement. */
export function parseCompound(scanner: Scanner): Statement | undefined {
  switch (scanner.at("async") ? scanner.nextKind() : scanner.kind) {
    case "name":
      return startsMatch(scanner) ? parseMatch(scanner) : undefined;
    case "if":
      return parseIf(scanner);
    case "def":
    case "class":
    case "@":
      return parseDefinition(scanner);
    case "for":
    case "while":
      return parseLoop(scanner);
    case "try":
      return parseTry(scanner);
    case "with":
      return parseWith(scanner);
    default:
      return undefined;
  }
}

const takeClause = (scanner: Scanner, keyword: string, indent: number): boolean =>
  scanner.indent === indent && scanner.take(keyword);

const parseClause = (scanner: Scanner, keyword: string, indent: number): Statement[] =>
  takeClause(scanner, keyword, indent) ? parseSuite(scanner) : [];

function parseIf(scanner: Scanner): IfStatement {
  const { start, indent } = scanner;
  scanner.expect("if");
  const arms: IfStatement["arms"] = [];
  do arms.push({ test: parseNamed(scanner), body: parseSuite(scanner) });
  while (takeClause(scanner, "elif", indent));
  if (takeClause(scanner, "else", indent))
    arms.push({ test: undefined, body: parseSuite(scanner) });
  return { kind: "if", arms, start, end: scanner.previousEnd };
}

function parseLoop(scanner: Scanner): Statement {
  const { start, indent } = scanner;
  const isAsync = scanner.take("async");
  const target = scanner.take("for") ? parseExpressions(scanner, parseTarget) : undefined;
  if (target) checkTarget(target, scanner);
  scanner.expect(target || isAsync ? "in" : "while");
  const subject = target ? parseExpressions(scanner) : parseNamed(scanner);
  const body = parseSuite(scanner);
  const orElse = parseClause(scanner, "else", indent);
  return { kind: "loop", target, subject, body, orElse, isAsync, start, end: scanner.previousEnd };
}

function parseTry(scanner: Scanner): TryStatement {
  const { start, end, indent } = scanner;
  scanner.expect("try");
  const body = parseSuite(scanner);
  const handlers: TryStatement["handlers"] = [];
  while (takeClause(scanner, "except", indent)) {
    scanner.take("*");
    const caught: Node[] = [];
    if (!scanner.at(":")) {
      do caught.push(parseSingle(scanner));
      while (scanner.take(",") && !scanner.at(":"));
    }
    const alias = scanner.take("as") ? parseName(scanner).id : undefined;
    handlers.push({ caught, alias, body: parseSuite(scanner) });
  }
  const orElse = handlers.length > 0 ? parseClause(scanner, "else", indent) : [];
  const final = parseClause(scanner, "finally", indent);
  if (handlers.length === 0 && final.length === 0)
    scanner.report({ start, end }, "`try` needs an `except` or a `finally`");
  return { kind: "try", body, handlers, orElse, final, start, end: scanner.previousEnd };
}

function parseWith(scanner: Scanner): Statement {
  const { start } = scanner;
  const isAsync = scanner.take("async");
  scanner.expect("with");
  const isGrouped = scanner.at("(") && scanner.peek(() => groupsItems(scanner));
  if (isGrouped) scanner.advance();
  const items: { value: Node; target?: Node }[] = [];
  do {
    const value = parseNamed(scanner);
    const target = scanner.take("as") ? parseTarget(scanner) : undefined;
    if (target) checkTarget(target, scanner);
    items.push({ value, target });
  } while (scanner.take(",") && !(isGrouped && scanner.at(")")));
  if (isGrouped) scanner.expect(")");
  const body = parseSuite(scanner);
  return { kind: "with", items, body, isAsync, start, end: scanner.previousEnd };
}

/** Whether the parentheses hold all the items, and are no part of the first. */
function groupsItems(scanner: Scanner): boolean {
  let isList = false;
  while (scanner.bracketDepth > 0 && !scanner.at("end")) {
    isList ||= scanner.bracketDepth === 1 && (scanner.at("as") || scanner.at(","));
    scanner.advance();
  }
  return isList && scanner.nextKind() === ":";
}
