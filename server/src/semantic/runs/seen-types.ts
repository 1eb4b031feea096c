import { named } from "../../model/expression";
import { isDouble, type Seen, type SeenClass } from "../../model/recording";
import type { Evaluator } from "../evaluator";
import { idOf } from "../hierarchy";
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
import { mapUnion, unionOf } from "../types/unions";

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
