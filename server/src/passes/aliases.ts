import { bind, functionOf } from "../model/build";
import type {
  AliasDeclaration,
  Declaration,
  NamedDeclaration,
  VariableDeclaration,
} from "../model/declaration";
import type { Name } from "../model/expression";
import { builtin, ELLIPSIS, forEachName, subscript, typing } from "../model/expression";
import { isDunder, isPrivate } from "../model/names";
import { descendants, forEachExpression } from "../model/walk";
import { type ClassKind, hasFields } from "../semantic/class-kinds";
import type { FoundClass } from "../semantic/hierarchy";
import type { Location } from "../semantic/inference/scope";
import type { Found, Target } from "../semantic/resolver";
import { nameOf } from "../semantic/resolver";
import { isInForeignValue, isTypeAlias } from "../semantic/type-names";
import { nameType } from "../semantic/types/members";
import { styleAlias } from "./completion";
import type { Toolkit } from "./toolkit";
import { finishVariable } from "./variables";

/** `X = Y` may make a type, name a function again, or only copy a value. */
export function finishAlias(
  alias: AliasDeclaration,
  kind: ClassKind,
  location: Location,
  kit: Toolkit,
): NamedDeclaration {
  const settled = asMoreThanValue(alias, kind, location, kit);
  return settled ?? finishVariable(asVariable(alias), kind, location, kit, alias);
}

function asMoreThanValue(
  alias: AliasDeclaration,
  kind: ClassKind,
  location: Location,
  kit: Toolkit,
): NamedDeclaration | undefined {
  const { name, target } = alias;
  const { resolver } = kit;
  if (alias.form !== "implicit" || target.kind !== "name") {
    if (!isTypeAlias(alias, resolver)) return undefined;
    return styleAlias(
      alias,
      kit.options.alias_style,
      () => isUsedAs("base", name, location),
      resolver,
    );
  }
  const referent = resolver.resolve(target);
  // A copy of a method has its types inferred from the original's code.
  if (referent.kind === "found" && location.owner)
    resolver.onCodeUse(referent.module, referent.path);
  if (
    referent.kind === "missing" ||
    (referent.kind === "external" && isInForeignValue(referent.name, resolver))
  )
    return undefined;
  const { owner } = location;
  if (kind === "enum") {
    const isMethod = referent.kind === "found" && referent.declaration.kind !== "variable";
    return owner && isMemberOf(target, owner) && isMethod ? alias : undefined;
  }
  if (referent.kind === "found" && referent.rest)
    return !owner && isBoundMethod(referent, kit) ? alias : undefined;
  if (
    referent.kind === "found" &&
    referent.declaration.kind === "variable" &&
    referent.declaration.assignments
  )
    return undefined;
  if (!owner || isUsedAs("type", `${owner.path}.${name}`, location)) return alias;
  return asMember({ ...alias, target }, referent, owner, kind, kit);
}

/** In a class, a second name becomes a declaration of its own wherever it can. */
function asMember(
  alias: AliasDeclaration & { target: Name },
  referent: Target,
  owner: FoundClass,
  kind: ClassKind,
  kit: Toolkit,
): NamedDeclaration | undefined {
  const { name, target, place, doc } = alias;
  if (name === "__hash__") {
    const returns = { type: builtin("int"), origin: "inference" } as const;
    const signature = bind({ parameters: [], decorators: [], returns, doc }, "instance");
    return { ...functionOf(name, signature), place };
  }
  const own = referent.kind === "found" && isMemberOf(target, owner) ? referent : undefined;
  const isClass =
    referent.kind === "found"
      ? referent.declaration.kind === "class"
      : referent.kind === "external" && nameType(referent.name, kit.evaluator)?.kind === "class";
  if (isClass) {
    // A class attribute that holds a class is there for subclasses to replace.
    const held = subscript(builtin("type"), own ? nameOf(own) : target);
    const type = hasFields(kind) ? subscript(typing("ClassVar"), held) : held;
    return { kind: "variable", name, place, doc, annotation: { type, origin: "inference" } };
  }
  if (own && !own.path.slice(owner.path.length + 1).includes("."))
    return own.declaration.kind === "function" || own.declaration.kind === "property"
      ? own.declaration
      : ({ ...own.declaration, name, place } as NamedDeclaration);
  // With no annotation of its own, it would be held to the type that a base declares.
  return owner.declaration.bases.length > 0 || isDunder(name) ? undefined : alias;
}

function asVariable({ name, place, doc, assignments }: AliasDeclaration): VariableDeclaration {
  const code = assignments ?? { statements: [], count: 1 };
  return { kind: "variable", name, place, doc, assignments: code, value: ELLIPSIS };
}

const isMemberOf = (name: Name, owner: FoundClass): boolean =>
  name.name.startsWith(`${owner.path}.`);

/** As in `seed = _generator.seed`, which type checkers follow to the method's signature. */
function isBoundMethod(referent: Found & { rest: string }, kit: Toolkit): boolean {
  if (
    referent.declaration.kind !== "variable" ||
    referent.path.includes(".") ||
    isPrivate(referent.rest)
  )
    return false;
  const holder = nameType(nameOf(referent), kit.evaluator);
  return (
    holder?.kind === "instance" &&
    kit.hierarchy.member(holder.of, referent.rest)?.declaration.kind === "function"
  );
}

const uses = new WeakMap<readonly Declaration[], Record<"type" | "base", Set<string>>>();

/** A base counts as a type too. */
function isUsedAs(role: "type" | "base", path: string, { module, owner }: Location): boolean {
  const { body } = owner?.declaration ?? module;
  const known = uses.get(body);
  if (known) return known[role].has(path);
  const found = { type: new Set<string>(), base: new Set<string>() };
  for (const [, declaration] of descendants(body)) {
    forEachExpression(declaration, (expression, usedAs) => {
      if (usedAs !== "base" && (usedAs !== "type" || declaration.kind === "alias")) return;
      forEachName(expression, (name) => {
        if (name.module !== module.name) return;
        found.type.add(name.name);
        found[usedAs].add(name.name);
      });
    });
  }
  uses.set(body, found);
  return found[role].has(path);
}
