import {
  builtin,
  type Expression,
  headId,
  headName,
  INCOMPLETE,
  isConstant,
  NONE,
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

/** A wider union than this describes the code's accidents, not its intent. */
const WIDEST_UNION = 4;

/** Each member is compared with each other, and so many would not come down to a few. */
const MOST_COMPARED = 100;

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

/** The union of some types, with `None` last. Unknown if any is. */
export function joinTypes(types: Inferred[]): Inferred {
  if (types.includes(undefined)) return undefined;
  const first = types[0];
  if (first && first.kind !== "union" && types.every((type) => type === first)) return first;
  const joined = union(...(types as Expression[]));
  if (joined.kind !== "union") return joined;
  if (joined.members.length > MOST_COMPARED) return undefined;
  const all = withRecordsMerged(joined.members);
  // An empty list says less than a full one, and a literal less than its class.
  const isCovered = (type: Expression): boolean =>
    all.some(
      (other) =>
        other !== type &&
        (headId(type) === "typing.Literal"
          ? other.kind === "name" && headId(other) === classId(type)
          : headId(other) === headId(type) &&
            !isRecord(other) &&
            !isRecord(type) &&
            isPartial(type) &&
            !isPartial(other)),
    );
  // To a type checker, `float` takes an `int` too.
  const isPromoted = (type: Expression): boolean =>
    headId(type) === "builtins.int" && all.some((other) => headId(other) === "builtins.float");
  const others = all.filter((type) => !isNone(type) && !isCovered(type) && !isPromoted(type));
  if (others.length > WIDEST_UNION) return undefined;
  return union(...others, ...(all.some(isNone) ? [NONE] : []));
}

type Subscript = Expression & { kind: "subscript" };

/** A tuple of fixed length, where one result's `(None, "")` says nothing of another's items. */
const isRecord = (type: Expression): type is Subscript =>
  type.kind === "subscript" &&
  headId(type) === "builtins.tuple" &&
  type.args.every(
    (item) => item.kind !== "starred" && item.kind !== "tuple" && !isConstant(item, "..."),
  );

/** Tuples of one length become one, as people write it: `tuple[str, str | None]`. */
function withRecordsMerged(types: Expression[]): Expression[] {
  const records = types.filter(isRecord);
  if (records.length < 2) return types;
  return types.flatMap((type) => {
    if (!isRecord(type)) return [type];
    const alike = records.filter(({ args }) => args.length === type.args.length);
    if (alike[0] !== type) return [];
    const items = type.args.map((_, index) => joinTypes(alike.map(({ args }) => args[index])));
    return [subscript(type.base, ...items.map((item) => item ?? INCOMPLETE))];
  });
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
