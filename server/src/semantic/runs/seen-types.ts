import { named } from "../../model/expression";
import { isDouble, type RecordedFunction, type Seen, type SeenClass } from "../../model/recording";
import { hasDecorator } from "../../model/walk";
import type { Evaluator } from "../evaluator";
import { idOf } from "../hierarchy";
import { nameOf } from "../resolver";
import { mayPass } from "../types/assignability";
import {
  callableOf,
  classObject,
  foreignOf,
  instanceOf,
  NEVER,
  NONE_TYPE,
  type Type,
  UNFILLED,
  UNKNOWN,
} from "../types/type";
import { mapType, mapUnion, unionOf } from "../types/unions";

/** Classes that typeshed declares under another name, or that differ between platforms. */
const STAND_INS: [recorded: RegExp, id: string][] = [
  [/^:iterator$/, "typing.Iterator"],
  [/^:generator$/, "typing.Generator"],
  [/^:async_generator$/, "typing.AsyncGenerator"],
  [/^:coroutine$/, "typing.Coroutine"],
  [/^:o?dict_keys$/, "typing.KeysView"],
  [/^:o?dict_values$/, "typing.ValuesView"],
  [/^:o?dict_items$/, "typing.ItemsView"],
  [/^:mappingproxy$/, "types.MappingProxyType"],
  [/^:module$/, "types.ModuleType"],
  [/^:traceback$/, "types.TracebackType"],
  [/^:frame$/, "types.FrameType"],
  [/^:code$/, "types.CodeType"],
  [/^:deque$/, "collections.deque"],
  [/^pathlib(\._local)?:(Posix|Windows)Path$/, "pathlib.Path"],
];

const CALLABLES =
  /^(:(function|method|builtin_function_or_method|method_wrapper|\w+_descriptor)|functools:partial|operator:\w+(getter|caller))$/;

/** What was seen, as the evaluator has it. A mock is `Never`: it counts for nothing. */
export function seenType(seen: Seen, evaluator: Evaluator): Type {
  return unionOf(seen.map((each) => classType(each, evaluator)));
}

/** What a call gives, when the function is seen to return or to yield `type`. */
export function resultOfKind(
  kind: RecordedFunction["kind"],
  type: Type,
  { annotations }: Evaluator,
): Type {
  if (kind === "generator") return annotations.instance("typing.Generator", type, UNKNOWN, UNKNOWN);
  if (kind === "coroutine") return annotations.instance("typing.Coroutine", UNKNOWN, UNKNOWN, type);
  return kind ? annotations.instance("typing.AsyncGenerator", type, UNKNOWN) : type;
}

/** Whether a value of which only the class is known may have been of a declared type. */
export function mayHaveBeen(seen: Type, declared: Type, evaluator: Evaluator): boolean {
  return mayPass(seen, erased(declared, evaluator), evaluator);
}

/** The other way round: the classes of typeshed that a record knows only by a stand-in. */
const STOOD_FOR: [declared: RegExp, id: string][] = [
  [/^(builtins\.(enumerate|filter|map|reversed|zip)|itertools\.\w+)$/, "typing.Iterator"],
  [/^types\.GeneratorType$/, "typing.Generator"],
  [/^types\.AsyncGeneratorType$/, "typing.AsyncGenerator"],
  [/^types\.CoroutineType$/, "typing.Coroutine"],
  [/dict_keys$/, "typing.KeysView"],
  [/dict_values$/, "typing.ValuesView"],
  [/dict_items$/, "typing.ItemsView"],
  [/^pathlib\.(Pure)?(Posix|Windows)Path$/, "pathlib.PurePath"],
];

const DECLARED_CALLABLES =
  /^(types\.\w*(Function|Method|Descriptor|Wrapper)Type|functools\.partial|operator\.\w+(getter|caller))$/;

/** As in `values.py`. */
const LONGEST_RECORD = 8;

/** A type without what no record shows: literals, `NewType`s, type variables and long tuples' shapes. */
function erased(type: Type, evaluator: Evaluator): Type {
  const { annotations, hierarchy, resolver } = evaluator;
  const erase = (whole: Type, within: readonly string[]): Type =>
    mapType(whole, (part) => {
      const inner = (each: Type): Type =>
        within.includes(part.key) ? UNKNOWN : erase(each, [...within, part.key]);
      if (part.kind === "variable") {
        const { bound = UNKNOWN, constraints } = annotations.limitsOf(part);
        return inner(constraints.length > 0 ? unionOf(constraints) : bound);
      }
      if (part.kind === "function" || part.kind === "callable")
        return callableOf(undefined, UNKNOWN);
      if (part.kind === "module") return annotations.instance("types.ModuleType");
      if (part.kind !== "instance") return undefined;
      if (part.literal || part.mark) return inner(instanceOf(part.of, part.args));
      const id = part.of.module.isLibrary ? idOf(part.of) : "";
      if (DECLARED_CALLABLES.test(id)) return callableOf(undefined, UNKNOWN);
      if (hasDecorator(part.of.declaration, "typing.type_check_only")) return UNKNOWN;
      // A function can be given any attribute.
      const mayBeFunction =
        id === "typing.Hashable" ||
        (hierarchy.kindOf(part.of) === "protocol" && hierarchy.member(part.of, "__call__"));
      if (mayBeFunction && !within.includes(part.key))
        return unionOf([inner(part), callableOf(undefined, UNKNOWN)]);
      const standIn = STOOD_FOR.find(([pattern]) => pattern.test(id))?.[1];
      if (standIn) return annotations.instance(standIn);
      if (part.items && part.items.length > LONGEST_RECORD)
        return inner(instanceOf(part.of, part.args));
      const [base] = part.of.declaration.bases;
      const made = base && resolver.definitionOf(nameOf(part.of));
      return base && made?.kind === "found" && made.declaration.kind === "variable"
        ? inner(annotations.typeOf(base))
        : undefined;
    });
  return erase(type, []);
}

function classType(seen: SeenClass, evaluator: Evaluator): Type {
  const { annotations, hierarchy, resolver } = evaluator;
  const { module, name, args, isVariadic } = seen;
  const recorded = `${module}:${name}`;
  if (isDouble(seen) || recorded === ":NotImplementedType") return NEVER;
  if (recorded === ":None") return NONE_TYPE;
  if (/^:(getset|member)_descriptor$/.test(recorded)) return UNKNOWN;
  if (CALLABLES.test(recorded)) return callableOf(undefined, UNKNOWN);
  const standIn = STAND_INS.find(([pattern]) => pattern.test(recorded))?.[1];
  if (standIn) return annotations.instance(standIn);
  if (recorded === ":type" && args?.[0]) return mapUnion(seenType(args[0], evaluator), classObject);
  const isStandard = !resolver.modules.get(module) && resolver.library?.versionsOf(module);
  // Which private module holds a class differs between versions of Python.
  const homes = isStandard ? [module.replace(/\._\w+$/, ""), module] : [module || "builtins"];
  const found = homes
    .map((home) => hierarchy.classOf(named(home, name)))
    .find((each) => typeof each === "object");
  if (!found) {
    const isForeign = module && !isStandard && !resolver.modules.get(module);
    return isForeign ? foreignOf(named(module, name)) : UNKNOWN;
  }
  const plain = annotations.unspecialized(found);
  if (!args) return plain;
  const items = args.map((each) => {
    const type = seenType(each, evaluator);
    return type === NEVER ? UNKNOWN : type;
  });
  if (idOf(found) === "builtins.tuple" && !isVariadic) return annotations.tuple(items);
  return instanceOf(
    found,
    plain.args.map((_, at) => items[at] ?? UNFILLED),
  );
}
