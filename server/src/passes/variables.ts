import { bind, functionOf } from "../model/build";
import { type Clue, UNKNOWN } from "../model/clue";
import type { AliasDeclaration, NamedDeclaration, VariableDeclaration } from "../model/declaration";
import {
  builtin,
  constant,
  ELLIPSIS,
  type Expression,
  headId,
  INCOMPLETE,
  isConstant,
  NONE,
  named,
  someName,
  subscript,
  typing,
  unionMembers,
} from "../model/expression";
import { isDunder } from "../model/names";
import { descendants, forEachExpression } from "../model/walk";
import { styleAlias } from "./completion";
import { fittingValue } from "./defaults";
import type { ClassKind } from "./hierarchy";
import type { Site } from "./inference/evaluator";
import { isStandardClass } from "./inference/library";
import { inferVariable } from "./inference/variables";
import { nameOf } from "./linker";
import type { Toolkit } from "./toolkit";
import { isTypeAlias, looksLikeClass } from "./type-names";

/** Settles a source variable's type and value. What an assignment means depends on the kind of class. */
export function finishVariable(
  variable: VariableDeclaration,
  kind: ClassKind,
  site: Site,
  kit: Toolkit,
): VariableDeclaration {
  const { name, annotation, value, isInstanceOnly } = variable;
  if (!variable.clues) return variable;
  if (name === "__hash__" && isConstant(value, "None")) {
    return {
      ...variable,
      annotation: { type: subscript(typing("ClassVar"), NONE), origin: "inference" },
      value: undefined,
    };
  }
  const isMember = !variable.clues.some(
    (clue) =>
      clue.kind === "call" &&
      clue.callee.kind === "name" &&
      /(nonmember|property)$/.test(clue.callee.name.name),
  );
  if (kind === "enum" && value && isMember && !isDunder(name) && !/^_\w+_$/.test(name))
    return { ...variable, annotation: undefined };
  const isBare =
    annotation?.type.kind === "name" && /^typing\.(Final|ClassVar)$/.test(headId(annotation.type));
  const isLiteral =
    value !== undefined &&
    !isConstant(value, "...") &&
    (value.kind === "constant" || value.kind === "string");
  if (
    annotation &&
    !isInstanceOnly &&
    (!isBare || (isLiteral && headId(annotation.type) === "typing.Final"))
  ) {
    const keepsValue =
      (site.owner && headId(annotation.type) !== "typing.ClassVar") ||
      (isLiteral && headId(annotation.type) === "typing.Final");
    return {
      ...variable,
      value: keepsValue ? value && fittingValue(value, annotation.type, kit) : undefined,
    };
  }
  const settled = annotation && !isBare ? annotation : inferVariable(variable, site, kit);
  let type = settled?.type ?? INCOMPLETE;
  if (isBare && headId(type) !== "typing.ClassVar") type = subscript(annotation.type, type);
  const hasFields = kind === "dataclass" || kind === "attrs" || kind === "model";
  // An annotation would make a field of what is none.
  if (hasFields && !isInstanceOnly && !isBare && headId(type) !== "typing.ClassVar")
    type = subscript(typing("ClassVar"), type);
  const origin = settled?.origin ?? "inference";
  return {
    ...variable,
    annotation: { type, origin },
    value: hasFields && isInstanceOnly ? notInConstructor(kind) : undefined,
  };
}

function notInConstructor(kind: ClassKind): Expression {
  const callee = kind === "attrs" ? named("attr", "field") : named("dataclasses", "field");
  return { kind: "call", callee, args: [{ keyword: "init", value: constant("False") }] };
}

/** `X = Y` may make a type, name a function again, or only copy a value. */
export function finishAlias(
  alias: AliasDeclaration,
  kind: ClassKind,
  site: Site,
  kit: Toolkit,
): NamedDeclaration {
  const { name, target, place, doc } = alias;
  const asVariable = (): VariableDeclaration => {
    const operands = unionMembers(target).map(
      (each): Clue => (each.kind === "name" ? { kind: "name", name: each } : UNKNOWN),
    );
    const clues: Clue[] =
      operands.length > 1 ? [{ kind: "operator", operator: "|", operands }] : operands;
    return finishVariable(
      { kind: "variable", name, place, doc, clues, value: ELLIPSIS },
      kind,
      site,
      kit,
    );
  };
  if (alias.form !== "implicit" || target.kind !== "name") {
    if (!isTypeAlias(alias, kit.linker)) return asVariable();
    return styleAlias(
      alias,
      kit.options.alias_style,
      () => isUsedAs("base", name, site),
      kit.linker,
    );
  }
  const referent = kit.linker.resolve(target);
  // A type checker may not know what lies deep inside a value of another package.
  const isDeep =
    referent.kind === "external" &&
    !/^(path\.|[A-Z]\w*\.)?\w*$/.test(kit.linker.canonical(referent.name).name) &&
    !looksLikeClass(referent.name);
  if (referent.kind === "missing" || isDeep) return asVariable();
  const isOwnMember = site.owner !== undefined && target.name.startsWith(`${site.owner.path}.`);
  if (kind === "enum")
    return isOwnMember && referent.kind === "found" && referent.declaration.kind !== "variable"
      ? alias
      : asVariable();
  if (
    referent.kind === "found" &&
    (referent.rest || (referent.declaration.kind === "variable" && referent.declaration.clues))
  )
    return asVariable();
  const { owner } = site;
  if (!owner || isUsedAs("type", `${owner.path}.${name}`, site)) return alias;
  if (name === "__hash__") {
    const returns = { type: builtin("int"), origin: "inference" } as const;
    return {
      ...functionOf(name, bind({ parameters: [], decorators: [], returns, doc }, "instance")),
      place,
    };
  }
  const isClass =
    referent.kind === "found"
      ? referent.declaration.kind === "class"
      : referent.kind === "external" && isStandardClass(referent.name);
  if (
    !isClass &&
    isOwnMember &&
    referent.kind === "found" &&
    !referent.path.slice(owner.path.length + 1).includes(".")
  ) {
    return { ...referent.declaration, name, place } as NamedDeclaration;
  }
  // With no annotation of its own, it would be held to the type that a base declares.
  if (!isClass) return owner.declaration.bases.length > 0 || isDunder(name) ? asVariable() : alias;
  // A class attribute that holds a class is there for subclasses to replace.
  const type = subscript(
    builtin("type"),
    isOwnMember && referent.kind === "found" ? nameOf(referent) : target,
  );
  const isShared = kind === "dataclass" || kind === "attrs" || kind === "model";
  return {
    kind: "variable",
    name,
    place,
    doc,
    annotation: {
      type: isShared ? subscript(typing("ClassVar"), type) : type,
      origin: "inference",
    },
  };
}

function isUsedAs(wanted: "type" | "base", path: string, { module, owner }: Site): boolean {
  let isUsed = false;
  for (const [, declaration] of descendants(owner ? owner.declaration.body : module.body)) {
    forEachExpression(declaration, (expression, role) => {
      const counts = role === "base" || (role === wanted && declaration.kind !== "alias");
      isUsed ||=
        counts && someName(expression, (name) => name.module === module.name && name.name === path);
    });
  }
  return isUsed;
}
