import type { ClassDeclaration } from "../model/declaration";
import { type Expression, headId, headName } from "../model/expression";
import { parentOf } from "../model/names";
import { findMembers, hasDecorator, memberIndex } from "../model/walk";
import type { Found, Linker } from "./linker";

export type FoundClass = Found<ClassDeclaration>;

/** A class that was read, or the full name of one that was not. */
export type Ancestor = FoundClass | string;

/** What a class's variables mean. */
export type ClassKind = "enum" | "dataclass" | "attrs" | "model" | "record" | "protocol" | "plain";

/** These bring no members that a subclass would use. */
const EMPTY_BASES = /^(typing\.(Generic|Protocol)|abc\.ABC|builtins\.object)$/;

export class Hierarchy {
  private readonly orders = new Map<ClassDeclaration, Ancestor[]>();

  constructor(private readonly linker: Linker) {}

  /** The order in which members are looked up, without the class itself. */
  ancestors(found: FoundClass): Ancestor[] {
    const known = this.orders.get(found.declaration);
    if (known) return known;
    this.orders.set(found.declaration, []);
    const all = found.declaration.bases.flatMap((base) => {
      const ancestor = this.classOf(base);
      return typeof ancestor === "string" ? [ancestor] : [ancestor, ...this.ancestors(ancestor)];
    });
    // Keeping the last of each puts a shared base after all that extend it, as Python does.
    const last = new Map(all.map((each, index) => [identityOf(each), index]));
    const order = all.filter(
      (each, index) =>
        last.get(identityOf(each)) === index && identityOf(each) !== found.declaration,
    );
    this.orders.set(found.declaration, order);
    return order;
  }

  /** The class that a type or a base names. */
  classOf(type: Expression, depth = 0): Ancestor {
    const head = headName(type);
    const target = head && this.linker.resolve(head);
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
    for (const ancestor of this.ancestors(found)) {
      if (typeof ancestor === "string" && !EMPTY_BASES.test(ancestor)) return undefined;
      const member = typeof ancestor === "string" ? undefined : memberOf(ancestor, name);
      if (member) return member;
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
    const { declaration } = found;
    const decorators = declaration.decorators.map(headId);
    if (decorators.some((id) => id.endsWith("dataclasses.dataclass"))) return "dataclass";
    if (decorators.some((id) => /^attrs?\.(s|attrs|define|frozen|mutable|dataclass)$/.test(id)))
      return "attrs";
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
  const [member] = memberIndex(declaration.body).get(name) ?? [];
  return member && { module, path: `${path}.${name}`, declaration: member };
}
