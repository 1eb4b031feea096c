import type { Attributes } from "./rust/attributes";
import type { Item } from "./rust/scope";
import { pathOf, stringOf, type Token } from "./rust/tokens";

const WITH_OPTIONS = ["pyclass", "pyfunction", "pyfn", "pymodule", "pyo3"];

/** PyO3 takes an option in its own attribute or in a `#[pyo3(…)]` beside it. */
export const optionsOf = (attributes: Attributes): Map<string, Token[]> =>
  attributes.options(...WITH_OPTIONS);

/** A name that an option gives, as a string or, in older code, bare. */
export const nameIn = (tokens: Token[] | undefined): string | undefined =>
  stringOf(tokens) ?? pathOf(tokens ?? [])[0];

export function pythonName({ attributes, name }: Pick<Item, "attributes" | "name">): string {
  return nameIn(optionsOf(attributes).get("name")) ?? name;
}

/** A `#[pyclass]` or a `create_exception!`: a class that the crate defines. */
export function isClass(item: Item): boolean {
  return item.attributes.has("pyclass") || item.call?.macro === "create_exception";
}

export const derives = (item: Item, trait: string): boolean =>
  item.attributes.options("derive").has(trait);
