import { constant, type Expression, expressionKey, named, string } from "../../../model/expression";
import { LIMITS } from "../../../model/limits";
import { splitAtCommas, stringOf, type Token } from "./tokens";

/**
 * Whether code is compiled: always, never, on some platforms or Pythons, or under a condition that
 * only the build knows.
 */
export type Condition = boolean | Expression | "unknown";

const NEVER = new Set([
  "test",
  "doc",
  "doctest",
  "docsrs",
  "miri",
  "debug_assertions",
  "PyPy",
  "GraalPy",
]);
const PLATFORMS = new Map([
  ["windows", "win32"],
  ["macos", "darwin"],
  ["linux", "linux"],
]);
const OPPOSITES: Record<string, string> = {
  "==": "!=",
  "!=": "==",
  ">=": "<",
  "<": ">=",
  and: "or",
  or: "and",
};

/** Evaluates the predicate of a `#[cfg(…)]`. The machine that runs this plays no part. */
export function evaluateCfg(tokens: readonly Token[], features: ReadonlySet<string>): Condition {
  const [head, next, ...rest] = tokens;
  const name = head?.text ?? "";
  if (next?.kind === "group") {
    const parts = splitAtCommas(next.tokens).map((part) => evaluateCfg(part, features));
    if (name === "not") return negate(allOf(parts));
    return name === "any" ? negate(allOf(parts.map(negate))) : allOf(parts);
  }
  const value = stringOf(rest) ?? name;
  if (name === "feature") return features.has(value);
  if (name === "true" || name === "false" || NEVER.has(name)) return name === "true";
  if (next && name !== "target_os" && name !== "target_family") return "unknown";
  const platform = value === "unix" ? "win32" : PLATFORMS.get(value);
  if (platform) {
    return operation(value === "unix" ? "!=" : "==", named("sys", "platform"), string(platform));
  }
  const minor = /^Py_3_(\d+)$/.exec(name)?.[1];
  if (!minor) return "unknown";
  const version: Expression = { kind: "tuple", items: [constant("3"), constant(minor)] };
  return operation(">=", named("sys", "version_info"), version);
}

export function allOf(conditions: readonly Condition[]): Condition {
  if (conditions.includes(false)) return false;
  if (conditions.includes("unknown")) return "unknown";
  const tests = conditions.filter((each) => typeof each === "object");
  const [first, ...rest] = new Map(tests.map((test) => [expressionKey(test), test])).values();
  if (rest.length >= LIMITS.blockDepth) return "unknown";
  return first ? rest.reduce((left, right) => operation("and", left, right), first) : true;
}

function negate(condition: Condition): Condition {
  if (typeof condition === "boolean") return !condition;
  return condition === "unknown" ? condition : opposite(condition);
}

function opposite(test: Expression): Expression {
  if (test.kind !== "operation") return test;
  const isLogical = test.operator === "and" || test.operator === "or";
  const operands = isLogical ? test.operands.map(opposite) : test.operands;
  return operation(OPPOSITES[test.operator] as string, ...operands);
}

function operation(operator: string, ...operands: Expression[]): Expression {
  return { kind: "operation", operator, operands };
}
