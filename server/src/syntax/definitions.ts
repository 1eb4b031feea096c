import type { Node, Statement } from "./ast";
import { parseArguments, parseName } from "./atoms";
import { parseSuite } from "./blocks";
import { parseNamed, parseSingle } from "./expressions";
import { parseParameters, parseTypeParameters } from "./parameters";
import type { Scanner } from "./scanner";

/** A `def` or a `class`, from its first decorator on. */
export function parseDefinition(scanner: Scanner): Statement {
  const { start, indent } = scanner;
  const decorators: Node[] = [];
  while (scanner.take("@")) {
    const decorator = parseNamed(scanner);
    if (!scanner.at("newline")) scanner.refuse();
    if (!scanner.peek(() => scanner.take("newline") && startsDefinition(scanner, indent)))
      scanner.refuse("a `def` or a `class` must follow a decorator", decorator);
    scanner.advance();
    decorators.push(decorator);
  }
  const isAsync = scanner.take("async");
  const isClass = !isAsync && scanner.take("class");
  if (!isClass) scanner.expect("def");
  const name = parseName(scanner);
  const typeParameters = parseTypeParameters(scanner);
  if (isClass) {
    const args = scanner.at("(") ? parseArguments(scanner) : [];
    const headerEnd = scanner.end;
    const body = parseSuite(scanner);
    const end = scanner.previousEnd;
    return { kind: "class", name, decorators, typeParameters, args, headerEnd, body, start, end };
  }
  const open = scanner.start;
  scanner.expect("(");
  const parameters = parseParameters(scanner, ")");
  scanner.expect(")");
  const parameterSpan = { start: open, end: scanner.previousEnd };
  if (scanner.at("->") && scanner.nextKind() === "newline")
    scanner.refuse("a type must follow `->` on its line");
  const returns = scanner.take("->") ? parseSingle(scanner) : undefined;
  const headerEnd = scanner.end;
  const body = parseSuite(scanner);
  return {
    kind: "function",
    name,
    decorators,
    typeParameters,
    isAsync,
    parameters,
    parameterSpan,
    returns,
    headerEnd,
    body,
    start,
    end: scanner.previousEnd,
  };
}

const startsDefinition = ({ kind, indent }: Scanner, expected: number): boolean =>
  indent === expected && (kind === "def" || kind === "class" || kind === "async" || kind === "@");
