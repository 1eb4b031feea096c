import {
  builtin,
  ELLIPSIS,
  type Expression,
  headId,
  isConstant,
  sameExpression,
  subscript,
  unionMembers,
} from "../../model/expression";
import { unmappedSpelling } from "../cpp/map";

/** Whether a type tells nothing: it is absent, `object`, `Any`, or only a C++ name. */
export function isVague(type: Expression | undefined): boolean {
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
  if (!described) return undefined;
  // A C++ name is worth more than `object`, which no caller can use, and it can be mapped later.
  if (!known || isVague(known)) {
    const isNews = !isVague(described) || (unmappedSpelling(described) && !isUnmapped(known));
    return isNews ? described : undefined;
  }
  if (known.kind !== "name") return undefined;
  const [only, other] = valueMembers(described);
  if (only?.kind !== "subscript" || other) return undefined;
  if (headId(known) === headId(only)) return only;
  if (familyOf(known) === undefined || familyOf(known) !== familyOf(only)) return undefined;
  if (headId(known) === "builtins.tuple")
    return subscript(builtin("tuple"), ...only.args, ELLIPSIS);
  return headId(only) === "builtins.tuple" ? undefined : subscript(known, ...only.args);
}

const VAGUE = new Set(["builtins.object", "typing.Any", "_typeshed.Incomplete"]);

/** A binding may hand a C++ container over as any member of its family. */
const FAMILIES: [family: string, members: RegExp][] = [
  ["sequence", /^(?:builtins\.(?:list|tuple|set)|collections\.abc\.(?:Sequence|Iterable|Set))$/],
  ["mapping", /^(?:builtins\.dict|collections\.abc\.Mapping)$/],
  ["integer", /^(?:builtins\.int|typing\.Supports(?:Int|Index))$/],
  ["real", /^(?:builtins\.float|typing\.SupportsFloat)$/],
];

function familyOf(type: Expression): string | undefined {
  const id = headId(type);
  return FAMILIES.find(([, members]) => members.test(id))?.[0];
}

const isUnmapped = (type: Expression | undefined): boolean =>
  type !== undefined && unmappedSpelling(type) !== undefined;

function valueMembers(type: Expression): Expression[] {
  const members = unionMembers(type).filter((member) => !isConstant(member, "None"));
  return members.length > 0 ? members : [type];
}

function memberAgreement(known: Expression, described: Expression): Agreement {
  if (isVague(known) || isVague(described)) return "unknown";
  if (sameExpression(known, described)) return "agrees";
  const head = familyOf(known) ?? headId(known);
  if (head === "" || head !== (familyOf(described) ?? headId(described))) return "conflicts";
  if (known.kind !== "subscript" || described.kind !== "subscript") return "agrees";
  return agreement(known.args[0], described.args[0]) === "conflicts" ? "conflicts" : "agrees";
}
