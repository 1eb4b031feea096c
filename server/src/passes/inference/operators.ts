import type { Module } from "../../model/declaration";
import {
  builtin,
  ELLIPSIS,
  type Expression,
  INCOMPLETE,
  isConstant,
  subscript,
  unionMembers,
} from "../../model/expression";
import { firstPart, words } from "../../model/names";
import { members } from "../../model/walk";
import { joinTypes } from "./join";
import {
  argumentOf,
  BOOL,
  builtinClass,
  classId,
  FLOAT,
  INT,
  type Inferred,
  isNever,
  known,
  STR,
  withoutNone,
} from "./types";

const NUMBERS = ["bool", "int", "float", "complex"];

const COMPARISONS = words("< <= > >= == != chain");

/** The result of an operator on builtin types. */
export function operatorResult(
  operator: string,
  operands: Inferred[],
  isOddSite: boolean,
): Inferred {
  if (!operands.some(Boolean)) return undefined;
  const first = operands[0];
  const others = operands.slice(1);
  if (operator === "present") return first && withoutNone(first);
  if (operator === "or") {
    return joinTypes(
      operands.map((type, index) => (type && index < others.length ? withoutNone(type) : type)),
    );
  }
  if (operator === "and") return joinTypes(operands);
  if (COMPARISONS.has(operator)) {
    const isPlain = (type: Inferred): boolean =>
      type !== undefined &&
      unionMembers(type).every((member) => /^(builtins\.(?!object)|None)/.test(classId(member)));
    return !isOddSite || operands.every(isPlain) ? BOOL : undefined;
  }
  if (others.length === 0) {
    const rank = NUMBERS.indexOf(builtinClass(first));
    return rank < 0 ? undefined : builtin(NUMBERS[Math.max(rank, 1)] as string);
  }
  return others.reduce((left, right) => {
    if (isNever(left) || isNever(right)) return isNever(left) ? left : right;
    if (left?.kind !== "union" && right?.kind !== "union")
      return binaryResult(operator, left, right);
    const lefts = left ? unionMembers(left) : [left];
    const rights = right ? unionMembers(right) : [right];
    return joinTypes(
      lefts.flatMap((one) => rights.map((other) => binaryResult(operator, one, other))),
    );
  }, first);
}

/** Libraries whose comparisons give arrays or expressions. */
const ODD_COMPARERS = words(
  "numpy pandas scipy torch jax tensorflow xarray polars sympy sqlalchemy peewee dask cupy z3",
);

const oddComparers = new WeakMap<Module, boolean>();

/** Whether a module may meet arrays or symbolic values, whose comparisons give no `bool`. */
export function comparesOddly(module: Module): boolean {
  let answer = oddComparers.get(module);
  if (answer === undefined) {
    const isOdd = (name: string): boolean => ODD_COMPARERS.has(firstPart(name));
    answer =
      isOdd(module.name) ||
      members(module.body).some((each) => each.kind === "import" && isOdd(each.module));
    oddComparers.set(module, answer);
  }
  return answer;
}

function binaryResult(operator: string, left: Inferred, right: Inferred): Inferred {
  const leftClass = builtinClass(left);
  const rightClass = builtinClass(right);
  const isText = (name: string): boolean => name === "str" || name === "bytes";
  if (isText(leftClass) && /^[+%*]$/.test(operator)) return builtin(leftClass);
  if (operator === "+" && !left && rightClass === "str") return STR;
  if (operator === "*" && isText(rightClass) && leftClass === "int") return builtin(rightClass);
  if (
    leftClass === "list" &&
    ((operator === "+" && rightClass === "list") || (operator === "*" && rightClass === "int"))
  ) {
    return operator === "*"
      ? left
      : subscript(
          builtin("list"),
          joinTypes([argumentOf(left, 0), argumentOf(right, 0)]) ?? INCOMPLETE,
        );
  }
  if (operator === "/" && classId(left) === "pathlib.Path") return left;
  const rank = Math.max(NUMBERS.indexOf(leftClass), NUMBERS.indexOf(rightClass));
  if (!NUMBERS.includes(leftClass) || !NUMBERS.includes(rightClass)) return undefined;
  if (/^[&|^]$/.test(operator) && rank === 0) return BOOL;
  if (operator === "/" && rank < 3) return FLOAT;
  // A negative exponent makes a float of two whole numbers.
  if (operator === "**" && rank < 2) return undefined;
  return builtin(NUMBERS[Math.max(rank, 1)] as string);
}

const SEQUENCES =
  /^(builtins\.list|collections\.deque|(typing|collections\.abc)\.(Mutable)?Sequence)$/;
const MAPPINGS =
  /^(builtins\.dict|collections\.(OrderedDict|defaultdict)|typing\.(DefaultDict|OrderedDict)|(typing|collections\.abc)\.(Mutable)?Mapping)$/;
const ITERABLES =
  /^(builtins\.(frozen)?set|(typing|collections\.abc)\.(Iterable|Iterator|Generator|Collection|KeysView|ValuesView))$/;

export const isMapping = (type: Inferred): boolean => MAPPINGS.test(classId(type));

export function indexResult(type: Expression, isSlice: boolean, position?: number): Inferred {
  const name = builtinClass(type);
  if (name === "str") return STR;
  if (name === "range") return isSlice ? type : INT;
  if (name === "bytes" || name === "bytearray") return isSlice ? builtin(name) : INT;
  if (name === "tuple" && type.kind === "subscript" && !isConstant(type.args[1], "...")) {
    if (!isSlice) return position === undefined ? elementOf(type) : argumentOf(type, position);
    const item = elementOf(type);
    return item && subscript(builtin("tuple"), item, ELLIPSIS);
  }
  if (name === "tuple" || SEQUENCES.test(classId(type)))
    return isSlice ? type : argumentOf(type, 0);
  return isMapping(type) && !isSlice ? argumentOf(type, 1) : undefined;
}

/** What a loop over a value of this type gives. */
export function elementOf(type: Inferred): Inferred {
  const name = builtinClass(type);
  if (name === "str") return STR;
  if (name === "bytes" || name === "bytearray" || name === "range") return INT;
  if (name === "tuple" && type?.kind === "subscript") {
    return joinTypes(type.args.filter((arg) => !isConstant(arg, "...")).map(known));
  }
  return [SEQUENCES, MAPPINGS, ITERABLES].some((pattern) => pattern.test(classId(type)))
    ? argumentOf(type, 0)
    : undefined;
}
