import { children, type Expression } from "../../../model/expression";
import { LIMITS } from "../../../model/limits";
import { combine, fromVersion, negate, onPlatform } from "../../../semantic/conditions";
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

/** Evaluates the predicate of a `#[cfg(…)]`. The machine that runs this plays no part. */
export function evaluateCfg(tokens: readonly Token[], features: ReadonlySet<string>): Condition {
  const [head, next, ...rest] = tokens;
  const name = head?.text ?? "";
  if (next?.kind === "group") {
    const parts = splitAtCommas(next.tokens).map((part) => evaluateCfg(part, features));
    if (name === "not") return not(allOf(parts));
    return name === "any" ? not(allOf(parts.map(not))) : allOf(parts);
  }
  const value = stringOf(rest) ?? name;
  if (name === "feature") return features.has(value);
  if (name === "true" || name === "false" || NEVER.has(name)) return name === "true";
  if (next && name !== "target_os" && name !== "target_family") return "unknown";
  if (value === "unix") return not(onPlatform("win32"));
  const platform = PLATFORMS.get(value);
  if (platform) return onPlatform(platform);
  const minor = /^Py_3_(\d+)$/.exec(name)?.[1];
  return minor ? fromVersion(Number(minor)) : "unknown";
}

export function allOf(conditions: readonly Condition[]): Condition {
  const all = combine("and", conditions.map(known));
  const isEndless = typeof all === "object" && children(all).length > LIMITS.blockDepth;
  return all === undefined || isEndless ? "unknown" : all;
}

const known = (condition: Condition) => (condition === "unknown" ? undefined : condition);

const not = (condition: Condition): Condition => negate(known(condition)) ?? "unknown";
