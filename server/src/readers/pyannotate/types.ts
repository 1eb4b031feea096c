import type { Module } from "../../model/declaration";
import {
  abc,
  builtin,
  type Expression,
  headId,
  isConstant,
  isIncomplete,
  type Name,
  named,
  typing,
  union,
  unionMembers,
} from "../../model/expression";
import { lastPart, parentOf } from "../../model/names";
import { findMembers } from "../../model/walk";
import type { Resolver } from "../../signatures/meaning";
import { wellKnownName } from "../../signatures/well-known";
import { MODULE_END } from "./records";

/** Reads recorded class names for the stub of `module`. */
export function resolverFor(module: Module): Resolver {
  // Recorded names are normalized, and a file's name may not be.
  const ownName = module.name.normalize("NFKC");
  const own = (path: string): Name | undefined =>
    findMembers(module.body, path).length > 0 ? named(module.name, path) : undefined;
  return {
    name(dotted) {
      const [home = "", path = ""] = dotted.includes(MODULE_END)
        ? dotted.split(MODULE_END)
        : [parentOf(dotted), lastPart(dotted)];
      const known = STAND_INS.get(dotted) ?? wellKnownName(dotted);
      if (known) return known;
      if (home === "" || home === "__main__" || home === ownName) return own(path);
      if (home === "_io") return named("io", path);
      if (UNUSABLE_MODULE.test(home)) return undefined;
      // A capital starts a class, and not a module, when a name is written without the colon.
      const inner = dotted.search(/\.[A-Z]/);
      if (dotted.includes(MODULE_END) || inner < 0) return own(dotted) ?? named(home, path);
      const outer = dotted.slice(0, inner);
      return own(dotted) ?? named(outer, dotted.slice(inner + 1));
    },
  };
}

/** The type that covers all samples, or nothing if one of them is unknown. */
export function unite(samples: readonly (Expression | undefined)[]): Expression | undefined {
  const members: Expression[] = [];
  for (const sample of samples) {
    if (!sample) return undefined;
    members.push(...unionMembers(sample));
  }
  if (members.length === 0 || members.some(isUnknown)) return undefined;
  // An empty list is recorded as a bare `List`, which would swallow `List[int]`.
  const filled = new Set(members.filter(({ kind }) => kind === "subscript").map(headId));
  const telling = members.filter((each) => each.kind !== "name" || !filled.has(headId(each)));
  const isNone = (each: Expression): boolean => isConstant(each, "None");
  return union(...telling.filter((each) => !isNone(each)), ...telling.filter(isNone));
}

/** The class of a literal default. */
export function classOfDefault(value: Expression | undefined): Name | undefined {
  if (!value) return undefined;
  if (value.kind === "string") return builtin("str");
  if (value.kind === "list" || value.kind === "tuple" || value.kind === "dict")
    return builtin(value.kind);
  if (value.kind !== "constant") return undefined;
  const name = CONSTANT_CLASSES.find(([pattern]) => pattern.test(value.text))?.[1];
  return name ? builtin(name) : undefined;
}

const CONSTANT_CLASSES: [RegExp, string][] = [
  [/^(?:True|False)$/, "bool"],
  [/^b["']/, "bytes"],
  [/^[-+]?(?:0[xob]\w+|[\d_]+)$/i, "int"],
  [/\d\.?j$/i, "complex"],
  [/\d/, "float"],
];

const isUnknown = (type: Expression): boolean => type.kind === "starred" || isIncomplete(type);

/** Test doubles, pyannotate's placeholders, and private modules that checkers may not know. */
const UNUSABLE_MODULE = /^(?:_|(?:mock|unittest\.mock|pyannotate_runtime)(?:\.|$))/;

const standing = (names: string, type: Name): [string, Name][] =>
  names.split(" ").map((name) => [name, type]);

/** Classes that cannot be imported by their run-time name, or that differ between platforms. */
const STAND_INS = new Map([
  ...standing("function method builtin_function_or_method functools.partial", abc("Callable")),
  ...standing(
    "generator list_iterator tuple_iterator range_iterator set_iterator",
    abc("Iterator"),
  ),
  ...standing("dict_keyiterator dict_valueiterator dict_itemiterator", abc("Iterator")),
  ...standing("dict_keys", abc("KeysView")),
  ...standing("dict_values", abc("ValuesView")),
  ...standing("dict_items", abc("ItemsView")),
  ...standing("mappingproxy", abc("Mapping")),
  ...standing("coroutine", abc("Coroutine")),
  ...standing("module", named("types", "ModuleType")),
  ...standing("traceback", named("types", "TracebackType")),
  ...standing("frame", named("types", "FrameType")),
  ...standing("pathlib.PosixPath pathlib.WindowsPath", named("pathlib", "Path")),
  ...standing("pathlib._local.PosixPath pathlib._local.WindowsPath", named("pathlib", "Path")),
  ...standing(
    "pyannotate_runtime.collect_types.NoReturnType mypy_extensions.NoReturn",
    typing("NoReturn"),
  ),
]);
