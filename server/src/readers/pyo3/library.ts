import { type Frame, instanceOf, typedAt } from "./frame";
import { resolve } from "./rust/resolve";
import type { Syntax } from "./rust/syntax";
import { pathOf } from "./rust/tokens";
import { pathType } from "./rust/type";
import { expand, type Typed } from "./types";
import { classValue, data, textOf, UNKNOWN, type Value } from "./values";

// What the functions of PyO3 and of Rust's library give, since their source is not read.

export interface Call {
  /** The path, or the field expression of a method. */
  callee: Syntax;
  /** The last name of `callee`. */
  name: string;
  receiver?: Value;
  args: Value[];
  types: Typed[];
}

/** These hand on what they are given, as far as Python can tell. */
const TRANSPARENT =
  /^(?:unwrap|expect|map_err|clone|clone_ref|as_ref|as_any|as_str|as_borrowed|to_owned|bind|unbind|borrow|into|into_(?:any|ref|bound|py|py_any|pyobject|bound_py_any)|to_object|(?:down)?cast(?:_into)?|Ok)$/;
const SAME_ITEMS = /^(?:(?:into_)?iter|cloned|copied|collect|to_vec)$/;
const CALLS_BACK = /^(?:(?:try_)?for_each|map|and_then)$/;

/** The result of a call that is known by its last name, whatever it is called on. */
export function resultByName(
  { name, receiver, args, types }: Call,
  frame: Frame,
): Value | undefined {
  const [first = UNKNOWN] = args;
  if (/^get_type(?:_bound)?$/.test(name) && types[0]) return classValue(types[0]);
  if (name === "to_string") return data("str", frame.scope, textOf(receiver));
  if (TRANSPARENT.test(name)) return receiver ?? first;
  if (!receiver) return undefined;
  if (name === "None") return data("PyNone", frame.scope);
  if (receiver.kind === "array" && SAME_ITEMS.test(name)) return receiver;
  if (first.kind !== "callable" || !CALLS_BACK.test(name)) return undefined;
  const callBack = (value: Value): Value => first.call([value], frame.condition);
  if (receiver.kind === "array") return { kind: "array", items: receiver.items.map(callBack) };
  if (receiver.kind === "module") return callBack(receiver);
  // Any other receiver may be an iterator, an `Option` or a `Result`, each with its own result.
  callBack(UNKNOWN);
  return UNKNOWN;
}

/** The result of a function that is known with its type, such as `PyModule::new`. */
export function resultByPath({ callee, name, args }: Call, frame: Frame): Value | undefined {
  const owner = pathOf(callee.tokens).slice(0, -1);
  const ownerName = owner.at(-1) ?? "";
  const isNew = /^new(?:_bound)?$/.test(name);
  if (/^type_object(?:_bound)?$/.test(name)) return classValue(typedAt(pathType(owner), frame));
  if (ownerName === "PyModule" && isNew) {
    const module = { name: textOf(args[1]) ?? "", place: callee.place, entries: [] };
    return { kind: "module", module };
  }
  if (ownerName === "Py" || ownerName === "Bound") return (isNew && args[1]) || UNKNOWN;
  const isInstance = ownerName === "String" || (isNew && ownerName.startsWith("Py"));
  return isInstance ? instanceOf(pathType(owner), frame) : undefined;
}

const NUMERIC_CONSTANT = /\b([iuf](?:\d+|size))::(?:consts::\w+|MAX|MIN|EPSILON|INFINITY|NAN)$/;

/** An instance spelled `Unit`, `Pair(…)`, `Color::Red`, `Thing::default()` or `u8::MAX`. */
export function namedValue(node: Syntax, frame: Frame): Value {
  const path = pathOf(node.tokens);
  const isMember = /^(?:[A-Z]|default$)/.test(path.at(-1) ?? "");
  for (const type of isMember ? [path, path.slice(0, -1)] : []) {
    if (expand(typedAt(pathType(type), frame)).item) return instanceOf(pathType(type), frame);
  }
  const full = resolve(path, frame.scope, "value").path?.join("::") ?? "";
  const primitive = NUMERIC_CONSTANT.exec(full)?.[1];
  return primitive ? data(primitive, frame.scope) : UNKNOWN;
}
