import type { ClassDeclaration, FunctionDeclaration, Signature } from "../../model/declaration";
import { hasDecorator, mapMembers } from "../../model/walk";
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
      return withOverrideNoted(
        withOverlapsNoted(withReceiverNoted(member), true, evaluator),
        comparing,
      );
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

/** An interface of `zope.interface` declares its methods with no `self`. */
function withReceiverNoted(method: FunctionDeclaration): FunctionDeclaration {
  const lacksOne = (each: Signature): boolean =>
    each.parameters.length === 0 && !hasDecorator(each, "builtins.staticmethod");
  if (!method.signatures.some(lacksOne)) return method;
  const signatures = method.signatures.map((each) =>
    lacksOne(each) ? { ...each, ignore: withCodes(each.ignore, ["misc"]) } : each,
  );
  return { ...method, signatures };
}

const BOTH_RULES = "reportIncompatibleMethodOverride, reportIncompatibleVariableOverride";
const HAS_NO_MEMBERS = /^(|_typeshed\.Incomplete|typing\.\w+)$/;
