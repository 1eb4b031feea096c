import type { ClassDeclaration, NamedDeclaration } from "../model/declaration";
import { type Expression, headId, headName } from "../model/expression";
import { mapMembers, members, signaturesOf } from "../model/walk";
import type { Resolver } from "../semantic/resolver";

/**
 * Gives each field that a project's own `dataclass_transform` specifier makes that call as its
 * value, since type checkers derive the constructor from it.
 */
export function withOwnFields<T extends NamedDeclaration>(declaration: T, resolver: Resolver): T {
  if (declaration.kind !== "class") return declaration;
  const mayHave = members(declaration.body).some(
    (each) => each.kind === "class" || (each.kind === "variable" && each.specifier),
  );
  if (!mayHave) return declaration;
  const specifiers = specifiersOf(declaration, resolver, new Set());
  let isChanged = false;
  const body = mapMembers(declaration.body, (member) => {
    const isField =
      member.kind === "variable" &&
      member.specifier &&
      specifiers.includes(identityOf(member.specifier, resolver));
    const changed = isField
      ? { ...member, value: member.specifier }
      : withOwnFields(member, resolver);
    isChanged ||= changed !== member;
    return changed;
  });
  return isChanged ? { ...declaration, body } : declaration;
}

/** A transform may be on a decorator, a base or a metaclass, at any distance. */
function specifiersOf(
  declaration: NamedDeclaration,
  resolver: Resolver,
  seen: Set<NamedDeclaration>,
): unknown[] {
  if (seen.has(declaration)) return [];
  seen.add(declaration);
  const owners = declaration.kind === "class" ? [declaration] : signaturesOf(declaration);
  const listed = owners
    .flatMap(({ decorators }) => decorators)
    .flatMap((each) =>
      each.kind === "call" && headId(each) === "typing.dataclass_transform" ? each.args : [],
    )
    .flatMap(({ keyword, value }) =>
      keyword === "field_specifiers" && "items" in value ? value.items : [],
    );
  const inherited = (declaration.kind === "class" ? headerOf(declaration) : []).flatMap((each) => {
    const found = identityOf(each, resolver);
    return typeof found === "string" ? [] : specifiersOf(found, resolver, seen);
  });
  return [...listed.map((each) => identityOf(each, resolver)), ...inherited];
}

const headerOf = ({ decorators, bases, keywords }: ClassDeclaration): Expression[] => [
  ...decorators,
  ...bases,
  ...keywords.map(({ value }) => value),
];

/** What the name at the head refers to: a declaration, or else its full name. */
function identityOf(expression: Expression, resolver: Resolver): NamedDeclaration | string {
  const head = headName(expression);
  const target = head && resolver.resolve(head);
  if (target?.kind === "found") return target.declaration;
  return headId(target?.kind === "external" ? target.name : head);
}
