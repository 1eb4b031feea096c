import type { Finding } from "../../../model/finding";
import { valueOfEntities } from "../../cpp/semantic/evaluate";
import { type CppSignature, signatureOf } from "../../cpp/semantic/functions";
import { membersOfType } from "../../cpp/semantic/lookup";
import { overloaded } from "../../cpp/semantic/operators";
import type { LibraryCall } from "../../cpp/semantic/program";
import { overloadsTaking } from "../../cpp/semantic/selection";
import {
  BOOL,
  INT,
  nameOf,
  textOf,
  UNKNOWN_TYPE,
  type Value,
  VOID,
} from "../../cpp/semantic/value";
import { placeOf } from "../../cpp/syntax/tokens";
import { type CppType, unqualified } from "../../cpp/type";
import type { Holder } from "../holder";
import { addOverload, boundProperty } from "./members";
import { callableOf, type Overload } from "./signatures";
import { type Bindings, libraryName } from "./system";

/** An expression of `py::self`, such as `py::self * double()`. */
export class Operation {
  constructor(
    readonly operator: string,
    readonly operands: Value[],
  ) {}
}

export const isSelf = ({ type }: Value): boolean => libraryName(nameOf(type)) === "self_t";

/** Carries out `def` and its relatives. False for any other method. */
export function define(bindings: Bindings, holder: Holder, call: LibraryCall): boolean {
  const { callee, args, at } = call;
  const [first, second, third] = args;
  const name = textOf(first);
  const property = PROPERTY.exec(callee.name);
  if (callee.name !== "def" && callee.name !== "def_static" && !property)
    return callee.name === "def_buffer";
  bindings.count += 1;
  const use = { holder, at: first?.at ?? at, order: bindings.count };
  if (name === undefined) {
    if (
      !first ||
      property ||
      !defineSpecial(bindings, first, { ...use, extras: args.slice(1) }, call)
    )
      bindings.reading.lack(
        holder,
        at,
        first?.isUnread
          ? "this binding could not be read"
          : "the name that is bound here is only known at run time",
      );
    return true;
  }
  if (second?.isUnread) bindings.reading.reportUnread(unreadSignature(name, use));
  if (property) {
    const [, field, accessors, isStatic] = property;
    const isWritable = /^(?:readwrite|rw|property|prop_rw)$/.test(field ?? accessors ?? "");
    const setter = isWritable ? (field ? second : third) : undefined;
    const extras = args.slice(isWritable && !field ? 3 : 2);
    holder.add(
      name,
      boundProperty(bindings, holder, use.at, {
        getter: second,
        setter,
        isField: !!field,
        isStatic: !!isStatic,
        extras,
      }),
    );
    return true;
  }
  const binding =
    holder.kind === "module" ? "function" : callee.name === "def" ? "instance" : "static";
  const wrapped =
    libraryName(nameOf(second?.type ?? VOID)) === "cpp_function" ? (second?.items ?? []) : [];
  const extras = [...wrapped.slice(1), ...args.slice(second?.isUnread ? 1 : 2)];
  addOverload(bindings, name, binding, {
    ...use,
    ...callableOf(bindings, second, binding),
    extras,
  });
  return true;
}

const PROPERTY =
  /^def_(?:(readwrite|readonly|rw|ro)|(property|property_readonly|prop_rw|prop_ro))(_static)?$/;

function unreadSignature(name: string, { at }: Pick<Overload, "at">): Finding {
  const message = `the binding of \`${name}\` could not be read, so the stub has no signature for it. Correct it and save again.`;
  return { rule: "unread-source", severity: "warning", message, ...placeOf(at) };
}

/** What `def` takes in place of a name: a constructor, an operator or `pickle`. */
function defineSpecial(
  bindings: Bindings,
  what: Value,
  use: Omit<Overload, "signature">,
  call: LibraryCall,
): boolean {
  const self = bindings.byHolder.get(use.holder)?.type ?? UNKNOWN_TYPE;
  const add = (name: string, parts: Pick<Overload, "signature" | "declared">): boolean => {
    addOverload(bindings, name, "instance", { ...use, ...parts });
    return true;
  };
  if (what.meaning instanceof Operation) {
    const name = operatorName(what.meaning);
    const operation = what.meaning;
    return (
      name !== undefined &&
      add(name, { signature: () => operatorSignature(bindings, operation, self, call) })
    );
  }
  const [first, second] = what.items ?? [];
  const takingAll = (value: Value | undefined) => {
    const { signature, declared } = callableOf(bindings, value, "static");
    const withoutResult = (found?: CppSignature) =>
      found && { parameters: found.parameters, result: VOID };
    return { signature: () => withoutResult(signature()), declared };
  };
  const kind = libraryName(nameOf(what.type));
  if (kind === "pickle")
    return (
      add("__getstate__", callableOf(bindings, first, "instance")) &&
      add("__setstate__", takingAll(second))
    );
  if (!/^(?:init(?:_alias|_implicit)?|new_)$/.test(kind) || what.type.kind !== "name") return false;
  return add(
    "__init__",
    first ? takingAll(first) : constructorOf(bindings, self, what.type.args, use),
  );
}

/** `init<A, B>` states the types, and the class's own constructor gives the names and the comment. */
function constructorOf(
  { reading: { program } }: Bindings,
  self: CppType,
  types: CppType[],
  { at }: Pick<Overload, "at">,
): Pick<Overload, "signature" | "declared"> {
  const { callables = [] } = valueOfEntities(
    program,
    membersOfType(program, self, unqualified(nameOf(self)), at),
  );
  const [declared] = overloadsTaking(program, callables, types);
  const names = declared ? signatureOf(program, declared).parameters : [];
  const parameters = types.map((type, index) => ({ type, name: names[index]?.name }));
  return {
    signature: () => ({ parameters, result: VOID }),
    declared: declared?.declaration,
  };
}

const table = (text: string): ReadonlyMap<string, string> =>
  new Map(text.split(", ").map((pair) => pair.split(" ") as [string, string]));

const ARITHMETIC = table(
  "+ add, - sub, * mul, / truediv, % mod, << lshift, >> rshift, & and, | or, ^ xor",
);
const COMPARISONS = table("== eq, != ne, < lt, <= le, > gt, >= ge");
const MIRRORED = table("== eq, != ne, < gt, <= ge, > lt, >= le");
const UNARY = table("- neg, + pos, ~ invert, ! bool, abs abs, hash hash");

function operatorName({ operator, operands }: Operation): string | undefined {
  const isLeft = isSelf(operands[0] as Value);
  const arithmetic = ARITHMETIC.get(operator);
  const inPlace = ARITHMETIC.get(operator.slice(0, -1));
  const name =
    operands.length === 1
      ? UNARY.get(operator)
      : ((isLeft ? COMPARISONS : MIRRORED).get(operator) ??
        (arithmetic ? `${isLeft ? "" : "r"}${arithmetic}` : inPlace && `i${inPlace}`));
  return name && `__${name}__`;
}

function operatorSignature(
  bindings: Bindings,
  { operator, operands }: Operation,
  self: CppType,
  { scope, at }: LibraryCall,
): CppSignature {
  const { program } = bindings.reading;
  const typed = operands.map((each) => ({ type: isSelf(each) ? self : each.type }));
  const other = typed[isSelf(operands[0] as Value) ? 1 : 0];
  const declared = program.deducing(() => overloaded(program, operator, typed, scope, at))?.type;
  const usual =
    COMPARISONS.has(operator) || operator === "!"
      ? BOOL
      : operator === "hash"
        ? INT
        : operator.endsWith("=")
          ? self
          : UNKNOWN_TYPE;
  return {
    parameters: other ? [{ name: "other", type: other.type }] : [],
    result: declared ?? usual,
  };
}
