import type { Node } from "./ast";
import { parsePrimary, shortened } from "./atoms";
import { parseParameters } from "./parameters";
import type { Scanner } from "./scanner";

const DEEPEST_EXPRESSION = 600;

const NOT = 3;
const COMPARISON = 4;
const BITWISE_OR = 5;
const UNARY = 11;

/** Zero for what is no binary operator. */
function precedenceOf(kind: string): number {
  switch (kind) {
    case ")":
    case ",":
    case "newline":
      return 0;
    case "or":
      return 1;
    case "and":
      return 2;
    case "==":
    case "!=":
    case "<":
    case ">":
    case "<=":
    case ">=":
    case "in":
    case "not":
    case "is":
      return COMPARISON;
    case "|":
      return BITWISE_OR;
    case "^":
      return 6;
    case "&":
      return 7;
    case "<<":
    case ">>":
      return 8;
    case "+":
    case "-":
      return 9;
    case "*":
    case "/":
    case "//":
    case "%":
    case "@":
      return 10;
    default:
      return 0;
  }
}

/** One expression, or a tuple without parentheses. */
export function parseExpressions(scanner: Scanner, parseItem = parseStarred): Node {
  const { start } = scanner;
  const first = parseItem(scanner);
  if (!scanner.at(",")) return first;
  const items = [first];
  while (scanner.take(",") && !endsList(scanner.kind)) items.push(parseItem(scanner));
  return { kind: "tuple", items, start, end: scanner.previousEnd };
}

export const endsList = (kind: string): boolean => /^(newline|end|in|[=:;)\]}])$/.test(kind);

/** The right side of an assignment. */
export function parseValue(scanner: Scanner): Node {
  const { start } = scanner;
  if (!scanner.take("yield")) return parseExpressions(scanner);
  const isFrom = scanner.take("from");
  const value = !isFrom && endsList(scanner.kind) ? undefined : parseExpressions(scanner);
  return { kind: "yield", isFrom, value, start, end: scanner.previousEnd };
}

/** What `for` and `del` take, which must stop before `in`. */
export function parseTarget(scanner: Scanner): Node {
  const { start } = scanner;
  if (!scanner.take("*")) return parseBinary(scanner, BITWISE_OR);
  const value = parseBinary(scanner, BITWISE_OR);
  return { kind: "starred", value, start, end: scanner.previousEnd };
}

export function parseStarred(scanner: Scanner): Node {
  const { start } = scanner;
  if (!scanner.take("*")) return parseNamed(scanner);
  return { kind: "starred", value: parseSingle(scanner), start, end: scanner.previousEnd };
}

export function parseNamed(scanner: Scanner): Node {
  const target = parseSingle(scanner);
  if (target.kind !== "name" || !scanner.take(":=")) return target;
  const value = parseSingle(scanner);
  return { kind: "walrus", target, value, start: target.start, end: scanner.previousEnd };
}

/** An expression with no bare comma, star or `:=`. */
export function parseSingle(scanner: Scanner): Node {
  const { start } = scanner;
  if (scanner.take("lambda")) {
    const parameters = nested(scanner, () => parseParameters(scanner, ":"));
    scanner.expect(":");
    const body = nested(scanner, parseSingle);
    return { kind: "lambda", parameters, body, start, end: scanner.previousEnd };
  }
  const ifTrue = parseDisjunction(scanner);
  if (!scanner.take("if")) return ifTrue;
  const test = parseDisjunction(scanner);
  scanner.expect("else");
  const ifFalse = nested(scanner, parseSingle);
  return { kind: "conditional", test, ifTrue, ifFalse, start, end: scanner.previousEnd };
}

export const parseDisjunction = (scanner: Scanner): Node => parseBinary(scanner, 1);

/** `a | b | c` becomes one node, so a long chain needs no deep recursion. */
function parseBinary(scanner: Scanner, lowest: number): Node {
  const { start } = scanner;
  let left = parseUnary(scanner, lowest);
  for (let length = 1; ; length++) {
    const precedence = precedenceOf(scanner.kind);
    if (precedence < lowest) return left;
    const operands = [shortened(left, length)];
    let operator = scanner.kind;
    if (precedence === COMPARISON) {
      while (precedenceOf(scanner.kind) === COMPARISON) {
        const written = takeComparison(scanner);
        operator = operands.length > 1 ? "chain" : written;
        operands.push(parseBinary(scanner, precedence + 1));
      }
    } else while (scanner.take(operator)) operands.push(parseBinary(scanner, precedence + 1));
    left = { kind: "operation", operator, operands, start, end: scanner.previousEnd };
  }
}

function takeComparison(scanner: Scanner): string {
  const { kind } = scanner;
  scanner.advance();
  if (kind === "is" && scanner.take("not")) return "is not";
  if (kind !== "not") return kind;
  scanner.expect("in");
  return "not in";
}

function parseUnary(scanner: Scanner, lowest: number): Node {
  const { kind: operator, start } = scanner;
  const isSign = operator === "-" || operator === "+" || operator === "~";
  if (isSign || (operator === "not" && lowest <= NOT)) {
    scanner.advance();
    const operands = [nested(scanner, () => parseBinary(scanner, isSign ? UNARY : NOT))];
    return { kind: "operation", operator, operands, start, end: scanner.previousEnd };
  }
  const base: Node = scanner.take("await")
    ? { kind: "await", value: parsePrimary(scanner), start, end: scanner.previousEnd }
    : parsePrimary(scanner);
  if (!scanner.take("**")) return base;
  const operands = [base, nested(scanner, () => parseBinary(scanner, UNARY))];
  return { kind: "operation", operator: "**", operands, start, end: scanner.previousEnd };
}

/** For the recursion that no bracket counts. */
function nested<T>(scanner: Scanner, parse: (scanner: Scanner) => T): T {
  if (++scanner.expressionDepth > DEEPEST_EXPRESSION)
    scanner.refuse(`expressions nest more than ${DEEPEST_EXPRESSION} deep`);
  const parsed = parse(scanner);
  scanner.expressionDepth -= 1;
  return parsed;
}
