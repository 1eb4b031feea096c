import {
  builtin,
  type Expression,
  headId,
  headName,
  INCOMPLETE,
  isConstant,
  someName,
  subscript,
  union,
  unionMembers,
} from "../../model/expression";
import { words } from "../../model/names";

/** Nothing stands for a type that is not known. */
export type Inferred = Expression | undefined;

/** The type of no value at all: what a recursive call adds to its own result. */
export const NEVER: Expression = { kind: "union", members: [] };

export const [BOOL, INT, FLOAT, STR, BYTES] = ["bool", "int", "float", "str", "bytes"].map(
  builtin,
) as [Expression, Expression, Expression, Expression, Expression];

export const listOf = (item: Inferred): Expression =>
  subscript(builtin("list"), item ?? INCOMPLETE);

export const isNever = (type: Inferred): boolean =>
  type?.kind === "union" && type.members.length === 0;
export const isNone = (type: Inferred): boolean => isConstant(type, "None");
export const isSelf = (type: Inferred): boolean =>
  type?.kind === "name" && type.name === "Self" && headId(type) === "typing.Self";

/** Whether it is the type of a class: `type[C]`, or `type` alone. */
export function isClassType(type: Inferred): boolean {
  const head = headName(type);
  return head?.name === "type" && head.module === "builtins";
}

export const isPartial = (type: Expression): boolean =>
  someName(type, ({ module, name }) => name === INCOMPLETE.name && module === INCOMPLETE.module);

export function withoutNone(type: Expression): Expression {
  return union(...unionMembers(type).filter((member) => !isNone(member)));
}

/** The full name of a value's class: `builtins.str` for `Literal["a"]` too. */
export function classId(type: Inferred): string {
  const id = headId(type);
  if (id === "typing.LiteralString") return "builtins.str";
  if (id !== "typing.Literal" || type?.kind !== "subscript") return isNone(type) ? "None" : id;
  const classes = new Set(
    type.args.map((arg) => {
      if (arg.kind !== "constant") return arg.kind === "string" ? "builtins.str" : "";
      return /^(True|False)$/.test(arg.text)
        ? "builtins.bool"
        : /^-?\d/.test(arg.text)
          ? "builtins.int"
          : "";
    }),
  );
  return classes.size === 1 ? ([...classes][0] ?? "") : "";
}

/** The class without its module when it is a builtin, such as `str`; empty for any other. */
export function builtinClass(type: Inferred): string {
  const head = headName(type);
  if (!head?.module.startsWith("typing")) return head?.module === "builtins" ? head.name : "";
  const id = classId(type);
  return id.startsWith("builtins.") ? id.slice("builtins.".length) : "";
}

export function argumentOf(type: Inferred, index: number): Inferred {
  const argument = type?.kind === "subscript" ? type.args[index] : undefined;
  return argument && known(argument);
}

/** A written type as the type of a value: without qualifiers, and unknown if it is `Any`. */
export function known(type: Expression): Inferred {
  if (type.kind === "union") return type.members.some(isVague) ? undefined : type;
  if (type.kind === "starred" || isConstant(type, "...")) return undefined;
  if (!SPECIAL_MODULES.has(headName(type)?.module ?? "")) return type;
  const id = headId(type);
  if (QUALIFIERS.test(id)) return argumentOf(type, 0);
  if (id === "typing.TypeGuard" || id === "typing.TypeIs") return BOOL;
  if (id === "typing.NoReturn" || id === "typing.Never") return NEVER;
  return isVague(type) ? undefined : type;
}

const SPECIAL_MODULES = words("typing typing_extensions dataclasses _typeshed");
const QUALIFIERS =
  /^(typing\.(ClassVar|Final|Annotated|Required|NotRequired|ReadOnly)|dataclasses\.InitVar)$/;

function isVague(type: Expression): boolean {
  const id = headId(type);
  return id === "typing.Any" || id === "_typeshed.Incomplete";
}
