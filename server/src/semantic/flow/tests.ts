import type { Node } from "../../syntax/ast";
import { dottedName } from "../../syntax/walk";
import type { Test } from "./definition";

/** What a condition with no `and`, `or` or `not` says of one value. */
export interface Question {
  subject: Node;
  test: Test;
  /** The condition is true when the test fails, as with `is not`. */
  isNegated: boolean;
}

const TRUTH: Test = { kind: "truth" };
const IS_NONE: Test = { kind: "none" };

export function questionOf(condition: Node): Question | undefined {
  if (condition.kind === "call") {
    const [first, second] = condition.args;
    if (!first || first.star || first.keyword) return undefined;
    const test: Test =
      second && dottedName(condition.callee) === "isinstance"
        ? { kind: "instance", classes: second.value, isExact: false }
        : { kind: "call", call: condition };
    return { subject: first.value, test, isNegated: false };
  }
  if (condition.kind !== "operation") return { subject: condition, test: TRUTH, isNegated: false };
  const { operator, operands } = condition;
  const [left, right] = operands;
  if (!left || !right || !/^(is|is not|==|!=|in|not in)$/.test(operator)) return undefined;
  const isNegated = operator === "!=" || operator.includes("not");
  const typed = classHolder(left);
  if (typed) {
    const test: Test = { kind: "instance", classes: right, isExact: true };
    return { subject: typed, test, isNegated };
  }
  const isNone = right.kind === "constant" && right.type === "none";
  return { subject: left, test: isNone ? IS_NONE : { kind: "equal", value: right }, isNegated };
}

/** `x` of `type(x)` and of `x.__class__`. */
function classHolder(node: Node): Node | undefined {
  if (node.kind === "attribute") return node.name === "__class__" ? node.of : undefined;
  const isTypeCall =
    node.kind === "call" && node.args.length === 1 && dottedName(node.callee) === "type";
  return isTypeCall ? node.args[0]?.value : undefined;
}

export const isCombined = (condition: Node): condition is Node & { kind: "operation" } =>
  condition.kind === "operation" && /^(and|or|not)$/.test(condition.operator);

/** The questions of a whole condition, without the way they are combined. */
export function questionsIn(condition: Node): Question[] {
  if (isCombined(condition)) return condition.operands.flatMap(questionsIn);
  const question = questionOf(condition);
  return question ? [question] : [];
}

/** What `if 0:` and `while True:` settle. */
export function constantTruth(condition: Node): boolean | undefined {
  return condition.kind === "constant" ? !/^(False|None|0)$/.test(condition.text) : undefined;
}
