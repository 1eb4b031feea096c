import type { Module, NamedDeclaration, Parameter } from "../model/declaration";
import {
  type Expression,
  headId,
  isConstant,
  type Name,
  named,
  sameExpression,
  unionMembers,
} from "../model/expression";
import { joinDotted } from "../model/names";
import { findMembers, signaturesOf } from "../model/walk";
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
export function resolve(reference: Reference, find: FindModule): Promise<Target | undefined> {
  return new Resolver(find).resolve(reference);
}

/** Ends cycles of imports, aliases and base classes. */
const MOST_STEPS = 400;

const WRAPPERS = new Set(
  ["Optional", "Final", "ClassVar", "Annotated"].map((name) => `typing.${name}`),
);

class Resolver {
  private steps = MOST_STEPS;

  constructor(private readonly find: FindModule) {}

  async resolve(reference: Reference): Promise<Target | undefined> {
    if (reference.kind === "name") return this.named(reference);
    if (reference.kind === "either")
      return firstOf(reference.options, (each) => this.resolve(each));
    if (reference.kind !== "attribute")
      return this.step(reference, await this.resolve(reference.of));
    // A name with no known type may still have been assigned something known.
    const owners = reference.of.kind === "either" ? reference.of.options : [reference.of];
    return firstOf(owners, async (of) => this.attribute(await this.resolve(of), reference.name));
  }

  private async step(reference: Reference, from: Target | undefined): Promise<Target | undefined> {
    if (reference.kind === "parameter") return this.parameter(from, reference.name);
    if (reference.kind === "call") return this.result(from);
    const of = await this.classOf(from);
    return of && { kind: reference.kind === "super" ? "super" : "instance", of };
  }

  private async named({ module, name }: Name): Promise<Target | undefined> {
    let target: Target | undefined = await this.module(module);
    for (const part of name ? name.split(".") : []) target = await this.attribute(target, part);
    return target;
  }

  private async module(name: string): Promise<Target & { kind: "module" }> {
    return { kind: "module", name, views: await this.find(name) };
  }

  private async attribute(owner: Target | undefined, name: string): Promise<Target | undefined> {
    if (!owner || this.steps-- <= 0) return undefined;
    if (owner.kind === "module") {
      return (
        (await this.global(owner.name, name, new Set())) ?? this.module(`${owner.name}.${name}`)
      );
    }
    const value = await this.valueOf(owner);
    if (value?.kind === "module") return this.attribute(value, name);
    const receiver = value && "of" in value ? value.of : await this.classOf(value);
    if (!receiver) return undefined;
    const own = value?.kind === "super" ? undefined : declaredIn(receiver, name);
    const found = own ?? firstDeclared((await this.lineage(receiver)).slice(1), name);
    return found && { ...found, receiver };
  }

  private async global(
    module: string,
    name: string,
    seen: Set<string>,
  ): Promise<Target | undefined> {
    const id = `${module} ${name}`;
    const views = seen.has(id) ? undefined : await this.find(module);
    if (!views) return undefined;
    seen.add(id);
    const found = declared(views, name);
    const [first] = found?.declarations ?? [];
    if (first?.kind === "import") {
      if (!first.member) return this.module(first.isAliased ? first.module : first.name);
      const member = await this.global(first.module, first.member, seen);
      return member ?? this.module(`${first.module}.${first.member}`);
    }
    if (found) return found;
    const stars = declared(views, "*")?.declarations.filter((each) => each.kind === "import") ?? [];
    return firstOf(stars.toReversed(), (star) => this.global(star.module, name, seen));
  }

  /** What a variable, property, parameter or alias stands for. Anything else stands for itself. */
  private async valueOf(target: Target): Promise<Target | undefined> {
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
    const other = await this.headOf(first.kind === "alias" ? first.target : first.value, target);
    return other && this.valueOf(other);
  }

  private async classOf(target: Target | undefined): Promise<Declared | undefined> {
    const value = target && (await this.valueOf(target));
    return value?.kind === "declared" && value.declarations[0].kind === "class" ? value : undefined;
  }

  private async instanceOf(
    type: Expression | undefined,
    at: Declared,
  ): Promise<Target | undefined> {
    const [only, other] = type
      ? unionMembers(type).filter((each) => !isConstant(each, "None"))
      : [];
    if (!only || other) return undefined;
    const id = headId(only);
    if (only.kind === "subscript" && (WRAPPERS.has(id) || id === "builtins.type")) {
      return this.instanceOf(only.args[0], at);
    }
    const of = id === "typing.Self" ? at.receiver : await this.classOf(await this.headOf(only, at));
    return of && { kind: "instance", of };
  }

  private async headOf(type: Expression | undefined, at: Declared): Promise<Target | undefined> {
    const head = type?.kind === "subscript" ? type.base : type;
    if (head?.kind !== "name") return undefined;
    return this.named(named(head.module || at.views.generated.name, head.name));
  }

  private async result(callee: Target | undefined): Promise<Target | undefined> {
    const value = callee && (await this.valueOf(callee));
    // `cls` counts as an instance, so that calling it gives one.
    if (value?.kind === "instance") {
      const call = await this.attribute(value, "__call__");
      return call ? this.result(call) : value;
    }
    if (value?.kind !== "declared") return undefined;
    if (value.declarations[0].kind === "class") return { kind: "instance", of: value };
    const [type, ...others] = value.declarations.flatMap(signaturesOf).map((s) => s.returns?.type);
    const agree = type && others.every((other) => other && sameExpression(other, type));
    return agree ? this.instanceOf(type, value) : undefined;
  }

  private async parameter(callee: Target | undefined, name: string): Promise<Target | undefined> {
    const constructed = await this.classOf(callee);
    const owner = constructed ? await this.attribute(constructed, "__init__") : callee;
    // The keywords of a dataclass are its fields.
    if (constructed && !owner) return this.attribute(constructed, name);
    if (owner?.kind !== "declared") return undefined;
    const parameter = owner.declarations
      .flatMap(signaturesOf)
      .flatMap((signature) => signature.parameters)
      .find((each) => each.name === name);
    return parameter && { kind: "parameter", owner, parameter };
  }

  /** The class and its bases. A shared base comes after every class that extends it. */
  private async lineage(owner: Declared): Promise<Declared[]> {
    const [declaration] = owner.declarations;
    const all = [owner];
    for (const written of declaration.kind === "class" ? declaration.bases : []) {
      const base = await this.classOf(await this.headOf(written, owner));
      if (base) all.push(...(await this.lineage(base)));
    }
    const places = new Map(all.map((each, index) => [each.declarations[0], index]));
    return all.filter((each, index) => index === 0 || places.get(each.declarations[0]) === index);
  }
}

/** What a module declares at a dotted path, in its stub or else only in its source. */
export function declared(views: ModuleViews, path: string): Declared | undefined {
  const generated = findMembers(views.generated.body, path);
  const isInStub = generated.length > 0;
  const [first, ...rest] = isInStub ? generated : findMembers(views.written?.()?.body ?? [], path);
  return first && { kind: "declared", views, path, declarations: [first, ...rest], isInStub };
}

const declaredIn = (owner: Declared, name: string): Declared | undefined =>
  declared(owner.views, joinDotted(owner.path, name));

function firstDeclared(owners: Declared[], name: string): Declared | undefined {
  return owners.map((owner) => declaredIn(owner, name)).find((found) => found !== undefined);
}

async function firstOf<Item>(
  items: readonly Item[],
  attempt: (item: Item) => Promise<Target | undefined>,
): Promise<Target | undefined> {
  for (const item of items) {
    const target = await attempt(item);
    if (target && (target.kind !== "module" || target.views)) return target;
  }
  return undefined;
}
