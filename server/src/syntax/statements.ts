import type { ImportStatement, Node, Statement } from "./ast";
import { parseName } from "./atoms";
import { endsList, parseExpressions, parseSingle, parseTarget, parseValue } from "./expressions";
import { parseTypeParameters } from "./parameters";
import type { Scanner } from "./scanner";
import { targetLeaves } from "./walk";

/** The statements of one line that opens no block. */
export function parseSimpleLine(scanner: Scanner, into: Statement[]): void {
  for (let isMore = true; isMore; ) {
    const statement = parseSimple(scanner);
    isMore = scanner.take(";");
    if (!isMore && !scanner.at("newline")) refuseRest(statement, scanner);
    into.push(statement);
    if (scanner.take("newline")) return;
  }
}

function refuseRest(statement: Statement, scanner: Scanner): never {
  const word =
    statement.kind === "expression" && statement.value.kind === "name" && statement.value;
  if (word && (word.id === "print" || word.id === "exec"))
    scanner.refuse(`\`${word.id}\` needs parentheses in Python 3`, word);
  return scanner.refuse();
}

function parseSimple(scanner: Scanner): Statement {
  const { kind, start, end } = scanner;
  switch (kind) {
    case "name":
      if (scanner.name === "type" && scanner.nextKind() === "name") return parseAlias(scanner);
      if (scanner.name === "lazy" && /^(import|from)$/.test(scanner.nextKind())) {
        scanner.advance();
        return parseImport(scanner, start);
      }
      return parseAssignment(scanner);
    case "return": {
      scanner.advance();
      const value = endsList(scanner.kind) ? undefined : parseExpressions(scanner);
      return { kind, value, start, end: scanner.previousEnd };
    }
    case "import":
    case "from":
      return parseImport(scanner, start);
    case "pass":
    case "break":
    case "continue":
      scanner.advance();
      return { kind, start, end };
    case "raise":
    case "assert": {
      scanner.advance();
      const parts = kind === "raise" && endsList(scanner.kind) ? [] : [parseSingle(scanner)];
      if (scanner.take(kind === "raise" ? "from" : ",")) parts.push(parseSingle(scanner));
      return { kind, parts, start, end: scanner.previousEnd };
    }
    case "del": {
      scanner.advance();
      const target = parseExpressions(scanner, parseTarget);
      checkTarget(target, scanner);
      return { kind: "delete", parts: [target], start, end: scanner.previousEnd };
    }
    case "global":
    case "nonlocal": {
      scanner.advance();
      const parts: Node[] = [];
      do parts.push(parseName(scanner));
      while (scanner.take(","));
      return { kind: "global", parts, start, end: scanner.previousEnd };
    }
    default:
      return parseAssignment(scanner);
  }
}

function parseAssignment(scanner: Scanner): Statement {
  const { start } = scanner;
  const first = parseValue(scanner);
  const { kind } = scanner;
  if (kind === "=" || kind === ":") {
    const targets: Node[] = [];
    const annotation = scanner.take(":") ? parseSingle(scanner) : undefined;
    let value: Node | undefined;
    while (!(annotation && value) && scanner.take("=")) {
      targets.push(value ?? first);
      value = parseValue(scanner);
    }
    if (!value) targets.push(first);
    for (const target of targets) checkTarget(target, scanner);
    return { kind: "assign", targets, annotation, value, start, end: scanner.previousEnd };
  }
  if (kind === "newline" || kind === ":=" || !kind.endsWith("="))
    return { kind: "expression", value: first, start, end: scanner.previousEnd };
  checkTarget(first, scanner);
  scanner.advance();
  const value = parseValue(scanner);
  const operator = kind.slice(0, -1);
  return { kind: "augment", target: first, operator, value, start, end: scanner.previousEnd };
}

export function checkTarget(target: Node, scanner: Scanner): void {
  if (target.kind === "name") return;
  for (const leaf of targetLeaves(target)) {
    if (leaf.kind !== "name" && leaf.kind !== "attribute" && leaf.kind !== "subscript")
      scanner.refuse("nothing can be assigned to this", leaf);
  }
}

function parseAlias(scanner: Scanner): Statement {
  const { start } = scanner;
  scanner.advance();
  const name = parseName(scanner);
  const typeParameters = parseTypeParameters(scanner);
  scanner.expect("=");
  const value = parseSingle(scanner);
  return { kind: "alias", name, typeParameters, value, start, end: scanner.previousEnd };
}

function parseImport(scanner: Scanner, start: number): ImportStatement {
  let from: string | undefined;
  if (scanner.take("from")) {
    for (from = ""; scanner.at(".") || scanner.at("..."); scanner.advance()) from += scanner.kind;
    if (from === "" || !scanner.at("import")) from += parseDotted(scanner);
  }
  scanner.expect("import");
  const names: ImportStatement["names"] = [];
  if (from !== undefined && scanner.at("*")) {
    names.push({ name: "*", alias: undefined, start: scanner.start, end: scanner.end });
    scanner.advance();
  } else {
    const isGrouped = from !== undefined && scanner.take("(");
    do {
      const at = scanner.start;
      const name = from === undefined ? parseDotted(scanner) : parseName(scanner).id;
      const alias = scanner.take("as") ? parseName(scanner).id : undefined;
      names.push({ name, alias, start: at, end: scanner.previousEnd });
    } while (scanner.take(",") && !(isGrouped && scanner.at(")")));
    if (isGrouped) scanner.expect(")");
  }
  return { kind: "import", from, names, start, end: scanner.previousEnd };
}

function parseDotted(scanner: Scanner): string {
  let dotted = parseName(scanner).id;
  while (scanner.take(".")) dotted += `.${parseName(scanner).id}`;
  return dotted;
}
