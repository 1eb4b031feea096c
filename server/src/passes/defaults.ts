import type { Parameter } from "../model/declaration";
import {
  ELLIPSIS,
  type Expression,
  headId,
  isConstant,
  NONE,
  optional,
  sameExpression,
  unionMembers,
} from "../model/expression";
import type { Toolkit } from "./toolkit";
import { isTypeVariable } from "./type-names";

/** Makes a parameter's type and its default agree: `None` widens the type, and any other misfit becomes `...`. */
export function withFittingDefault(parameter: Parameter, kit: Toolkit): Parameter {
  const { annotation, default: value } = parameter;
  if (!annotation || !value) return parameter;
  if (!isConstant(value, "None"))
    return { ...parameter, default: fittingValue(value, annotation.type, kit) };
  if (accepts(annotation.type, NONE, kit, 0) === true) return parameter;
  return { ...parameter, annotation: { ...annotation, type: optional(annotation.type) } };
}

/** A literal that its type is sure to refuse, as in `x: str = 0`, is an error in a stub. */
export function fittingValue(value: Expression, type: Expression, kit: Toolkit): Expression {
  if (!classOfLiteral(value)) return value;
  const answer = accepts(type, value, kit, 0);
  return answer === false || (answer === undefined && isConstant(value, "None")) ? ELLIPSIS : value;
}

/** Which builtin classes a parameter of each takes. */
const TAKES: Record<string, RegExp | undefined> = {
  bool: /bool/,
  int: /bool|int/,
  float: /bool|int|float/,
  complex: /bool|int|float|complex/,
};

/** Nothing when it cannot be told. */
function accepts(
  type: Expression,
  value: Expression,
  kit: Toolkit,
  depth: number,
): boolean | undefined {
  const answers = unionMembers(type).map((member) => memberAccepts(member, value, kit, depth));
  return answers.includes(true) || (answers.includes(undefined) ? undefined : false);
}

function memberAccepts(
  type: Expression,
  value: Expression,
  kit: Toolkit,
  depth: number,
): boolean | undefined {
  const id = headId(type);
  const given = classOfLiteral(value);
  const args = type.kind === "subscript" ? type.args : [];
  if (isConstant(type, "None")) return given === "None";
  if (id === "typing.Any" || id === "builtins.object") return true;
  if (id === "typing.Literal")
    return args.some((arg) => sameExpression(arg, value)) || (given === "None" ? false : undefined);
  if (id === "typing.Annotated")
    return headId(args[0]) === "typing.Any"
      ? undefined
      : args[0] && accepts(args[0], value, kit, depth);
  if (id.startsWith("builtins.")) {
    const wanted = id.slice("builtins.".length);
    if (!(TAKES[wanted]?.test(given) ?? wanted === given)) return false;
    if (!("items" in value) || args.length === 0) return true;
    const isFixed =
      wanted === "tuple" &&
      !isConstant(args[1], "...") &&
      args.every(({ kind }) => kind !== "starred" && kind !== "tuple");
    if (isFixed && args.length !== value.items.length) return false;
    return !value.items.some(
      (item, index) => accepts(args[isFixed ? index : 0] as Expression, item, kit, depth) === false,
    );
  }
  if (type.kind !== "name" || depth > 5) return undefined;
  if (isTypeVariable(type, kit.resolver)) return false;
  const target = kit.resolver.lookup(type);
  if (target.kind !== "found") return undefined;
  const { declaration } = target;
  if (declaration.kind === "alias") return accepts(declaration.target, value, kit, depth + 1);
  if (declaration.kind !== "class") return false;
  return /^(protocol|record)$/.test(kit.hierarchy.kindOf({ ...target, declaration }))
    ? undefined
    : false;
}

/** Empty for `...` and for what is no literal. */
function classOfLiteral(value: Expression): string {
  if (value.kind === "string") return "str";
  if (value.kind !== "constant")
    return /^(list|tuple|set|dict)$/.test(value.kind) ? value.kind : "";
  const { text } = value;
  if (text === "None" || text === "...") return text === "None" ? text : "";
  if (text === "True" || text === "False") return "bool";
  if (text.startsWith("b")) return "bytes";
  if (/^[-+]?(0[xob]\w+|[\d_]+)$/i.test(text)) return "int";
  return /j$/i.test(text) ? "complex" : "float";
}
