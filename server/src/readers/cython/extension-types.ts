import { annotation } from "../../model/build";
import type {
  ClassDeclaration,
  Declaration,
  FunctionDeclaration,
  Parameter,
  Signature,
} from "../../model/declaration";
import { builtin, NONE, SELF } from "../../model/expression";
import { isVariadic } from "../../model/parameters";
import { hasDecorator, mapMembers, mapSignatures, memberIndex } from "../../model/walk";
import {
  bufferMethod,
  DISJOINT_BASE,
  EQUALITY,
  HAS_BUFFER_METHODS,
  isSlot,
  ORDERING,
} from "../slots";
import { forEachLine, type Line } from "./lines";
import { type ExtensionType, isReserved, lineageOf, memberOf } from "./scope";
import { textOf } from "./words";

/** Cython turns these into C, and Python has no method for them. */
const C_ONLY =
  /^__(?:dealloc|del|get(?:read|write|char)buffer|getsegcount|(?:get|set|del)slice)__$/;
/** Each pair fills one slot, which Python shows under the second name. */
const SHOWN_AS = new Map([
  ["__nonzero__", "__bool__"],
  ["__getattr__", "__getattribute__"],
]);

/** Gives a `cdef class` the special methods that Python sees, in place of those that were written. */
export function finishExtensionType(
  read: ClassDeclaration,
  type: ExtensionType,
  line: Line | undefined,
): ClassDeclaration {
  const hasDictionary = memberOf(type, "__dict__") !== undefined;
  const declared = memberIndex(read.body);
  const buffers: Declaration[] = [];
  const body = mapMembers(read.body, (member): Declaration | Declaration[] | undefined => {
    const { name } = member;
    if (member.kind === "variable") {
      return member.isInstanceOnly && (!hasDictionary || memberOf(type, name)) ? undefined : member;
    }
    if (member.kind === "property") {
      return {
        ...member,
        setter: returningNone(member.setter),
        deleter: returningNone(member.deleter),
      };
    }
    if (member.kind !== "function") return member;
    if (C_ONLY.test(name)) return undefined;
    if (name === "__cinit__") return constructorFrom(member, declared.get("__init__")?.[0]);
    const buffer = bufferMethod(name);
    if (buffer) {
      buffers.push({ ...buffer, place: member.place });
      return undefined;
    }
    if (name === "__richcmp__") return comparisonsIn(line).map((each) => comparison(each, member));
    const shown = SHOWN_AS.get(name) ?? name;
    if (shown !== name && declared.has(shown)) return undefined;
    return isSlot(shown) ? asSlot({ ...member, name: shown }) : member;
  });
  if (buffers.length > 0)
    body.push({ kind: "branch", arms: [{ condition: HAS_BUFFER_METHODS, body: buffers }] });
  const isDisjoint = isLargerThanBase(type) && !hasDecorator(read, "typing.final");
  return {
    ...read,
    body,
    decorators: [...read.decorators, ...(isDisjoint ? [DISJOINT_BASE] : [])],
  };
}

const returningNone = (signature: Signature | undefined): Signature | undefined =>
  signature && { ...signature, returns: signature.returns ?? annotation(NONE, "binding") };

const isCatchAll = ({ parameters }: Signature): boolean => parameters.slice(1).every(isVariadic);

/** `__cinit__` runs in `__new__`. Without parameters it takes whatever `__init__` does. */
function constructorFrom(
  cinit: FunctionDeclaration,
  init: Declaration | undefined,
): Declaration | undefined {
  const isToldByInit =
    init?.kind === "function" && init.signatures.every((each) => !isCatchAll(each));
  const isBare = cinit.signatures.every((each) => each.parameters.length <= 1);
  if (isToldByInit || isBare || (init && cinit.signatures.every(isCatchAll))) return undefined;
  return mapSignatures({ ...cinit, name: "__new__" }, (signature) => ({
    ...signature,
    parameters: signature.parameters.map((each, index) =>
      index === 0 ? { name: "cls", kind: each.kind } : each,
    ),
    returns: annotation(SELF, "binding"),
    body: undefined,
  }));
}

function asSlot(method: FunctionDeclaration): FunctionDeclaration {
  const isPower = /^__[ri]?pow__$/.test(method.name);
  return mapSignatures(method, (signature) => ({
    ...signature,
    parameters: signature.parameters.map((parameter, index): Parameter => {
      const isOptional = index === 2 && (isPower || method.name === "__get__");
      const isPositional = parameter.kind === "ordinary" && signature.parameters.length > 1;
      const kind = isPositional ? "positional-only" : parameter.kind;
      return { ...parameter, kind, default: parameter.default ?? (isOptional ? NONE : undefined) };
    }),
  }));
}

/** A `__richcmp__` that tests only for `Py_EQ` and `Py_NE` supports only those two. */
function comparisonsIn(owner: Line | undefined): string[] {
  const method = owner?.body?.find((line) => line.words[1]?.text === "__richcmp__");
  let code = "";
  forEachLine(method?.body, (line) => {
    code += ` ${line.words.map((word) => textOf([word])).join(" ")}`;
  });
  const isEqualityOnly =
    /\bPy_(?:EQ|NE)\b|\bop ?== ?[23]\b/.test(code) &&
    !/\bPy_[LG][TE]\b|\bop ?== ?[0145]\b|, ?op ?\)/.test(code);
  return isEqualityOnly ? EQUALITY : [...EQUALITY, ...ORDERING];
}

function comparison(name: string, richcmp: FunctionDeclaration): FunctionDeclaration {
  const anything = EQUALITY.includes(name) ? annotation(builtin("object"), "binding") : undefined;
  const method = mapSignatures({ ...richcmp, name }, (signature) => ({
    ...signature,
    // A chain of tests on `op` seems to fall off its end, and never does.
    body: signature.body && { ...signature.body, alwaysReturns: true },
    parameters: signature.parameters
      .slice(0, 2)
      .map((parameter, index) =>
        index === 1 && anything ? { ...parameter, annotation: anything } : parameter,
      ),
  }));
  return asSlot(method);
}

/** A C attribute takes room in an instance, and so does the first table of C methods in a hierarchy. */
function isLargerThanBase(type: ExtensionType): boolean {
  const own = [...type.members.values()];
  if (own.some((member) => !member.parameters && !isReserved(member))) return true;
  const hasMethods = ({ members }: ExtensionType): boolean =>
    [...members.values()].some((member) => member.parameters);
  return hasMethods(type) && !lineageOf(type).slice(1).some(hasMethods);
}
