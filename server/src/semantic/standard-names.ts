import type { Expression, Name } from "../model/expression";
import { firstPart } from "../model/names";
import { memberIndex } from "../model/walk";
import type { Library } from "./library";
import { resolverOf } from "./resolver";

// Where type checkers find a name of the standard library.

/** Whether they find it on no version and no platform, as with the names of Python 2. */
export function isMissingFrom(library: Library | undefined, name: Name): boolean {
  if (!library?.versionsOf(name.module) || !library.load(name.module)) return false;
  if (name.name === "" || guardOf(library, name)) return false;
  if (library.versionsOf(`${name.module}.${name.name}`)) return false;
  return isOnlyImported(library, name) || resolverOf(library).lookup(name).kind === "missing";
}

/** When the name exists, unless it does wherever its module does. */
export function guardOf(library: Library, { module, name }: Name): Expression | undefined {
  const loaded = library.load(module);
  const index = memberIndex(loaded?.module.body ?? []);
  const stars = index.has(name) ? [] : (index.get("*") ?? []);
  return [
    loaded?.guards[name],
    ...stars.map((star) => star.kind === "import" && library.load(star.module)?.guards[name]),
  ].find((guard) => typeof guard === "object");
}

/** A stub passes on only what it imports as such, or lists. */
export function isOnlyImported(library: Library | undefined, { module, name }: Name): boolean {
  const index = memberIndex(library?.load(module)?.module.body ?? []);
  const [own] = index.get(firstPart(name)) ?? [];
  const isListed = index
    .get("__all__")
    ?.some((each) => each.kind === "exports" && each.items.includes(name));
  return own?.kind === "import" && !own.isReexported && !isListed;
}
