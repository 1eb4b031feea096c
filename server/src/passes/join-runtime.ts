import { annotation } from "../model/build";
import type {
  ClassDeclaration,
  Declaration,
  Module,
  NamedDeclaration,
  VariableDeclaration,
} from "../model/declaration";
import { forEachName, headId, headName, isConstant } from "../model/expression";
import { firstPart, isDunder, isPrivate, joinDotted, legalName } from "../model/names";
import { isOperation } from "../model/special-methods";
import {
  descendants,
  docOf,
  forEachExpression,
  hasDecorator,
  mapMembers,
  memberIndex,
  members,
} from "../model/walk";
import {
  classAt,
  inheritedMembers,
  type MemberFacts,
  type RuntimeFacts,
} from "../readers/runtime/facts";

/** A module that was imported: the probe's facts, and what the runtime reader makes of them. */
export interface Imported {
  facts: RuntimeFacts;
  module: Module;
}

export interface JoinRules {
  /**
   * Declarations that the module lacks are dropped. That suits a build, whose options decide what
   * it holds, and not Python source, whose stub must serve every version and platform.
   */
  dropsAbsent: boolean;
  /** Top-level names that are no API although they exist, such as a loop's variable. */
  incidental?: ReadonlySet<string>;
}

/** The imported module says what exists. Wherever the source says something, its word stands. */
export function joinRuntime(source: Module, imported: Imported, rules: JoinRules): Module {
  const { facts, module } = imported;
  const mentioned = mentionedPaths(source);

  const joinScope = (
    written: Declaration[],
    seen: Declaration[],
    existing: MemberFacts[],
    owner: Owner,
  ): Declaration[] => {
    const exists = new Map(existing.map((member) => [legalName(member.name), member]));
    // What stands in a branch is meant for other platforms too.
    const unconditional = new Set(written);
    const joined = mapMembers(written, (member) => {
      const path = joinDotted(owner.path, member.name);
      const fact = exists.get(member.name);
      const [twin] = memberIndex(seen).get(member.name) ?? [];
      if (member.kind === "exports") return member;
      if (!fact) {
        const isDropped =
          rules.dropsAbsent &&
          unconditional.has(member) &&
          mustExist(member, owner.path) &&
          !mentioned.has(path);
        return isDropped ? undefined : member;
      }
      if (member.kind === "class" && twin?.kind === "class" && fact.kind === "class") {
        const inside = [...inheritedMembers(facts, fact.class).values()].map((each) => each.member);
        const inherited = classAt(facts, fact.class).mro.flatMap(
          (base) => classAt(facts, base).members ?? [],
        );
        const body = joinScope(member.body, twin.body, inside, {
          path,
          declaration: member,
          inherited: new Set(inherited.map(({ name }) => name)),
        });
        return { ...member, body };
      }
      return twin ? completed(member, twin, source) : member;
    });
    const declared = memberIndex(written);
    const added = members(seen).filter(
      (member) =>
        !declared.has(member.name) && exists.has(member.name) && isWorthAdding(member, owner),
    );
    const isIncidental = ({ name, kind }: NamedDeclaration): boolean =>
      rules.incidental?.has(name) || (declared.has("*") && kind !== "class" && kind !== "function");
    return [...joined, ...added.filter((member) => owner.path || !isIncidental(member))];
  };

  const top = facts.modules.find(({ name }) => name === module.name)?.members ?? [];
  const body = joinScope(source.body, module.body, top, { path: "" });
  return { ...source, body: withActualExports(body, module, rules) };
}

/** The module or class whose members are being joined. */
interface Owner {
  path: string;
  declaration?: ClassDeclaration;
  inherited?: ReadonlySet<string>;
}

/** Aliases, type variables and attributes set in `__init__` leave no trace in a module. */
function mustExist(member: NamedDeclaration, owner: string): boolean {
  if (isPrivate(member.name) || isDunder(member.name)) return false;
  if (member.kind === "class") return !hasDecorator(member, "typing.type_check_only");
  if (member.kind === "variable") return !owner && member.value?.kind !== "call";
  return member.kind === "function" || member.kind === "property";
}

/** The classes that other declarations name. One that is never registered is still a type. */
function mentionedPaths(module: Module): Set<string> {
  const paths = new Set<string>();
  for (const [path, declaration] of descendants(module.body)) {
    forEachExpression(declaration, (expression) =>
      forEachName(expression, (name) => {
        const isOwn = name.module === module.name || name.module === "";
        if (isOwn && firstPart(name.name) !== firstPart(path)) paths.add(firstPart(name.name));
        if (isOwn && name.name.includes(".")) paths.add(name.name);
      }),
    );
  }
  return paths;
}

function completed(member: NamedDeclaration, twin: NamedDeclaration, source: Module): Declaration {
  if (member.kind === "function" && twin.kind === "function" && !docOf(member)) {
    const [only, ...others] = member.signatures;
    if (!only || others.length > 0) return member;
    return { ...member, signatures: [{ ...only, doc: docOf(twin) }] };
  }
  if (member.kind !== "variable" || member.annotation) return member;
  // What a variable holds now says little when it is assigned again.
  if ((member.assignments?.count ?? 0) > 1) return member;
  if (twin.kind === "variable") {
    const whole = twin.annotation?.type;
    // Whether instances may have a value of their own is not for one look at the class to say.
    const isShared = whole?.kind === "subscript" && headId(whole) === "typing.ClassVar";
    const type = isShared ? whole.args[0] : whole;
    if (member.assignments || member.value) return { ...member, observed: type };
    return { ...member, annotation: annotation(type, "runtime") };
  }
  if (!isOpaque(member, source)) return member;
  // Something that a factory made: `Point = make_class(...)`.
  const isMade =
    twin.kind === "class" ||
    twin.kind === "function" ||
    (twin.kind === "property" && twin.getter.returns);
  return isMade ? { ...twin, place: member.place } : member;
}

/** Only running the code can tell what the variable holds. */
function isOpaque({ value, assignments }: VariableDeclaration, source: Module): boolean {
  if (value && value.kind !== "constant") return false;
  const first = assignments?.first;
  if (first?.kind !== "call")
    return assignments ? !first && (!value || isConstant(value, "...")) : !value;
  if (first.callee.kind !== "name") return true;
  const { module, name } = first.callee;
  const [callee] = module === source.name ? (memberIndex(source.body).get(name) ?? []) : [];
  return callee?.kind !== "function" || callee.signatures.every(({ returns }) => !returns);
}

function isWorthAdding(
  member: NamedDeclaration,
  { declaration: owner, inherited }: Owner,
): boolean {
  // A metaclass often gives each class its own copy of a table that the base declares.
  if (member.kind === "variable" && inherited?.has(member.name)) return false;
  if (member.kind === "exports") return false;
  if (member.kind === "import") return !isPrivate(member.name) && member.member !== undefined;
  if (!isDunder(member.name)) return !owner || !isSynthesizing(owner, BASES_WITH_MEMBERS);
  if (!owner || member.kind !== "function" || !isOperation(member.name)) return false;
  return !isSynthesizing(owner, MAKERS_OF_METHODS) && owner.keywords.every(isMetaclass);
}

const isMetaclass = ({ keyword }: { keyword?: string }): boolean => keyword === "metaclass";

/** Type checkers work out what these add, and would only be confused by a second account. */
const BASES_WITH_MEMBERS = /^typing\.(?:NamedTuple|TypedDict)$|^pydantic\./;
const MAKERS_OF_METHODS =
  /^(?:dataclasses|attrs?|enum|pydantic|msgspec|typing(?!\.(?:Generic|final)$))\./;

function isSynthesizing({ bases, decorators }: ClassDeclaration, makers: RegExp): boolean {
  return [...bases, ...decorators].some((each) => headName(each) && makers.test(headId(each)));
}

/** An `__all__` that the source computes, or that the build changes, is taken as it turned out. */
function withActualExports(body: Declaration[], imported: Module, rules: JoinRules): Declaration[] {
  const actual = memberIndex(imported.body).get("__all__")?.[0];
  const written = memberIndex(body).get("__all__") ?? [];
  const isComputed = written.some(
    (each) =>
      each.kind !== "exports" ||
      each.items.some((item) => typeof item === "object" && "unknown" in item),
  );
  if (!actual || !(rules.dropsAbsent || isComputed || written.length === 0)) return body;
  let isPlaced = false;
  const replaced = mapMembers(body, (member) => {
    if (member.name !== "__all__") return member;
    const isFirst = !isPlaced && body.includes(member);
    isPlaced ||= isFirst;
    return isFirst ? actual : undefined;
  });
  return isPlaced ? replaced : [actual, ...replaced];
}
