import type { ClassDeclaration, Module, NamedDeclaration } from "../../../model/declaration";
import type { Name } from "../../../model/expression";
import { LIMITS } from "../../../model/limits";
import { lastPart, parentOf } from "../../../model/names";
import { findMembers, memberIndex, members } from "../../../model/walk";

/** The modules of `gi` by name. */
export type Modules = ReadonlyMap<string, Module>;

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
    const bases = current.bases.flatMap((base) =>
      base.kind === "name" ? findMembers(modules.get(base.module)?.body ?? [], base.name) : [],
    );
    pending.unshift(...bases.filter((base) => base.kind === "class"));
  }
  return undefined;
}

/** Puts each change where its name was, or else at the end. `undefined` removes the name. */
export function replaceMembers<Owner extends Module | ClassDeclaration>(
  owner: Owner,
  changes: ReadonlyMap<string, NamedDeclaration | undefined>,
): Owner {
  const all = new Map<string, NamedDeclaration | undefined>();
  for (const member of members(owner.body)) all.set(member.name, member);
  for (const [name, change] of changes) all.set(name, change);
  return { ...owner, body: [...all.values()].filter((member) => member !== undefined) };
}
