import { headId } from "../../../model/expression";
import { scalarOf } from "../standard";
import { arithmetic } from "../syntax/constants";
import type { Token } from "../syntax/tokens";
import { type CppType, cppName } from "../type";
import { callMember, callOverloads, foundByArguments } from "./calls";
import { valueOfEntities } from "./evaluate";
import { signatureOf } from "./functions";
import { definitionOfType, derivesFrom } from "./instances";
import { lookUp } from "./lookup";
import type { Program } from "./program";
import type { Scope } from "./scope";
import {
  BOOL,
  type Callable,
  INT,
  isUnknown,
  numberIn,
  pointerTo,
  textOf,
  truthOf,
  UNKNOWN,
  type Value,
  withoutReference,
} from "./value";

const COMPARISON = /^(?:[=!<>]=|[<>])$/;
const SIZE = cppName("size_t");

export function applyUnary(
  program: Program,
  operator: string,
  operand: Value,
  scope: Scope,
  at: Token,
): Value {
  const special = program.library?.operate?.(operator, [operand], at);
  if (special) return special;
  const type = withoutReference(operand.type);
  const truth = truthOf(operand);
  if (operator === "sizeof")
    return {
      type: SIZE,
      constant: operand.items && !operand.fields ? operand.items.length : operand.fields && 1,
    };
  if (operator === "!")
    return { type: BOOL, constant: truth === undefined ? undefined : Number(!truth) };
  if (operator === "+" && operand.callables) return operand;
  if (operator === "&")
    return operand.callables || operand.external ? operand : { ...operand, type: pointerTo(type) };
  if (operator === "*" && (type.kind === "pointer" || type.kind === "array")) {
    const first = operand.fields ? undefined : operand.items?.[0];
    return (
      operand.target?.value ??
      first ?? { ...operand, type: type.kind === "array" ? type.of : type.to, constant: undefined }
    );
  }
  if (!numberKind(program, type))
    return overloaded(program, operator, [operand], scope, at) ?? UNKNOWN;
  const number = numberIn(operand);
  const constant =
    number === undefined
      ? undefined
      : operator === "-"
        ? -number
        : operator === "~"
          ? ~number
          : number;
  return { type, constant };
}

export function applyBinary(
  program: Program,
  operator: string,
  left: Value,
  right: Value,
  scope: Scope,
  at: Token,
): Value {
  const special = program.library?.operate?.(operator, [left, right], at);
  if (special) return special;
  const [first, second] = [left, right].map(({ type }) => numberKind(program, type));
  const [a, b] = [left, right].map((each) => (each.constant === null ? 0 : numberIn(each)));
  const folded = a === undefined || b === undefined ? undefined : arithmetic(operator, a, b);
  if (COMPARISON.test(operator)) {
    const [x, y] = [truthOf(left), truthOf(right)];
    const differs = /^[=!]=$/.test(operator) && x !== undefined && y !== undefined && x !== y;
    const constant = folded ?? (differs ? Number(operator === "!=") : undefined);
    return (
      (!first &&
        constant === undefined &&
        overloaded(program, operator, [left, right], scope, at)) || { type: BOOL, constant }
    );
  }
  if (first && second) {
    if (first === "int" && second === "int")
      return { type: isPlain(left.type) ? left.type : INT, constant: folded };
    const constant = operator === "/" && a !== undefined && b !== undefined ? a / b : folded;
    return { type: first === "int" || second === "complex" ? right.type : left.type, constant };
  }
  const type = withoutReference(left.type);
  if (second && (type.kind === "pointer" || type.kind === "array")) {
    const items =
      operator === "+" && b !== undefined && !left.fields ? left.items?.slice(b) : undefined;
    return { type: type.kind === "array" ? pointerTo(type.of) : type, items };
  }
  if (operator === "+" && [left, right].some((each) => isText(each))) {
    const [x, y] = [textOf(left), textOf(right)];
    const isKnown = x !== undefined && y !== undefined && x.length + y.length < LONGEST_TEXT;
    return { type: cppName("std::string"), constant: isKnown ? x + y : undefined };
  }
  return overloaded(program, operator, [left, right], scope, at) ?? UNKNOWN;
}

export function applyIndex(
  program: Program,
  object: Value,
  index: Value,
  scope: Scope,
  at: Token,
): Value {
  const item = object.fields ? undefined : object.items?.[numberIn(index) ?? -1];
  if (item) return item;
  const type = withoutReference(object.type);
  if (type.kind === "pointer" || type.kind === "array")
    return { type: type.kind === "array" ? type.of : type.to };
  return callMember(program, object, "operator[]", [index], { scope, at, end: at }) ?? UNKNOWN;
}

/** The result of the project's own `operator+`, as a member or as a free function. */
export function overloaded(
  program: Program,
  operator: string,
  operands: Value[],
  scope: Scope,
  at: Token,
): Value | undefined {
  const name = `operator${operator}`;
  const site = { scope, at, end: at };
  const [object, ...rest] = operands;
  const member = object && callMember(program, object, name, rest, site);
  if (member && member !== UNKNOWN) return member;
  const visible = valueOfEntities(program, lookUp(program, [{ name }], scope, at)).callables ?? [];
  const free = [
    ...visible.filter((each) => !each.scope.self),
    ...foundByArguments(program, name, operands, site),
  ];
  const fitting = free.filter((callable) => takes(program, callable, operands));
  return fitting.length > 0 ? callOverloads(program, fitting, operands, site) : undefined;
}

const LONGEST_TEXT = 1_000_000;

const isPlain = (type: CppType): boolean => {
  const inner = withoutReference(type);
  return inner.kind === "name" && headId(scalarOf(inner.name)) === "builtins.int";
};

function isText({ type, constant }: Value): boolean {
  const inner = withoutReference(type);
  return typeof constant === "string" || (inner.kind === "name" && inner.name === "std::string");
}

function numberKind(program: Program, written: CppType): string | undefined {
  const type = withoutReference(written);
  if (type.kind !== "name") return undefined;
  const id = headId(scalarOf(type.name)).replace("builtins.", "");
  if (id === "bool" || type.name === "char") return "int";
  if (/^(?:int|float|complex)$/.test(id)) return id;
  const declaration = definitionOfType(program, type)?.declaration;
  return declaration?.kind === "enum" && !declaration.isScoped ? "int" : undefined;
}

/** Whether one of the operands is of the very class that the operator names. */
function takes(program: Program, callable: Callable, operands: Value[]): boolean {
  return signatureOf(program, callable, operands).parameters.some(({ type }, index) => {
    const given = operands[index]?.type;
    return (
      given && !isUnknown(given) && !numberKind(program, given) && derivesFrom(program, given, type)
    );
  });
}
