import type { Expr, TemplateParameter, TypeSyntax } from "../syntax/ast";
import { type CppType, cppName } from "../type";
import type { Program } from "./program";
import { type Entity, Scope } from "./scope";
import { resolveType, resolveTypes } from "./types";
import { isUnknown, typeKey, UNKNOWN_TYPE, withoutReference } from "./value";

/** A scope in which a template's parameters stand for these arguments, and for their defaults. */
export function boundTo(
  program: Program,
  parameters: TemplateParameter[],
  given: CppType[],
  home: Scope,
  deduced?: Deduced,
): { scope: Scope; args: CppType[] } {
  if (parameters.length === 0) return { scope: home, args: given };
  const scope = new Scope(home);
  const args = parameters.flatMap(({ name, isPack, default: value }, index) => {
    const written = given.slice(index, isPack ? undefined : index + 1);
    const fallback = (): CppType[] =>
      isPack ? [] : [value ? resolveType(program, value, scope) : UNKNOWN_TYPE];
    const types = written.length > 0 ? written : (deduced?.get(name) ?? fallback());
    scope.bind(name, { kind: "types", types, isPack });
    return types;
  });
  return { scope, args };
}

export type Deduced = Map<string, CppType[]>;

/**
 * What the parameters must be for `patterns` to be `actual`. `isExact` is false where they differ
 * elsewhere, which a conversion may make up for.
 */
export function deduce(
  program: Program,
  parameters: TemplateParameter[],
  patterns: TypeSyntax[],
  actual: CppType[],
  home: Scope,
): { deduced: Deduced; isExact: boolean } {
  const holes = new Scope(home);
  for (const { name, isPack } of parameters)
    holes.bind(name, { kind: "types", types: [cppName(`${isPack ? PACK : HOLE}${name}`)], isPack });
  const deduced: Deduced = new Map();
  const isExact = matchAll(resolveTypes(program, patterns, holes), actual, deduced);
  return { deduced, isExact };
}

/** A scope for each element of the packs that `pattern` names. Nothing when it names none. */
export function expansionsOf(pattern: TypeSyntax | Expr, scope: Scope): Scope[] | undefined {
  const packs = new Map<string, Entity[]>();
  for (const name of namesIn(pattern)) {
    let entity: Entity | undefined;
    for (let each: Scope | undefined = scope; each && !entity; each = each.parent)
      entity = each.entities.get(name)?.[0];
    if (entity?.kind === "types" && entity.isPack)
      packs.set(
        name,
        entity.types.map((type) => ({ kind: "types", types: [type], isPack: false })),
      );
    if (entity?.kind === "pack")
      packs.set(
        name,
        entity.values.map((value) => ({ kind: "variable", value, doubt: 0 })),
      );
  }
  return [...packs.values()][0]?.map((_, index) => {
    const inner = new Scope(scope);
    for (const [name, elements] of packs) if (elements[index]) inner.bind(name, elements[index]);
    return inner;
  });
}

const HOLE = "$";
const PACK = "$...";

function namesIn(root: object): Set<string> {
  const names = new Set<string>();
  const nodes = [root];
  for (const node of nodes) {
    for (const [key, value] of Object.entries(node)) {
      if (key === "name" && typeof value === "string") names.add(value);
      else if (value && typeof value === "object" && !/^(?:at|end|body)$/.test(key))
        nodes.push(value);
    }
  }
  return names;
}

function matchAll(patterns: CppType[], actual: CppType[], deduced: Deduced): boolean {
  let isExact = true;
  for (const [index, pattern] of patterns.entries()) {
    const inner = withoutReference(pattern);
    if (inner.kind === "name" && inner.name.startsWith(PACK)) {
      deduced.set(inner.name.slice(PACK.length), actual.slice(index).map(withoutReference));
      return isExact;
    }
    const given = actual[index];
    isExact = given !== undefined && match(pattern, given, deduced) && isExact;
  }
  return isExact && patterns.length === actual.length;
}

function match(written: CppType, given: CppType, deduced: Deduced): boolean {
  const [pattern, actual] = [withoutReference(written), withoutReference(given)];
  if (pattern.kind === "name" && pattern.name.startsWith(HOLE)) {
    if (pattern.name.includes("::") || isUnknown(actual)) return false;
    const isTemplate = pattern.args.length > 0 && actual.kind === "name";
    const type = isTemplate ? cppName(actual.name) : actual;
    const [known = type] = deduced.get(pattern.name.slice(1)) ?? [];
    deduced.set(pattern.name.slice(1), [known]);
    return (
      typeKey(known) === typeKey(type) &&
      (!isTemplate || matchAll(pattern.args, actual.args, deduced))
    );
  }
  if (pattern.kind === "name" && actual.kind === "name")
    return pattern.name === actual.name && matchAll(pattern.args, actual.args, deduced);
  if (pattern.kind === "function" && actual.kind === "function")
    return matchAll(
      [pattern.result, ...pattern.parameters],
      [actual.result, ...actual.parameters],
      deduced,
    );
  if (pattern.kind === "value") return actual.kind === "value" && pattern.text === actual.text;
  const inside = (type: CppType): CppType | undefined =>
    type.kind === "pointer" ? type.to : type.kind === "array" ? type.of : undefined;
  const [to, target] = [inside(pattern), inside(actual)];
  return to !== undefined && target !== undefined && match(to, target, deduced);
}
