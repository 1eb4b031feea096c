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

const MAPPING = "__getitem__ __iter__ __len__";
const COLLECTION = "__contains__ __iter__ __len__";

/** The abstract methods of standard classes, by the class's own name. */
const ABSTRACT_METHODS = new Map(
  Object.entries({
    Mapping: MAPPING,
    MutableMapping: `${MAPPING} __setitem__ __delitem__`,
    Sequence: "__getitem__ __len__",
    MutableSequence: "__getitem__ __len__ __setitem__ __delitem__ insert",
    Collection: COLLECTION,
    Set: COLLECTION,
    AbstractSet: COLLECTION,
    MutableSet: `${COLLECTION} add discard`,
    Iterable: "__iter__",
    Iterator: "__next__",
    AsyncIterable: "__aiter__",
    AsyncIterator: "__anext__",
    Awaitable: "__await__",
    Sized: "__len__",
    Container: "__contains__",
    ContextManager: "__exit__",
    AbstractContextManager: "__exit__",
    AsyncContextManager: "__aexit__",
    AbstractAsyncContextManager: "__aexit__",
    tzinfo: "dst tzname utcoffset",
    AbstractEventLoop: "run_forever call_soon",
    Number: "__hash__",
  }),
);

function leavesAbstract(found: FoundClass, hierarchy: Hierarchy): boolean {
  const before: ClassDeclaration[] = [];
  const isLeft = (name: string): boolean => !before.some(({ body }) => memberIndex(body).has(name));
  for (const each of [found, ...hierarchy.ancestors(found)]) {
    if (typeof each === "string") {
      const name = /^(?:typing|collections\.abc|contextlib|datetime|asyncio|numbers)\.(\w+)$/.exec(
        each,
      )?.[1];
      const wanted = ABSTRACT_METHODS.get(name ?? "")?.split(" ");
      if (wanted?.some(isLeft)) return true;
      // A base that was not read may implement anything.
      if (!wanted && !/^(typing\.(Generic|Protocol)|abc\.ABC)$/.test(each)) return false;
      continue;
    }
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
      else if (
        earlier.owner !== ancestor &&
        !isBaseOf(ancestor, earlier.owner, hierarchy) &&
        differ(earlier.member, member)
      )
        return true;
    }
  }
  return false;
}

function isBaseOf(base: FoundClass, derived: FoundClass, hierarchy: Hierarchy): boolean {
  return hierarchy
    .ancestors(derived)
    .some((each) => typeof each !== "string" && each.declaration === base.declaration);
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
    const clues =
      member.kind === "variable" ? member.clues : signaturesOf(member)[0]?.facts?.results;
    const literals = (clues ?? []).map((clue) =>
      clue.kind === "type" ? expressionKey(clue.type) : clue.kind,
    );
    return `${member.kind} ${types.map((each) => each && expressionKey(each.type))} ${[...new Set(literals)]}`;
  };
  return shapeOf(left) !== shapeOf(right);
}
