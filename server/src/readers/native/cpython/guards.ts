import type { Body, Expr, Statement } from "../../cpp/syntax/ast";
import { localName, objectName } from "./flow";
import { parseArgumentFormat } from "./formats";
import { typeDemandedBy } from "./objects";

/**
 * The type that a function demands of an object before it does anything else with it: it raises
 * unless a check passes, or converts it in a way that raises. `skipped` is the call that stored it.
 */
export function demandedType(
  body: Body,
  name: string,
  classOf: (type: Expr) => string | undefined,
  skipped?: Expr,
): string | undefined {
  const mentions = (node: object | undefined): boolean =>
    node !== undefined && usesOf(node, name, skipped).length > 0;
  // A function that clears an error may try one conversion after another.
  const isStrict = !body.tokens.some(({ text }) => text === "PyErr_Clear");
  const converted = (node: object): string | undefined =>
    isStrict ? convertedType(node, name, skipped) : undefined;
  const statements = body.statements();
  const first = statements.find((statement) => mentions(statement) || holdsWord(statement, name));
  if (!first) return undefined;
  if (first.kind !== "if")
    return first.kind === "block" || first.kind === "loop" || first.kind === "switch"
      ? undefined
      : converted(first);
  if (!raises(first.yes)) return undefined;
  const checks = failedChecks(first.condition).map((check) => {
    if (check.kind === "binary")
      return [check.left, check.right].map(objectName).join() === `${name},Py_None`
        ? "None"
        : undefined;
    if (check.kind !== "call" || objectName(check.args[0]) !== name) return undefined;
    const callee = localName(check.callee) ?? "";
    if (callee === "PyObject_TypeCheck" && check.args[1]) return classOf(check.args[1]);
    return callee.includes("_Check") ? typeDemandedBy(callee) : undefined;
  });
  if (checks.length === 0 || checks.includes(undefined)) return converted(first.condition);
  return checks
    .sort((left, right) => Number(left === "None") - Number(right === "None"))
    .join(" | ");
}

/** The `a` and `b` of `!a && !b`, and the comparisons `x != y` among them. */
function failedChecks(condition: Expr): Expr[] {
  if (condition.kind === "binary" && condition.operator === "&&")
    return [condition.left, condition.right].flatMap(failedChecks);
  if (condition.kind === "binary" && condition.operator === "!=") return [condition];
  const alternatives = (expr: Expr): Expr[] =>
    expr.kind === "binary" && expr.operator === "||"
      ? [expr.left, expr.right].flatMap(alternatives)
      : expr.kind === "call"
        ? [expr]
        : [{ kind: "other", at: expr.at }];
  return condition.kind === "unary" && condition.operator === "!"
    ? alternatives(condition.operand)
    : [{ kind: "other", at: condition.at }];
}

function convertedType(node: object, name: string, skipped?: Expr): string | undefined {
  const [only, other] = usesOf(node, name, skipped);
  const callee =
    only?.kind === "call" && !other && objectName(only.args[0]) === name
      ? (localName(only.callee) ?? "")
      : "";
  const format = callee === "PyArg_Parse" && only?.kind === "call" ? only.args[1] : undefined;
  if (format?.kind === "string") return parseArgumentFormat(format.value)?.[0]?.type;
  return callee.includes("_Check") ? undefined : typeDemandedBy(callee);
}

/** Whether a branch sets an exception and leaves, whatever else it does. */
export function raises(statement: Statement | undefined): boolean {
  const inside =
    statement?.kind === "block" ? statement.body.statements() : statement ? [statement] : [];
  const last = inside.at(-1);
  if (inside.some(({ kind }) => kind === "if")) return false;
  if (last?.kind === "goto") return inside.length > 1;
  if (last?.kind !== "return") return false;
  const { value } = last;
  return (
    value?.kind === "null" ||
    value?.kind === "number" ||
    value?.kind === "unary" ||
    (value?.kind === "call" && /^PyErr_/.test(localName(value.callee) ?? ""))
  );
}

/** The innermost call or other expression around each use of a name, outside nested blocks. */
function usesOf(root: object, name: string, skipped?: Expr): (Expr | undefined)[] {
  const uses: (Expr | undefined)[] = [];
  const nodes: [object, Expr | undefined][] = [[root, undefined]];
  for (const [node, call] of nodes) {
    const expr = "at" in node && "kind" in node ? (node as Expr) : undefined;
    if (node === skipped || "statements" in node) continue;
    if (expr?.kind !== "cast" && objectName(expr) === name) uses.push(call);
    const around = expr?.kind === "call" ? expr : expr?.kind === "conditional" ? undefined : call;
    for (const [key, value] of Object.entries(node))
      if (value && typeof value === "object" && key !== "at" && key !== "end")
        nodes.push([value, around]);
  }
  return uses;
}

/** Whether a block inside the statement has the name. */
function holdsWord(statement: Statement | undefined, name: string): boolean {
  if (!statement) return false;
  if (statement.kind === "block")
    return statement.body.tokens.some(({ text }) => name.replace(/\[.*/, "") === text);
  if (statement.kind === "if")
    return (
      holdsWord(statement.no, name) || (!raises(statement.yes) && holdsWord(statement.yes, name))
    );
  return "body" in statement && holdsWord(statement.body, name);
}
