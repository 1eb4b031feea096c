import { annotation, bind, classOf, functionOf } from "../../model/build";
import type { ClassDeclaration, Declaration } from "../../model/declaration";
import {
  ANY,
  builtin,
  type Expression,
  INCOMPLETE,
  type Name,
  named,
  SELF,
  string,
  typing,
  union,
} from "../../model/expression";
import { isIdentifier } from "../../model/names";
import { cleanDoc } from "../../model/text";
import { unread } from "../binding-findings";
import { unmappedSpelling } from "../cpp/map";
import { DISJOINT_BASE, EQUALITY, ORDERING, slotMethod } from "../slots";
import { type Field, fieldsOf, hasComplexVariants, variantName, variantsOf } from "./fields";
import { nameIn, optionsOf } from "./items";
import { type Accessors, attributeOf, classVariable, membersOf, unhashable } from "./methods";
import { type Conditional, type Reading, underConditions } from "./reading";
import type { Attributed } from "./rust/attributes";
import { rename } from "./rust/case";
import type { Item } from "./rust/scope";
import { pathOf, stringOf, type Token } from "./rust/tokens";
import { pathType } from "./rust/type";
import { type Argument, declaredParameters, plainParameters } from "./signature";

const FINAL = typing("final");
const [BOOL, INT] = [builtin("bool"), builtin("int")];

/** The class of a `#[pyclass]` or a `create_exception!`, which Python knows as `self`. */
export function classFrom(item: Item, self: Name, reading: Reading): ClassDeclaration {
  const { attributes, place, scope } = item;
  const baseOf = (tokens: Token[] | undefined): Expression[] => {
    const base =
      tokens && reading.types.map({ type: pathType(pathOf(tokens)), scope }, "result", place);
    if (!base || base === ANY) return [];
    return [unmappedSpelling(base) ? INCOMPLETE : base];
  };
  if (item.call) {
    const [, , base, doc] = item.call.args;
    return classOf(self.name, {
      bases: baseOf(base),
      doc: cleanDoc(stringOf(doc) ?? "") || undefined,
      place,
    });
  }

  for (const gap of item.node.gaps) {
    reading.report(unread(item.node.source.place(gap), "this is not valid Rust"));
  }
  const options = optionsOf(attributes);
  const variants = variantsOf(item);
  const isComplex = hasComplexVariants(item);
  const members = [
    ...variants.map((variant) => variantMember(variant, isComplex, item, self, reading)),
    ...generatedMethods(item, self, item.kind === "enum" && !isComplex, reading).map(always),
    ...membersOf(item, fieldAccessors(item, reading), reading),
  ];
  // CPython makes a class unhashable that compares by itself and has no hash of its own.
  const declares = (name: string) => members.find(({ declaration }) => isNamed(declaration, name));
  const comparison = [...EQUALITY, ...ORDERING].map(declares).find(Boolean);
  if (comparison && !declares("__hash__"))
    members.push({ declaration: unhashable(), condition: comparison.condition });
  // An instance is larger than its base's when it has fields, or a flag that tracks borrowing.
  const hasFlag = !options.has("frozen") && !options.has("extends");
  const isLarger = isComplex || hasFlag || fieldsOf(item.node, scope).length > 0;
  const isFinal = !options.has("subclass") && !isComplex;
  return classOf(self.name, {
    bases: baseOf(options.get("extends")),
    decorators: isFinal ? [FINAL] : isLarger ? [DISJOINT_BASE] : [],
    doc: attributes.doc,
    body: underConditions(members.filter((member) => canBeDeclared(member.declaration, reading))),
    place,
  });
}

/** Rust may give a member a name such as `None` or `from`, which only `getattr` can reach. */
export function canBeDeclared(declaration: Declaration, reading: Reading): boolean {
  if (declaration.kind === "branch" || isIdentifier(declaration.name)) return true;
  const cause = `\`${declaration.name}\` is not a name that Python code can write`;
  if (declaration.place)
    reading.report(unread(declaration.place, cause, 'Rename it with `#[pyo3(name = "…")]`.'));
  return false;
}

const isNamed = (declaration: Declaration, name: string): boolean =>
  declaration.kind !== "branch" && declaration.name === name;

const always = (declaration: Declaration): Conditional => ({ declaration, condition: true });

function argumentOf({ name, type, place }: Field, owner: Item): Argument {
  const bound = new Map([["Self", { type: pathType([owner.name]), scope: owner.scope }]]);
  return { name, typed: { type, scope: owner.scope, bound }, place };
}

function fieldAccessors(item: Item, { types }: Reading): Map<string, Accessors> {
  const options = optionsOf(item.attributes);
  const accessors = new Map<string, Accessors>();
  for (const field of fieldsOf(item.node, item.scope)) {
    const has = (way: string): boolean => field.options.has(way) || options.has(`${way}_all`);
    if (!has("get") && !has("set")) continue;
    const { typed, place } = argumentOf(field, item);
    const name =
      nameIn(field.options.get("name")) ?? rename(field.name, stringOf(options.get("rename_all")));
    accessors.set(name, {
      get: has("get") ? types.map(typed, "result", place) : undefined,
      set: has("set") ? types.map(typed, "parameter", place) : undefined,
      doc: field.attributes.doc,
      condition: field.attributes.condition,
      place,
    });
  }
  return accessors;
}

/** What the options of a `#[pyclass]` add. */
function generatedMethods(
  item: Item,
  self: Name,
  isSimpleEnum: boolean,
  reading: Reading,
): Declaration[] {
  const options = optionsOf(item.attributes);
  const methods: Declaration[] = [];
  const compare = (names: string[], other: Expression): void => {
    methods.push(...names.map((name) => slotMethod(name, BOOL, { other })));
  };
  if (options.has("new"))
    methods.push(constructorOf(fieldsOf(item.node, item.scope), undefined, item, reading));
  if (isSimpleEnum) methods.push(slotMethod("__int__", INT));
  if (options.has("eq") || options.has("eq_int")) compare(EQUALITY, builtin("object"));
  if (options.has("ord")) compare(ORDERING, self);
  if (options.has("hash")) methods.push(slotMethod("__hash__", INT));
  if (options.has("generic")) {
    const key = { name: "key", kind: "ordinary", annotation: annotation(ANY, "binding") } as const;
    const returns = annotation(named("types", "GenericAlias"), "binding");
    methods.push(
      functionOf(
        "__class_getitem__",
        bind({ parameters: [key], returns, decorators: [] }, "class"),
      ),
    );
  }
  return methods;
}

function constructorOf(
  fields: Field[],
  list: Token | undefined,
  owner: Item,
  reading: Reading,
): Declaration {
  const args = fields.map((field) => argumentOf(field, owner));
  const parameters = list
    ? declaredParameters(list, args, reading)
    : plainParameters(args, reading);
  const signature = bind(
    { parameters, returns: annotation(SELF, "binding"), decorators: [] },
    "class",
  );
  return functionOf("__new__", { ...signature, decorators: [] });
}

/** A variant is an instance when no variant of its enum has fields, and otherwise a subclass. */
function variantMember(
  variant: Attributed,
  isComplex: boolean,
  owner: Item,
  self: Name,
  reading: Reading,
): Conditional {
  const { node, attributes } = variant;
  const { doc, condition } = attributes;
  const { place } = node.child("identifier") ?? node;
  const options = attributes.options("pyo3");
  const name = variantName(variant, owner);
  if (!isComplex) return { declaration: classVariable(name, self, place, doc), condition };

  const fields = fieldsOf(node, owner.scope);
  const types = fields.map((field) =>
    reading.types.map(argumentOf(field, owner).typed, "result", field.place),
  );
  const body: Declaration[] = [
    {
      kind: "variable",
      name: "__match_args__",
      value: { kind: "tuple", items: fields.map((field) => string(field.name)) },
    },
    constructorOf(fields, options.get("constructor")?.[0], owner, reading),
    ...fields.map(({ name, place, attributes }, index) =>
      attributeOf(name, { get: types[index], doc: attributes.doc, place, condition: true }),
    ),
  ];
  if (node.child("ordered_field_declaration_list")) {
    const element = types.length > 0 ? union(...types) : ANY;
    body.push(slotMethod("__len__", INT), slotMethod("__getitem__", element, { index: INT }));
  }
  const declared = body.filter((member) => canBeDeclared(member, reading));
  return {
    declaration: classOf(name, { bases: [self], decorators: [FINAL], doc, body: declared, place }),
    condition,
  };
}
