import { entryOf } from "../../model/collections";
import type { Module } from "../../model/declaration";
import { builtin, type Name, named } from "../../model/expression";
import { isBuiltin } from "../../model/names";
import { memberIndex } from "../../model/walk";
import type { Evaluator } from "../evaluator";
import type { Resolver } from "../resolver";
import { nameType, ofAnything } from "../types/members";
import { type Type, UNKNOWN } from "../types/type";

/** The type of a name that no scope inside the module binds. */
export function globalType(id: string, module: Module, evaluator: Evaluator): Type {
  const { resolver, globals } = evaluator;
  const known = entryOf(globals, module, () => new Map());
  const meaning = resolver.dependencies.remember<string, Name | Type>(known, id, () => {
    const name = globalName(id, module, resolver);
    if (!name) return ofAnything(id, evaluator);
    const target = resolver.definitionOf(name);
    const isFixed =
      target.kind !== "found" ||
      (!target.rest &&
        !target.path.includes(".") &&
        /^(class|function)$/.test(target.declaration.kind));
    // A variable's type is the solver's to remember.
    return isFixed ? (nameType(name, evaluator) ?? UNKNOWN) : name;
  });
  return meaning.kind === "name" ? (nameType(meaning, evaluator) ?? UNKNOWN) : meaning;
}

function globalName(id: string, module: Module, resolver: Resolver): Name | undefined {
  const own = named(module.name, id);
  const index = memberIndex(module.body);
  if (index.has(id) || resolver.lookup(own).kind === "found") return own;
  if (isBuiltin(id)) return builtin(id);
  return (index.get("*") ?? [])
    .flatMap((star) =>
      star.kind === "import" && resolver.library?.versionsOf(star.module)
        ? named(star.module, id)
        : [],
    )
    .find((name) => resolver.definitionOf(name).kind === "found");
}
