import type { Module, NamedDeclaration, Parameter } from "../model/declaration";
import {
  type Expression,
  fullName,
  headId,
  isConstant,
  type Name,
  named,
  sameExpression,
  unionMembers,
} from "../model/expression";
import { joinDotted } from "../model/names";
import { findMembers, mapMembers, memberIndex, signaturesOf } from "../model/walk";
import { Hierarchy } from "../semantic/hierarchy";
import { type Found, Resolver } from "../semantic/resolver";
import type { Reference } from "./scopes";

export interface ModuleViews {
  /** The model that its stub is printed from. */
  generated: Module;
  /** The source as it was read, which also has the names that the stub leaves out. */
  written?(): Module | undefined;
  /** `generated` is only what a stub or a source says by itself, with nothing inferred. */
  takenFrom?: "stub" | "source";
}

export type FindModule = (name: string) => Promise<ModuleViews | undefined>;

export type Target =
  | Declared
  /** A namespace package has no views. */
  | { kind: "module"; name: string; views?: ModuleViews }
  | { kind: "parameter"; owner: Declared; parameter: Parameter }
  | { kind: "instance" | "super"; of: Declared };

export interface Declared {
  kind: "declared";
  views: ModuleViews;
  path: string;
  /** Several when branches each declare it. */
  declarations: [NamedDeclaration, ...NamedDeclaration[]];
  isInStub: boolean;
  /** The class that it was reached through, which is what `Self` means. */
  receiver?: Declared;
}

/** Follows a reference through imports, base classes and declared types, across modules. */
export async function resolve(reference: Reference, find: FindModule): Promise<Target | undefined> {
  // Loading a module may mean building it, and the resolver cannot wait. So it starts again with each.
  const loaded = new Map<string, Loaded | undefined>();
  for (;;) {
    let lacking: string | undefined;
    const target = new Walk((name) => {
      if (!loaded.has(name)) lacking ??= name;
      return loaded.get(name);
    }).resolve(reference);
    if (lacking === undefined || loaded.size >= MOST_MODULES) return target;
    const views = await find(lacking);
    loaded.set(lacking, views && { views, module: withHiddenNames(views) });
  }
}

interface Loaded {
  views: ModuleViews;
  /** What names are resolved in. */
  module: Module;
}

function withHiddenNames({ generated, written }: ModuleViews): Module {
  const shown = memberIndex(generated.body);
  const hidden = mapMembers(written?.()?.body ?? [], (each) =>
    shown.has(each.name) ? undefined : each,
  );
  return { ...generated, body: [...generated.body, ...hidden] };
}

const MOST_MODULES = 400;
/** Ends cycles of aliases and of variables' types. */
const MOST_STEPS = 400;

const WRAPPERS = new Set(
  ["Optional", "Final", "ClassVar", "Annotated"].map((name) => `typing.${name}`),
);

/** One attempt to follow a reference, with the modules that are loaded so far. */
class Walk {
  private steps = MOST_STEPS;
  private readonly resolver = new Resolver({
    get: (name) => this.load(name)?.module,
    exists: (name) => this.load(name) !== undefined,
    wanted: () => [],
  });
  private readonly hierarchy = new Hierarchy(this.resolver);

  constructor(private readonly load: (name: string) => Loaded | undefined) {}

  resolve(reference: Reference): Target | undefined {
    if (reference.kind === "name") return this.named(reference);
    if (reference.kind === "either")
      return firstOf(reference.options, (each) => this.resolve(each));
    if (reference.kind !== "attribute") return this.step(reference, this.resolve(reference.of));
    // A name with no known type may still have been assigned something known.
    const owners = reference.of.kind === "either" ? reference.of.options : [reference.of];
    return firstOf(owners, (of) => this.attribute(this.resolve(of), reference.name));
  }

  private step(reference: Reference, from: Target | undefined): Target | undefined {
    if (reference.kind === "parameter") return this.parameter(from, reference.name);
    if (reference.kind === "call") return this.result(from);
    const of = this.classOf(from);
    return of && { kind: reference.kind === "super" ? "super" : "instance", of };
  }

  private named({ module, name }: Name): Target | undefined {
    let target: Target | undefined = this.module(module);
    for (const part of name ? name.split(".") : []) target = this.attribute(target, part);
    return target;
  }

  private module(name: string): Target & { kind: "module" } {
    return { kind: "module", name, views: this.load(name)?.views };
  }

  private attribute(owner: Target | undefined, name: string): Target | undefined {
    if (!owner || this.steps-- <= 0) return undefined;
    if (owner.kind === "module") return this.global(owner.name, name);
    const value = this.valueOf(owner);
    if (value?.kind === "module") return this.attribute(value, name);
    const receiver = value && "of" in value ? value.of : this.classOf(value);
    if (!receiver) return undefined;
    const own = value?.kind === "super" ? undefined : declaredIn(receiver, name);
    const found = own ?? this.inherited(receiver, name);
    return found && { ...found, receiver };
  }

  private global(module: string, name: string): Target | undefined {
    const target = this.resolver.lookup(named(module, name));
    if (target.kind === "found") return this.declaredAt(target);
    if (target.kind === "module") return this.module(target.name);
    // A namespace package has no model, and may still lead on.
    return this.module(target.kind === "external" ? fullName(target.name) : `${module}.${name}`);
  }

  private declaredAt({ module, path }: Found): Declared | undefined {
    const views = this.load(module.name)?.views;
    return views && declared(views, path);
  }

  /** What a variable, property, parameter or alias stands for. Anything else stands for itself. */
  private valueOf(target: Target): Target | undefined {
    if (this.steps-- <= 0) return undefined;
    if (target.kind === "parameter") {
      const { kind, annotation } = target.parameter;
      const isSingle = kind !== "args" && kind !== "kwargs";
      return isSingle ? this.instanceOf(annotation?.type, target.owner) : undefined;
    }
    if (target.kind !== "declared") return target;
    const [first] = target.declarations;
    if (first.kind === "property") return this.instanceOf(first.getter.returns?.type, target);
    if (first.kind === "variable" && first.annotation) {
      return this.instanceOf(first.annotation.type, target);
    }
    if (first.kind !== "alias" && first.kind !== "variable") return target;
    const other = this.headOf(first.kind === "alias" ? first.target : first.value, target);
    return other && this.valueOf(other);
  }

  private classOf(target: Target | undefined): Declared | undefined {
    const value = target && this.valueOf(target);
    return value?.kind === "declared" && value.declarations[0].kind === "class" ? value : undefined;
  }

  private instanceOf(type: Expression | undefined, at: Declared): Target | undefined {
    const [only, other] = type
      ? unionMembers(type).filter((each) => !isConstant(each, "None"))
      : [];
    if (!only || other) return undefined;
    const id = headId(only);
    if (only.kind === "subscript" && (WRAPPERS.has(id) || id === "builtins.type")) {
      return this.instanceOf(only.args[0], at);
    }
    const of = id === "typing.Self" ? at.receiver : this.classOf(this.headOf(only, at));
    return of && { kind: "instance", of };
  }

  private headOf(type: Expression | undefined, at: Declared): Target | undefined {
    const head = type?.kind === "subscript" ? type.base : type;
    if (head?.kind !== "name") return undefined;
    return this.named(named(head.module || at.views.generated.name, head.name));
  }

  private result(callee: Target | undefined): Target | undefined {
    const value = callee && this.valueOf(callee);
    // `cls` counts as an instance, so that calling it gives one.
    if (value?.kind === "instance") {
      const call = this.attribute(value, "__call__");
      return call ? this.result(call) : value;
    }
    if (value?.kind !== "declared") return undefined;
    if (value.declarations[0].kind === "class") return { kind: "instance", of: value };
    const [type, ...others] = value.declarations.flatMap(signaturesOf).map((s) => s.returns?.type);
    const agree = type && others.every((other) => other && sameExpression(other, type));
    return agree ? this.instanceOf(type, value) : undefined;
  }

  private parameter(callee: Target | undefined, name: string): Target | undefined {
    const constructed = this.classOf(callee);
    const owner = constructed ? this.attribute(constructed, "__init__") : callee;
    // The keywords of a dataclass are its fields.
    if (constructed && !owner) return this.attribute(constructed, name);
    if (owner?.kind !== "declared") return undefined;
    const parameter = owner.declarations
      .flatMap(signaturesOf)
      .flatMap((signature) => signature.parameters)
      .find((each) => each.name === name);
    return parameter && { kind: "parameter", owner, parameter };
  }

  /** The stubs leave out private members, so each class is asked in turn. */
  private inherited({ views, path, declarations }: Declared, name: string): Declared | undefined {
    const module = this.load(views.generated.name)?.module;
    const [declaration] = declarations;
    if (!module || declaration.kind !== "class") return undefined;
    return firstOf(this.hierarchy.ancestors({ module, path, declaration }), (base) =>
      typeof base === "string"
        ? undefined
        : this.declaredAt({ ...base, path: joinDotted(base.path, name) }),
    );
  }
}

/** What a module declares at a dotted path, in its stub or else only in its source. */
function declared(views: ModuleViews, path: string): Declared | undefined {
  const generated = findMembers(views.generated.body, path);
  const isInStub = generated.length > 0;
  const [first, ...rest] = isInStub ? generated : findMembers(views.written?.()?.body ?? [], path);
  return first && { kind: "declared", views, path, declarations: [first, ...rest], isInStub };
}

const declaredIn = (owner: Declared, name: string): Declared | undefined =>
  declared(owner.views, joinDotted(owner.path, name));

/** A module that is not there leads nowhere. */
function firstOf<Item, Result extends Target>(
  items: readonly Item[],
  attempt: (item: Item) => Result | undefined,
): Result | undefined {
  for (const item of items) {
    const target = attempt(item);
    if (target && (target.kind !== "module" || target.views)) return target;
  }
  return undefined;
}
