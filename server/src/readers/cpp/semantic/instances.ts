import type { ClassDeclaration, Declaration, EnumDeclaration } from "../syntax/ast";
import { outlineOf } from "../syntax/outline";
import type { CppName, CppType } from "../type";
import type { Program } from "./program";
import { Scope } from "./scope";
import { boundTo, deduce } from "./templates";
import { resolveTypes } from "./types";
import { typeKey, withoutReference } from "./value";

/** The members of a class or enum, with its template's parameters bound. */
export function scopeOfType(program: Program, written: CppType): Scope | undefined {
  const type = withoutReference(written);
  if (type.kind !== "name" || !program.tags.has(type.name)) return undefined;
  const key = typeKey(type);
  const known = program.instances.get(key);
  if (known || program.instances.has(key)) return known;
  program.instances.set(key, undefined);
  const found = definitionOfType(program, type);
  if (!found) {
    // A file that is loaded later may define it.
    program.instances.delete(key);
    return undefined;
  }
  const { declaration } = found;
  const scope = new Scope(found.scope, key);
  program.instances.set(key, scope);
  if (declaration.kind === "enum") {
    for (const [index, { name }] of declaration.members.entries())
      scope.bind(name, { kind: "enumerator", declaration, index, scope: found.scope });
    return scope;
  }
  scope.self = { ...type, isConst: undefined };
  scope.bases = resolveTypes(program, declaration.bases, found.scope);
  const outline = outlineOf(declaration.body ?? []);
  scope.members = outline.pieces;
  scope.add(outline);
  return scope;
}

/** The specialization that fits a type best, or else its template. */
export function definitionOfType(
  program: Program,
  type: CppName,
): { declaration: ClassDeclaration | EnumDeclaration; scope: Scope } | undefined {
  const [first] = program.tags.get(type.name) ?? [];
  if (first?.kind !== "declared") return undefined;
  const tags = (first.scope.entities.get(first.declaration.name) ?? []).flatMap((entity) =>
    entity.kind === "declared" ? entity : [],
  );
  const special = specializationOf(program, tags, type.args);
  if (special) return special;
  const defined = [first, ...tags].find(({ declaration: each }) =>
    each.kind === "enum"
      ? each.members.length > 0
      : each.kind === "class" && each.body && !each.pattern,
  );
  const declaration = defined?.declaration;
  if (!defined || (declaration?.kind !== "class" && declaration?.kind !== "enum")) return undefined;
  const { scope } = boundTo(program, declaration.template ?? [], type.args, defined.scope);
  return { declaration, scope };
}

/** Of the specializations that match, the one with the fewest parameters is taken for the most special. */
export function specializationOf(
  program: Program,
  candidates: { declaration: Declaration; scope: Scope }[],
  args: CppType[],
): { declaration: ClassDeclaration; scope: Scope } | undefined {
  const matches = candidates.flatMap(({ declaration, scope: home }) => {
    if (declaration.kind !== "class" || !declaration.pattern || !declaration.body) return [];
    const { template = [], pattern } = declaration;
    const given = pattern.at(-1)?.kind === "expansion" ? args : args.slice(0, pattern.length);
    const { deduced, isExact } = deduce(program, template, pattern, given, home);
    if (!isExact) return [];
    return { declaration, scope: boundTo(program, template, [], home, deduced).scope };
  });
  const rank = ({ declaration }: (typeof matches)[number]): number =>
    (declaration.template?.length ?? 0) -
    JSON.stringify(declaration.pattern, withoutTokens).length / 100;
  return matches.sort((left, right) => rank(left) - rank(right))[0];
}

export const withoutTokens = (key: string, value: unknown): unknown =>
  key === "at" || key === "end" || key === "body" ? undefined : value;

/** Whether a type is another, or derives from it. */
export function derivesFrom(program: Program, type: CppType, base: CppType): boolean {
  if (typeKey(type) === typeKey(base)) return true;
  const bases = scopeOfType(program, type)?.bases ?? [];
  return program.nested(false, () => bases.some((each) => derivesFrom(program, each, base)));
}
