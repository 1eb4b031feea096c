import type { Place } from "../../model/finding";
import { nameIn, optionsOf } from "./items";
import { type Attributed, type Attributes, compiledChildren } from "./rust/attributes";
import { rename } from "./rust/case";
import type { Item, Scope } from "./rust/scope";
import type { Syntax } from "./rust/syntax";
import { stringOf, type Token } from "./rust/tokens";
import { type RustType, rustType } from "./rust/type";

export interface Field {
  /** `_0`, `_1` and so on in a tuple struct, as PyO3 names them. */
  name: string;
  isNamed: boolean;
  type: RustType;
  attributes: Attributes;
  options: Map<string, Token[]>;
  place: Place;
}

/** The fields of a struct or of a variant. */
export function fieldsOf(owner: Syntax, scope: Scope): Field[] {
  const list = owner.child("field_declaration_list", "ordered_field_declaration_list");
  return compiledChildren(list, scope.features).map(({ node, attributes }, index) => {
    const name = node.child("field_identifier");
    return {
      name: name?.name ?? `_${index}`,
      isNamed: name !== undefined,
      type: rustType(name ? node.after(":") : node),
      attributes,
      options: attributes.options("pyo3"),
      place: (name ?? node).place,
    };
  });
}

export function variantsOf(item: Item): Attributed[] {
  return compiledChildren(item.node.child("enum_variant_list"), item.scope.features);
}

/** When any variant has fields, each is a subclass, and otherwise each is an instance. */
export const hasComplexVariants = (item: Item): boolean =>
  variantsOf(item).some(({ node }) =>
    node.child("field_declaration_list", "ordered_field_declaration_list"),
  );

/** What Python calls a variant. */
export function variantName({ node, attributes }: Attributed, owner: Item): string {
  const rule = stringOf(optionsOf(owner.attributes).get("rename_all"));
  const written = (node.child("identifier") ?? node).name;
  return nameIn(attributes.options("pyo3").get("name")) ?? rename(written, rule);
}
