import { headId, isConstant } from "../../model/expression";
import type { CallNode, Node } from "../../syntax/ast";
import type { Evaluator } from "../evaluator";
import type { Arm, Test } from "../flow/definition";
import { questionOf } from "../flow/tests";
import { isAssignable, mayPass } from "../types/assignability";
import { itemsOf } from "../types/members";
import { isInstance, membersOf, NEVER, NONE_TYPE, type Type, UNKNOWN } from "../types/type";
import { filterUnion, mapUnion, withoutNone, withoutParameters } from "../types/unions";
import type { Frame } from "./frame";

/** What is left of a type when a test of the value came out as `outcome`. */
export function narrow(whole: Type, test: Test, outcome: boolean, frame: Frame): Type {
  if (whole.kind === "never") return whole;
  // What is left is no longer all that the caller passed.
  const type =
    test.kind === "equal"
      ? whole
      : mapUnion(whole, (each) => (each.kind === "unknown" ? UNKNOWN : each));
  switch (test.kind) {
    case "truth":
      return narrowByTruth(type, outcome, frame.evaluator);
    case "none":
      return outcome ? NONE_TYPE : withoutNone(type);
    case "instance":
      return narrowByClass(type, classesOf(test.classes, frame), outcome, frame.evaluator);
    case "equal": {
      if (type.kind !== "union") return type;
      const other = frame.typeOf(test.value);
      // A bare `object()` marks a missing value.
      if (!outcome)
        return filterUnion(
          type,
          (each) => each.key !== other.key || !isInstance(each, "builtins.object"),
        );
      return other.kind === "instance" && other.literal ? withoutNone(type) : type;
    }
    case "call": {
      if (
        (type.kind !== "union" && !isInstance(type, "builtins.object")) ||
        !isGuard(test.call, frame)
      )
        return type;
      const rest = withoutNone(type);
      return rest.kind === "union" || isInstance(rest, "builtins.object")
        ? UNKNOWN
        : outcome
          ? rest
          : UNKNOWN;
    }
  }
}

export function narrowByTruth(type: Type, outcome: boolean, { hierarchy }: Evaluator): Type {
  if (outcome) return withoutNone(withoutParameters(type));
  return filterUnion(type, (member) => {
    if (member.kind !== "instance") return member.kind !== "class" && member.kind !== "function";
    const hasTruth = ["__bool__", "__len__"].some((name) => hierarchy.member(member.of, name));
    return hasTruth || hierarchy.isOpen(member.of) || isInstance(member, "builtins.object");
  });
}

/** Whether code can run for the arguments of one call. */
export function isReached(start: Arm | undefined, frame: Frame): boolean {
  for (let arm = start; arm && frame.scope.given; arm = arm.outer)
    if (arm.test && truthOf(arm.test, frame) === !arm.outcome) return false;
  return true;
}

function truthOf(condition: Node, frame: Frame): boolean | undefined {
  if (condition.kind === "operation" && /^(not|and|or)$/.test(condition.operator)) {
    const parts = condition.operands.map((each) => truthOf(each, frame));
    if (condition.operator === "not") return parts[0] === undefined ? undefined : !parts[0];
    const decisive = condition.operator === "or";
    return parts.includes(decisive) ? decisive : parts.includes(undefined) ? undefined : !decisive;
  }
  const question = questionOf(condition);
  if (question?.subject.kind !== "name" || !frame.scope.given?.has(question.subject.id))
    return undefined;
  const { subject, test, isNegated } = question;
  const answers = new Set(
    membersOf(frame.typeOf(subject)).map((type) => answerOf(type, test, frame)),
  );
  const [answer] = answers;
  return answers.size === 1 && answer !== undefined ? answer !== isNegated : undefined;
}

function answerOf(type: Type, test: Test, frame: Frame): boolean | undefined {
  if (type.kind !== "instance" && type.kind !== "none") return undefined;
  if (test.kind === "none") return type.kind === "none";
  if (test.kind === "truth") {
    if (type.kind === "none") return false;
    return isInstance(type, "builtins.bool") && type.literal
      ? isConstant(type.literal, "True")
      : undefined;
  }
  if (test.kind !== "instance") return undefined;
  const classes = classesOf(test.classes, frame);
  if (narrowByClass(type, classes, false, frame.evaluator) === NEVER) return true;
  const isFinal = (each: Type): boolean =>
    each.kind === "none" || /^builtins\.(?!object)/.test(each.key);
  return isFinal(type) &&
    !classes.includes(UNKNOWN) &&
    classes.every((each) => !mayPass(each, type, frame.evaluator))
    ? false
    : undefined;
}

/** An instance of each class that `isinstance` or `except` is given. */
export function classesOf(node: Node, frame: Frame): Type[] {
  if (node.kind === "constant" && node.type === "none") return [NONE_TYPE];
  const parts =
    "items" in node
      ? node.items
      : node.kind === "operation" && node.operator === "|"
        ? node.operands
        : undefined;
  if (parts) return parts.flatMap((part) => classesOf(part, frame));
  if (
    node.kind === "call" &&
    frame.isBuiltin(node.callee, "type") &&
    node.args[0]?.value.kind === "constant"
  )
    return classesOf(node.args[0].value, frame);
  const instances = (type: Type): Type[] =>
    membersOf(type).flatMap((member) => {
      if (member.kind === "class")
        return [isInstance(member.instance, "types.NoneType") ? NONE_TYPE : member.instance];
      const items =
        itemsOf(member, frame.evaluator) ??
        (isInstance(member, "builtins.tuple") ? member.args : undefined);
      return items ? items.flatMap(instances) : [UNKNOWN];
    });
  return instances(frame.typeOf(node));
}

function narrowByClass(
  type: Type,
  classes: readonly Type[],
  outcome: boolean,
  evaluator: Evaluator,
): Type {
  const isOf = (member: Type, tested: Type): boolean => {
    if (member.kind !== "instance" || tested.kind !== "instance")
      return (
        member.kind !== "unknown" &&
        tested.kind !== "unknown" &&
        isAssignable(member, tested, evaluator) === true
      );
    // `isinstance` knows nothing of the promotion of `int` to `float`.
    return evaluator.hierarchy.kindOf(tested.of) === "protocol"
      ? isAssignable(member, tested, evaluator) !== false
      : evaluator.hierarchy.extends(member.of, tested.of) || isInstance(tested, "builtins.object");
  };
  if (!outcome) {
    if (type.kind === "union" && classes.includes(UNKNOWN)) return UNKNOWN;
    return filterUnion(type, (member) => !classes.some((tested) => isOf(member, tested)));
  }
  const kept = mapUnion(type, (member) => {
    if (classes.some((tested) => isOf(member, tested))) return member;
    const isOpen =
      member.kind === "unknown" || member.kind === "foreign" || member.kind === "variable";
    return evaluator.join(
      classes.filter((tested) => isOpen || tested === UNKNOWN || isOf(tested, member)),
    );
  });
  return kept === NEVER ? evaluator.join(classes) : kept;
}

/** Whether a call tells the type of its first argument, in a way that is not followed. */
export function isGuard(call: CallNode, frame: Frame): boolean {
  if (frame.isBuiltin(call.callee, "hasattr") || frame.isBuiltin(call.callee, "issubclass"))
    return true;
  const callee = frame.typeOf(call.callee);
  return (
    callee.kind === "function" &&
    callee.found.declaration.signatures.some(({ returns }) =>
      /^typing\.Type(Guard|Is)$/.test(headId(returns?.type)),
    )
  );
}
