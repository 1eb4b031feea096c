import {
  builtin,
  classOfLiteral,
  type Expression,
  headId,
  isConstant,
  mapExpression,
  type Name,
  NONE,
  named,
  sameExpression,
  subscript,
  typing,
  union,
  unionMembers,
} from "../../model/expression";
import type { Role } from "../../model/walk";
import { TYPING_NAMES } from "../../signatures/well-known";

/** The minor version from which the standard library has a name as `typing_extensions` has it. */
const STANDARD_SINCE = new Map(
  Object.entries({
    11: "LiteralString Never NotRequired Required Self",
    12: "Buffer TypeAliasType Unpack dataclass_transform override",
    13: `CapsuleType NamedTuple NoDefault ParamSpec ReadOnly TypeIs TypeVar TypeVarTuple deprecated`,
    15: "NoExtraItems Sentinel TypeForm disjoint_base",
  }).flatMap(([minor, names]) => names.split(" ").map((name) => [name, Number(minor)] as const)),
);

const HOMES = new Map([
  ["Buffer", "collections.abc"],
  ["CapsuleType", "types"],
  ["deprecated", "warnings"],
]);

/** `typing` had these long before it had all that their backports can do. */
const BETTER_BACKPORT = /^(NamedTuple|ParamSpec|TypeVar|TypeVarTuple|Unpack|dataclass_transform)$/;

/** Where Python 3.`version` has a name of `typing` or `typing_extensions`. */
export function currentName(name: Name, version: number): Name {
  if (name.module !== "typing" && name.module !== "typing_extensions") return name;
  const since = STANDARD_SINCE.get(name.name);
  if (since !== undefined && since > version) {
    const isThere = name.module === "typing" && BETTER_BACKPORT.test(name.name);
    const isLate = /^(Unpack|TypeVarTuple|dataclass_transform)$/.test(name.name) && version < 11;
    return isThere && !isLate ? name : named("typing_extensions", name.name);
  }
  if (since !== undefined) return named(HOMES.get(name.name) ?? "typing", name.name);
  const isOld = /^(Concatenate|TypeAlias|TypeGuard|final|overload|runtime_checkable)$/;
  return isOld.test(name.name) ? typing(name.name) : (TYPING_NAMES.get(name.name) ?? name);
}

/** The shortest current spelling of a type. */
export function conventionalType(type: Expression, role: Role, version: number): Expression {
  if (type.kind === "name") return currentName(type, version);
  if (type.kind === "constant" || type.kind === "string") return type;
  return mapExpression(type, (node) => {
    if (node.kind === "name") return currentName(node, version);
    if (node.kind === "union") return role === "value" ? node : plainUnion(node.members);
    if (node.kind !== "subscript") return node;
    const id = headId(node);
    if (id === "typing.Union") return plainUnion(node.args.flatMap(unionMembers));
    if (id === "typing.Optional") return plainUnion(unionMembers(union(...node.args, NONE)));
    if (id === "typing.Literal") return plainUnion([node]);
    if (id !== "collections.abc.Generator" && id !== "collections.abc.AsyncGenerator") return node;
    const needed = node.args.findLastIndex((each) => !isConstant(each, "None"));
    return { ...node, args: node.args.slice(0, Math.max(needed, 0) + 1) };
  });
}

/** A parameter of type `float` takes an `int` anyway, and one of type `complex` takes both. */
export function withoutNarrowerNumbers(type: Expression): Expression {
  if (type.kind !== "union") return type;
  const rank = (member: Expression): number => NUMBERS.indexOf(headId(member));
  const widest = Math.max(...type.members.map(rank));
  return union(...type.members.filter((each) => rank(each) < 0 || rank(each) === widest));
}

const NUMBERS = ["builtins.int", "builtins.float", "builtins.complex"];

const MERGED = /^(builtins\.type|typing\.(Literal|Never|NoReturn))$/;

/** One `Literal` and one `type`, with nothing that another member covers. */
function plainUnion(written: Expression[]): Expression {
  if (!written.some((member) => MERGED.test(headId(member)))) return union(...written);
  const argsOf = (member: Expression, id: string): Expression[] | undefined =>
    member.kind === "subscript" && headId(member) === id ? member.args : undefined;
  const isCovered = (value: Expression): boolean => {
    const owner = classOfLiteral(value);
    return owner !== undefined && written.some((member) => sameExpression(member, owner));
  };
  const values = written
    .flatMap((member) => argsOf(member, "typing.Literal") ?? [])
    .flatMap(unionMembers)
    .flatMap((value) => argsOf(value, "typing.Literal") ?? value);
  const nones = values.filter((value) => isConstant(value, "None"));
  const shown = values.filter((value) => !nones.includes(value) && !isCovered(value));
  const classes = written.flatMap((member) => argsOf(member, "builtins.type") ?? []);
  const members = written.flatMap((member) => {
    if (argsOf(member, "builtins.type")) return subscript(builtin("type"), union(...classes));
    if (!argsOf(member, "typing.Literal"))
      return /^typing\.(Never|NoReturn)$/.test(headId(member)) ? [] : member;
    return shown.length > 0 ? subscript(typing("Literal"), ...unionMembers(union(...shown))) : [];
  });
  return members.length + nones.length > 0 ? union(...members, ...nones) : union(...written);
}
