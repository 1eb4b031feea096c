import type { ClassDeclaration, Module, NamedDeclaration } from "../../../model/declaration";
import type { Name } from "../../../model/expression";
import { LIMITS } from "../../../model/limits";
import { lastPart, parentOf } from "../../../model/names";
import { findMembers, memberIndex, members } from "../../../model/walk";

/** The modules of `gi` by name. */
export type Modules = ReadonlyMap<string, Module>;

/** `undefined` stands for a name that is withdrawn. */
export type Changes = Map<string, NamedDeclaration | undefined>;

/** The declaration of a name, which may be a member that a class inherits. */
export function lookUp(name: Name, modules: Modules): NamedDeclaration | undefined {
  const body = modules.get(name.module)?.body ?? [];
  const [direct] = findMembers(body, name.name);
  if (direct) return direct;
  const [owner] = findMembers(body, parentOf(name.name));
  return owner?.kind === "class" ? memberOf(owner, lastPart(name.name), modules) : undefined;
}

/** A member of a class or of its bases. */
export function memberOf(
  owner: ClassDeclaration,
  name: string,
  modules: Modules,
): NamedDeclaration | undefined {
  const pending = [owner];
  for (let step = 0; step < LIMITS.bracketDepth; step++) {
    const current = pending.shift();
    const found = current && memberIndex(current.body).get(name)?.[0];
    if (!current || found) return found;
    pending.unshift(...basesOf(current, modules));
  }
  return undefined;
}

/**
 * Unrelated methods share a name along the hierarchy: `get_name` of a parent and of an interface.
 * Checkers object unless the class says which it has, so this repeats the one that Python finds.
 */
export function withCollisionsSettled(owner: ClassDeclaration, modules: Modules): ClassDeclaration {
  const [first, ...interfaces] = basesOf(owner, modules);
  const found = new Map<string, NamedDeclaration>();
  const winners = new Map<string, NamedDeclaration>();
  for (const member of interfaces.flatMap(({ body }) => members(body))) {
    if (member.kind !== "function" || memberIndex(owner.body).has(member.name)) continue;
    const earlier = (first && memberOf(first, member.name, modules)) ?? found.get(member.name);
    if (earlier) winners.set(member.name, earlier);
    else found.set(member.name, member);
  }
  return winners.size > 0 ? replaceMembers(owner, winners) : owner;
}

function basesOf({ bases }: ClassDeclaration, modules: Modules): ClassDeclaration[] {
  return bases
    .flatMap((base) =>
      base.kind === "name" ? findMembers(modules.get(base.module)?.body ?? [], base.name) : [],
    )
    .filter((base) => base.kind === "class");
}

/** Puts each change where its name was, or else at the end. */
export function replaceMembers<Owner extends Module | ClassDeclaration>(
  owner: Owner,
  changes: Changes,
): Owner {
  const all = new Map<string, NamedDeclaration | undefined>();
  for (const member of members(owner.body)) all.set(member.name, member);
  for (const [name, change] of changes) all.set(name, change);
  return { ...owner, body: [...all.values()].filter((member) => member !== undefined) };
}
