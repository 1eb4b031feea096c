import { constant } from "../../model/expression";
import type { Node } from "../../syntax/ast";
import { classIdOf } from "../types/members";
import { binaryResult, isComparison, unaryResult } from "../types/operators";
import { isInstance, membersOf, NEVER, type Type, UNKNOWN } from "../types/type";
import { withoutNone } from "../types/unions";
import type { Frame } from "./frame";
import { narrowByTruth } from "./narrowing";

type Operation = Node & { kind: "operation" };

export function operationType({ operator, operands }: Operation, frame: Frame): Type {
  const { evaluator } = frame;
  const { annotations } = evaluator;
  const [first] = operands as [Node];
  if (/^(not|(not )?in|is( not)?)$/.test(operator)) return annotations.instance("bool");
  if (operator === "and" || operator === "or")
    return choiceType(operands, operator === "or", frame);
  if (isComparison(operator)) return comparisonType(operator, operands, frame);
  if (operands.length === 1) {
    const signed =
      first.kind === "constant" &&
      first.type === "int" &&
      operator === "-" &&
      annotations.literal(constant(`-${first.text}`));
    return signed || (unaryResult(operator, frame.typeOf(first), evaluator) ?? UNKNOWN);
  }
  let type = frame.typeOf(first);
  for (const operand of operands.slice(1)) type = arithmeticType(operator, type, operand, frame);
  return type;
}

export function arithmeticType(
  operator: string,
  left: Type,
  operand: Node,
  frame: Frame,
  isInPlace = false,
): Type {
  const { evaluator, scope } = frame;
  if (operator === "%" && /^builtins\.(str|bytes)$/.test(classIdOf(left)))
    return evaluator.annotations.instance(classIdOf(left));
  const isBitwise = /^([&|^]|<<|>>)$/.test(operator);
  if (left.kind === "unknown" && operator !== "+" && !isBitwise) return UNKNOWN;
  const right = frame.typeOf(operand);
  const result = binaryResult(operator, left, right, evaluator, isInPlace) ?? UNKNOWN;
  if (result.kind !== "unknown") return result;
  const isInteger = (type: Type): boolean => isInstance(type, "builtins.int");
  const isSure =
    isBitwise && (isInteger(left) || (isInteger(right) && operator !== "<<" && operator !== ">>"));
  return isSure && evaluator.neighbours.hasPlainOperators(scope.module)
    ? evaluator.annotations.instance("int")
    : UNKNOWN;
}

/** `or` gives its first true operand, and `and` its first false one; else the last. */
function choiceType(operands: readonly Node[], stopsAt: boolean, frame: Frame): Type {
  const types: Type[] = [];
  for (const operand of operands) {
    const whole = frame.typeOf(operand);
    const type =
      operand === operands.at(-1) ? whole : narrowByTruth(whole, stopsAt, frame.evaluator);
    // `items and test` gives the empty list, which nobody means to tell callers.
    const isAccident =
      !stopsAt &&
      operand !== operands.at(-1) &&
      membersOf(type).some(({ kind, key }) => kind === "instance" && key.includes("["));
    if (type === UNKNOWN || isAccident) return UNKNOWN;
    types.push(type);
  }
  return frame.evaluator.join(types);
}

/** Arrays and symbols compare to other arrays and symbols. */
function comparisonType(operator: string, operands: readonly Node[], frame: Frame): Type {
  const { evaluator, scope } = frame;
  const bool = evaluator.annotations.instance("bool");
  if (operator === "chain" || evaluator.neighbours.hasPlainOperators(scope.module)) return bool;
  const types: Type[] = [];
  for (const operand of operands) {
    const type = frame.typeOf(operand);
    if (membersOf(type).some(({ kind }) => kind === "unknown" || kind === "foreign"))
      return UNKNOWN;
    types.push(withoutNone(type));
  }
  const [left = NEVER, right = NEVER] = types;
  const isStandard = (type: Type): boolean =>
    membersOf(type).every((each) => each.kind !== "instance" || each.of.module.isLibrary);
  if (types.every(isStandard)) return bool;
  return (!isStandard(left) && binaryResult(operator, left, right, evaluator)) || UNKNOWN;
}
