import type { ClassDeclaration } from "../model/declaration";
import { type Expression, headId, headName } from "../model/expression";
import { parentOf } from "../model/names";
import { findMembers, memberIndex } from "../model/walk";
import { type ClassKind, findKind } from "./class-kinds";
import type { Memo } from "./dependencies";
import type { Found, Resolver } from "./resolver";

export interface FoundClass extends Found<ClassDeclaration> {
  /** An interned class keeps its full name, and the members of its own that were asked for. */
  id?: string;
  members?: Map<string, Member>;
}

/** A class that was read, or the full name of one that was not. */
export type Ancestor = FoundClass | string;

/** A declaration in the body of `owner`. */
export interface Member extends Found {
  owner: FoundClass;
}

/** A method resolution order. Classes share their tails, so a deep hierarchy takes linear time. */
interface Order {
  ancestor: Ancestor;
  rest: Order | undefined;
  length: number;
  /** What was found from here on; `null` for nothing. */
  members: Map<string, Member | null>;
  /** The ancestors of the library and those that were not read, by their full names. */
  external: readonly string[];
  /** One of them was not read, and may have any member. */
  isOpen: boolean;
}

type ClassTest = (ancestor: FoundClass, hierarchy: Hierarchy) => boolean;

/** These say how a class is checked, and bring no members. */
const MARKERS = /^(typing\.(Generic|Protocol)|builtins\.object)$/;

export const idOf = (ancestor: Ancestor): string =>
  typeof ancestor === "string"
    ? ancestor
    : (ancestor.id ?? `${ancestor.module.name}.${ancestor.path}`);

/** Bases, in Python's C3 order, and the members that they bring. */
export class Hierarchy {
  private readonly classes = new Map<ClassDeclaration, FoundClass>();
  private readonly bases: Memo<ClassDeclaration, Ancestor[]> = new Map();
  private readonly orders: Memo<ClassDeclaration, Order> = new Map();
  private readonly kinds: Memo<ClassDeclaration, ClassKind> = new Map();
  private readonly tests = new Map<ClassTest, Memo<Order, boolean>>();
  /** For each name that a base declares, the shortest order that such a base heads. No shorter one need be searched. */
  private readonly inheritable = new Map<string, number>();
  private readonly extended = new Set<Order>();

  constructor(readonly resolver: Resolver) {}

  /** The one object for a class, so that classes can be compared by identity. */
  intern({ module, path, declaration }: FoundClass): FoundClass {
    let found = this.classes.get(declaration);
    if (!found) {
      found = { module, path, declaration, id: [module.name, path].join("."), members: new Map() };
      this.classes.set(declaration, found);
    }
    return found;
  }

  /** The class that a type or a base names. */
  classOf(type: Expression, depth = 0): Ancestor {
    const head = headName(type);
    const target = head && this.resolver.definitionOf(head);
    if (target?.kind === "external") return headId(target.name);
    if (target?.kind !== "found" || target.rest) return "";
    const { module, path, declaration } = target;
    if (declaration.kind === "class") return this.intern({ module, path, declaration });
    if (declaration.kind === "alias" && depth < 8)
      return this.classOf(declaration.target, depth + 1);
    return module.isLibrary ? `${module.name.replace("_extensions", "")}.${path}` : "";
  }

  /** The order in which members are looked up, without the class itself and `object`. */
  ancestors(found: FoundClass): Ancestor[] {
    return listOf(this.orderOf(found).rest);
  }

  /** The nearest ancestors that declare a name themselves. */
  declarers(found: FoundClass, name: string, most: number): FoundClass[] {
    const declarers: FoundClass[] = [];
    let order = this.inherited(found, name) && this.orderOf(found).rest;
    for (; order && declarers.length < most; order = order.rest) {
      const { ancestor } = order;
      if (typeof ancestor !== "string" && memberOf(ancestor, name)) declarers.push(ancestor);
    }
    return declarers;
  }

  /** One for each written base. */
  basesOf({ declaration }: FoundClass): Ancestor[] {
    return this.resolver.dependencies.remember(this.bases, declaration, () =>
      declaration.bases.map((base) => this.classOf(base)),
    );
  }

  /** A class's own or inherited member. Nothing when a base that was not read might have it first. */
  member(found: FoundClass, name: string): Member | undefined {
    return (
      memberOf(found.members ? found : this.intern(found), name) ?? this.inherited(found, name)
    );
  }

  inherited(found: FoundClass, name: string): Member | undefined {
    const { rest } = this.orderOf(found);
    const shortest = this.inheritable.get(name);
    if (!rest || !shortest) return undefined;
    let member: Member | null | undefined;
    for (let order: Order | undefined = rest; order && member === undefined; order = order.rest) {
      const { ancestor, members } = order;
      member = typeof ancestor === "string" || order.length < shortest ? null : members.get(name);
      if (member === undefined) member = memberOf(ancestor as FoundClass, name);
    }
    rest.members.set(name, member ?? null);
    return member ?? undefined;
  }

  /** Also true for the class itself. */
  extends(found: FoundClass, base: FoundClass): boolean {
    if (found.declaration === base.declaration) return true;
    let order: Order | undefined = this.orderOf(found);
    if (base.module.isLibrary) return order.external.includes(idOf(base));
    const { length } = this.orderOf(base);
    for (; order && order.length >= length; order = order.rest) {
      if (typeof order.ancestor !== "string" && order.ancestor.declaration === base.declaration)
        return true;
    }
    return false;
  }

  /** Whether a base that was not read may give it any member. */
  isOpen(found: FoundClass): boolean {
    return this.orderOf(found).isOpen;
  }

  /** The class that a member is declared in. */
  ownerOf({ module, path }: Found): FoundClass | undefined {
    const outer = parentOf(path);
    const declaration = outer
      ? findMembers(module.body, outer).find((each) => each.kind === "class")
      : undefined;
    return declaration && this.intern({ module, path: outer, declaration });
  }

  /** Tests the full names of the ancestors that are not the project's. */
  extendsExternal(found: FoundClass, pattern: RegExp): boolean {
    return this.orderOf(found).rest?.external.some((id) => pattern.test(id)) ?? false;
  }

  /** `test` must be one function for all calls, since its answers are remembered. */
  someAncestor(found: FoundClass, test: ClassTest): boolean {
    const memo: Memo<Order, boolean> = this.tests.get(test) ?? new Map();
    this.tests.set(test, memo);
    const untested: Order[] = [];
    let order = this.orderOf(found).rest;
    for (; order; order = this.resolver.dependencies.has(memo, order) ? undefined : order.rest)
      untested.push(order);
    const answer = (each: Order | undefined): boolean =>
      each !== undefined &&
      this.resolver.dependencies.remember(
        memo,
        each,
        () => answer(each.rest) || (typeof each.ancestor !== "string" && test(each.ancestor, this)),
      );
    return untested.reverse().map(answer).at(-1) ?? false;
  }

  kindOf(found: FoundClass): ClassKind {
    return this.resolver.dependencies.remember(this.kinds, found.declaration, () =>
      findKind(found, this),
    );
  }

  private orderOf(found: FoundClass): Order {
    const { dependencies } = this.resolver;
    const known = dependencies.recall(this.orders, found.declaration);
    if (known) return known;
    this.linearizeBases(found);
    return dependencies.recall(this.orders, found.declaration) as Order;
  }

  private hasOrder({ declaration }: FoundClass): boolean {
    return this.resolver.dependencies.has(this.orders, declaration);
  }

  /** From the top down, since a chain of bases may be longer than the call stack. */
  private linearizeBases(start: FoundClass): void {
    const path = [start];
    const seen = new Set([start.declaration]);
    for (let found = path.at(-1); found; found = path.at(-1)) {
      const next = this.basesOf(found).find(
        (base): base is FoundClass =>
          typeof base !== "string" && !this.hasOrder(base) && !seen.has(base.declaration),
      );
      if (next) {
        seen.add(next.declaration);
        path.push(next);
        continue;
      }
      const last = this.intern(found);
      this.resolver.dependencies.remember(this.orders, last.declaration, () =>
        this.linearize(last),
      );
      path.pop();
    }
  }

  private linearize(found: FoundClass): Order {
    const bases = this.basesOf(found).filter((base) => !MARKERS.test(idOf(base)));
    const orders = bases.map((base) => {
      // A base with no order yet extends this class in turn, which Python would refuse.
      if (typeof base === "string" || !this.hasOrder(base))
        return prepend(typeof base === "string" ? base : "", undefined);
      const order = this.orderOf(base);
      for (const name of this.extended.has(order) ? [] : memberIndex(base.declaration.body).keys())
        this.inheritable.set(
          name,
          Math.min(order.length, this.inheritable.get(name) ?? order.length),
        );
      this.extended.add(order);
      return order;
    });
    if (orders.length < 2) return prepend(found, orders[0]);
    const merged = mergeC3([...orders.map(listOf), orders.map(({ ancestor }) => ancestor)]);
    return prepend(
      found,
      merged.reduceRight<Order | undefined>((rest, each) => prepend(each, rest), undefined),
    );
  }
}

function prepend(ancestor: Ancestor, rest: Order | undefined): Order {
  const isUnread = typeof ancestor === "string";
  const inherited = rest?.external ?? [];
  return {
    ancestor,
    rest,
    length: (rest?.length ?? 0) + 1,
    members: new Map(),
    external: isUnread || ancestor.module.isLibrary ? [idOf(ancestor), ...inherited] : inherited,
    isOpen: isUnread || (rest?.isOpen ?? false),
  };
}

function listOf(start: Order | undefined): Ancestor[] {
  const list: Ancestor[] = [];
  for (let order = start; order; order = order.rest) list.push(order.ancestor);
  return list;
}

/** Where Python would find no consistent order, the first list wins. */
function mergeC3(lists: Ancestor[][]): Ancestor[] {
  const inTails = new Map<Ancestor, number>();
  const count = (ancestor: Ancestor | undefined, change: number): void => {
    if (ancestor !== undefined) inTails.set(ancestor, (inTails.get(ancestor) ?? 0) + change);
  };
  for (const list of lists) for (const each of list.reverse().slice(0, -1)) count(each, 1);
  const merged = new Set<Ancestor>();
  for (;;) {
    const heads = lists.flatMap((list) => list.slice(-1));
    const next = heads.find((head) => !inTails.get(head)) ?? heads[0];
    if (next === undefined) return [...merged];
    merged.add(next);
    for (const list of lists) {
      if (list.at(-1) !== next) continue;
      list.pop();
      count(list.at(-1), -1);
    }
  }
}

function memberOf(owner: FoundClass, name: string): Member | undefined {
  let member = owner.members?.get(name);
  if (!member) {
    const declaration = memberIndex(owner.declaration.body).get(name)?.[0];
    member = declaration
      ? { module: owner.module, path: `${owner.path}.${name}`, declaration, owner }
      : undefined;
    if (member) owner.members?.set(name, member);
  }
  return member;
}
