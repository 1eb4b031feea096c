import { abc, builtin, type Name, named, typing } from "../../model/expression";
import { firstPart, isDottedName, joinDotted, lastPart, parentOf } from "../../model/names";
import { numpyScalar } from "../../signatures/arrays";
import { wellKnownName } from "../../signatures/well-known";
import type { Dialect, RuntimeContext } from "./context";
import type { ClassNumber } from "./facts";
import { isPublicPath } from "./homes";

/** What a dotted name in a signature means. Nothing, unless there is reason to think it exists. */
export function resolveName(
  dotted: string,
  dialect: Dialect,
  context: RuntimeContext,
): Name | undefined {
  const { catalog, module, path } = context;
  const nameOf = (number: ClassNumber | undefined): Name | undefined =>
    number === undefined ? undefined : catalog.homes.nameOf(number);
  // The C types that Cython takes from a module, such as `np.int64_t`, do not exist in Python.
  if (dialect === "cython" && /^cython\.|_t$/.test(dotted)) return undefined;
  const common = wellKnownName(dotted) ?? SYNONYMS.get(dotted);
  // These two write every bound class with its module, so a bare `List` is never theirs.
  const qualifies = dialect === "pybind11" || dialect === "nanobind";
  if (common && (qualifies || (common.module === "builtins" && common.name === dotted)))
    return common;
  const found =
    nameOf(catalog.withFullName(dotted)) ??
    (dialect === "boost" || dialect === "pybind11" ? undefined : inModuleScope(dotted, context)) ??
    (qualifies || dialect === "python"
      ? undefined
      : nameOf(catalog.withShortName(dotted, module.name, path)));
  if (found) return found;
  if (dialect === "boost") return common?.module === "builtins" ? common : undefined;
  return common ?? (dotted.includes(".") ? inOtherModule(dotted, dialect, context) : undefined);
}

/** Words that binding systems and authors use for types, and names too new for every version. */
const SYNONYMS = new Map([
  ["handle", builtin("object")],
  ["unicode", builtin("str")],
  ["iterable", abc("Iterable")],
  ["iterator", abc("Iterator")],
  ["sequence", abc("Sequence")],
  ["function", abc("Callable")],
  ["callable", abc("Callable")],
  ["module", named("types", "ModuleType")],
  ["buffer", named("typing_extensions", "Buffer")],
  ["capsule", named("typing_extensions", "CapsuleType")],
  ["types.CapsuleType", named("typing_extensions", "CapsuleType")],
  ["weakref", named("weakref", "ReferenceType")],
  ["ndarray", named("numpy.typing", "ArrayLike")],
  ["Any", typing("Any")],
]);

/** Modules that binding systems name without importing them. */
const MENTIONED_MODULES = new Set(
  "datetime numpy numpy.typing os pathlib scipy.sparse types typing weakref".split(" "),
);

const LOOKS_LIKE_CLASS =
  /\.[A-Z]\w*$|^datetime\.(?:date|time|datetime|timedelta)$|^numpy\.(?:ndarray|dtype|\w+\d)$/;

/** Through the module's own classes, aliases and imports. */
function inModuleScope(
  dotted: string,
  { catalog, globals, module }: RuntimeContext,
): Name | undefined {
  const first = firstPart(dotted);
  const rest = dotted.slice(first.length + 1);
  const member = globals.get(first);
  if (member?.kind === "value") {
    const { typeForm } = member.value;
    if (!typeForm || rest) return undefined;
    const isImported = /^typing(?:_extensions)?\.\w+$/.test(typeForm);
    return isImported ? wellKnownName(typeForm) : named(module.name, first);
  }
  if (member?.kind === "module" && rest) {
    const full = joinDotted(member.module, rest);
    const number = catalog.withFullName(full);
    if (number !== undefined) return catalog.homes.nameOf(number);
    return wellKnownName(full) ?? splitAtModule(full, catalog.loaded);
  }
  const outer = member?.kind === "class" ? catalog.homes.nameOf(member.class) : undefined;
  const name = outer && named(outer.module, joinDotted(outer.name, rest));
  return name && (!rest || catalog.numberOf(name) !== undefined) ? name : undefined;
}

function inOtherModule(
  dotted: string,
  dialect: Dialect,
  { catalog }: RuntimeContext,
): Name | undefined {
  // In a docstring written by hand, a dotted name is as likely an example as a type.
  if (!isDottedName(dotted) || (dialect === "c" && !LOOKS_LIKE_CLASS.test(dotted)))
    return undefined;
  if (parentOf(dotted) === "numpy") return numpyScalar(dotted) ?? named("numpy", lastPart(dotted));
  if (MENTIONED_MODULES.has(parentOf(dotted))) return named(parentOf(dotted), lastPart(dotted));
  const loaded = splitAtModule(dotted, catalog.loaded);
  const home = loaded?.module ?? parentOf(dotted);
  if (catalog.facts.modules.some(({ name, ownName }) => home === name || home === ownName)) {
    // It is none of our classes, but pybind11 2.10 binds some with names such as `KeysView[str]`.
    return wellKnownName(lastPart(dotted));
  }
  if (loaded) return loaded;
  const isGenerated = dialect === "pybind11" || dialect === "nanobind";
  return isGenerated && isPublicPath(lastPart(dotted))
    ? named(parentOf(dotted), lastPart(dotted))
    : undefined;
}

function splitAtModule(dotted: string, modules: ReadonlySet<string>): Name | undefined {
  for (let module = parentOf(dotted); module; module = parentOf(module)) {
    if (!modules.has(module)) continue;
    const path = dotted.slice(module.length + 1);
    return module !== "builtins" && isPublicPath(path) ? named(module, path) : undefined;
  }
  return undefined;
}
