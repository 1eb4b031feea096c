import type { Declaration, ExportItem, Module } from "../model/declaration";
import { named } from "../model/expression";
import { isIdentifier } from "../model/names";
import { mapMembers, memberIndex, members } from "../model/walk";
import type { Resolver } from "./resolver";

/** A module's `__all__`. */
export interface Exports {
  /** Every name that it may hold, on any platform. */
  names: ReadonlySet<string>;
  /** Only running the code could tell all of it. */
  isOpen: boolean;
}

export function resolveExports(module: Module, resolver: Resolver): Exports | undefined {
  const statements = memberIndex(module.body).get("__all__");
  if (!statements) return undefined;
  let names = new Set<string>();
  let isOpen = false;
  for (const statement of statements) {
    const isConditional = !module.body.includes(statement);
    const items: ExportItem[] =
      statement.kind === "exports"
        ? statement.items
        : [statement.kind === "import" ? { allOf: statement.module } : { unknown: true }];
    const expanded = expandItems(items, resolver);
    const operation = statement.kind === "exports" ? statement.operation : "set";
    if (operation === "set" && !isConditional) [names, isOpen] = [new Set(), false];
    if (operation !== "remove") {
      for (const name of expanded.names) names.add(name);
      isOpen ||= expanded.isOpen;
    } else if (!isConditional) for (const name of expanded.names) names.delete(name);
  }
  return { names, isOpen };
}

/**
 * Leaves one literal `__all__`, which every type checker follows, and the changes to it that
 * depend on a branch. An open one lists `publicNames` too, since a list that lacked them would hide them.
 */
export function withLiteralExports(
  module: Module,
  body: Declaration[],
  publicNames: () => string[],
  resolver: Resolver,
): Declaration[] {
  const isAll = (declaration: Declaration): boolean =>
    declaration.kind !== "branch" && declaration.name === "__all__";
  const unconditional = resolveExports({ ...module, body: module.body.filter(isAll) }, resolver);
  const changes = members(module.body).filter((each) => each.kind === "exports");
  // Only a list can be changed inside a branch.
  const isTuple = changes[0]?.isTuple && changes.every((each) => module.body.includes(each));
  const inBranches = (each: Declaration): Declaration => {
    if (each.kind === "branch") {
      return {
        ...each,
        arms: each.arms.map((arm) => ({ ...arm, body: arm.body.map(inBranches) })),
      };
    }
    if (each.kind !== "exports") return each;
    const operation = unconditional && each.operation === "set" ? "add" : each.operation;
    return { ...each, operation, isTuple, items: [...expandItems(each.items, resolver).names] };
  };
  const others = body.filter((each) => !isAll(each)).map(inBranches);
  if (!unconditional) return others;
  const borrowed = borrowedList(module, resolver);
  if (borrowed) return [...others, borrowed];
  const extra = resolver.exportsOf(module)?.isOpen ? publicNames() : [];
  const items = [...new Set([...unconditional.names, ...extra])];
  // Names that arrive through `__getattr__` or an unreadable star import are exported only with no list.
  const hasUnseenNames =
    hasUnreadableStar(module, resolver) || memberIndex(module.body).has("__getattr__");
  if (unconditional.isOpen && (hasUnseenNames || items.length === 0)) return withoutExports(others);
  const firstCode = others.findIndex((each) =>
    members([each]).some(({ kind }) => kind !== "import"),
  );
  return others.toSpliced(firstCode < 0 ? others.length : firstCode, 0, {
    kind: "exports",
    name: "__all__",
    operation: "set",
    items,
    isTuple,
  });
}

/** `__all__ = core.__all__`, where `core` is compiled, is spelled as an import. */
function borrowedList(module: Module, resolver: Resolver): Declaration | undefined {
  const [only, ...others] = memberIndex(module.body).get("__all__") ?? [];
  const [item, ...more] =
    only?.kind === "exports" ? only.items : only?.kind === "import" ? [{ allOf: only.module }] : [];
  if (others.length + more.length > 0 || typeof item !== "object" || !("allOf" in item))
    return undefined;
  if (findModule(item.allOf, resolver)) return undefined;
  const source =
    item.allOf.includes(".") || !module.isPackage ? item.allOf : `${module.name}.${item.allOf}`;
  return resolver.modules.exists(source)
    ? { kind: "import", name: "__all__", module: source, member: "__all__", isReexported: true }
    : undefined;
}

function hasUnreadableStar(module: Module, resolver: Resolver): boolean {
  const stars = memberIndex(module.body).get("*") ?? [];
  return stars.some((star) => star.kind === "import" && !resolver.modules.get(star.module));
}

const withoutExports = (body: Declaration[]): Declaration[] =>
  mapMembers(body, (member) => (member.kind === "exports" ? undefined : member));

function expandItems(items: ExportItem[], resolver: Resolver): Exports {
  const names = new Set<string>();
  let isOpen = false;
  for (const item of items) {
    if (typeof item === "string") {
      if (isIdentifier(item)) names.add(item);
      continue;
    }
    const module = "allOf" in item ? findModule(item.allOf, resolver) : undefined;
    const exports = module && resolver.exportsOf(module);
    for (const name of exports?.names ?? []) names.add(name);
    isOpen ||= !exports || exports.isOpen;
  }
  return { names, isOpen };
}

/** A package's `__init__` may name a submodule that only a star import brought in. */
function findModule(dotted: string, resolver: Resolver): Module | undefined {
  const dot = dotted.lastIndexOf(".");
  const target = resolver.lookup(named(dotted.slice(0, Math.max(dot, 0)), dotted.slice(dot + 1)));
  return (
    resolver.modules.get(dotted) ??
    (target.kind === "module" ? resolver.modules.get(target.name) : undefined)
  );
}
