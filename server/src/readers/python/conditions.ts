import { constant, type Expression, named, string } from "../../model/expression";
import { lastPart } from "../../model/names";
import type { Node } from "../../syntax/ast";
import { dottedName } from "../../syntax/walk";

/** Settled for a type checker, a test that a stub can keep, or nothing when only running can tell. */
export type Condition = boolean | Expression | undefined;

export interface ConditionNames {
  /** The full name that a dotted name was imported as. */
  importedAs(dotted: string): string;
  /** The one value that a module variable was given. */
  valueOf(name: string): Node | undefined;
}

const VERSION = named("sys", "version_info");
const PLATFORM = named("sys", "platform");

const SETTLED_NAMES = new Map([
  ["TYPE_CHECKING", true],
  ["MYPY", true],
  ["PY3", true],
  ["PY2", false],
  ["PYPY", false],
  ["IS_PYPY", false],
  ["JYTHON", false],
]);

export function readCondition(test: Node, names: ConditionNames, depth = 0): Condition {
  if (test.kind === "constant") return !/^(False|None|0)$/.test(test.text);
  const dotted = dottedName(test);
  if (dotted) {
    const value = depth < 3 ? names.valueOf(dotted) : undefined;
    const settled = SETTLED_NAMES.get(lastPart(dotted).replace(/^_/, ""));
    // A flag such as `DEBUG = False` is there to be changed.
    if (settled !== undefined || !value || value.kind === "constant") return settled;
    return readCondition(value, names, depth + 1);
  }
  if (test.kind === "call") {
    const [argument] = test.args;
    const callee = names.importedAs(dottedName(test.callee) ?? "");
    const asked = test.args[1]?.value;
    if (callee === "hasattr" && asked?.kind === "string" && asked.value.startsWith("pypy_"))
      return false;
    if (callee !== "sys.platform.startswith" || argument?.value.kind !== "string") return undefined;
    const args = [{ value: string(argument.value.value) }];
    return { kind: "call", callee: named("sys", "platform.startswith"), args };
  }
  if (test.kind !== "operation") return undefined;
  const { operator, operands } = test;
  if (operator === "not" || operator === "and" || operator === "or") {
    const parts = operands.map((operand) => readCondition(operand, names, depth));
    return operator === "not" ? negate(parts[0]) : combine(operator, parts);
  }
  const [left, right] = operands;
  return left && right && operands.length === 2 ? compare(left, operator, right, names) : undefined;
}

function negate(condition: Condition): Condition {
  if (typeof condition === "boolean") return !condition;
  return condition && { kind: "operation", operator: "not", operands: [condition] };
}

function combine(operator: "and" | "or", parts: Condition[]): Condition {
  const decisive = operator === "or";
  if (parts.includes(decisive)) return decisive;
  if (parts.includes(undefined)) return undefined;
  const operands = parts.filter((part) => typeof part === "object");
  return operands.length > 1
    ? { kind: "operation", operator, operands }
    : (operands[0] ?? !decisive);
}

function compare(left: Node, operator: string, right: Node, names: ConditionNames): Condition {
  const isEquality = operator === "==" || operator === "!=";
  const [subject, other] = isEquality && left.kind === "string" ? [right, left] : [left, right];
  const name = names.importedAs(
    dottedName(subject.kind === "subscript" ? subject.of : subject) ?? "",
  );
  if (name.startsWith("sys.version_info")) return compareVersion(subject, name, operator, other);
  if (subject.kind === "subscript") return undefined;
  if (isEquality && other.kind === "string") {
    if (name === "__name__" && other.value === "__main__") return operator === "!=";
    if (name === "sys.platform") return onPlatform(operator, other.value);
    if (name === "os.name" && other.value === "nt") return onPlatform(operator, "win32");
    if (name === "os.name" && other.value === "posix") {
      return onPlatform(operator === "==" ? "!=" : "==", "win32");
    }
  }
  if (name !== "sys.platform" || !("items" in other) || !/^(not )?in$/.test(operator))
    return undefined;
  const tests = other.items.map((item) =>
    item.kind === "string" ? onPlatform(operator === "in" ? "==" : "!=", item.value) : undefined,
  );
  return combine(operator === "in" ? "or" : "and", tests);
}

function onPlatform(operator: string, platform: string): Expression {
  return { kind: "operation", operator, operands: [PLATFORM, string(platform)] };
}

/** Type checkers all follow `>=` and `<` with a tuple, so the other forms are rewritten to those. */
function compareVersion(subject: Node, name: string, operator: string, other: Node): Condition {
  const numbers = (other.kind === "tuple" ? other.items : [other]).map(integerOf);
  if (numbers.length === 0 || numbers.some(Number.isNaN)) return undefined;
  const index = subject.kind === "subscript" ? subject.args[0] : undefined;
  const isMinor = name.endsWith(".minor") || (index && integerOf(index) === 1);
  const version = isMinor ? [3, ...numbers] : numbers;
  // A whole `version_info` is longer than the tuple, so it is never equal to it.
  const isWhole = !index && name === "sys.version_info";
  const next = isWhole ? version : [...version.slice(0, -1), (version.at(-1) ?? 0) + 1];
  switch (operator) {
    case ">=":
    case "<":
      return versionTest(operator, version);
    case ">":
      return versionTest(">=", next);
    case "<=":
      return versionTest("<", next);
    case "==":
      return isWhole
        ? undefined
        : combine("and", [versionTest(">=", version), versionTest("<", next)]);
    case "!=":
      return isWhole
        ? undefined
        : combine("or", [versionTest("<", version), versionTest(">=", next)]);
    default:
      return undefined;
  }
}

function versionTest(operator: ">=" | "<", version: number[]): Condition {
  const [major = 3, minor = 0] = version;
  if (major !== 3 || minor === 0) return major <= 3 === (operator === ">=");
  const items = version.slice(0, 3).map((part) => constant(String(part)));
  return { kind: "operation", operator, operands: [VERSION, { kind: "tuple", items }] };
}

function integerOf(node: Node): number {
  return node.kind === "constant" && node.type === "int" ? Number(node.text) : Number.NaN;
}
