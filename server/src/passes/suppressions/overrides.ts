import type { Annotation, NamedDeclaration, Signature } from "../../model/declaration";
import { headId, isIncomplete, someName } from "../../model/expression";
import { isPrivate } from "../../model/names";
import { isInPlace } from "../../model/special-methods";
import { mapSignatures, memberIndex, signaturesOf } from "../../model/walk";
import { isPropertyDecorator } from "../../semantic/decorators";
import type { Evaluator } from "../../semantic/evaluator";
import { type FoundClass, idOf, type Member } from "../../semantic/hierarchy";
import { SELF_VARIABLE } from "../../semantic/types/annotations";
import { isAssignable } from "../../semantic/types/assignability";
import { upcast } from "../../semantic/types/members";
import { instanceOf, type Type, UNKNOWN } from "../../semantic/types/type";
import { mapType } from "../../semantic/types/unions";
import { isMade } from "../inference/type-variables";
import { withCodes, withPyrightRule } from "./comments";
import { type Fits, type Objection, objectionToOverride } from "./signatures";

/** What comparing a class with its bases needs. */
export interface Comparing {
  owner: FoundClass;
  evaluator: Evaluator;
  /** A base's member as its own stub shows it; nothing when that leaves it out. */
  finish(member: Member): NamedDeclaration | undefined;
}

/** A finished member, and the class whose type variables it uses. */
interface Side {
  declaration: NamedDeclaration;
  owner: FoundClass;
}

/** Of the bases that declare a member. */
const MOST_COMPARED = 8;

const NEVER_COMPARED = /^__(init|new|init_subclass|post_init|slots|match_args)__$|^__.*[^_]$/;

/** Marks a member that does not fit what it overrides, as the real API does not. */
export function withOverrideNoted(
  member: NamedDeclaration,
  comparing: Comparing,
): NamedDeclaration {
  if (NEVER_COMPARED.test(member.name)) return member;
  const own = { declaration: member, owner: comparing.owner };
  const bases = overriddenBy(member.name, comparing);
  const objection = worstOf(bases.map((base) => objectionTo(own, base, comparing)));
  const isPropertyLost =
    isProperty(member) &&
    !(member.kind === "property" && member.setter) &&
    bases.some(({ declaration }) => declaration.kind === "property" && declaration.setter);
  const isMisplaced = bases.some(
    (base) =>
      isClassVariable(base.declaration) !== isClassVariable(member) &&
      [base.declaration, member].every(({ kind }) => kind === "variable"),
  );
  const misc = (isPropertyLost || isMisplaced || misfitsPlainOperator(own, comparing)) && "misc";
  if (!objection && !misc) return member;
  const isFunction = member.kind === "function" || member.kind === "property";
  const code = objection === "both" && (isFunction ? "override" : "assignment");
  const rules = [
    ...(isFunction || bases.some(({ declaration }) => signaturesOf(declaration).length > 0)
      ? ["reportIncompatibleMethodOverride"]
      : []),
    ...(member.kind === "function" && !isProperty(member)
      ? []
      : ["reportIncompatibleVariableOverride"]),
  ].join(", ");
  const noted = (comment: string | undefined): string | undefined =>
    code || misc ? withCodes(comment, [code, misc]) : withPyrightRule(comment, rules);
  if (!isFunction)
    return {
      ...member,
      ignore: noted("ignore" in member ? member.ignore : undefined),
    } as NamedDeclaration;
  const signatures = signaturesOf(member);
  if (signatures.length === 1 && !isPropertyLost)
    return mapSignatures(member, (each) => ({ ...each, ignore: noted(each.ignore) }));
  // mypy reports several signatures at the first decorator, and pyright at a `def`.
  return mapSignatures(member, (each) => ({
    ...each,
    decoratorIgnore: each === signatures[0] ? withCodes(undefined, [code, misc]) : undefined,
    ignore:
      isProperty(member) || each === signatures.at(-1)
        ? withPyrightRule(each.ignore, rules)
        : each.ignore,
  }));
}

/** Whether two bases, neither of which extends the other, give one name types that do not fit. */
export function basesDisagree(comparing: Comparing): Objection {
  const { owner, evaluator } = comparing;
  const { hierarchy } = evaluator;
  const own = memberIndex(owner.declaration.body);
  const first = new Map<string, FoundClass>();
  const objections: Objection[] = [];
  for (const ancestor of hierarchy.ancestors(owner)) {
    if (typeof ancestor === "string") continue;
    for (const name of memberIndex(ancestor.declaration.body).keys()) {
      if (own.has(name) || isPrivate(name) || NEVER_COMPARED.test(name)) continue;
      const earlier = first.get(name);
      if (!earlier) first.set(name, ancestor);
      if (!earlier || hierarchy.extends(earlier, ancestor)) continue;
      const [winner, loser] = [earlier, ancestor].map((each) => sideOf(each, name, comparing));
      if (winner && loser) objections.push(objectionTo(winner, loser, comparing));
    }
  }
  return worstOf(objections);
}

const worstOf = (objections: Objection[]): Objection =>
  objections.includes("both") ? "both" : objections.find(Boolean);

function sideOf(owner: FoundClass, name: string, { finish }: Comparing): Side | undefined {
  const written = memberIndex(owner.declaration.body).get(name)?.[0];
  if (!written) return undefined;
  const { module } = owner;
  const declaration = module.isLibrary
    ? written
    : finish({ module, path: `${owner.path}.${name}`, declaration: written, owner });
  return declaration && { declaration, owner };
}

function overriddenBy(name: string, comparing: Comparing): Side[] {
  const { hierarchy, annotations } = comparing.evaluator;
  const line = hierarchy.declarers(comparing.owner, name, MOST_COMPARED);
  return [...line, ...(name.startsWith("__") ? [annotations.instance("object").of] : [])].flatMap(
    (each) => sideOf(each, name, comparing) ?? [],
  );
}

/** mypy wants `__ior__` to take whatever `__or__` takes. */
function misfitsPlainOperator(own: Side, comparing: Comparing): boolean {
  const { name } = own.declaration;
  if (!isInPlace(name)) return false;
  const holder = comparing.evaluator.hierarchy.member(own.owner, name.replace("i", ""))?.owner;
  const plain = holder && sideOf(holder, name.replace("i", ""), comparing);
  if (!plain) return false;
  const takes = fitsBetween(plain, own, comparing);
  const ours = signaturesOf(own.declaration);
  const theirs = signaturesOf(plain.declaration);
  // mypy cannot match one signature against overloads.
  if (ours.length !== theirs.length) return true;
  return theirs.some(({ parameters }, index) => {
    const { parameters: given = [], returns } = ours[index] ?? {};
    const [wanted, taken] = [parameters[1]?.annotation, given[1]?.annotation];
    if (!returns && !taken) return false;
    // Here an unknown type fits only another unknown one.
    return (
      given[1]?.kind === "args" ||
      ((wanted ?? taken) !== undefined && takes(wanted, taken) !== true)
    );
  });
}

const isProperty = (member: NamedDeclaration): boolean =>
  member.kind === "property" ||
  signaturesOf(member).some(({ decorators }) => decorators.some(isPropertyDecorator));

const isClassVariable = (member: NamedDeclaration): boolean =>
  member.kind === "variable" && headId(member.annotation?.type) === "typing.ClassVar";

const valueTypeOf = (member: NamedDeclaration): Annotation | undefined =>
  member.kind === "variable" ? member.annotation : signaturesOf(member)[0]?.returns;

function objectionTo(own: Side, base: Side, comparing: Comparing): Objection {
  const [ours, theirs] = [own.declaration, base.declaration];
  const [gives, takes] = [fitsBetween(own, base, comparing), fitsBetween(base, own, comparing)];
  const isMethod = (each: NamedDeclaration): boolean =>
    each.kind === "function" && !isProperty(each);
  const isUntyped = (each: NamedDeclaration): boolean => {
    const type = each.kind === "variable" ? each.annotation?.type : undefined;
    return (
      each.kind === "variable" &&
      (!type || comparing.evaluator.annotations.typeOf(type).kind === "unknown")
    );
  };
  if (isMethod(ours) && isMethod(theirs)) {
    // The base's is printed as `Self`.
    const givesBase = (each: NamedDeclaration): boolean =>
      headId(valueTypeOf(each)?.type) === idOf(base.owner);
    if (/^__a?enter__$/.test(ours.name) && givesBase(ours) && givesBase(theirs)) return "both";
    const table = signaturesOf(theirs).map((wanted) =>
      signaturesOf(ours).map((given) =>
        objectionToOverride(ours.name, given, wanted, takes, gives),
      ),
    );
    const attempts = table.map((each) =>
      each.includes(undefined) ? undefined : each.includes("pyright") ? "pyright" : "both",
    );
    return worstOf(attempts) ?? (followsOverloads(table) ? undefined : "pyright");
  }
  if (ours.kind === "class" && theirs.kind === "class") return "pyright";
  if (isUntyped(theirs) || isUntyped(ours)) return isProperty(theirs) ? "pyright" : undefined;
  if (isMethod(ours) || isMethod(theirs) || ours.kind === "class" || theirs.kind === "class")
    return "both";
  const [given, wanted] = [valueTypeOf(ours), valueTypeOf(theirs)];
  if (gives(given, wanted) === false) return "both";
  if (isProperty(ours) !== isProperty(theirs)) {
    const isReadOnly = isProperty(ours) && !(ours.kind === "property" && ours.setter);
    return isReadOnly && ours.kind === "property" ? "both" : "pyright";
  }
  if (ours.kind === "property" && theirs.kind === "property") {
    const takenBy = (setter?: Signature) => setter?.parameters[1]?.annotation;
    if (takes(takenBy(theirs.setter), takenBy(ours.setter)) === false) return "both";
    return (theirs.setter && !ours.setter) || (theirs.deleter && !ours.deleter)
      ? "pyright"
      : undefined;
  }
  // pyright holds a variable that can be assigned to exactly its base's type.
  return ours.kind === "variable" && takes(wanted, given) === false ? "pyright" : undefined;
}

/** pyright wants each overload of the base met by one of its own, in order, up to the last. */
function followsOverloads(byBase: Objection[][]): boolean {
  const count = byBase[0]?.length ?? 0;
  let last = -1;
  for (let own = 0; own < count; own++) {
    const next = byBase.findIndex((each, at) => at > last && !each[own]);
    const earlier = byBase.findIndex((each) => !each[own]);
    if (next < 0 && earlier >= 0 && earlier < last) return false;
    last = Math.max(last, next);
  }
  return count < 2 || last === byBase.length - 1;
}

function fitsBetween(from: Side, to: Side, { owner, evaluator }: Comparing): Fits {
  const { annotations } = evaluator;
  const self = instanceOf(owner, annotations.parametersOf(owner));
  const hasInferredVariable = ({ type }: Annotation): boolean => someName(type, isMade);
  // A method's own type variables may be anything.
  const seenFromOwner = ({ type }: Annotation, holder: FoundClass): Type => {
    const written = annotations.typeOf(type);
    if (!written.key.includes("~")) return written;
    const args = upcast(self, holder, evaluator)?.args ?? [];
    const keys = annotations.parametersOf(holder).map(({ key }) => key);
    return mapType(written, ({ kind, key }) => {
      if (kind !== "variable") return undefined;
      return key === SELF_VARIABLE.key ? self : (args[keys.indexOf(key)] ?? UNKNOWN);
    });
  };
  return (source, target) => {
    if (!source || !target) return undefined;
    const given = seenFromOwner(source, from.owner);
    const [isFrom, isTo] = [hasInferredVariable(source), hasInferredVariable(target)];
    if (isFrom !== isTo)
      return isIncomplete(isFrom ? target.type : source.type) ? undefined : false;
    return given.kind === "unknown"
      ? undefined
      : isAssignable(given, seenFromOwner(target, to.owner), evaluator);
  };
}
