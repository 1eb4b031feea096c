import {
  builtin,
  type Expression,
  headId,
  INCOMPLETE,
  isConstant,
  NONE,
  someName,
  subscript,
  union,
  unionMembers,
} from "../../model/expression";

/** Nothing stands for a type that is not known. */
export type Inferred = Expression | undefined;

/** The type of no value at all: what a recursive call adds to its own result. */
export const NEVER: Expression = { kind: "union", members: [] };

export const [BOOL, INT, FLOAT, STR, BYTES] = ["bool", "int", "float", "str", "bytes"].map(
  builtin,
) as [Expression, Expression, Expression, Expression, Expression];

export const listOf = (item: Inferred): Expression =>
  subscript(builtin("list"), item ?? INCOMPLETE);

/** A wider union than this describes the code's accidents, not its intent. */
const WIDEST_UNION = 4;

export const isNever = (type: Inferred): boolean =>
  type?.kind === "union" && type.members.length === 0;
export const isNone = (type: Inferred): boolean => isConstant(type, "None");
export const isPartial = (type: Expression): boolean =>
  someName(type, (name) => headId(name) === "_typeshed.Incomplete");

/** The union of some types, with `None` last. Unknown if any is. */
export function joinTypes(types: Inferred[]): Inferred {
  if (types.includes(undefined)) return undefined;
  const [first] = types;
  if (first && first.kind !== "union" && types.every((type) => type === first)) return first;
  const all = unionMembers(union(...(types as Expression[])));
  // An empty list says less than a full one, and a literal less than its class.
  const isCovered = (type: Expression): boolean =>
    all.some(
      (other) =>
        other !== type &&
        (headId(type) === "typing.Literal"
          ? other.kind === "name" && headId(other) === classId(type)
          : headId(other) === headId(type) && isPartial(type) && !isPartial(other)),
    );
  // To a type checker, `float` takes an `int` too.
  const isPromoted = (type: Expression): boolean =>
    headId(type) === "builtins.int" && all.some((other) => headId(other) === "builtins.float");
  const others = all.filter((type) => !isNone(type) && !isCovered(type) && !isPromoted(type));
  if (others.length > WIDEST_UNION) return undefined;
  return union(...others, ...(all.some(isNone) ? [NONE] : []));
}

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
  const id = classId(type);
  return id.startsWith("builtins.") ? id.slice("builtins.".length) : "";
}

export function argumentOf(type: Inferred, index: number): Inferred {
  const argument = type?.kind === "subscript" ? type.args[index] : undefined;
  return argument && known(argument);
}

/** A written type as the type of a value: without qualifiers, and unknown if it is `Any`. */
export function known(type: Expression): Inferred {
  const id = headId(type);
  if (
    /^(typing\.(ClassVar|Final|Annotated|Required|NotRequired|ReadOnly)|dataclasses\.InitVar)$/.test(
      id,
    )
  )
    return argumentOf(type, 0);
  if (/^typing\.Type(Guard|Is)$/.test(id)) return BOOL;
  if (/^typing\.(NoReturn|Never)$/.test(id)) return NEVER;
  const isVague = unionMembers(type).some((member) =>
    /^(typing\.Any|_typeshed\.Incomplete)$/.test(headId(member)),
  );
  return isVague || type.kind === "starred" || isConstant(type, "...") ? undefined : type;
}
