import type { Module, NamedDeclaration } from "../model/declaration";
import { type Expression, fullName, type Name, someName } from "../model/expression";
import { firstPart, isPrivate } from "../model/names";
import { mapSignatures, memberIndex, members } from "../model/walk";
import type { Memo } from "../semantic/dependencies";
import type { Resolver } from "../semantic/resolver";
import { checkedType } from "../semantic/type-names";
import { reachable } from "./selection";
import { runAtOnce, stepsOf } from "./steps";
import { isExported, mentionsOf, type VisibilityOptions } from "./visibility";

/** Decides whether one stub may use a type that was written in another module. */
export class Borrowing {
  private readonly shown: Memo<Module, Set<string>> = new Map();

  constructor(
    private readonly resolver: Resolver,
    private readonly options: VisibilityOptions,
  ) {}

  /** The type as `module` can spell it, or nothing when it names what another stub leaves out. */
  borrow(type: Expression | undefined, module: Module): Expression | undefined {
    const checked = type && checkedType(type, this.resolver);
    return checked && !someName(checked, (name) => !this.isShown(name, module))
      ? checked
      : undefined;
  }

  private isShown(name: Name, borrower: Module): boolean {
    if (name.module === "builtins") return true;
    const home = name.module === borrower.name ? undefined : this.resolver.modules.get(name.module);
    if (
      name.name.includes("._") &&
      name.name.split(".").slice(1).some(isPrivate) &&
      (home || name.module === borrower.name)
    )
      return false;
    if (!home || mentionsOf(borrower).has(fullName(name))) return true;
    const first = firstPart(name.name);
    const [declaration] = memberIndex(home.body).get(first) ?? [];
    if (!declaration || isExported(declaration, home, this.resolver.exportsOf(home), this.options))
      return true;
    this.resolver.onUse(home.name, "**");
    return this.shownBy(home).has(first);
  }

  /** The hidden names that a module's stub is sure to hold, since its public signatures use them. */
  private shownBy(module: Module): Set<string> {
    return this.resolver.dependencies.remember(this.shown, module, () => {
      const exports = this.resolver.exportsOf(module);
      const roots = members(module.body).filter((each) =>
        isExported(each, module, exports, this.options),
      );
      const names = new Set(roots.map(({ name }) => name));
      const kept = runAtOnce(reachable(module, names, (each) => stepsOf(surelyKept(each))));
      return new Set([...kept.keys()].map(({ name }) => name));
    });
  }
}

/** A declaration without the parts that finishing it might drop. */
function surelyKept(declaration: NamedDeclaration): NamedDeclaration {
  if (declaration.kind === "alias" && declaration.form === "implicit")
    return { kind: "variable", name: declaration.name };
  if (declaration.kind === "variable") return { ...declaration, value: undefined };
  if (declaration.kind !== "class")
    return mapSignatures(declaration, (each) => ({ ...each, decorators: [] }));
  const body = members(declaration.body).filter(
    (member) => !isPrivate(member.name) && member.kind !== "variable",
  );
  return { ...declaration, decorators: [], keywords: [], body: body.map(surelyKept) };
}
