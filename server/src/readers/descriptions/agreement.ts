import {
  ELLIPSIS,
  type Expression,
  headId,
  INCOMPLETE,
  isConstant,
  sameExpression,
  subscript,
  union,
  unionMembers,
} from "../../model/expression";
import { unmappedSpelling } from "../cpp/map";

/** Whether a type tells nothing: it is absent, `object`, `Any`, or only a C++ name. */
function isVague(type: Expression | undefined): boolean {
  return !type || VAGUE.has(headId(type)) || unmappedSpelling(type) !== undefined;
}

/** How well a described type fits the one that the module gives. */
export type Agreement = "agrees" | "unknown" | "conflicts";

export function agreement(
  known: Expression | undefined,
  described: Expression | undefined,
): Agreement {
  if (!known || !described) return "unknown";
  if (isVague(known) && isVague(described) && unmappedSpelling(known) !== undefined) {
    return sameExpression(known, described) ? "agrees" : "unknown";
  }
  const pairs = valueMembers(known).flatMap((left) =>
    valueMembers(described).map((right) => memberAgreement(left, right)),
  );
  if (pairs.includes("agrees")) return "agrees";
  return pairs.includes("unknown") ? "unknown" : "conflicts";
}

/** The module's type, with only what it left open filled in. Nothing when that adds nothing. */
export function refinement(
  known: Expression | undefined,
  described: Expression | undefined,
): Expression | undefined {
  // A C++ name in the module's own signature marks a type that the binding cannot convert.
  if (!described || isUnmapped(known)) return undefined;
  // Where nothing is known a C++ name is still news, since `type_map` can replace it.
  if (!known || headId(known) === INCOMPLETE_ID) {
    return !isVague(described) || isUnmapped(described) ? described : undefined;
  }
  if (isVague(known)) return isVague(described) ? undefined : described;
  if (known.kind !== "union") return refinedContainer(known, described);
  const certain = known.members.filter((member) => headId(member) !== INCOMPLETE_ID);
  const isConfirmed =
    certain.length < known.members.length && agreement(union(...certain), described) === "agrees";
  return isConfirmed ? union(...certain) : undefined;
}

/** `list` with the elements of a described sequence, or `list[Incomplete]` likewise. */
function refinedContainer(known: Expression, described: Expression): Expression | undefined {
  const [only, other] = valueMembers(described);
  if (only?.kind !== "subscript" || other) return undefined;
  const isSame = headId(known) === headId(only);
  const isRelated = familyOf(known) !== undefined && familyOf(known) === familyOf(only);
  if (!isSame && (!isRelated || headId(only) === "builtins.tuple")) return undefined;
  const args = !isSame && headId(known) === "builtins.tuple" ? [...only.args, ELLIPSIS] : only.args;
  if (known.kind === "name") return subscript(known, ...args);
  if (known.kind !== "subscript" || known.args.length !== args.length) return undefined;
  const refined = known.args.map((arg, index) => refinement(arg, args[index]) ?? arg);
  return refined.every((arg, index) => arg === known.args[index])
    ? undefined
    : subscript(known.base, ...refined);
}

const INCOMPLETE_ID = headId(INCOMPLETE);
const VAGUE = new Set(["builtins.object", "typing.Any", INCOMPLETE_ID]);

/** A binding may hand a C++ container over as any member of its family. */
const FAMILIES: [family: string, members: RegExp][] = [
  [
    "sequence",
    /^(?:builtins\.(?:list|tuple|set)|collections\.abc\.(?:Sequence|Collection|Iterable|Set))$/,
  ],
  ["mapping", /^(?:builtins\.dict|collections\.abc\.Mapping)$/],
  ["integer", /^(?:builtins\.int|typing\.Supports(?:Int|Index))$/],
  ["path", /^(?:pathlib\.Path|os\.PathLike|_typeshed\.StrPath)$/],
  ["real", /^(?:builtins\.float|typing\.SupportsFloat)$/],
];

function familyOf(type: Expression): string | undefined {
  const id = headId(type);
  return FAMILIES.find(([, members]) => members.test(id))?.[0];
}

const isUnmapped = (type: Expression | undefined): boolean =>
  type !== undefined && unmappedSpelling(type) !== undefined;

function valueMembers(type: Expression): Expression[] {
  // `Path | Incomplete` is a `Path` that converters may widen, and no other class.
  const members = unionMembers(type).filter(
    (member) => !isConstant(member, "None") && headId(member) !== INCOMPLETE_ID,
  );
  return members.length > 0 ? members : [type];
}

function memberAgreement(known: Expression, described: Expression): Agreement {
  if (isVague(known) || isVague(described) || known.kind === "list") return "unknown";
  const isAnnotated = known.kind === "subscript" && headId(known) === "typing.Annotated";
  if (isAnnotated) return agreement(known.args[0], described);
  if (sameExpression(known, described)) return "agrees";
  const head = familyOf(known) ?? headId(known);
  if (head === "" || head !== (familyOf(described) ?? headId(described))) return "conflicts";
  if (known.kind !== "subscript" || described.kind !== "subscript") return "agrees";
  return agreement(known.args[0], described.args[0]) === "conflicts" ? "conflicts" : "agrees";
}
