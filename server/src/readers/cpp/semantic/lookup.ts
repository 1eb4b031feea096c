import type { Path } from "../syntax/ast";
import type { Token } from "../syntax/tokens";
import { type CppType, spellCppType } from "../type";
import { scopeOfType } from "./instances";
import type { Program } from "./program";
import type { Entity, Scope } from "./scope";
import { typeOfEntities } from "./types";
import { isUnknown } from "./value";

/** What a qualified name stands for, as seen from `scope`. Its last template arguments are not applied. */
export function lookUp(program: Program, path: Path, scope: Scope, at: Token): Entity[] {
  return program.nested([], () => {
    const [first] = path;
    if (!first) return [];
    const start: Entity[] = first.name
      ? unqualified(program, first.name, scope, at)
      : [{ kind: "namespace", scope: program.global }];
    return lookUpFrom(program, start, path, scope, at);
  });
}

/** Follows a path whose first name stands for `start`. */
export function lookUpFrom(
  program: Program,
  start: Entity[],
  path: Path,
  scope: Scope,
  at: Token,
): Entity[] {
  return path.slice(1).reduce((outer: Entity[], { name }, index) => {
    const namespace = outer.find((each) => each.kind === "namespace")?.scope;
    if (namespace)
      return orExternal(membersOf(program, namespace, name, at), namespace.qualified(name));
    const type = typeOfEntities(program, outer, path[index]?.args, scope);
    if (isUnknown(type)) return [];
    return orExternal(membersOfType(program, type, name, at), `${spellCppType(type)}::${name}`);
  }, start);
}

export function membersOfType(program: Program, type: CppType, name: string, at: Token): Entity[] {
  const scope = scopeOfType(program, type);
  return scope ? membersOf(program, scope, name, at) : [];
}

/** What a scope declares, inherits, or takes from the namespaces that it uses. */
export function membersOf(
  program: Program,
  scope: Scope,
  name: string,
  at: Token,
  seen = new Set<Scope>(),
): Entity[] {
  if (seen.has(scope)) return [];
  seen.add(scope);
  const own = ownMembers(program, scope, name, at);
  const isHiding = own.length > 0 && (scope.self || !own.every(isFunction));
  if (isHiding) return own;
  const bases = scope.bases.flatMap((base) => scopeOfType(program, base) ?? []);
  const others = [...scope.inlineNamespaces, ...bases, ...usedBy(program, scope, at)];
  const found = others.flatMap((other) => membersOf(program, other, name, at, seen));
  return own.length > 0 ? [...own, ...found.filter(isFunction)] : found;
}

const isFunction = (entity: Entity): boolean =>
  entity.kind === "declared" && entity.declaration.kind === "function";

const orExternal = (found: Entity[], name: string): Entity[] =>
  found.length > 0 ? found : [{ kind: "external", name }];

function unqualified(program: Program, name: string, from: Scope, at: Token): Entity[] {
  for (let scope: Scope | undefined = from; scope; scope = scope.parent) {
    const found = membersOf(program, scope, name, at);
    if (found.length > 0) return found;
  }
  return [{ kind: "external", name }];
}

function ownMembers(program: Program, scope: Scope, name: string, at: Token): Entity[] {
  const pieces = scope.pieces.get(name);
  scope.pieces.delete(name);
  for (const piece of pieces ?? []) {
    if (scope.entered.has(piece)) continue;
    scope.entered.add(piece);
    for (const declaration of program.declarationsOf(piece, scope)) {
      if (!declaration.qualifier) scope.declare(declaration);
    }
  }
  const all = scope.entities.get(name) ?? [];
  const visible = all.filter(
    (each) =>
      !scope.following.has(each) &&
      (!("declaration" in each) || program.isVisible(each.declaration.at, at)),
  );
  return visible.flatMap((entity) => {
    if (entity.kind !== "declared" || entity.declaration.kind !== "using") return entity;
    const { path, at: written } = entity.declaration;
    return scope.hiding(entity, () => lookUp(program, path, scope, written));
  });
}

function usedBy(program: Program, scope: Scope, at: Token): Scope[] {
  const used: Scope[] = [];
  for (const directive of scope.directives) {
    const [written] = "path" in directive ? [directive] : program.declarationsOf(directive, scope);
    if (!written || !("path" in written) || !program.isVisible(written.at, at)) continue;
    if (!scope.used.has(directive)) {
      scope.used.set(directive, undefined);
      const found = lookUp(program, written.path, scope, written.at);
      scope.used.set(directive, found.find((each) => each.kind === "namespace")?.scope);
    }
    const namespace = scope.used.get(directive);
    if (namespace) used.push(namespace);
  }
  return used;
}
