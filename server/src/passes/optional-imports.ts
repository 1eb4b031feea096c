import type { Declaration, ImportDeclaration } from "../model/declaration";
import { named } from "../model/expression";
import { joinDotted } from "../model/names";
import { type Condition, combine, fromVersion, negate } from "../semantic/conditions";
import type { Resolver } from "../semantic/resolver";
import { guardOf } from "../semantic/standard-names";

/** No type checker serves a Python older than this one. */
const OLDEST_MINOR = 9;

/**
 * `try: import …` of what only some versions or platforms have becomes a branch, whose other arm
 * is what the handler imports. `finish` makes the stub's form of each arm's import.
 */
export function withAvailabilityBranch(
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
  const guard = library && member ? guardOf(library, named(module, member)) : undefined;
  return combine("and", [
    versions.first <= OLDEST_MINOR || fromVersion(versions.first),
    versions.last === undefined || negate(fromVersion(versions.last + 1)),
    guard ?? true,
  ]);
}
