import type {
  ClassDeclaration,
  Declaration,
  Module,
  NamedDeclaration,
} from "../../model/declaration";
import { forEachName } from "../../model/expression";
import { firstPart, isDunder, isPrivate, lastPart, parentOf } from "../../model/names";
import { descendants, forEachExpression, mapMembers, memberIndex, members } from "../../model/walk";
import { CATCH_ALL } from "./holder";
import { joinData, joinFunction, type Trust } from "./join-members";
import type { NativeModule } from "./read";

/**
 * Joins a source with its build. A current build says what exists. An older one only fills what
 * the source leaves open, so that an edit shows at once.
 */
export function joinWithBuild(source: NativeModule, built: Module[], isCurrent: boolean): Module[] {
  const trust: Trust = { isCurrent, statesSignatures: !source.usesCApi };
  const joined = new Map<string, Module>();
  for (const module of source.modules) {
    const twin = built.find(({ name }) => name === module.name);
    if (!twin && isCurrent && module !== source.modules[0]) continue;
    const body = twin
      ? withNeededClasses(joinScope(module.body, twin.body, trust), twin)
      : module.body;
    joined.set(module.name, { ...module, body, doc: module.doc ?? twin?.doc });
  }
  for (const module of built) {
    const parent = joined.get(parentOf(module.name));
    const isHeld = parent && memberIndex(parent.body).has(lastPart(module.name));
    if (!isHeld || joined.has(module.name)) continue;
    joined.set(parent.name, { ...parent, isPackage: true }).set(module.name, module);
  }
  return [...joined.values()];
}

/** Methods that a binding system adds unasked. */
const IMPLIED = /^__(?:new|buffer|release_buffer|class_getitem)__$/;

function joinScope(written: Declaration[], seen: Declaration[], trust: Trust): Declaration[] {
  const isCatchAll = ({ name, place }: NamedDeclaration): boolean => name === CATCH_ALL && !place;
  const isOpen = members(written).some(isCatchAll);
  const added = members(seen).filter(({ name, kind }) => {
    // An old build's `__new__` would refuse the calls that an edited constructor takes.
    const isImplied =
      (IMPLIED.test(name) && !(name === "__new__" && memberIndex(written).has("__init__"))) ||
      (isDunder(name) && kind !== "function" && !/^__(?:version|author)__$/.test(name));
    return !memberIndex(written).has(name) && (trust.isCurrent || isOpen || isImplied);
  });
  const isFilled = trust.isCurrent || added.some(({ name }) => !isDunder(name));
  const joined = mapMembers(written, (member) => {
    const [twin] = memberIndex(seen).get(member.name) ?? [];
    if (isCatchAll(member)) return twin ?? (isFilled ? undefined : member);
    if (twin) return joinMember(member, twin, trust);
    // Before Python 3.12 a build does not show that it has a buffer.
    const isUnseen = IMPLIED.test(member.name) || isHidden(member, trust);
    return trust.isCurrent && member.place && !isUnseen ? undefined : member;
  });
  return [...joined, ...added];
}

/** Only the C API's source shows a class that the module does not hold, or a lookup of its own. */
const isHidden = ({ kind, name }: NamedDeclaration, trust: Trust): boolean =>
  !trust.statesSignatures && (name === CATCH_ALL || (kind === "class" && isPrivate(name)));

function joinMember(
  member: NamedDeclaration,
  twin: NamedDeclaration,
  trust: Trust,
): NamedDeclaration {
  if (member.kind === "class" && twin.kind === "class") return joinClass(member, twin, trust);
  if (member.kind === "function" && twin.kind === "function")
    return joinFunction(member, twin, trust);
  return joinData(member, twin, trust);
}

function joinClass(
  member: ClassDeclaration,
  twin: ClassDeclaration,
  trust: Trust,
): ClassDeclaration {
  const hasUnknownBase = member.bases.length === 0 && memberIndex(member.body).has(CATCH_ALL);
  const header = trust.isCurrent || hasUnknownBase ? twin : member;
  const body = joinScope(member.body, twin.body, trust);
  const hasGainedBase = hasUnknownBase && twin.bases.length > 0;
  const kept = hasGainedBase
    ? mapMembers(body, (each) => (each.name === CATCH_ALL && !each.place ? undefined : each))
    : body;
  return { ...header, body: kept, doc: member.doc ?? twin.doc, place: member.place };
}

/** A type that came from the build may name a class that only the build has. */
function withNeededClasses(body: Declaration[], built: Module): Declaration[] {
  const needed = new Set<NamedDeclaration>();
  for (const [, declaration] of descendants(body)) {
    forEachExpression(declaration, (type) =>
      forEachName(type, ({ module, name }) => {
        if (module !== built.name || memberIndex(body).has(firstPart(name))) return;
        for (const each of memberIndex(built.body).get(firstPart(name)) ?? []) needed.add(each);
      }),
    );
  }
  return needed.size > 0 ? withNeededClasses([...body, ...needed], built) : body;
}
