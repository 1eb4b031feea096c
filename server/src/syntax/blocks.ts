import { LIMITS } from "../model/limits";
import type { Statement } from "./ast";
import { parseCompound } from "./control-flow";
import { Refusal, type Scanner } from "./scanner";
import { parseSimpleLine } from "./statements";

/**
 * The lines that are indented more than `outer`, each read by `parseLine`. One that cannot be read
 * is reported and costs only itself, with its block.
 */
export function parseBlock<T>(
  scanner: Scanner,
  outer: number,
  parseLine: (scanner: Scanner, into: T[]) => void,
  expected = scanner.indent,
): T[] {
  const parsed: T[] = [];
  if (scanner.blockDepth > LIMITS.blockDepth)
    scanner.refuse(`blocks nest more than ${LIMITS.blockDepth} deep`);
  scanner.blockDepth += 1;
  const { blockDepth } = scanner;
  let previous = expected;
  while (scanner.indent > outer) {
    const { indent, start } = scanner;
    if (indent !== expected && indent !== previous) {
      let lineStart = start;
      while (/[ \t]/.test(scanner.text[lineStart - 1] ?? "")) lineStart -= 1;
      scanner.report({ start: lineStart, end: start }, "this line's indentation matches no block");
    }
    previous = indent;
    try {
      parseLine(scanner, parsed);
    } catch (thrown) {
      if (!(thrown instanceof Refusal)) throw thrown;
      scanner.errors.push(thrown.problem);
      Object.assign(scanner, { blockDepth, expressionDepth: 0 });
      skipStatement(scanner, indent);
    }
  }
  scanner.blockDepth -= 1;
  return parsed;
}

export function parseStatement(scanner: Scanner, into: Statement[]): void {
  const compound = parseCompound(scanner);
  if (compound) into.push(compound);
  else parseSimpleLine(scanner, into);
}

/** A colon and the statements that it governs. */
export function parseSuite(scanner: Scanner): Statement[] {
  const { indent, start, end } = scanner;
  if (scanner.at("newline")) scanner.refuse("`:` is missing here", { start, end: start });
  scanner.expect(":");
  const body: Statement[] = [];
  if (!scanner.take("newline")) parseSimpleLine(scanner, body);
  else if (scanner.indent > indent) return parseBlock(scanner, indent, parseStatement);
  else scanner.report({ start, end }, "an indented block must follow");
  return body;
}

/** Also skips the clauses that go on with it, which would each be an error alone. */
function skipStatement(scanner: Scanner, indent: number): void {
  do {
    while (!scanner.at("newline") && !scanner.at("end")) scanner.advance();
    scanner.take("newline");
  } while (
    scanner.indent > indent ||
    (scanner.indent === indent && /^(elif|else|except|finally)$/.test(scanner.kind))
  );
}
