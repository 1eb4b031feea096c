import { annotation, classOf } from "../../model/build";
import type { ClassDeclaration, Declaration } from "../../model/declaration";
import {
  builtin,
  type Expression,
  headId,
  headName,
  INCOMPLETE,
  subscript,
  typing,
} from "../../model/expression";
import { legalName } from "../../model/names";
import { nanobindBases } from "../../signatures/nanobind";
import { docFrom } from "../../signatures/overloads";
import { readEnumDoc } from "../../signatures/pybind11";
import { isSlotConstructor, readSlotConstructor } from "./constructors";
import type { RuntimeContext } from "./context";
import {
  BASE_TYPE,
  type ClassFacts,
  type ClassNumber,
  classAt,
  classId,
  type MemberFacts,
} from "./facts";
import { isMachinery } from "./machinery";
import { readMembers } from "./members";
import { typeOfText } from "./resolver";
import { spellValue } from "./values";

/** `Generic` means nothing without its type variables. */
const NEEDLESS_BASES = new Set(["builtins.object", "typing.Generic"]);

/** `context` is where the class itself is declared. */
export function readClass(
  name: string,
  number: ClassNumber,
  context: RuntimeContext,
): ClassDeclaration {
  const { catalog } = context;
  const cls = classAt(catalog.facts, number);
  const inside = { ...context, owner: number };
  const { bases, hidden } = splitBases(cls, context);
  const members = inSteadyOrder(ownMembers([number, ...hidden], context), context);
  const written = writtenBases(cls, context);
  if (catalog.extendsId(number, "enum.Enum") && cls.enumMembers) {
    const body = pythonEnumBody(cls, members, inside);
    const doc = cls.doc === "An enumeration." ? undefined : docFrom(cls.doc);
    return classOf(name, { bases: written ?? bases, body, doc });
  }
  const isFinal = (cls.flags & BASE_TYPE) === 0 && !catalog.hasSubclasses(number);
  const header = {
    bases: written ?? bases,
    keywords: metaclassOf(cls, context).map((value) => ({ keyword: "metaclass", value })),
    decorators: isFinal ? [typing("final")] : [],
  };
  const body = readMembers(members, cls.annotations, inside);
  if (cls.enumMembers)
    return classOf(name, { ...header, ...pybind11Enum(cls, body, number, context) });
  if (context.dialect === "python")
    return classOf(name, { ...header, body, doc: docFrom(cls.doc) });
  const { declaration, doc } = readSlotConstructor(number, context);
  return classOf(name, { ...header, body: declaration ? [declaration, ...body] : body, doc });
}

/** A base that no stub can name gives way to its own bases, and lends its members. */
function splitBases(
  cls: ClassFacts,
  context: RuntimeContext,
): { bases: Expression[]; hidden: ClassNumber[] } {
  const { facts, homes } = context.catalog;
  const shown: ClassNumber[] = [];
  const hidden: ClassNumber[] = [];
  const visit = (number: ClassNumber): void => {
    if (shown.includes(number) || hidden.includes(number)) return;
    (homes.nameOf(number) ? shown : hidden).push(number);
    if (!homes.nameOf(number)) classAt(facts, number).bases.forEach(visit);
  };
  cls.bases.forEach(visit);
  // A base in front of its own subclass would make the order of the bases illegal.
  const isImplied = (number: ClassNumber, index: number): boolean =>
    shown.slice(index + 1).some((later) => context.catalog.isSubclass(later, number));
  const bases = shown.flatMap((number, index): Expression | Expression[] => {
    const isNeeded = !NEEDLESS_BASES.has(classId(facts, number)) && !isImplied(number, index);
    // NumPy's stubs say that `dtype` is final, although each new type of array extends it.
    if (classId(facts, number) === "numpy.dtype") return INCOMPLETE;
    return (isNeeded && homes.nameOf(number)) || [];
  });
  return { bases, hidden };
}

/** Bases with their type arguments, where the class keeps those and all can be read. */
function writtenBases(cls: ClassFacts, context: RuntimeContext): Expression[] | undefined {
  const texts = nanobindBases(cls.nanobindSignature ?? "") ?? cls.writtenBases;
  const bases = texts?.map((text) => typeOfText(text, "python", "result", context));
  const known = bases?.filter((base) => base !== undefined);
  const isWhole =
    known?.length === bases?.length && known?.every((base) => isValidBase(base, context));
  return isWhole ? known?.filter((base) => headId(base) !== "builtins.object") : undefined;
}

function isValidBase(base: Expression, { globals }: RuntimeContext): boolean {
  const isVariable = (arg: Expression): boolean => {
    const member = arg.kind === "name" ? globals.get(arg.name) : undefined;
    return member?.kind === "value" && /^[~+-]/.test(member.value.typeForm ?? "");
  };
  if (!/^typing\.(?:Generic|Protocol)$/.test(headId(base))) return headName(base) !== undefined;
  return base.kind !== "subscript" || base.args.every(isVariable);
}

/** Only one that the bases do not bring, and that is no binding system's own. */
function metaclassOf(cls: ClassFacts, { catalog }: RuntimeContext): Expression[] {
  const isInherited = cls.bases.some(
    (base) => classAt(catalog.facts, base).metaclass === cls.metaclass,
  );
  const name = isInherited ? undefined : catalog.homes.nameOf(cls.metaclass);
  return name && name.module !== "builtins" && name.module !== "typing" ? [name] : [];
}

/** Slots that every class has, and methods that only `pickle` and `repr` call. */
const GENERIC_METHODS = /^__(?:getattribute|repr|str|reduce|reduce_ex|del)__$/;

function ownMembers(owners: ClassNumber[], { catalog }: RuntimeContext): MemberFacts[] {
  const found = new Map<string, MemberFacts>();
  for (const owner of owners) {
    const isRoot = /^(?:pybind11_builtins\.|[\w.]*Boost\.Python\.instance)/.test(
      classId(catalog.facts, owner),
    );
    for (const member of isRoot ? [] : (classAt(catalog.facts, owner).members ?? [])) {
      if (!found.has(member.name)) found.set(member.name, member);
    }
  }
  const isGenericClass = owners.some((owner) =>
    classAt(catalog.facts, owner).nanobindSignature?.includes("Generic["),
  );
  return [...found.values()].flatMap((member): MemberFacts | MemberFacts[] => {
    if (member.kind !== "function") return member;
    if (isSlotConstructor(member)) return [];
    // Boost.Python's stand-in for a class with no constructor.
    if (member.name === "__init__" && member.doc?.startsWith("Raises an exception\n")) return [];
    if (isMachinery(member.ownName ?? "")) return [];
    if (member.name === "__class_getitem__" && isGenericClass) return [];
    const isSlot = classId(catalog.facts, member.type) === "builtins.wrapper_descriptor";
    const isGeneric = GENERIC_METHODS.test(member.name) && !(member.signature && member.doc);
    if (isGeneric || (isSlot && /^__(?:set|del)attr__$/.test(member.name))) return [];
    // A slot's docstring is CPython's own, unless Cython has replaced it.
    return isSlot && member.textSignature ? { ...member, doc: undefined } : member;
  });
}

/** PyO3 makes a class's properties in another order on each run. */
function inSteadyOrder(members: MemberFacts[], { catalog }: RuntimeContext): MemberFacts[] {
  const isGetSet = (member: MemberFacts): boolean =>
    member.kind === "property" &&
    classId(catalog.facts, member.type) === "builtins.getset_descriptor";
  const sorted = members.filter(isGetSet).sort((left, right) => (left.name < right.name ? 1 : -1));
  return members.map((member) => (isGetSet(member) && sorted.pop()) || member);
}

function pythonEnumBody(
  cls: ClassFacts,
  members: MemberFacts[],
  context: RuntimeContext,
): Declaration[] {
  const names = new Set(cls.enumMembers);
  const byName = new Map(members.map((member) => [member.name, member]));
  const choices = (cls.enumMembers ?? []).flatMap((name): Declaration[] => {
    const member = byName.get(name);
    if (member?.kind !== "value" || (legalName(name) !== name && names.has(legalName(name))))
      return [];
    const { inner, doc } = member.value;
    const own = doc === cls.doc ? undefined : docFrom(doc);
    return [
      { kind: "variable", name: legalName(name), value: spellValue(inner, context), doc: own },
    ];
  });
  // `enum` copies its own methods and tables into each class.
  const isOwn = (member: MemberFacts): boolean =>
    !names.has(member.name) &&
    !/^_[^_].*_$|^__(?:new|format|dir|deepcopy|copy)__$/.test(member.name) &&
    (member.kind === "property" ||
      (member.kind === "function" && member.signature?.module !== "enum"));
  return [...choices, ...readMembers(members.filter(isOwn), undefined, context)];
}

/** pybind11's own enums are plain classes, whose members are class variables. */
function pybind11Enum(
  cls: ClassFacts,
  body: Declaration[],
  number: ClassNumber,
  context: RuntimeContext,
): Pick<ClassDeclaration, "doc" | "body"> {
  const { doc, members } = readEnumDoc(cls.doc ?? "");
  const self = context.catalog.homes.nameOf(number) ?? builtin("object");
  const table = subscript(typing("ClassVar"), subscript(builtin("dict"), builtin("str"), self));
  const variables = body.flatMap((each) => {
    if (each.kind !== "variable") return [];
    if (each.name !== "__members__") return [{ ...each, doc: members.get(each.name) }];
    return [{ ...each, annotation: annotation(table, "runtime"), doc: undefined }];
  });
  return { doc, body: [...variables, ...body.filter(({ kind }) => kind !== "variable")] };
}
