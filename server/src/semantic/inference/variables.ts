import type { Code } from "../../model/code";
import type { AliasDeclaration, VariableDeclaration } from "../../model/declaration";
import { headId, isConstant } from "../../model/expression";
import { isDunder } from "../../model/names";
import { findMembers, signaturesOf } from "../../model/walk";
import type { IfStatement, Node } from "../../syntax/ast";
import type { Evaluator } from "../evaluator";
import type { Definition } from "../flow/definition";
import { questionsIn } from "../flow/tests";
import type { FoundClass } from "../hierarchy";
import type { Found } from "../resolver";
import { isTypeAlias } from "../type-names";
import { nameType, received } from "../types/members";
import {
  classObject,
  hasUnknown,
  instanceOf,
  isInstance,
  membersOf,
  NONE_TYPE,
  type Type,
  UNKNOWN,
} from "../types/type";
import {
  mapType,
  widened,
  withoutFalseChoices,
  withoutNone,
  withoutParameters,
} from "../types/unions";
import { isContainer, type Read, withFills } from "./containers";
import { Frame } from "./frame";
import { type Location, type Scope, scopeFor } from "./scope";

export type FoundVariable = Found<VariableDeclaration | AliasDeclaration>;

/** The type of a variable that needs no inference. */
export function declaredVariable(found: FoundVariable, evaluator: Evaluator): Type | undefined {
  const { annotations, hierarchy, resolver } = evaluator;
  const { declaration } = found;
  if (declaration.kind === "alias") {
    if (declaration.target.kind === "name")
      return declaration.assignments
        ? undefined
        : (nameType(declaration.target, evaluator) ?? UNKNOWN);
    if (!isTypeAlias(declaration, resolver)) return declaration.assignments ? undefined : UNKNOWN;
    const meant = annotations.typeOf(declaration.target);
    return meant.kind === "instance" ? classObject(meant) : UNKNOWN;
  }
  const { annotation, value, assignments } = declaration;
  const owner = hierarchy.ownerOf(found);
  if (owner && hierarchy.kindOf(owner) === "enum" && isEnumMember(declaration))
    return instanceOf(owner);
  const isBare =
    annotation?.type.kind === "name" && /^typing\.(Final|ClassVar)$/.test(headId(annotation.type));
  if (annotation && !isBare) return annotations.typeOf(annotation.type);
  if (assignments) return undefined;
  if (headId(value) === "typing.NewType")
    return classObject(
      annotations.typeOf({ kind: "name", module: found.module.name, name: found.path }),
    );
  return (value && annotations.literal(value)) ?? UNKNOWN;
}

/** Of a variable in an enum's body. */
export function isEnumMember({ name, value, assignments }: VariableDeclaration): boolean {
  const first = assignments?.first;
  const isExempt = first?.kind === "call" && /(nonmember|property)$/.test(headId(first));
  return value !== undefined && !isExempt && !/^_\w+_$/.test(name);
}

/** From every assignment to it, and every item that is put into it. */
export function inferVariable(found: FoundVariable, evaluator: Evaluator): Type {
  const { hierarchy } = evaluator;
  const { declaration } = found;
  const { name, assignments } = declaration;
  const owner = hierarchy.ownerOf(found);
  const inherited = owner && inheritedVariable(owner, name, evaluator);
  if (inherited?.isWritten)
    return fillsInNone(declaration) ? withoutNone(inherited.type) : inherited.type;
  if (owner && isRebound(owner, declaration, evaluator)) return UNKNOWN;

  const frames = scopesOf(found, owner, evaluator).map((scope) => new Frame(scope, evaluator));
  if (owner && frames.some((frame) => picksClass(frame, name, owner))) return UNKNOWN;
  // The steps that lead to a module's value leave nothing else behind.
  const steps = assignments?.isReplaced ? frames.shift() : undefined;
  const types = frames.flatMap((frame) => typesStoredIn(frame, name, owner));
  const last = steps?.index.stores.get(name)?.at(-1);
  if (steps && last) types.push(steps.valueOf(last, ""));
  if (owner && !types.some(hasUnknown))
    types.push(...storedByOthers(found, owner, types, evaluator));
  if (inherited && declaration.kind === "variable" && declaration.isInstanceOnly)
    types.push(inherited.type);
  if (owner && types.every((type) => type === NONE_TYPE))
    for (const other of evaluator.neighbours.overridesOf(owner, name))
      types.push(overridingType(other, evaluator));
  // A reader may have dropped a function that no stub shows.
  const isUnseen =
    !owner &&
    assignments?.functions?.some((path) => findMembers(found.module.body, path).length === 0);
  if (types.length === 0 || assignments?.isOpen || isUnseen) types.push(UNKNOWN);
  let type = evaluator.join(types);
  if (membersOf(type).some(isContainer))
    type = withFills(
      type,
      frames.flatMap((frame) => readsIn(frame, name, owner)),
    );
  if (owner && frames.some((frame) => isTestedForNone(frame, name, owner)))
    type = evaluator.join([type, NONE_TYPE]);
  // A variable that only starts as `None` is given its real value elsewhere.
  if (type === NONE_TYPE) return evaluator.join([UNKNOWN, NONE_TYPE]);
  const isFixed = assignments?.count === 1 && !owner && isInstance(type, "builtins.int");
  return isFixed ? type : asStored(type, evaluator);
}

/** What the rest of the module assigns to an attribute. What is not known of it takes nothing from `own`. */
function storedByOthers(
  found: FoundVariable,
  owner: FoundClass,
  own: readonly Type[],
  evaluator: Evaluator,
): Type[] {
  const stored = functionsOf(found, evaluator).flatMap((scope) =>
    typesStoredIn(new Frame(scope, evaluator), found.declaration.name, owner),
  );
  const known = stored.filter((type) => !hasUnknown(type));
  const isLeftToOthers = own.every((type) => type === NONE_TYPE);
  return isLeftToOthers && known.length < stored.length ? [UNKNOWN] : known;
}

/** A constructor that stores one of several classes goes by its arguments, so callers know which. */
function picksClass(frame: Frame, name: string, owner: FoundClass): boolean {
  if (frame.scope.name !== "__init__" || storesIn(frame, name, owner).length < 2) return false;
  const classes = typesStoredIn(frame, name, owner).flatMap((type) =>
    type.kind === "instance" && !type.of.module.isLibrary ? type.of.declaration : [],
  );
  return new Set(classes).size > 1;
}

/** Users switch such an attribute off. */
function isTestedForNone(frame: Frame, name: string, owner: FoundClass): boolean {
  const isAbout = (read: Node, { test }: IfStatement["arms"][number]): boolean =>
    !!test && questionsIn(test).some((each) => each.subject === read && each.test.kind === "none");
  return readsIn(frame, name, owner).some(
    ({ use: { node, statement, definition } }) =>
      !definition && statement.kind === "if" && statement.arms.some((arm) => isAbout(node, arm)),
  );
}

/** A constant of the class, in place of a base's `None`. */
const fillsInNone = (declaration: FoundVariable["declaration"]): boolean =>
  declaration.kind === "variable" &&
  !declaration.isInstanceOnly &&
  declaration.assignments?.count === 1 &&
  declaration.value !== undefined &&
  /^(string|constant)$/.test(declaration.value.kind) &&
  !isConstant(declaration.value, "None");

function overridingType(found: Found, evaluator: Evaluator): Type {
  const { declaration } = found;
  if (declaration.kind !== "variable" && declaration.kind !== "alias") return UNKNOWN;
  const own = declaration.assignments?.statements.map((code) => {
    const location = { module: found.module, owner: evaluator.hierarchy.ownerOf(found) };
    const frame = new Frame(scopeFor(code, declaration.name, location), evaluator);
    return evaluator.join(
      (frame.index.stores.get(declaration.name) ?? []).map((store) => frame.valueOf(store, "")),
    );
  });
  return own?.length ? evaluator.join(own) : UNKNOWN;
}

/** `Self` is too strict to assign to. */
function asStored(type: Type, evaluator: Evaluator): Type {
  const plain = mapType(withoutParameters(widened(type)), (part) =>
    part.kind === "instance" && part.mark === "self" ? instanceOf(part.of, part.args) : undefined,
  );
  return evaluator.join([withoutFalseChoices(plain)]);
}

export function inheritedVariable(
  owner: FoundClass,
  name: string,
  evaluator: Evaluator,
): { type: Type; isWritten: boolean } | undefined {
  const member = isDunder(name) ? undefined : evaluator.hierarchy.inherited(owner, name);
  const declaration = member?.declaration;
  if (!member || declaration?.kind !== "variable") return undefined;
  const isWritten =
    declaration.annotation !== undefined && headId(declaration.annotation.type) !== "typing.Final";
  const declared =
    isWritten || declaration.isInstanceOnly || declaration.assignments
      ? evaluator.variableType({ ...member, declaration })
      : UNKNOWN;
  const type = received(declared, member.owner, evaluator.annotations.selfOf(owner), evaluator);
  return isWritten && hasUnknown(type) ? undefined : { type, isWritten };
}

const rebindsAll = ({ declaration }: FoundClass): boolean =>
  declaration.setsAttributes === "existing";

/** Whether instances replace the value that the class gives it, by a computed name. */
function isRebound(
  owner: FoundClass,
  declaration: FoundVariable["declaration"],
  { hierarchy }: Evaluator,
): boolean {
  if (
    declaration.name.startsWith("_") ||
    (declaration.kind === "variable" && declaration.isInstanceOnly)
  )
    return false;
  return rebindsAll(owner) || hierarchy.someAncestor(owner, rebindsAll);
}

function scopesOf(
  found: FoundVariable,
  owner: FoundClass | undefined,
  evaluator: Evaluator,
): Scope[] {
  const { module, declaration } = found;
  const { name, assignments } = declaration;
  const statements = (codes: readonly Code[] = [], location: Location): Scope[] =>
    codes.map((code) => scopeFor(code, name, location));
  return [
    ...statements(assignments?.statements, { module, owner }),
    ...statements(assignments?.outerStatements, { module, owner: undefined }),
    ...(owner ? evaluator.neighbours.methodsNaming(owner, name) : functionsOf(found, evaluator)),
  ];
}

function functionsOf({ module, declaration }: FoundVariable, evaluator: Evaluator): Scope[] {
  return (declaration.assignments?.functions ?? []).flatMap((path) => {
    evaluator.resolver.onUse(module.name, path.split(".", 1)[0] ?? "");
    return findMembers(module.body, path).flatMap((member) => {
      const found = { module, path, declaration: member };
      return signaturesOf(member).map((each) =>
        evaluator.bodies.scopeOf(each, found, evaluator.hierarchy.ownerOf(found)),
      );
    });
  });
}

const typesStoredIn = (frame: Frame, name: string, owner: FoundClass | undefined): Type[] =>
  storesIn(frame, name, owner).flatMap((store) => storedType(store, frame) ?? []);

function storesIn(frame: Frame, name: string, owner: FoundClass | undefined): Definition[] {
  const { index, scope } = frame;
  const isOwnScope = scope.signature ? !owner && index.globals.has(name) : scope.owner === owner;
  if (isOwnScope) return index.stores.get(name) ?? [];
  return (owner ? (index.attributeStores.get(name) ?? []) : [])
    .filter((store) => isOfClass(frame.typeOf(store.owner), owner))
    .map(({ definition }) => definition);
}

/** The class, or one of its instances. */
export function isOfClass(type: Type, owner: FoundClass | undefined): boolean {
  const instance = type.kind === "class" ? type.instance : type;
  return instance.kind === "instance" && instance.of.declaration === owner?.declaration;
}

function storedType(store: Definition, frame: Frame): Type | undefined {
  if (store.kind === "value") return frame.typeOf(store.node);
  const type = frame.valueOf(store, "");
  // `self.total += unknown` almost always keeps the type, and says nothing new.
  return store.kind === "updated" && hasUnknown(type) ? undefined : type;
}

/** Each read of the variable itself, or of the attribute through the receiver. */
export function readsIn(frame: Frame, name: string, owner: FoundClass | undefined): Read[] {
  const { index, scope } = frame;
  const receiver = scope.signature ? scope.signature.parameters[0]?.name : owner?.path;
  const isPlain = !owner || (!scope.signature && scope.owner === owner);
  if (isPlain && scope.signature && index.stores.has(name) && !index.globals.has(name)) return [];
  return (index.uses.get(isPlain ? name : `${receiver}.${name}`) ?? []).map((use) => ({
    use,
    frame,
  }));
}
