import { LIMITS } from "../../../model/limits";
import { literalText, numberOf, type Token } from "./tokens";

/** What a binary operator makes of two numbers. Nothing for any other operator. */
export function arithmetic(operator: string, left: number, right: number): number | undefined {
  const result = OPERATORS.get(operator)?.apply(left, right);
  return result === undefined ? undefined : Number(result);
}

/** Whether the condition of an `#if` holds. Its macros are expanded, so any name left is 0. */
export function conditionHolds(tokens: readonly Token[]): boolean {
  let at = 0;
  const accept = (text: string): boolean => tokens[at]?.text === text && ++at > 0;
  const operand = (depth: number): number => {
    const token = tokens[at++];
    if (!token || depth > LIMITS.bracketDepth) return 0;
    if (token.text === "!") return Number(!operand(depth + 1));
    if (token.text === "-") return -operand(depth + 1);
    if (token.text === "+") return operand(depth + 1);
    if (token.text === "~") return ~operand(depth + 1);
    if (token.kind === "character") return literalText(token.text).charCodeAt(0);
    if (token.text === "(") {
      const value = expression(0, depth + 1);
      accept(")");
      return value;
    }
    if (token.kind === "word" && accept("(")) while (at < tokens.length && !accept(")")) at += 1;
    return token.text === "true" ? 1 : (numberOf(token.text)?.value ?? 0);
  };
  const expression = (least: number, depth: number): number => {
    let left = operand(depth);
    for (;;) {
      const operator = OPERATORS.get(tokens[at]?.text ?? "");
      if (!operator || operator.rank < least) break;
      at += 1;
      left = Number(operator.apply(left, expression(operator.rank + 1, depth + 1)));
    }
    if (least > 0 || depth > LIMITS.bracketDepth || !accept("?")) return left;
    const first = expression(0, depth + 1);
    accept(":");
    const second = expression(0, depth + 1);
    return left ? first : second;
  };
  return Boolean(expression(0, 0));
}

type Apply = (left: number, right: number) => number | boolean;

const bitwise =
  (apply: (left: bigint, right: bigint) => bigint): Apply =>
  (left, right) =>
    Number.isInteger(left) && Number.isInteger(right)
      ? Number(apply(BigInt(left), BigInt(right)))
      : Number.NaN;

const BY_RANK: Record<string, Apply>[] = [
  { "||": (a, b) => Boolean(a || b) },
  { "&&": (a, b) => Boolean(a && b) },
  { "|": bitwise((a, b) => a | b) },
  { "^": bitwise((a, b) => a ^ b) },
  { "&": bitwise((a, b) => a & b) },
  { "==": (a, b) => a === b, "!=": (a, b) => a !== b },
  { "<": (a, b) => a < b, ">": (a, b) => a > b, "<=": (a, b) => a <= b, ">=": (a, b) => a >= b },
  { "<<": (a, b) => a * 2 ** b, ">>": (a, b) => Math.floor(a / 2 ** b) },
  { "+": (a, b) => a + b, "-": (a, b) => a - b },
  { "*": (a, b) => a * b, "/": (a, b) => Math.trunc(a / b), "%": (a, b) => a % b },
];

const OPERATORS = new Map(
  BY_RANK.flatMap((row, rank) =>
    Object.entries(row).map(([operator, apply]) => [operator, { rank, apply }] as const),
  ),
);
