import { constant, type Expression, fullName, named, string } from "../../model/expression";
import { firstPart, lastPart } from "../../model/names";
import { type Condition, combine, negate, normalize } from "../../semantic/conditions";
import type { MatchCase, Node } from "../../syntax/ast";
import { dottedName } from "../../syntax/walk";

export interface ConditionNames {
  /** The full name that a dotted name was imported as. */
  importedAs(dotted: string): string;
  /** The one value that a module variable was given. */
  valueOf(name: string): Node | undefined;
}

/** For a stub, which spells `sys.platform` and `sys.version_info` in full. */
export const PLAIN_NAMES: ConditionNames = {
  importedAs: (dotted) => dotted,
  valueOf: () => undefined,
};

const SETTLED_NAMES = new Map([
  ["TYPE_CHECKING", true],
  ["MYPY", true],
  ["PY3", true],
  ["PY2", false],
  ["PYPY", false],
  ["IS_PYPY", false],
  ["JYTHON", false],
]);

/** How many variables deep a test is followed. */
const LONGEST_CHAIN = 3;

export function readCondition(test: Node, names: ConditionNames, depth = 0): Condition {
  if (test.kind === "constant") return !/^(False|None|0)$/.test(test.text);
  const dotted = dottedName(test);
  if (dotted) {
    const value = depth < LONGEST_CHAIN ? names.valueOf(dotted) : undefined;
    const settled = SETTLED_NAMES.get(lastPart(dotted).replace(/^_/, ""));
    // A flag such as `DEBUG = False` is there to be changed.
    if (settled !== undefined || !value || value.kind === "constant") return settled;
    return readCondition(value, names, depth + 1);
  }
  if (test.kind === "call" && dottedName(test.callee) === "hasattr") {
    const asked = test.args[1]?.value;
    return asked?.kind === "string" && asked.value.startsWith("pypy_") ? false : undefined;
  }
  if (test.kind === "operation") {
    const { operator, operands } = test;
    if (operator === "not" || operator === "and" || operator === "or") {
      const parts = operands.map((operand) => readCondition(operand, names, depth));
      return operator === "not" ? negate(parts[0]) : combine(operator, parts);
    }
    const isMainTest =
      operands.some((each) => dottedName(each) === "__name__") &&
      operands.some((each) => each.kind === "string" && each.value === "__main__");
    if (isMainTest) return operator === "!=";
  }
  const expression = expressionOf(test, names, depth);
  return expression && normalize(expression);
}

/** The test that a `case` with literal patterns stands for. */
export function readCase(subject: Node, each: MatchCase, names: ConditionNames): Condition {
  const matches = (pattern: Node): Condition => {
    if (pattern.kind === "name") return true;
    if (pattern.kind === "walrus") return matches(pattern.value);
    if (pattern.kind === "operation") return combine("or", pattern.operands.map(matches));
    const { start, end } = pattern;
    const operands = [subject, pattern];
    return readCondition({ kind: "operation", operator: "==", operands, start, end }, names);
  };
  return combine("and", [matches(each.pattern), !each.guard || readCondition(each.guard, names)]);
}

/** In the form that `valueOn` evaluates, with the values of variables put in. */
function expressionOf(node: Node, names: ConditionNames, depth: number): Expression | undefined {
  const all = (nodes: Node[]): Expression[] | undefined => {
    const read = nodes.map((each) => expressionOf(each, names, depth));
    return read.every((each) => each !== undefined) ? read : undefined;
  };
  const operation = (operator: string, nodes: Node[]): Expression | undefined => {
    const operands = all(nodes);
    return operands && { kind: "operation", operator, operands };
  };
  const dotted = dottedName(node);
  if (dotted) {
    const value = depth < LONGEST_CHAIN ? names.valueOf(firstPart(dotted)) : undefined;
    if (!value) return nameOf(names.importedAs(dotted));
    const read = expressionOf(value, names, depth + 1);
    const rest = dotted.slice(firstPart(dotted).length);
    return read?.kind === "name" ? nameOf(fullName(read) + rest) : rest ? undefined : read;
  }
  switch (node.kind) {
    case "string":
      return node.flavour === "str" ? string(node.value) : undefined;
    case "constant":
      return constant(node.text);
    case "tuple":
    case "list":
    case "set": {
      const items = all(node.items);
      return items && { kind: node.kind, items };
    }
    case "operation":
      return operation(node.operator, node.operands);
    case "call": {
      const { callee, args } = node;
      const onValue =
        callee.kind === "attribute" && operation(`.${callee.name}`, [callee.of, ...valuesOf(args)]);
      const isModuleFunction = args.length === 0 && /^platform\.\w+$/.test(pathOf(callee, names));
      if (!isModuleFunction) return onValue || undefined;
      return { kind: "call", callee: nameOf(pathOf(callee, names)), args: [] };
    }
    case "subscript": {
      const [index] = node.args;
      const [base, ...parts] =
        all([node.of, ...(index?.kind === "slice" ? index.parts : node.args)]) ?? [];
      if (!base || parts.length > 2) return undefined;
      if (index?.kind !== "slice") return { kind: "subscript", base, args: parts };
      if (index.parts[0]?.start !== index.start) parts.unshift(constant("0"));
      const [start = END, end = END] = parts;
      return { kind: "operation", operator: ":", operands: [base, start, end] };
    }
    default:
      return undefined;
  }
}

const nameOf = (dotted: string): Expression =>
  named(firstPart(dotted), dotted.slice(firstPart(dotted).length + 1));

const END = constant("999");

const valuesOf = (args: { value: Node }[]): Node[] => args.map(({ value }) => value);

const pathOf = (node: Node, names: ConditionNames): string =>
  names.importedAs(dottedName(node) ?? "");
