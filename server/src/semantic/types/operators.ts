import type { Evaluator } from "../evaluator";
import { callSpecial } from "./calls";
import { classIdOf, itemsOf, upcast } from "./members";
import {
  type Instance,
  instanceOf,
  isInstance,
  membersOf,
  NEVER,
  NONE_TYPE,
  type Type,
  UNFILLED,
  UNKNOWN,
} from "./type";
import { widened, withoutNone } from "./unions";

// Python's operations. Each gives nothing when its operands surely refuse it.

const METHODS: Record<string, string | undefined> = {
  "+": "add",
  "-": "sub",
  "*": "mul",
  "@": "matmul",
  "/": "truediv",
  "//": "floordiv",
  "%": "mod",
  "**": "pow",
  "<<": "lshift",
  ">>": "rshift",
  "&": "and",
  "|": "or",
  "^": "xor",
  "<": "lt",
  "<=": "le",
  ">": "gt",
  ">=": "ge",
  "==": "eq",
  "!=": "ne",
};

const UNARY_METHODS: Record<string, string> = { "-": "__neg__", "+": "__pos__", "~": "__invert__" };

export const isComparison = (operator: string): boolean => /^([<>]=?|[=!]=|chain)$/.test(operator);

const methodOf = (operator: string, prefix = ""): string => `__${prefix}${METHODS[operator]}__`;

export const isNumber = (type: Type): boolean =>
  /^builtins\.(bool|int|float|complex)$/.test(classIdOf(type));

export function unaryResult(
  operator: string,
  operand: Type,
  evaluator: Evaluator,
): Type | undefined {
  return callSpecial(operand, UNARY_METHODS[operator] ?? "", [], evaluator);
}

export function binaryResult(
  operator: string,
  left: Type,
  right: Type,
  evaluator: Evaluator,
  isInPlace = false,
): Type | undefined {
  if (left.kind === "never" || right.kind === "never") return NEVER;
  // Working code has ruled out `None`, unless it is only put into a text.
  const rights = operator === "%" ? [right] : membersOf(withoutNone(right));
  const results: Type[] = [];
  for (const one of membersOf(withoutNone(left))) {
    for (const other of rights) {
      const result = pairResult(operator, one, other, evaluator, isInPlace);
      if (result) results.push(result);
    }
  }
  if (results.length > 0) return evaluator.join(results);
  return left === NONE_TYPE || right === NONE_TYPE ? NEVER : undefined;
}

function pairResult(
  operator: string,
  left: Type,
  right: Type,
  evaluator: Evaluator,
  isInPlace: boolean,
): Type | undefined {
  const { annotations } = evaluator;
  if (left.kind !== "instance") {
    // Only text is added to text.
    return operator === "+" && isInstance(right, "builtins.str") ? widened(right) : UNKNOWN;
  }
  if (right.kind !== "instance" && right.kind !== "union" && left.of.module.isLibrary) {
    const id = classIdOf(left);
    if (/^builtins\.(str|bytes)$/.test(id))
      return /^[+%*]$/.test(operator) ? widened(left) : undefined;
    // The right operand may take a number's or a date's operation over.
    if (!/^(builtins\.(list|tuple|set|frozenset|dict)|pathlib\.\w+)$/.test(id)) return UNKNOWN;
  }
  if (
    operator === "+" &&
    isInstance(left, "builtins.tuple") &&
    isInstance(right, "builtins.tuple") &&
    left.items &&
    right.items
  )
    return annotations.tuple([...left.items, ...right.items]);
  if (operator === "**" && isInstance(left, "builtins.int") && isInstance(right, "builtins.int")) {
    const exponent = right.literal?.kind === "constant" ? Number(right.literal.text) : Number.NaN;
    if (exponent >= 0) return annotations.instance("int");
  }
  if (isInPlace && operator === "+" && isInstance(left, "builtins.list"))
    return annotations.instance(
      "list",
      evaluator.join([left.args[0] ?? UNKNOWN, elementOf(right, evaluator) ?? UNKNOWN]),
    );
  return (
    (isInPlace ? callSpecial(left, methodOf(operator, "i"), [right], evaluator) : undefined) ??
    callSpecial(left, methodOf(operator), [right], evaluator) ??
    (isComparison(operator)
      ? undefined
      : callSpecial(right, methodOf(operator, "r"), [left], evaluator))
  );
}

/** Joins what `change` makes of each member, leaving out those that refuse. */
function eachMember(
  type: Type,
  evaluator: Evaluator,
  change: (member: Type) => Type | undefined,
): Type | undefined {
  if (type.kind !== "union") return type.kind === "never" ? type : change(type);
  const results = type.members.flatMap((member) => change(member) ?? []);
  return results.length > 0 ? evaluator.join(results) : undefined;
}

/** What a `for` gets. */
export function elementOf(type: Type, evaluator: Evaluator, isAsync = false): Type | undefined {
  return eachMember(type, evaluator, (member) => {
    if (
      member.kind === "class" &&
      member.instance.kind === "instance" &&
      evaluator.hierarchy.kindOf(member.instance.of) === "enum"
    )
      return instanceOf(member.instance.of);
    if (member.kind === "instance" && member.of.module.isLibrary && !isAsync) {
      const iterable = upcast(
        member,
        evaluator.annotations.instance("typing.Iterable").of,
        evaluator,
      );
      if (iterable) return iterable.args[0];
    }
    const iterator = callSpecial(member, isAsync ? "__aiter__" : "__iter__", [], evaluator);
    if (!iterator)
      return isAsync
        ? undefined
        : callSpecial(member, "__getitem__", [UNKNOWN], evaluator) && UNKNOWN;
    const item =
      callSpecial(iterator, isAsync ? "__anext__" : "__next__", [], evaluator) ?? UNKNOWN;
    return isAsync ? awaited(item, evaluator) : item;
  });
}

export function awaited(type: Type, evaluator: Evaluator): Type {
  const result = eachMember(type, evaluator, (member) => {
    const generator = callSpecial(member, "__await__", [], evaluator);
    return (isInstance(generator, "typing.Generator") && generator.args[2]) || UNKNOWN;
  });
  return result ?? UNKNOWN;
}

/** What `with ... as` gets. */
export function entered(type: Type, evaluator: Evaluator, isAsync: boolean): Type {
  const result = callSpecial(type, isAsync ? "__aenter__" : "__enter__", [], evaluator) ?? UNKNOWN;
  return isAsync ? awaited(result, evaluator) : result;
}

/** What one of the targets gets when a value is unpacked. */
export function unpacked(
  type: Type,
  { position, count, star }: { position: number; count: number; star: number },
  evaluator: Evaluator,
): Type {
  const listOf = (item: Type): Type => evaluator.annotations.instance("list", widened(item));
  const result = eachMember(type, evaluator, (member) => {
    const items = itemsOf(member, evaluator);
    if (!items) {
      const element = elementOf(member, evaluator);
      return element && position === star ? listOf(element) : element;
    }
    if (star < 0) return items.length === count ? items[position] : undefined;
    if (position !== star) return items.at(position < star ? position : position - count);
    return listOf(
      evaluator.join([UNFILLED, ...items.slice(star, items.length - (count - star - 1))]),
    );
  });
  return result ?? UNKNOWN;
}

export function indexed(type: Type, index: Type, evaluator: Evaluator): Type | undefined {
  return eachMember(type, evaluator, (member) => {
    if (member.kind === "class") return classIndexed(member.instance, evaluator);
    const position =
      isInstance(index, "builtins.int") && index.literal?.kind === "constant"
        ? Number(index.literal.text)
        : undefined;
    const item = position === undefined ? undefined : itemsOf(member, evaluator)?.at(position);
    if (item) return item;
    const field =
      index.kind === "instance" &&
      index.literal?.kind === "string" &&
      fieldOf(member, index.literal.value, evaluator);
    if (field) return field;
    // An index that the body made without a colon is no slice.
    const isPosition =
      index === UNKNOWN && member.kind === "instance" && isSequence(member, evaluator);
    return callSpecial(
      member,
      "__getitem__",
      [isPosition ? evaluator.annotations.instance("int") : index],
      evaluator,
    );
  });
}

export function isSequence({ of }: Instance, { hierarchy, annotations }: Evaluator): boolean {
  return (
    of.module.isLibrary === true &&
    hierarchy.extends(of, annotations.instance("typing.Sequence").of)
  );
}

function classIndexed(instance: Type, evaluator: Evaluator): Type {
  const isEnum = instance.kind === "instance" && evaluator.hierarchy.kindOf(instance.of) === "enum";
  return isEnum ? instanceOf(instance.of) : UNKNOWN;
}

/** A key of a `TypedDict`. */
function fieldOf(type: Type, key: string, { hierarchy, annotations }: Evaluator): Type | undefined {
  if (type.kind !== "instance" || !hierarchy.extendsExternal(type.of, /\.TypedDict$/))
    return undefined;
  const field = hierarchy.member(type.of, key)?.declaration;
  const written =
    field?.kind === "variable" && field.annotation && annotations.typeOf(field.annotation.type);
  return written && !written.key.includes("~") ? written : UNKNOWN;
}

/** An item that is read has a type, though none was seen to be put in. */
export const whenRead = (type: Type | undefined): Type =>
  !type || type === UNFILLED ? UNKNOWN : type;
