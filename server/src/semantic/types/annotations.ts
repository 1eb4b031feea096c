import { classOf } from "../../model/build";
import type { VariableDeclaration } from "../../model/declaration";
import {
  builtin,
  classOfLiteral,
  type Expression,
  forEachName,
  headId,
  headName,
  isConstant,
  type Name,
  named,
} from "../../model/expression";
import type { Memo } from "../dependencies";
import { type FoundClass, type Hierarchy, idOf } from "../hierarchy";
import { type Found, nameOf } from "../resolver";
import { isTypeVariable } from "../type-names";
import {
  ANY_TYPE,
  callableOf,
  classObject,
  foreignOf,
  type Instance,
  instanceOf,
  NEVER,
  NONE_TYPE,
  type Type,
  type TypeVariable,
  UNFILLED,
  UNKNOWN,
  variableOf,
} from "./type";
import { mapType, mapUnion, tupleOf, unionOf } from "./unions";

/** What `Self` is, until a receiver takes its place. */
export const SELF_VARIABLE = variableOf(named("typing", "Self"));

/** What a type variable may stand for. */
export interface Limits {
  bound?: Type;
  constraints: Type[];
  /** A `ParamSpec` or a `TypeVarTuple`. */
  isVariadic: boolean;
  variance: "invariant" | "covariant" | "contravariant";
}

/** These say something about a declaration, and their first argument is its type. */
const QUALIFIERS = /^(Annotated|ClassVar|Final|Required|NotRequired|ReadOnly)$/;

/** Turns written types into the types that inference works with. */
export class Annotations {
  private readonly types: Memo<Expression, Type> = new Map();
  private readonly parameters: Memo<FoundClass, TypeVariable[]> = new Map();
  private readonly limits: Memo<string, Limits> = new Map();
  private readonly newTypes = new Map<VariableDeclaration, Type>();
  private readonly classes = new Map<string, Instance>();

  constructor(private readonly hierarchy: Hierarchy) {}

  typeOf(written: Expression): Type {
    return this.hierarchy.resolver.dependencies.remember(this.types, written, () =>
      this.read(written, []),
    );
  }

  /** An instance of a class of the standard library, such as `typing.Iterable` or, for a builtin, `str`. */
  instance(id: string, ...args: Type[]): Instance {
    let plain = this.classes.get(id);
    if (!plain) {
      const dot = id.lastIndexOf(".");
      const name = dot < 0 ? builtin(id) : named(id.slice(0, dot), id.slice(dot + 1));
      const target = this.hierarchy.resolver.inLibrary(name);
      if (target.kind !== "found" || target.declaration.kind !== "class")
        throw new Error(`typeshed has no class ${id}`);
      plain = this.unspecialized(
        this.hierarchy.intern({ ...target, declaration: target.declaration }),
      );
      this.classes.set(id, plain);
    }
    return args.length > 0 ? instanceOf(plain.of, args) : plain;
  }

  tuple(items: readonly Type[]): Instance {
    return tupleOf(this.instance("tuple").of, items);
  }

  unspecialized(found: FoundClass): Instance {
    return instanceOf(
      found,
      this.parametersOf(found).map(() => UNKNOWN),
    );
  }

  /** The type of `self` inside the class. */
  selfOf(found: FoundClass): Instance {
    return instanceOf(found, this.parametersOf(found), { mark: "self" });
  }

  parametersOf(found: FoundClass): TypeVariable[] {
    const { bases, typeParameters } = found.declaration;
    if (typeParameters) return typeParameters.map(({ name }) => variableOf(named("", name)));
    if (!bases.some(({ kind }) => kind === "subscript")) return [];
    return this.hierarchy.resolver.dependencies.remember(this.parameters, found, () => {
      const listing = bases.find(
        (base) => base.kind === "subscript" && /^typing\.(Generic|Protocol)$/.test(headId(base)),
      );
      return this.variablesIn(listing ? [listing] : bases);
    });
  }

  limitsOf({ key, name }: TypeVariable): Limits {
    const { resolver } = this.hierarchy;
    return resolver.dependencies.remember(this.limits, key, () => {
      const target = resolver.definitionOf(name);
      const declared = target.kind === "found" ? target.declaration : undefined;
      const call = declared?.kind === "variable" ? declared.value : undefined;
      const args = call?.kind === "call" ? call.args.slice(1) : [];
      const typeFor = (keyword: string): Type | undefined => {
        const found = args.find((each) => each.keyword === keyword);
        return found && this.typeOf(found.value);
      };
      const constraints = args.flatMap(({ keyword, value }) => (keyword ? [] : this.typeOf(value)));
      const variance = (["covariant", "contravariant"] as const).find((each) =>
        args.some(({ keyword, value }) => keyword === each && isConstant(value, "True")),
      );
      return {
        bound: typeFor("bound"),
        constraints,
        isVariadic: /ParamSpec|TypeVarTuple/.test(headId(call)),
        variance: variance ?? "invariant",
      };
    });
  }

  /** The type of a literal value. Nothing for any other expression. */
  literal(value: Expression, mark?: "written"): Type | undefined {
    if (isConstant(value, "None")) return NONE_TYPE;
    const name = classOfLiteral(value)?.name;
    if (name === "float" || name === "complex") return this.instance(name);
    return name
      ? instanceOf(this.instance(name).of, undefined, { literal: value, mark })
      : undefined;
  }

  /** The type of a literal, or of a display of literals. */
  valueType(value: Expression): Type | undefined {
    const common = (items: readonly Expression[]): Type =>
      unionOf([UNFILLED, ...items.map((item) => this.valueType(item) ?? UNKNOWN)]);
    if (value.kind === "tuple") return this.tuple(value.items.map((item) => common([item])));
    if (value.kind === "list" || value.kind === "set")
      return this.instance(value.kind, common(value.items));
    if (value.kind !== "dict") return this.literal(value);
    const { entries } = value;
    return this.instance(
      "dict",
      common(entries.map(({ key }) => key)),
      common(entries.map(({ value }) => value)),
    );
  }

  /** `expanding` are the aliases around it, which may be recursive. */
  private read(written: Expression, expanding: readonly unknown[]): Type {
    if (written.kind === "union")
      return unionOf(written.members.map((member) => this.read(member, expanding)));
    if (written.kind === "constant") return written.text === "None" ? NONE_TYPE : UNKNOWN;
    const head = written.kind === "call" ? undefined : headName(written);
    if (!head) return UNKNOWN;
    if (head.module === "") return variableOf(head);
    const args = written.kind === "subscript" ? written.args : undefined;
    const target = this.hierarchy.resolver.definitionOf(head);
    if (target.kind === "external") return foreignOf(written);
    if (target.kind !== "found" || target.rest) return UNKNOWN;
    const { module, path, declaration } = target;
    if (module.isLibrary) {
      // typeshed's "may be None, though seldom" is no reason to doubt the rest.
      if (head.name === "MaybeNone") return NEVER;
      const form =
        /^typing(_extensions)?$/.test(module.name) && this.special(path, args, expanding);
      if (form) return form === ANY_TYPE && head.name === "Incomplete" ? UNKNOWN : form;
    }
    if (declaration.kind === "class")
      return this.specialized(
        this.hierarchy.intern({ module, path, declaration }),
        args,
        expanding,
      );
    if (declaration.kind === "variable") return this.made({ module, path, declaration });
    if (declaration.kind !== "alias" || expanding.includes(declaration) || expanding.length > 12)
      return UNKNOWN;
    const meaning = this.read(declaration.target, [...expanding, declaration]);
    const variables =
      declaration.typeParameters?.map(({ name }) => variableOf(named("", name))) ??
      this.variablesIn([declaration.target]);
    if (variables.length === 0)
      return meaning.kind === "union" ? unionOf([meaning], nameOf(target)) : meaning;
    const given = args?.map((arg) => this.read(arg, expanding)) ?? [];
    return substitute(
      meaning,
      new Map(variables.map(({ key }, at) => [key, given[at] ?? UNKNOWN])),
    );
  }

  private special(
    name: string,
    args: Expression[] | undefined,
    expanding: readonly unknown[],
  ): Type | undefined {
    const read = (arg: Expression | undefined): Type => (arg ? this.read(arg, expanding) : UNKNOWN);
    if (QUALIFIERS.test(name)) return read(args?.[0]);
    switch (name) {
      case "Any":
        return ANY_TYPE;
      case "Self":
        return SELF_VARIABLE;
      case "Never":
      case "NoReturn":
        return NEVER;
      case "LiteralString":
        return this.instance("str");
      case "TypeGuard":
      case "TypeIs":
        return this.instance("bool");
      case "Literal":
        return unionOf(
          (args ?? []).map((arg) => this.literal(arg, "written") ?? this.enumOf(arg, read)),
        );
      case "Callable": {
        const [list, result] = args ?? [];
        return callableOf(list?.kind === "list" ? list.items.map(read) : undefined, read(result));
      }
      default:
        return undefined;
    }
  }

  /** A member of an enum inside `Literal` counts as the enum. */
  private enumOf(value: Expression, read: (arg: Expression) => Type): Type {
    if (value.kind !== "name" || !value.name.includes(".")) return read(value);
    return read(named(value.module, value.name.slice(0, value.name.lastIndexOf("."))));
  }

  private specialized(
    found: FoundClass,
    args: Expression[] | undefined,
    expanding: readonly unknown[],
  ): Type {
    const id = idOf(found);
    const given = args?.map((arg) => this.read(arg, expanding)) ?? [];
    if (id === "builtins.type" && given[0]) return mapUnion(given[0], classObject);
    if (id === "types.NoneType") return NONE_TYPE;
    if (id === "dataclasses.InitVar") return given[0] ?? UNKNOWN;
    if (id === "builtins.tuple" && args) {
      if (args[0]?.kind === "tuple") return this.tuple([]);
      if (args.some((arg) => arg.kind === "starred" || headId(arg) === "typing.Unpack"))
        return this.instance("tuple");
      if (!isConstant(args[1], "...")) return this.tuple(given);
    }
    const fallback = (variable: TypeVariable): Type => {
      const type = expanding.includes(variable.key)
        ? undefined
        : this.defaultOf(variable, expanding);
      return type && type.kind !== "variable" && (args || type.kind === "instance")
        ? type
        : UNKNOWN;
    };
    return instanceOf(
      found,
      this.parametersOf(found).map((each, at) => given[at] ?? fallback(each)),
    );
  }

  private defaultOf({ key, name }: TypeVariable, expanding: readonly unknown[]): Type | undefined {
    const target = this.hierarchy.resolver.definitionOf(name);
    const call =
      target.kind === "found" && target.declaration.kind === "variable" && target.declaration.value;
    const written =
      call && call.kind === "call" && call.args.find((each) => each.keyword === "default");
    return written ? this.read(written.value, [...expanding, key]) : undefined;
  }

  /** A type variable, or a `NewType`, which is a class with one base and no body. */
  private made(found: Found<VariableDeclaration>): Type {
    const { name, value } = found.declaration;
    if (/^typing\.(TypeVar|ParamSpec|TypeVarTuple)$/.test(headId(value)))
      return variableOf(nameOf(found));
    const base = value?.kind === "call" && headId(value) === "typing.NewType" && value.args[1];
    if (!base) return UNKNOWN;
    let made = this.newTypes.get(found.declaration);
    if (!made) {
      const declaration = classOf(name, { bases: [base.value] });
      made = instanceOf(this.hierarchy.intern({ ...found, declaration }));
      this.newTypes.set(found.declaration, made);
    }
    return made;
  }

  private variablesIn(expressions: readonly Expression[]): TypeVariable[] {
    const { resolver } = this.hierarchy;
    const found = new Map<string, TypeVariable>();
    const note = (name: Name): void => {
      const target = isTypeVariable(name, resolver) && resolver.definitionOf(name);
      const variable = target && variableOf(target.kind === "found" ? nameOf(target) : name);
      if (variable) found.set(variable.key, variable);
    };
    for (const expression of expressions) forEachName(expression, note);
    return [...found.values()];
  }
}

/** By the keys of type variables. */
export type Substitution = ReadonlyMap<string, Type>;

export function substitute(type: Type, substitution: Substitution): Type {
  if (!type.key.includes("~")) return type;
  return mapType(type, (part) =>
    part.kind === "variable" ? substitution.get(part.key) : undefined,
  );
}
