import type { ClassDeclaration, NamedDeclaration } from "../model/declaration";
import { named } from "../model/expression";
import { isPrivate } from "../model/names";
import {
  hasDecorator,
  mapMembers,
  memberIndex,
  members,
  signaturesOf,
  statedMetaclass,
} from "../model/walk";
import type { FoundClass, Hierarchy } from "../semantic/hierarchy";

// What mypy demands of a class in a stub, beyond what it demands of the source.

/** Marks a class that is still abstract, and keeps what implements an abstract method. */
export function withInheritanceNoted(
  finished: ClassDeclaration,
  found: FoundClass,
  hierarchy: Hierarchy,
): ClassDeclaration {
  if (finished.bases.length === 0) return finished;
  const hasMetaclass = statedMetaclass(finished) !== undefined;
  const isMarked =
    hasMetaclass ||
    members(finished.body).some(isAbstract) ||
    hierarchy.kindOf(found) === "protocol";
  const abstract =
    !isMarked &&
    (declaresAbstract(found) || hierarchy.someAncestor(found, declaresAbstract)) &&
    leavesAbstract(found, hierarchy)
      ? [{ keyword: "metaclass", value: named("abc", "ABCMeta") }]
      : [];
  // The printer drops these as saying nothing new, but here they make the class concrete.
  const body = mapMembers(finished.body, (member) => {
    const base = /^__(str|repr)__$/.test(member.name) && hierarchy.inherited(found, member.name);
    return base && isAbstract(base.declaration) ? { ...member, isPublic: true } : member;
  });
  return { ...finished, body, keywords: [...finished.keywords, ...abstract] };
}

const declaresAbstract = ({ declaration }: FoundClass): boolean =>
  abstractNamesOf(declaration).length > 0;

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
