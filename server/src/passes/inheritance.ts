import type { ClassDeclaration, NamedDeclaration } from "../model/declaration";
import { expressionKey, named } from "../model/expression";
import { isPrivate } from "../model/names";
import { hasDecorator, mapSignatures, memberIndex, members, signaturesOf } from "../model/walk";
import type { FoundClass, Hierarchy } from "../semantic/hierarchy";

// What mypy demands of a class in a stub, beyond what it demands of the source.

/** mypy files these override errors under `misc`, which is too wide to silence for a whole stub. */
const OVERRIDE_IGNORE = "# type: ignore[misc]";

/** Marks a class that is still abstract, and one whose bases disagree about a member. */
export function withInheritanceNoted(
  finished: ClassDeclaration,
  found: FoundClass,
  hierarchy: Hierarchy,
): ClassDeclaration {
  if (finished.bases.length === 0) return finished;
  const hasMetaclass = finished.keywords.some(({ keyword }) => keyword === "metaclass");
  const isMarked =
    hasMetaclass ||
    members(finished.body).some(isAbstract) ||
    hierarchy.kindOf(found) === "protocol";
  const abstract =
    !isMarked && leavesAbstract(found, hierarchy)
      ? [{ keyword: "metaclass", value: named("abc", "ABCMeta") }]
      : [];
  const ignore =
    finished.ignore ??
    (finished.bases.length > 1 && basesDisagree(found, hierarchy) ? OVERRIDE_IGNORE : undefined);
  return { ...finished, keywords: [...finished.keywords, ...abstract], ignore };
}

/** Marks a read-only property over a writable one, and an `__ior__` that does not fit its `__or__`. */
export function withOverrideNoted(
  member: NamedDeclaration,
  owner: FoundClass,
  hierarchy: Hierarchy,
): NamedDeclaration {
  const plain =
    member.name.startsWith("__i") && /^__i(or|and|xor|add|sub|mul)__$/.test(member.name)
      ? member.name.replace("i", "")
      : undefined;
  if (plain && member.kind === "function") {
    const twin = hierarchy.member(owner, plain)?.declaration;
    const takes = (each: NamedDeclaration): string =>
      `${signaturesOf(each).map(({ parameters }) => parameters[1]?.annotation && expressionKey(parameters[1].annotation.type))}`;
    const misfits =
      twin && takes(twin) !== "" && takes(member) !== "" && takes(twin) !== takes(member);
    return mapSignatures(member, (signature) => ({
      ...signature,
      ignore:
        signature.ignore?.replace("[override]", "[override, misc]") ??
        (misfits ? OVERRIDE_IGNORE : undefined),
    }));
  }
  if (member.kind !== "property" || member.setter) return member;
  const base = hierarchy.inherited(owner, member.name)?.declaration;
  if (base?.kind !== "property" || !base.setter) return member;
  return {
    ...member,
    getter: { ...member.getter, ignore: member.getter.ignore ?? OVERRIDE_IGNORE },
  };
}

function leavesAbstract(found: FoundClass, hierarchy: Hierarchy): boolean {
  const before: ClassDeclaration[] = [];
  const isLeft = (name: string): boolean => !before.some(({ body }) => memberIndex(body).has(name));
  for (const each of [found, ...hierarchy.ancestors(found)]) {
    // A base that was not read may implement anything.
    if (typeof each === "string") return false;
    if (abstractNamesOf(each.declaration).some(isLeft)) return true;
    before.push(each.declaration);
  }
  return false;
}

const abstractNames = new WeakMap<ClassDeclaration, string[]>();

function abstractNamesOf(declaration: ClassDeclaration): string[] {
  let names = abstractNames.get(declaration);
  if (!names) {
    const abstract = members(declaration.body).filter(
      (each) => isAbstract(each) && !isPrivate(each.name),
    );
    names = abstract.map(({ name }) => name);
    abstractNames.set(declaration, names);
  }
  return names;
}

function isAbstract(member: NamedDeclaration): boolean {
  return signaturesOf(member).some((signature) => hasDecorator(signature, "abc.abstractmethod"));
}

/** Whether two bases, neither of which extends the other, give one name different shapes. */
function basesDisagree(found: FoundClass, hierarchy: Hierarchy): boolean {
  const overridden = new Set(members(found.declaration.body).map(({ name }) => name));
  const first = new Map<string, { owner: FoundClass; member: NamedDeclaration }>();
  for (const ancestor of hierarchy.ancestors(found)) {
    if (typeof ancestor === "string") continue;
    for (const member of members(ancestor.declaration.body)) {
      if (
        overridden.has(member.name) ||
        isPrivate(member.name) ||
        /^__(init|new|slots)__$/.test(member.name)
      )
        continue;
      const earlier = first.get(member.name);
      if (!earlier) first.set(member.name, { owner: ancestor, member });
      else if (!hierarchy.extends(earlier.owner, ancestor) && differ(earlier.member, member))
        return true;
    }
  }
  return false;
}

/** What is inferred is not known yet, so two members that both leave types to inference may differ. */
function differ(left: NamedDeclaration, right: NamedDeclaration): boolean {
  const shapeOf = (member: NamedDeclaration): string => {
    const types = [
      member.kind === "variable" ? member.annotation : undefined,
      ...signaturesOf(member).flatMap(({ parameters, returns }) => [
        ...parameters.map((each) => each.annotation),
        returns,
      ]),
    ];
    const code =
      member.kind === "variable"
        ? member.assignments?.statements[0]
        : signaturesOf(member)[0]?.body;
    const isInferred = types.at(-1) === undefined && code !== undefined;
    return `${member.kind} ${types.map((each) => each && expressionKey(each.type))} ${isInferred && code.text.trim()}`;
  };
  return shapeOf(left) !== shapeOf(right);
}
