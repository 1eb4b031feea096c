import type { ClassDeclaration } from "../../model/declaration";
import { mapMembers } from "../../model/walk";
import { withCodes, withPyrightRule } from "./comments";
import { withOverlapsNoted } from "./overloads";
import { basesDisagree, type Comparing, withOverrideNoted } from "./overrides";

/**
 * A faithful stub inherits faults from the real API: overrides that do not fit, and overloads that
 * overlap. Each gets a comment for type checkers on its own line.
 */
export function withFaultsNoted(
  finished: ClassDeclaration,
  comparing: Comparing,
): ClassDeclaration {
  const { owner, evaluator } = comparing;
  const { hierarchy } = evaluator;
  const isEnum = hierarchy.kindOf(owner) === "enum";
  const body = mapMembers(finished.body, (member) => {
    if (member.kind === "function")
      return withOverrideNoted(withOverlapsNoted(member, true, evaluator), comparing);
    const isCompared =
      /^(property|class|alias)$/.test(member.kind) || (member.kind === "variable" && !isEnum);
    return isCompared ? withOverrideNoted(member, comparing) : member;
  });
  const objection = finished.bases.length > 1 ? basesDisagree(comparing) : undefined;
  const ignore =
    objection === "pyright"
      ? withPyrightRule(finished.ignore, BOTH_RULES)
      : withCodes(finished.ignore, [objection && "misc"]);
  const hasUnreadBase =
    body.length > 0 &&
    hierarchy.isOpen(owner) &&
    hierarchy
      .ancestors(owner)
      .some((each) => typeof each === "string" && !HAS_NO_MEMBERS.test(each));
  return { ...finished, body, ignore, hasUnreadBase };
}

const BOTH_RULES = "reportIncompatibleMethodOverride, reportIncompatibleVariableOverride";
const HAS_NO_MEMBERS = /^(|_typeshed\.Incomplete|typing\.\w+)$/;
