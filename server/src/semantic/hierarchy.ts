import type { ClassDeclaration } from "../model/declaration";
import { type Expression, headId, headName } from "../model/expression";
import { parentOf } from "../model/names";
import { findMembers, hasDecorator, memberIndex } from "../model/walk";
import type { Found, Resolver } from "./resolver";

export type FoundClass = Found<ClassDeclaration>;

/** A class that was read, or the full name of one that was not. */
export type Ancestor = FoundClass | string;

/** What a class's variables mean. */
export type ClassKind = "enum" | "dataclass" | "attrs" | "model" | "record" | "protocol" | "plain";

/** Whether annotated variables make the constructor. */
export const hasFields = (kind: ClassKind): boolean =>
  kind === "dataclass" || kind === "attrs" || kind === "model";

/** These bring no members that a subclass would use. */
const EMPTY_BASES = /^(typing\.(Generic|Protocol)|abc\.ABC|builtins\.object)$/;

interface Searched {
  owner: FoundClass;
  index: ReturnType<typeof memberIndex>;
}

export class Hierarchy {
  private readonly orders = new Map<ClassDeclaration, Ancestor[]>();

  private readonly searchOrders = new Map<ClassDeclaration, Searched[]>();
  private readonly kinds = new Map<ClassDeclaration, ClassKind>();

  constructor(private readonly resolver: Resolver) {}

  /** The order in which members are looked up, without the class itself. */
  ancestors(found: FoundClass): Ancestor[] {
    const known = this.orders.get(found.declaration);
    if (known) return known;
    this.orders.set(found.declaration, []);
    const all: Ancestor[] = [];
    for (const base of found.declaration.bases) {
      const ancestor = this.classOf(base);
      all.push(ancestor);
      if (typeof ancestor !== "string") all.push(...this.ancestors(ancestor));
    }
    // Keeping the last of each puts a shared base after all that extend it, as Python does.
    const seen = new Set<unknown>().add(found.declaration);
    const order = all
      .reverse()
      .filter((each) => !seen.has(identityOf(each)) && seen.add(identityOf(each)))
      .reverse();
    this.orders.set(found.declaration, order);
    return order;
  }

  /** The class that a type or a base names. */
  classOf(type: Expression, depth = 0): Ancestor {
    const head = headName(type);
    const target = head && this.resolver.resolve(head);
    if (target?.kind === "external") return headId(target.name);
    if (target?.kind !== "found" || target.rest) return "";
    const { module, path, declaration } = target;
    if (declaration.kind === "class") return { module, path, declaration };
    return declaration.kind === "alias" && depth < 8
      ? this.classOf(declaration.target, depth + 1)
      : "";
  }

  /** A class's own or inherited member. Nothing when a base that was not read might have it first. */
  member(found: FoundClass, name: string): Found | undefined {
    return memberOf(found, name) ?? this.inherited(found, name);
  }

  inherited(found: FoundClass, name: string): Found | undefined {
    for (const { owner, index } of this.searchOrder(found)) {
      const declaration = index.get(name)?.[0];
      if (declaration) return { module: owner.module, path: `${owner.path}.${name}`, declaration };
    }
    return undefined;
  }

  /** The class that a member is declared in. */
  ownerOf({ module, path }: Found): FoundClass | undefined {
    const outer = parentOf(path);
    const declaration = outer
      ? findMembers(module.body, outer).find((each) => each.kind === "class")
      : undefined;
    return declaration && { module, path: outer, declaration };
  }

  extendsExternal(found: FoundClass, pattern: RegExp): boolean {
    return this.ancestors(found).some((each) => typeof each === "string" && pattern.test(each));
  }

  kindOf(found: FoundClass): ClassKind {
    const kind = this.kinds.get(found.declaration) ?? this.findKind(found);
    this.kinds.set(found.declaration, kind);
    return kind;
  }

  /** The ancestors up to the first that was not read, which might have any member. */
  private searchOrder(found: FoundClass): Searched[] {
    let order = this.searchOrders.get(found.declaration);
    if (order) return order;
    order = [];
    for (const owner of this.ancestors(found)) {
      if (typeof owner !== "string")
        order.push({ owner, index: memberIndex(owner.declaration.body) });
      else if (!EMPTY_BASES.test(owner)) break;
    }
    this.searchOrders.set(found.declaration, order);
    return order;
  }

  private isTransformFunction(decorator: Expression): boolean {
    const head = headName(decorator);
    const target = head && this.resolver.resolve(head);
    return (
      target?.kind === "found" &&
      target.declaration.kind === "function" &&
      target.declaration.signatures.some((each) => hasDecorator(each, "typing.dataclass_transform"))
    );
  }

  private findKind(found: FoundClass): ClassKind {
    const { declaration } = found;
    const decorators = declaration.decorators.map(headId);
    if (decorators.some((id) => id.endsWith("dataclasses.dataclass"))) return "dataclass";
    if (decorators.some((id) => /^attrs?\.(s|attrs|define|frozen|mutable|dataclass)$/.test(id)))
      return "attrs";
    if (declaration.decorators.some((each) => this.isTransformFunction(each))) return "dataclass";
    if (declaration.bases.some((base) => headId(base) === "typing.Protocol")) return "protocol";
    if (
      declaration.bases.some((base) => base.kind !== "call" && headId(base) === "typing.NamedTuple")
    )
      return "record";
    if (this.extendsExternal(found, /^(typing|mypy_extensions)\.TypedDict$/)) return "record";
    if (
      this.extendsExternal(
        found,
        /^enum\.(?!EnumMeta|EnumType)|\.(\w*Enum|(Int)?Flag|(Text|Integer)Choices)$/,
      )
    )
      return "enum";
    const isTransform = (each: Ancestor): boolean =>
      typeof each !== "string" && hasDecorator(each.declaration, "typing.dataclass_transform");
    const hasTransformingMetaclass = (each: Ancestor): boolean =>
      typeof each !== "string" &&
      each.declaration.keywords.some(
        ({ keyword, value }) => keyword === "metaclass" && isTransform(this.classOf(value)),
      );
    const isTransformed = (each: Ancestor): boolean =>
      isTransform(each) || hasTransformingMetaclass(each);
    const isModel = this.extendsExternal(
      found,
      /^(pydantic\w*|sqlmodel|msgspec)\.(.*\.)?(\w*Model|BaseSettings|Struct)$/,
    );
    return isModel || hasTransformingMetaclass(found) || this.ancestors(found).some(isTransformed)
      ? "model"
      : "plain";
  }
}

const identityOf = (ancestor: Ancestor): unknown =>
  typeof ancestor === "string" ? ancestor : ancestor.declaration;

function memberOf({ module, path, declaration }: FoundClass, name: string): Found | undefined {
  const member = memberIndex(declaration.body).get(name)?.[0];
  return member && { module, path: `${path}.${name}`, declaration: member };
}
