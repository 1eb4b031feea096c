import type { Declaration, ImportDeclaration } from "../model/declaration";
import type { Expression } from "../model/expression";
import { joinDotted } from "../model/names";
import { type Condition, combine, fromVersion, holds, negate } from "../semantic/conditions";
import type { Resolver } from "../semantic/resolver";

/** No type checker serves a Python older than this one. */
const OLDEST_MINOR = 9;

/**
 * `try: import …` of what only some Pythons have becomes a branch on the version, whose other arm
 * is what the handler imports. `finish` makes the stub's form of each arm's import.
 */
export function withVersionBranch(
  declaration: ImportDeclaration,
  resolver: Resolver,
  finish: (each: ImportDeclaration) => Declaration,
): Declaration {
  const { fallback } = declaration;
  const condition = fallback && availabilityOf(declaration, resolver);
  if (!fallback || typeof condition !== "object") return finish(declaration);
  return {
    kind: "branch",
    arms: [{ condition, body: [finish(declaration)] }, { body: [finish(fallback)] }],
  };
}

function availabilityOf({ module, member }: ImportDeclaration, { library }: Resolver): Condition {
  const versions =
    library?.versionsOf(joinDotted(module, member ?? "")) ?? library?.versionsOf(module);
  if (!versions) return true;
  const guard: Expression | undefined = member ? library?.load(module)?.guards[member] : undefined;
  const isOnVersion = guard && holds(guard, { version: [3, OLDEST_MINOR] }) !== undefined;
  return combine("and", [
    versions.first <= OLDEST_MINOR || fromVersion(versions.first),
    versions.last === undefined || negate(fromVersion(versions.last + 1)),
    isOnVersion ? guard : true,
  ]);
}
