import { annotation } from "../../model/build";
import type { Signature } from "../../model/declaration";
import {
  abc,
  builtin,
  type Expression,
  headId,
  INCOMPLETE,
  NONE,
  named,
  SELF,
  subscript,
} from "../../model/expression";
import { isDunder } from "../../model/names";
import { isInPlace } from "../../model/special-methods";
import type { Dialect, RuntimeContext } from "./context";
import { inheritedMembers } from "./facts";

/** Adds what the language fixes about a special method. `signature` has no receiver. */
export function withSpecialTypes(
  name: string,
  signature: Signature,
  dialect: Dialect,
  context: RuntimeContext,
): Signature {
  if (!isDunder(name) || dialect === "python") return signature;
  const stated = signature.returns?.type;
  const returns = name === "__init__" ? NONE : (stated ?? selfIn(resultOf(name, context), context));
  // A bound `==` answers `NotImplemented` to other types, so any object may be compared.
  const takesAny = EQUALITY.test(name) && headId(returns) === "builtins.bool";
  const parameters = signature.parameters.map((parameter, index) => {
    const known = parameter.annotation?.type ?? PARAMETERS.get(name)?.[index];
    const type = takesAny && parameter.kind !== "kwargs" ? builtin("object") : known;
    return { ...parameter, annotation: annotation(type, "runtime") };
  });
  return { ...signature, parameters, returns: annotation(returns, "runtime") };
}

const EQUALITY = /^__(?:eq|ne)__$/;
const COMPARISON = /^__(?:eq|ne|lt|le|gt|ge)__$/;

const each = <T>(names: string, value: T): [string, T][] =>
  names.split(" ").map((name) => [`__${name}__`, value]);

const RESULTS = new Map<string, Expression>([
  ...each("len hash index int sizeof length_hint", builtin("int")),
  ...each("bool contains", builtin("bool")),
  ...each("repr str format", builtin("str")),
  ...each("setitem delitem setattr delattr set delete del release_buffer setstate", NONE),
  ...each("new copy deepcopy", SELF),
  ...each("float", builtin("float")),
  ...each("complex", builtin("complex")),
  ...each("bytes", builtin("bytes")),
  ...each("buffer", builtin("memoryview")),
  ...each("class_getitem", named("types", "GenericAlias")),
]);

const OBJECT = builtin("object");

const PARAMETERS = new Map<string, Expression[]>([
  ...each("contains lt le gt ge", [OBJECT]),
  ...each("exit aexit", [OBJECT, OBJECT, OBJECT]),
  ...each("format getattr setattr delattr", [builtin("str")]),
  ...each("buffer reduce_ex", [builtin("int")]),
  ...each("release_buffer", [builtin("memoryview")]),
  ...each("class_getitem", [OBJECT]),
]);

function resultOf(name: string, { catalog, owner }: RuntimeContext): Expression | undefined {
  const has = (member: string): boolean =>
    owner !== undefined && inheritedMembers(catalog.facts, owner).has(member);
  if (name === "__iter__") return has("__next__") ? SELF : subscript(abc("Iterator"), INCOMPLETE);
  if (name === "__reversed__") return subscript(abc("Iterator"), INCOMPLETE);
  if (name === "__aiter__" && has("__anext__")) return SELF;
  if (isInPlace(name)) return SELF;
  if (COMPARISON.test(name)) {
    // Arrays compare element by element, and the terms of a formula give another term.
    const isTerm = has("__add__") && has("__mul__") && !has("__bool__") && !has("__len__");
    return isTerm || ARRAY_MARKS.some(has) ? undefined : builtin("bool");
  }
  return RESULTS.get(name);
}

const ARRAY_MARKS = ["__array__", "__array_ufunc__", "__array_priority__", "__array_interface__"];

/** `Self` is not allowed in a metaclass. */
function selfIn(
  type: Expression | undefined,
  { catalog, owner }: RuntimeContext,
): Expression | undefined {
  const isMetaclass =
    type === SELF && owner !== undefined && catalog.extendsId(owner, "builtins.type");
  return isMetaclass ? catalog.homes.nameOf(owner) : type;
}
