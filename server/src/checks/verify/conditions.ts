import type { Declaration, NamedDeclaration } from "../../model/declaration";
import { type Expression, headId } from "../../model/expression";

export interface Interpreter {
  version: number[];
  platform: string;
}

/** A declaration that may hold on this interpreter. */
export interface Active {
  declaration: NamedDeclaration;
  /** False under a condition that could not be decided. */
  isCertain: boolean;
}

/** The declarations of one scope without the branches that this interpreter does not take. */
export function activeMembers(
  body: readonly Declaration[],
  interpreter: Interpreter | undefined,
  isCertain = true,
): Active[] {
  return body.flatMap((declaration) => {
    if (declaration.kind !== "branch") return [{ declaration, isCertain }];
    const found: Active[][] = [];
    let isDecided = isCertain;
    for (const { condition, body: inside } of declaration.arms) {
      const holds = condition ? interpreter && evaluate(condition, interpreter) : true;
      if (holds === false) continue;
      if (holds !== true) isDecided = false;
      found.push(activeMembers(inside, interpreter, isDecided));
      if (holds === true) break;
    }
    return found.flat();
  });
}

type Known = boolean | number | string | number[] | undefined;

function evaluate(expression: Expression, interpreter: Interpreter): Known {
  const value = (inner: Expression | undefined): Known => inner && evaluate(inner, interpreter);
  switch (expression.kind) {
    case "string":
      return expression.value;
    case "constant":
      return /^\d+$/.test(expression.text) ? Number(expression.text) : undefined;
    case "tuple": {
      const items = expression.items.map(value);
      return items.every((item) => typeof item === "number") ? items : undefined;
    }
    case "name":
      return {
        "sys.version_info": interpreter.version,
        "sys.version_info.major": interpreter.version[0],
        "sys.version_info.minor": interpreter.version[1],
        "sys.platform": interpreter.platform,
        "typing.TYPE_CHECKING": true,
      }[headId(expression)];
    case "subscript": {
      const [base, index] = [value(expression.base), value(expression.args[0])];
      return Array.isArray(base) && typeof index === "number" ? base[index] : undefined;
    }
    case "call": {
      const prefix = value(expression.args[0]?.value);
      const isKnown = headId(expression) === "sys.platform.startswith";
      return isKnown && typeof prefix === "string"
        ? interpreter.platform.startsWith(prefix)
        : undefined;
    }
    case "operation":
      return operate(expression.operator, expression.operands.map(value));
    default:
      return undefined;
  }
}

function operate(operator: string, operands: Known[]): boolean | undefined {
  if (operator === "and" || operator === "or") {
    const decisive = operator === "or";
    if (operands.includes(decisive)) return decisive;
    return operands.every((operand) => operand === !decisive) ? !decisive : undefined;
  }
  const [left, right] = operands;
  if (operator === "not") return typeof left === "boolean" ? !left : undefined;
  const order = compare(left, right);
  if (order === undefined) return undefined;
  return {
    "==": order === 0,
    "!=": order !== 0,
    "<": order < 0,
    "<=": order <= 0,
    ">": order > 0,
    ">=": order >= 0,
  }[operator];
}

function compare(left: Known, right: Known): number | undefined {
  if (typeof left === "number" && typeof right === "number") return left - right;
  if (typeof left === "string" && typeof right === "string") return Number(left !== right);
  if (!Array.isArray(left) || !Array.isArray(right)) return undefined;
  // Type checkers compare only as many parts as the stub spells.
  return right.map((part, index) => (left[index] ?? 0) - part).find(Boolean) ?? 0;
}
