import type { Branch, Declaration, NamedDeclaration } from "../model/declaration";
import {
  constant,
  type Expression,
  expressionKey,
  headId,
  named,
  string,
} from "../model/expression";
import { type Interpreter, PLATFORMS, VERSIONS, valueOn } from "./interpreters";

// Tests of the version and platform. Whatever its spelling, a test is tried on every known
// interpreter, and written again in the few forms that all type checkers follow.

export type { Interpreter };

/** Settled, a test that a stub can keep, or nothing when only running can tell. */
export type Condition = boolean | Expression | undefined;

/** A declaration that may hold on this interpreter. */
export interface Active {
  declaration: NamedDeclaration;
  /** False under a condition that could not be decided. */
  isCertain: boolean;
}

/** One comparison in any spelling, such as `platform.system().lower() == "windows"`. */
export function normalize(test: Expression): Condition {
  if (valueOn(test, {}) !== undefined) return undefined;
  const byVersion = VERSIONS.map((version) => holds(test, { version }));
  if (!byVersion.includes(undefined)) return versionRanges(byVersion);
  const byPlatform = PLATFORMS.map((platform) => holds(test, { platform }));
  if (byPlatform.includes(undefined)) return undefined;
  const elsewhere = byPlatform.at(-1);
  const exceptions = PLATFORMS.filter((_, index) => byPlatform[index] !== elsewhere);
  // A platform that we do not know may still be one that the user checks for.
  if (exceptions.length === 0 && isPlainPlatformTest(test)) return test;
  const isException = combine("or", exceptions.map(onPlatform));
  return elsewhere ? negate(isException) : isException;
}

export function holds(condition: Condition, interpreter: Interpreter): boolean | undefined {
  const value = typeof condition === "object" ? valueOn(condition, interpreter) : condition;
  return typeof value === "boolean" ? value : undefined;
}

export function negate(condition: Condition): Condition {
  if (typeof condition !== "object") return condition === undefined ? undefined : !condition;
  if (condition.kind !== "operation") return operation("not", condition);
  const { operator, operands } = condition;
  if (operator === "not") return operands[0];
  if (operator === "and" || operator === "or")
    return combine(operator === "and" ? "or" : "and", operands.map(negate));
  const opposite = OPPOSITES.get(operator);
  return opposite ? operation(opposite, ...operands) : operation("not", condition);
}

export function combine(operator: "and" | "or", parts: readonly Condition[]): Condition {
  const decisive = operator === "or";
  if (parts.includes(decisive)) return decisive;
  if (parts.includes(undefined)) return undefined;
  const tests = parts
    .filter((part) => typeof part === "object")
    .flatMap((test) =>
      test.kind === "operation" && test.operator === operator ? test.operands : [test],
    );
  const operands = [...new Map(tests.map((test) => [expressionKey(test), test])).values()];
  return operands.length > 1 ? operation(operator, ...operands) : (operands[0] ?? !decisive);
}

/** `sys.version_info >= (3, minor)`. */
export function fromVersion(minor: number): Expression {
  const items = [constant("3"), constant(String(minor))];
  return operation(">=", named("sys", "version_info"), { kind: "tuple", items });
}

export function onPlatform(platform: string): Expression {
  // These end in the system's release.
  const prefix = /^(\w+bsd|sunos)\d+$/.exec(platform)?.[1];
  if (!prefix) return operation("==", named("sys", "platform"), string(platform));
  const callee = named("sys", "platform.startswith");
  return { kind: "call", callee, args: [{ value: string(prefix) }] };
}

/** What is left of a condition for Python 3.`oldest` and later. */
export function givenVersion(condition: Expression, oldest: number): Condition {
  if (condition.kind === "operation" && /^(and|or)$/.test(condition.operator)) {
    const parts = condition.operands.map((operand) => givenVersion(operand, oldest));
    return combine(condition.operator as "and" | "or", parts);
  }
  const answers = new Set(VERSIONS.slice(oldest).map((version) => holds(condition, { version })));
  return answers.size === 1 ? ([...answers][0] ?? condition) : condition;
}

/** Whether some interpreter may meet the condition. */
export function canHold(condition: Condition): boolean {
  if (typeof condition !== "object") return condition !== false;
  return PLATFORMS.some((platform) =>
    VERSIONS.some((version) => holds(condition, { version, platform }) !== false),
  );
}

/** When each arm is taken: its own test, and none before it. An `else` has the test `true`. */
export function guardsOf(tests: readonly Condition[]): Condition[] {
  return tests.map((test, index) => combine("and", [...tests.slice(0, index).map(negate), test]));
}

export const armGuards = ({ arms }: Branch): Condition[] =>
  guardsOf(arms.map(({ condition }) => condition ?? true));

/** The declarations of one scope, each with the condition under which it exists. */
export function guardedMembers(
  body: readonly Declaration[],
  guard: Condition = true,
): { declaration: NamedDeclaration; guard: Condition }[] {
  return body.flatMap((declaration) => {
    if (declaration.kind !== "branch") return [{ declaration, guard }];
    return armGuards(declaration).flatMap((own, index) =>
      guardedMembers(declaration.arms[index]?.body ?? [], combine("and", [guard, own])),
    );
  });
}

/** The declarations of one scope without the branches that this interpreter does not take. */
export function activeMembers(
  body: readonly Declaration[],
  interpreter: Interpreter = {},
): Active[] {
  return guardedMembers(body).flatMap(({ declaration, guard }) => {
    const answer = holds(guard, interpreter);
    return answer === false ? [] : { declaration, isCertain: answer === true };
  });
}

const OPPOSITES = new Map([
  ["==", "!="],
  ["!=", "=="],
  [">=", "<"],
  ["<", ">="],
]);

function operation(operator: string, ...operands: Expression[]): Expression {
  return { kind: "operation", operator, operands };
}

function isPlainPlatformTest(test: Expression): boolean {
  if (test.kind !== "operation" || !/^[=!]=$/.test(test.operator)) return false;
  const [subject, other] = test.operands;
  return subject?.kind === "name" && headId(subject) === "sys.platform" && other?.kind === "string";
}

/** `answers` has one for each minor version. */
function versionRanges(answers: (boolean | undefined)[]): Condition {
  const ranges = answers.flatMap((answer, start) => {
    if (!answer || answers[start - 1]) return [];
    const end = answers.indexOf(false, start);
    return combine("and", [start === 0 || fromVersion(start), end < 0 || negate(fromVersion(end))]);
  });
  return combine("or", ranges);
}
