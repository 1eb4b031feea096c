import type { Node } from "../../syntax/ast";
import { callResult, callSpecial, passing } from "../types/calls";
import { attributeOf, classIdOf } from "../types/members";
import {
  binaryResult,
  indexed,
  isComparison,
  isNumber,
  isSequence,
  unaryResult,
} from "../types/operators";
import { hasUnknown, isInstance, type Type, UNKNOWN } from "../types/type";
import { widened, withoutNone, withoutParameters } from "../types/unions";
import { calledFunction, takenBy } from "./arguments";
import { type Inner, meets } from "./evidence";
import { addDemand, armOf, demandType, evidenceOfResult, type Occurrence } from "./uses";

/** The value is called or subscripted, is a subscript, or has an attribute read. */
export function accessDemand(occurrence: Occurrence): void {
  const { around, frame } = occurrence;
  const { evaluator } = frame;
  const [node, parent, outer] = around as [Node, Node, Node?];
  if (parent.kind === "call") {
    const accepts = (type: Type): boolean =>
      callResult(type, frame.argumentsOf(parent.args), evaluator) !== undefined;
    addDemand({ need: "call", accepts }, "it is called", occurrence);
  } else if (parent.kind === "attribute") {
    const { name } = parent;
    if (name === "__class__" || frame.index.bound.has(parent)) return;
    const call = outer?.kind === "call" && outer.callee === parent ? outer : undefined;
    const inner = evidenceOfResult(call ? 2 : 1, occurrence);
    const operands = (): Type[] =>
      call?.args.map(({ value }) => widened(withoutParameters(frame.typeOf(value)))) ?? [];
    const accepts = (type: Type): boolean => {
      const member = attributeOf(type, name, evaluator);
      const result =
        member && call ? callResult(member, frame.argumentsOf(call.args), evaluator) : member;
      return result !== undefined && meets(withoutNone(result), inner);
    };
    addDemand(
      { need: name, isMember: true, accepts, operands, inner },
      `its \`${name}\` is used`,
      occurrence,
    );
  } else if (parent.kind === "subscript" && parent.of === node) {
    const key = (): Type => withoutParameters(frame.indexType(parent.args));
    const isStored = frame.index.bound.has(parent) || occurrence.use.statement.kind === "delete";
    const inner = isStored ? undefined : evidenceOfResult(1, occurrence);
    const accepts = (type: Type): boolean => {
      const item = isStored
        ? callSpecial(type, "__setitem__", [key(), UNKNOWN], evaluator)
        : indexed(type, key(), evaluator);
      return item !== undefined && meets(item, inner);
    };
    addDemand(
      { need: isStored ? "store" : "index", accepts, operands: () => [widened(key())], inner },
      "it is subscripted",
      occurrence,
    );
  } else if (parent.kind === "subscript") keyDemand(parent, occurrence);
}

function keyDemand(subscript: Node & { kind: "subscript" }, occurrence: Occurrence): void {
  const { frame, evidence } = occurrence;
  const { evaluator } = frame;
  const holder = withoutNone(frame.typeOf(subscript.of));
  const isStored = frame.index.bound.has(subscript);
  if (
    holder.kind !== "instance" ||
    subscript.args.length > 1 ||
    (isStored && !isSequence(holder, evaluator))
  ) {
    evidence.escapes.push(armOf(occurrence));
  } else if (isSequence(holder, evaluator)) {
    // A method that stands for a subscript hands slices on too.
    if (/^__[gsd]e[tl]item__$/.test(frame.scope.name)) evidence.isOpen = true;
    else demandType(evaluator.annotations.instance("int"), "it is an index", occurrence);
  } else {
    const method = calledFunction(
      attributeOf(holder, "__getitem__", evaluator, false) ?? UNKNOWN,
      evaluator,
    );
    demandType(
      method ? takenBy(method, [passing(UNKNOWN)], 0, occurrence.evaluator) : UNKNOWN,
      "it is a key",
      occurrence,
    );
  }
}

/** The value is an operand, or one of the values of a `%` format. Says whether it was. */
export function operatorDemand(occurrence: Occurrence): boolean {
  const { around, use, frame, evidence } = occurrence;
  const { evaluator } = frame;
  const { statement } = use;
  const [node, parent, outer] = around as [Node, Node?, Node?];
  if (parent?.kind === "tuple")
    return outer !== undefined && formatDemand(outer, parent.items.indexOf(node), occurrence);
  const operation =
    parent?.kind === "operation"
      ? parent
      : statement.kind === "augment"
        ? { operator: statement.operator, operands: [statement.target, statement.value] }
        : undefined;
  if (!operation) return false;
  if (parent && formatDemand(parent, -1, occurrence)) return true;
  const { operands } = operation;
  const operator = operation.operator === "chain" ? "<" : operation.operator;
  const at = operands.indexOf(node);
  const otherNode = operands[at === 0 ? 1 : at - 1];
  if (/^(is|[=!]=)/.test(operator)) return true;
  if (!otherNode) {
    addDemand(
      { need: "operate", accepts: (type) => !!unaryResult(operator, type, evaluator) },
      "it is negated",
      occurrence,
    );
    return true;
  }
  const other = withoutNone(withoutParameters(frame.typeOf(otherNode)));
  if (operator.endsWith("in")) {
    const accepts = (type: Type): boolean =>
      (callSpecial(type, "__contains__", [other], evaluator) ??
        (type.kind === "instance" && type.of.module.isLibrary ? undefined : type)) !== undefined;
    if (at > 0)
      addDemand(
        { need: "contain", accepts, operands: () => [widened(other)] },
        "it is searched",
        occurrence,
      );
    return true;
  }
  if (operator === "%" && at > 0 && !isNumber(other)) return true;
  const inner = parent && !isComparison(operator) ? evidenceOfResult(1, occurrence) : undefined;
  const accepts = (type: Type): boolean => {
    const [left, right] = at === 0 ? [type, other] : [other, type];
    const isOrdered = isComparison(operator) && isNumber(left) && isNumber(right);
    const result = isOrdered ? UNKNOWN : binaryResult(operator, left, right, evaluator, !parent);
    return result !== undefined && meets(result, inner);
  };
  const peer =
    peerOf(operator, widened(other), at, occurrence) ?? sharedPeer(inner, operator, occurrence);
  addDemand(
    { need: "operate", accepts, peer, inner },
    `it is an operand of \`${operator}\``,
    occurrence,
  );
  if (hasUnknown(other) && !peer) evidence.escapes.push(armOf(occurrence));
  return true;
}

/** The type that the other operand suggests. */
function peerOf(
  operator: string,
  other: Type,
  at: number,
  { frame }: Occurrence,
): Type | undefined {
  const { evaluator, scope } = frame;
  if (/^builtins\.(str|bytes)$/.test(classIdOf(other)))
    return operator === "*"
      ? evaluator.annotations.instance("int")
      : operator === "%"
        ? undefined
        : other;
  if (!evaluator.neighbours.hasPlainOperators(scope.module)) return undefined;
  if (operator === "*" && isInstance(other, "builtins.list"))
    return evaluator.annotations.instance("int");
  // A text or a list can be repeated, and a text formatted.
  const isAmbiguous =
    isInstance(other, "builtins.int") && (operator === "*" || (operator === "%" && at === 0));
  if (isNumber(other)) return isAmbiguous && operator === "*" ? undefined : other;
  return isComparison(operator) && other.kind === "instance" && other.args.length === 0
    ? other
    : undefined;
}

/** In `a * b + 1`, what suggests a number for the product does so for its operands. */
function sharedPeer(
  inner: Inner | undefined,
  operator: string,
  { frame }: Occurrence,
): Type | undefined {
  if (!frame.evaluator.neighbours.hasPlainOperators(frame.scope.module)) return undefined;
  return inner?.()
    .demands.map(({ peer, bound }) => peer ?? bound)
    .find(
      (each) => each && (isNumber(each) || (operator === "+" && isInstance(each, "builtins.str"))),
    );
}

const CONVERSION = /%(\(.*?\))?[-+ #0]*(\*|\d*)(?:\.(\*|\d*))?([a-zA-Z%])/g;

/** `"%d" % value`; `position` is its place in a tuple of values, or -1. */
function formatDemand(node: Node, position: number, occurrence: Occurrence): boolean {
  const [format, values] = node.kind === "operation" && node.operator === "%" ? node.operands : [];
  if (format?.kind !== "string" || !occurrence.around.slice(0, 2).includes(values as Node))
    return false;
  const found = [...format.value.matchAll(CONVERSION)].filter((each) => each[4] !== "%");
  if (
    found.some((each) => each[1] || each[2] === "*" || each[3] === "*") ||
    (position < 0 && found.length !== 1)
  )
    return true;
  const letter = found[Math.max(position, 0)]?.[4] ?? "";
  const { annotations } = occurrence.frame.evaluator;
  if (/[xXo]/.test(letter))
    demandType(annotations.instance("int"), "it is formatted as an integer", occurrence);
  else if (/[difeEgG]/.test(letter)) {
    const isWhole = /[di]/.test(letter);
    const peer = annotations.instance(isWhole ? "int" : "float");
    addDemand(
      { need: isWhole ? "count" : "operate", accepts: isNumber, peer },
      "it is formatted as a number",
      occurrence,
    );
  }
  return true;
}
