import { classOf } from "../model/build";
import type { Declaration, Module, NamedDeclaration } from "../model/declaration";
import {
  builtin,
  type Expression,
  INCOMPLETE,
  mapExpression,
  type Name,
  named,
  string,
} from "../model/expression";
import { firstPart, isBuiltin, isDunder, isPrivate, joinDotted, lastPart } from "../model/names";
import {
  mapDescendants,
  mapExpressions,
  mapMembers,
  mapSignatures,
  memberIndex,
} from "../model/walk";
import { Resolver, type Target } from "../semantic/resolver";
import { moduleSet } from "./module-set";
import { forEachMention } from "./visibility";

/**
 * One module with the public API of `top`, and all that it needs from the other finished modules.
 * A package that exports nothing stands for the public names of its public modules.
 */
export function bundleModules(top: Module, modules: readonly Module[]): Module {
  const resolver = new Resolver(moduleSet(modules));
  const bundle = new Bundle(top.name, resolver);
  const hasOwnApi = publicNames(top, resolver).some((name) => !isDunder(name));
  const sources = hasOwnApi
    ? [top]
    : modules.filter(
        ({ name }) =>
          !name
            .split(".")
            .slice(1)
            .some((part) => part.startsWith("_")),
      );
  for (const module of sources) {
    const index = memberIndex(module.body);
    const isOwn = (name: string): boolean =>
      index.get(name)?.some(({ kind }) => kind !== "import") ?? false;
    for (const name of publicNames(module, resolver)) {
      if (module === top || (isOwn(name) && !isDunder(name))) bundle.addExport(name, module);
    }
  }
  return {
    name: top.name,
    isPackage: false,
    doc: top.doc,
    body: bundle.finish([top, ...modules.filter((each) => each !== top)]),
  };
}

function publicNames(module: Module, resolver: Resolver): string[] {
  const index = memberIndex(module.body);
  const isOffered = (name: string): boolean =>
    index.get(name)?.some((each) => each.kind !== "import" || each.isReexported) ?? true;
  const dunders = [...index.keys()].filter(
    (name) => isDunder(name) && name !== "__all__" && isOffered(name),
  );
  const names = resolver.stars.offeredBy(module.name).names();
  return [
    ...new Set([...(resolver.exportsOf(module) ? names : names.filter(isOffered)), ...dunders]),
  ];
}

class Bundle {
  /** The bundle's name for each top-level declaration, by `module:name`. */
  private readonly names = new Map<string, string>();
  private readonly taken = new Set<string>();
  private readonly pending: NamedDeclaration[] = [];
  private readonly exported: string[] = [];
  /** Exports that are no declaration of the package: second names, imports and submodules. */
  private readonly extras: { name: string; target: Target }[] = [];

  constructor(
    private readonly name: string,
    private readonly resolver: Resolver,
  ) {}

  addExport(wanted: string, module: Module): void {
    const target = this.resolver.lookup(named(module.name, wanted));
    const isNew =
      target.kind === "found" &&
      !target.rest &&
      !target.path.includes(".") &&
      !this.names.has(keyOf(target.module, target.path));
    const name = this.claim(wanted, module, true);
    if (isNew) this.place(target.module, target.path, name);
    else this.extras.push({ name, target });
    if (!isDunder(name) || this.resolver.exportsOf(module)?.names.has(name))
      this.exported.push(name);
  }

  finish(modules: readonly Module[]): Declaration[] {
    const extras = this.extras.map(({ name, target }) => this.standIn(name, target, []));
    for (const declaration of this.pending)
      forEachMention(declaration, (name) => this.relocated(name));
    const copies = modules.flatMap((module) =>
      mapMembers(module.body, (member) => {
        const name = this.names.get(keyOf(module, member.name));
        return name === undefined || member.kind === "import" ? undefined : this.copy(member, name);
      }),
    );
    return [
      { kind: "exports", name: "__all__", operation: "set", items: this.exported },
      ...copies,
      ...extras,
    ];
  }

  /** A second `Result` becomes `Result_tasks`, after its module. */
  private claim(wanted: string, module: Module, isExport: boolean): string {
    const stem = `${wanted}_${lastPart(module.name).replace(/^_+/, "")}`;
    let name = this.taken.has(wanted) || (!isExport && isBuiltin(wanted)) ? stem : wanted;
    for (let count = 2; this.taken.has(name); count++) name = `${stem}_${count}`;
    this.taken.add(name);
    return name;
  }

  private place(module: Module, original: string, name: string): string {
    this.names.set(keyOf(module, original), name);
    this.pending.push(...(memberIndex(module.body).get(original) ?? []));
    return name;
  }

  private relocated(name: Name): Expression {
    return name.module === "" ? name : this.referenceTo(this.resolver.lookup(name));
  }

  private referenceTo(target: Target): Expression {
    if (target.kind === "external")
      return firstPart(target.name.module) === firstPart(this.name) ? INCOMPLETE : target.name;
    if (target.kind !== "found") return INCOMPLETE;
    const { module, path, rest } = target;
    const first = firstPart(path);
    const top =
      this.names.get(keyOf(module, first)) ??
      this.place(module, first, this.claim(first, module, false));
    return named(this.name, joinDotted(top + path.slice(first.length), rest));
  }

  private copy(declaration: NamedDeclaration, name: string): NamedDeclaration {
    const relocate = (expression: Expression): Expression =>
      mapExpression(expression, (node) => (node.kind === "name" ? this.relocated(node) : node));
    const [copied] = mapDescendants([declaration], (each) => mapExpressions(each, relocate)) as [
      NamedDeclaration,
    ];
    // `T = TypeVar("T")` and its like must repeat their new name.
    if (
      copied.kind === "variable" &&
      copied.value?.kind === "call" &&
      copied.value.args[0]?.value.kind === "string"
    ) {
      return {
        ...copied,
        name,
        value: { ...copied.value, args: copied.value.args.with(0, { value: string(name) }) },
      };
    }
    return { ...copied, name } as NamedDeclaration;
  }

  /** One file cannot hold a submodule, so a class of the same name holds its members. */
  private standIn(name: string, target: Target, outer: readonly Module[]): Declaration {
    const module = target.kind === "module" ? this.resolver.modules.get(target.name) : undefined;
    if (
      module &&
      !outer.includes(module) &&
      outer.every((each) => module.name.startsWith(`${each.name}.`))
    ) {
      const names = publicNames(module, this.resolver).filter(
        (each) => !isPrivate(each) && !isDunder(each),
      );
      const body = names.map((each) =>
        this.standIn(each, this.resolver.lookup(named(module.name, each)), [...outer, module]),
      );
      return classOf(name, { doc: module.doc, body });
    }
    if (
      target.kind === "found" &&
      !target.rest &&
      (target.declaration.kind === "function" ||
        (target.declaration.kind === "variable" && !target.declaration.value))
    ) {
      const copied = this.copy(target.declaration, name);
      return outer.length === 0
        ? copied
        : mapSignatures(copied, (each) => ({
            ...each,
            decorators: [builtin("staticmethod"), ...each.decorators],
          }));
    }
    const reference = this.referenceTo(target);
    return reference === INCOMPLETE
      ? { kind: "variable", name }
      : { kind: "alias", name, form: "implicit", target: reference };
  }
}

const keyOf = (module: Module, name: string): string => `${module.name}:${name}`;
