import type { Body, Expr, Statement } from "../../cpp/syntax/ast";
import { arithmetic } from "../../cpp/syntax/constants";
import type { StatedParameter } from "../stated";
import { localName, objectName } from "./flow";
import { demandedType, raises } from "./guards";

/** A function that takes this many is taken to take any number. */
const MOST_ARGUMENTS = 16;

/**
 * The parameters of a `METH_FASTCALL` function, from the tests of `count` that it raises on before
 * it does anything else. Nothing when those set no limit.
 */
export function vectorParameters(
  body: Body,
  items: string,
  count: string,
  classOf: (type: Expr) => string | undefined,
): StatedParameter[] | undefined {
  const statements = body.statements();
  const refusals: Expr[] = [];
  for (const each of statements) {
    if (each.kind === "if" && raises(each.yes) && !each.no) refusals.push(each.condition);
    else if (each.kind !== "declaration") break;
  }
  const taken = Array.from({ length: MOST_ARGUMENTS + 1 }, (_, given) => given).filter(
    (given) => !refusals.some((condition) => valueWith(condition, count, given)),
  );
  const [least, most] = [taken[0], taken.at(-1)];
  if (least === undefined || most === undefined || most === MOST_ARGUMENTS) return undefined;
  const used = new Set<string>();
  return Array.from({ length: most }, (_, index) => {
    const item = `${items}[${index}]`;
    const copy = copyOf(item, statements);
    const name = copy && !used.has(copy.name) ? copy.name : `arg${index}`;
    used.add(name);
    const type = copy?.isSame
      ? demandedType(body, copy.name, classOf, copy.at)
      : demandedType(body, item, classOf);
    const isRequired = index < least;
    return { name, kind: "positional-only", ...(isRequired ? { type } : { default: "..." }) };
  });
}

/** What a condition comes to when `count` is `given`. Nothing where it depends on more. */
function valueWith(expr: Expr, count: string, given: number): number | undefined {
  const of = (inner: Expr | undefined) => inner && valueWith(inner, count, given);
  if (expr.kind === "number") return expr.value;
  if (localName(expr) === count) return given;
  if (expr.kind === "unary" && expr.operator === "!") {
    const operand = of(expr.operand);
    return operand === undefined ? undefined : Number(!operand);
  }
  if (expr.kind === "call" && localName(expr.callee) === "_PyArg_CheckPositional") {
    const [, actual, least, most] = expr.args.map(of);
    if (actual === undefined || least === undefined || most === undefined) return undefined;
    return Number(actual >= least && actual <= most);
  }
  if (expr.kind !== "binary") return undefined;
  const [left, right] = [of(expr.left), of(expr.right)];
  return left === undefined || right === undefined
    ? undefined
    : arithmetic(expr.operator, left, right);
}

/** The variable that an argument is first put in, as it is or converted. */
function copyOf(
  item: string,
  statements: Statement[],
): { name: string; isSame: boolean; at: Expr } | undefined {
  const stores = statements.flatMap((each): { name?: string; value?: Expr; at?: Expr }[] => {
    if (each.kind === "declaration")
      return each.declarations.flatMap((own) =>
        own.kind === "variable" ? { name: own.name, value: own.value } : [],
      );
    const at = each.kind === "expression" ? each.value : undefined;
    return at?.kind === "assignment" ? [{ name: localName(at.target), value: at.value, at }] : [];
  });
  for (const { name, value, at } of stores) {
    const source = value?.kind === "call" ? value.args[0] : value;
    if (name && value && objectName(source) === item)
      return { name, isSame: source === value, at: at ?? value };
  }
  return undefined;
}
