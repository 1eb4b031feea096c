import { withParts } from "../model/build";
import type {
  ClassDeclaration,
  Module,
  NamedDeclaration,
  Signature,
  VariableDeclaration,
} from "../model/declaration";
import {
  type Expression,
  headId,
  INCOMPLETE,
  mapExpression,
  type Name,
  SELF,
  someName,
} from "../model/expression";
import { firstPart, isPrivate, joinDotted } from "../model/names";
import {
  forEachExpression,
  mapExpressions,
  mapMembers,
  mapSignatures,
  memberIndex,
  members,
  signaturesOf,
} from "../model/walk";
import type { ClassKind } from "../semantic/class-kinds";
import { meaningfulDecorators } from "../semantic/decorators";
import type { FoundClass, Member } from "../semantic/hierarchy";
import type { FunctionScope, Location } from "../semantic/inference/scope";
import { inheritedVariable } from "../semantic/inference/variables";
import { checkedType, isBuiltinClass } from "../semantic/type-names";
import { finishAlias } from "./aliases";
import { anyAttribute, completeSignature, withOpenSetter } from "./completion";
import { withFittingDefault } from "./defaults";
import { recordedOverloads, withRecordedTypes } from "./inference/recorded";
import { inferSignature } from "./inference/signatures";
import { withTypeVariables } from "./inference/type-variables";
import { withInheritanceNoted } from "./inheritance";
import { selectDeclarations } from "./selection";
import { runAtOnce, type Steps, stepsOf } from "./steps";
import { withFaultsNoted } from "./suppressions";
import { withOverlapsNoted } from "./suppressions/overloads";
import type { Toolkit } from "./toolkit";
import { finishVariable, withEachMemberOnce } from "./variables";
import { forEachMention } from "./visibility";

/** Every pass, in order: the model that a reader gave becomes the model that is printed. */
export function* prepareModule(module: Module, kit: Toolkit): Steps<Module> {
  const location = { module, owner: undefined };
  function* finishTopLevel(declaration: NamedDeclaration): Steps<NamedDeclaration> {
    const finished = yield* finishInSteps(declaration, "plain", location, kit);
    return finished.kind === "function"
      ? withOverlapsNoted(finished, false, kit.evaluator)
      : finished;
  }
  const body = yield* selectDeclarations(module, kit.resolver, kit.options, finishTopLevel);
  kit.evaluator.release(module);
  return { ...module, body: withTypeVariables(body, module.name) };
}

/** A class may be as long as a module, so it can be paused after each member. */
function finishInSteps(
  declaration: NamedDeclaration,
  kind: ClassKind,
  location: Location,
  kit: Toolkit,
): Steps<NamedDeclaration> {
  return declaration.kind === "class"
    ? finishClass(declaration, location, kit)
    : stepsOf(finish(declaration, kind, location, kit));
}

function finish(
  declaration: NamedDeclaration,
  kind: ClassKind,
  location: Location,
  kit: Toolkit,
): NamedDeclaration {
  switch (declaration.kind) {
    case "class":
      return runAtOnce(finishClass(declaration, location, kit));
    case "variable":
      return checked(finishVariable(declaration, kind, location, kit), location, kit);
    case "alias": {
      const settled = finishAlias(declaration, kind, location, kit);
      const isCopiedMethod = settled.kind === "function" || settled.kind === "property";
      if (!isCopiedMethod) return checked(settled, location, kit);
      const { name, place } = declaration;
      return { ...finish(settled, kind, location, kit), name, place } as NamedDeclaration;
    }
    default: {
      const { name } = declaration;
      const scopeOf = (each: Signature): FunctionScope =>
        kit.evaluator.bodies.scopeOf(
          each,
          { module: location.module, declaration },
          location.owner,
        );
      const finished = mapSignatures(declaration, (each) =>
        finishSignature(scopeOf(each), name, kit),
      );
      const [only, other] = signaturesOf(declaration);
      if (finished.kind === "function" && only && !other)
        finished.signatures = recordedOverloads(
          finished.signatures[0] as Signature,
          scopeOf(only),
          kit,
        );
      if (finished.kind === "property")
        finished.setter &&= withOpenSetter(finished.setter, finished.getter);
      if (finished.kind === "function")
        finished.implementation = finished.registrations = undefined;
      return checked(finished, location, kit);
    }
  }
}

function finishSignature(scope: FunctionScope, name: string, kit: Toolkit): Signature {
  const written = scope.signature;
  const inferred = withRecordedTypes(inferSignature(scope, kit), scope, kit);
  const { parameters, returns, decorators } = completeSignature(
    inferred,
    name,
    scope.owner !== undefined,
  );
  const finished = withParts(
    written,
    parameters.map((parameter) => withFittingDefault(parameter, kit)),
    returns,
    meaningfulDecorators(decorators, kit.resolver, kit.hierarchy),
  );
  finished.body = undefined;
  return finished;
}

/** Makes sure that every name in a declaration will be there for a type checker. */
function checked(
  declaration: NamedDeclaration,
  location: Location,
  kit: Toolkit,
): NamedDeclaration {
  let isSure = true;
  forEachExpression(declaration, (expression) => {
    isSure &&= !someName(expression, mayBeWrong);
  });
  if (isSure) return declaration;
  const { resolver } = kit;
  const isUntyped = (name: Name): boolean => isUntypedName(name, location, kit);
  const isRenaming = declaration.kind === "alias" && declaration.form === "implicit";
  return mapExpressions(declaration, (written, role): Expression => {
    const expression = someName(
      written,
      (name) => name.module !== "builtins" && resolver.canonical(name) !== name,
    )
      ? mapExpression(written, (node) => (node.kind === "name" ? resolver.canonical(node) : node))
      : written;
    if (role === "type" || role === "base")
      return isRenaming ? expression : checkedType(expression, resolver, isUntyped);
    const makesType =
      role === "value" && expression.kind === "call" && headId(expression).startsWith("typing.");
    return makesType ? checkedType(expression, resolver) : expression;
  });
}

const mayBeWrong = (name: Name): boolean =>
  name !== INCOMPLETE && name !== SELF && !isBuiltinClass(name);

/** A name that the stub will declare as `Incomplete`: a class made by a call, or one that is never defined. */
function isUntypedName(name: Name, { module }: Location, kit: Toolkit): boolean {
  const target = kit.resolver.lookup(name);
  if (target.kind === "missing")
    return name.module === module.name && !memberIndex(module.body).has(firstPart(name.name));
  if (
    target.kind !== "found" ||
    target.declaration.kind !== "variable" ||
    target.path.includes(".")
  )
    return false;
  const { declaration } = target;
  return (
    !declaration.annotation &&
    declaration.assignments !== undefined &&
    kit.evaluator.variableType({ ...target, declaration }).kind === "unknown"
  );
}

function* finishClass(
  declaration: ClassDeclaration,
  outer: Location,
  kit: Toolkit,
): Steps<NamedDeclaration> {
  const { module } = outer;
  const owner: FoundClass = {
    module,
    path: joinDotted(outer.owner?.path ?? "", declaration.name),
    declaration,
  };
  const kind = kit.hierarchy.kindOf(owner);
  const finished = yield* finishMembers(owner, kind, kit);
  const body = mapMembers(declaration.body, (member) => finished.get(member));
  const header = checked({ ...declaration, body: [] }, outer, kit) as ClassDeclaration;
  const isResolved = (value: Expression): boolean =>
    !someName(value, (name) => kit.resolver.lookup(name).kind === "missing");
  const whole: ClassDeclaration = {
    ...header,
    // Any number of unknown bases say no more than one, and that one goes last to hide nothing.
    bases: [
      ...header.bases.filter((base) => base !== INCOMPLETE),
      ...(header.bases.includes(INCOMPLETE) ? [INCOMPLETE] : []),
    ],
    keywords: header.keywords.filter(({ keyword, value }) =>
      keyword === "metaclass" ? checkedType(value, kit.resolver) !== INCOMPLETE : isResolved(value),
    ),
    decorators: meaningfulDecorators(declaration.decorators, kit.resolver, kit.hierarchy),
    body:
      kind === "enum" ? withEachMemberOnce(body) : [...body, ...anyAttribute(owner, kit.hierarchy)],
  };
  return withFaultsNoted(withInheritanceNoted(whole, owner, kit.hierarchy), {
    owner: kit.hierarchy.intern(owner),
    evaluator: kit.evaluator,
    finish: (member) =>
      kit.resolver.dependencies.remember(kit.inherited, member.declaration, () =>
        finishInherited(member, kit),
      ),
  });
}

/** A base's member as its own stub shows it; nothing when that leaves it out. */
function finishInherited(member: Member, kit: Toolkit): NamedDeclaration | undefined {
  const { module, owner, declaration } = member;
  const kind = kit.hierarchy.kindOf(owner);
  if (declaration.kind === "class") return declaration;
  if (!isShown(declaration, kind, owner, kit)) return undefined;
  return finish(declaration, kind, { module, owner }, kit);
}

/** The finished form of each member that is shown, or that one of those names. */
function* finishMembers(
  owner: FoundClass,
  kind: ClassKind,
  kit: Toolkit,
): Steps<Map<NamedDeclaration, NamedDeclaration>> {
  const { module, declaration } = owner;
  const location = { module, owner };
  const prefix = `${owner.path}.`;
  const all = members(declaration.body);
  const shown = new Set<string>();
  for (const member of all) if (isShown(member, kind, owner, kit)) shown.add(member.name);
  // Private nested classes stay, since any module may name them in a type.
  for (const member of all) if (member.kind === "class") shown.add(member.name);
  const show = ({ module: home, name }: Name): void => {
    if (home === module.name && name.startsWith(prefix))
      shown.add(firstPart(name.slice(prefix.length)));
  };
  const index = memberIndex(declaration.body);
  const finished = new Map<NamedDeclaration, NamedDeclaration>();
  for (const name of shown) {
    for (const member of index.get(name) ?? []) {
      const result = yield* finishInSteps(member, kind, location, kit);
      finished.set(member, result);
      if (shown.size < index.size) forEachMention(result, show);
    }
  }
  return finished;
}

function isShown(
  member: NamedDeclaration,
  kind: ClassKind,
  owner: FoundClass,
  kit: Toolkit,
): boolean {
  if (member.isHidden) return false;
  if (member.kind === "variable" && member.isInstanceOnly) {
    if (kind === "model" || kind === "record" || kind === "protocol") return false;
    if (!member.annotation && !member.doc && !addsToBase(member, owner, kit)) return false;
  } else if (member.kind === "variable") {
    // A `TypedDict` holds nothing but its keys.
    if (!member.annotation && kit.hierarchy.extendsExternal(owner, /\.TypedDict$/)) return false;
    if (kind === "model" && !member.annotation && member.name === "model_config") return false;
    const isField = member.annotation && headId(member.annotation.type) !== "typing.ClassVar";
    if (isField && (kind === "dataclass" || kind === "attrs" || kind === "record")) return true;
  }
  return (
    !isPrivate(member.name) ||
    member.isPublic === true ||
    member.kind === "verbatim" ||
    kit.options.include_private
  );
}

/** Whether an attribute is new, or holds more than its base's does. */
function addsToBase(
  member: VariableDeclaration,
  owner: FoundClass,
  { hierarchy, evaluator }: Toolkit,
): boolean {
  if (!hierarchy.inherited(owner, member.name)) return true;
  const base = inheritedVariable(owner, member.name, evaluator);
  if (!base || base.isWritten || isPrivate(member.name)) return false;
  const path = `${owner.path}.${member.name}`;
  return (
    evaluator.variableType({ module: owner.module, path, declaration: member }).key !==
    base.type.key
  );
}
