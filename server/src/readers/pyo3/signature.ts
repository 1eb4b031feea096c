import { annotation } from "../../model/build";
import type { Parameter, ParameterKind, Signature } from "../../model/declaration";
import {
  ANY,
  constant,
  ELLIPSIS,
  type Expression,
  NONE,
  named,
  string,
  subscript,
} from "../../model/expression";
import type { Place } from "../../model/finding";
import { isIdentifier } from "../../model/names";
import { legalParameters } from "../../signatures/signature";
import { hasComplexVariants, variantName, variantsOf } from "./fields";
import { typedIn } from "./impls";
import { isClass, optionsOf } from "./items";
import type { Reading } from "./reading";
import { type Attributes, compiledChildren } from "./rust/attributes";
import type { Item } from "./rust/scope";
import { decodeLiteral, pathOf, splitAtCommas, stringOf, type Token, unraw } from "./rust/tokens";
import { headOf, pathType, rustType } from "./rust/type";
import { expand, optionContent, type Typed } from "./types";

/** A Rust parameter, or a field, that Python supplies. */
export interface Argument {
  name: string;
  typed: Typed;
  place: Place;
  /** `from_py_with` converts it, so its Rust type says nothing. */
  isCustom?: boolean;
  /** Its Python type, as the author wrote it for pyo3-stub-gen. */
  override?: string;
}

/** With `hasReceiver`, the first parameter is the instance, class or module, however it is spelled. */
export function argumentsOf(item: Item, hasReceiver: boolean): Argument[] {
  const written = compiledChildren(item.node.child("parameters"), item.scope.features);
  return written.slice(hasReceiver ? 1 : 0).flatMap(({ node, attributes }) => {
    const typed = typedIn(item, rustType(node.after(":")));
    const options = attributes.options("pyo3");
    if (node.type !== "parameter" || options.has("cancel_handle")) return [];
    if (headOf(expand(typed).type) === "Python") return [];
    const name = node.children[node.children.findIndex((child) => child.type === ":") - 1];
    return {
      name: name?.name ?? "",
      typed,
      place: node.place,
      isCustom: options.has("from_py_with"),
      override: overrideIn(attributes, "override_type"),
    };
  });
}

export const resultOf = (item: Item): Typed => typedIn(item, rustType(item.node.after("->")));

/** The signature of a function or method, without a receiver. */
export function signatureOf(
  item: Item,
  args: Argument[],
  reading: Reading,
  result?: Expression,
): Signature {
  const [list, , written] = optionsOf(item.attributes).get("signature") ?? [];
  const { pyo3Version } = item.scope.crate.description;
  const parameters = list
    ? declaredParameters(list, args, reading)
    : plainParameters(args, reading, pyo3Version < 24);
  const returns = result ?? writtenType(written, reading) ?? typeOfResult(item, reading);
  return {
    parameters,
    returns: annotation(returns, "binding"),
    decorators: [],
    doc: item.attributes.doc,
    isAsync: item.node.child("function_modifiers")?.child("async") ? true : undefined,
    place: item.place,
  };
}

/** These wrap a Rust future in one of asyncio, which their own result type does not tell. */
const ENDS_IN_FUTURE = /^(?:return\s+)?(?:\w+::)*(?:local_)?future_into_py(?:_with_locals)?\b/;

export function typeOfResult(item: Item, { types, pythonType }: Reading): Expression {
  const override = overrideIn(item.attributes, "override_return_type");
  const type =
    (override && pythonType(override)) || types.map(resultOf(item), "result", item.place);
  const isFuture =
    type === ANY && ENDS_IN_FUTURE.test(item.node.child("block")?.parts.at(-1)?.text ?? "");
  return isFuture ? subscript(named("asyncio", "Future"), ANY) : type;
}

/** The text in `#[gen_stub(override_type(type_repr = "…"))]`. */
function overrideIn(attributes: Attributes, option: string): string | undefined {
  const parts = splitAtCommas(attributes.options("gen_stub").get(option) ?? []);
  return stringOf(parts.find(([key]) => key?.text === "type_repr")?.slice(2));
}

export function typeOfArgument(
  { typed, place, isCustom, override }: Argument,
  { types, pythonType }: Reading,
): Expression {
  const written = override && pythonType(override);
  if (written) return written;
  return isCustom ? types.opaque(typed, place) : types.map(typed, "parameter", place);
}

/** Before PyO3 0.24, the `Option` parameters at the end could be left out. */
export function plainParameters(
  args: Argument[],
  reading: Reading,
  hasImplicitDefaults = false,
): Parameter[] {
  const lastRequired = hasImplicitDefaults
    ? args.findLastIndex((arg) => !optionContent(arg.typed))
    : args.length;
  return withLegalNames(
    args.map((arg, index) => ({
      name: arg.name,
      kind: "ordinary",
      annotation: annotation(typeOfArgument(arg, reading), "binding"),
      default: index > lastRequired ? NONE : undefined,
    })),
  );
}

/** The parameters that a `signature = (a, /, b = 1, *args, c: "int", **kwargs)` lists. */
export function declaredParameters(list: Token, args: Argument[], reading: Reading): Parameter[] {
  const byName = new Map(args.map((arg) => [arg.name, arg]));
  const parameters: Parameter[] = [];
  let kind: ParameterKind = "ordinary";
  for (const part of splitAtCommas(list.tokens)) {
    const stars = part[0]?.text !== "*" ? 0 : part[1]?.text === "*" ? 2 : 1;
    const [name, ...rest] = part.slice(stars);
    if (stars === 1) kind = "keyword-only";
    if (name?.text === "/") for (const earlier of parameters) earlier.kind = "positional-only";
    if (name?.kind !== "name") continue;
    const arg = byName.get(unraw(name.text));
    const written = rest[0]?.text === ":" ? writtenType(rest[1], reading) : undefined;
    const type =
      written ?? (arg && (stars > 0 ? elementOf(arg, reading) : typeOfArgument(arg, reading)));
    const equals = rest.findIndex((each) => each.text === "=");
    const value = equals < 0 ? undefined : rest.slice(equals + 1);
    parameters.push({
      name: unraw(name.text),
      kind: stars === 0 ? kind : stars === 1 ? "args" : "kwargs",
      annotation: annotation(type, "binding"),
      default: value && (variantDefault(value, arg, reading) ?? defaultOf(value)),
    });
  }
  return withLegalNames(parameters);
}

/** The type of each of `*args` or `**kwargs`, which Rust gets as one collection. */
function elementOf(arg: Argument, reading: Reading): Expression {
  const whole = typeOfArgument({ ...arg, typed: optionContent(arg.typed) ?? arg.typed }, reading);
  const last = whole.kind === "subscript" && !arg.isCustom ? whole.args.at(-1) : undefined;
  return last && last !== ELLIPSIS && last.kind !== "string" ? last : ANY;
}

function writtenType(token: Token | undefined, reading: Reading): Expression | undefined {
  const text = token && stringOf([token]);
  return text === undefined ? undefined : reading.pythonType(text);
}

/** `Shift::Late` or `Some(Shift::Late)`, for an enum whose variants are instances of its class. */
function variantDefault(
  tokens: Token[],
  arg: Argument | undefined,
  { types }: Reading,
): Expression | undefined {
  const inner = tokens[0]?.text === "Some" ? (tokens[1]?.tokens ?? []) : tokens;
  const path = pathOf(inner);
  if (!arg || path.length < 2 || inner.at(-1)?.kind !== "name") return undefined;
  const owner = { ...arg.typed, type: pathType(path.slice(0, -1)) };
  const { item } = expand(owner);
  if (!item || !isClass(item) || hasComplexVariants(item)) return undefined;
  const variant = variantsOf(item).find(
    ({ node }) => node.child("identifier")?.name === path.at(-1),
  );
  const type = types.map(owner, "result", arg.place);
  const name = variant ? variantName(variant, item) : "";
  return type.kind === "name" && isIdentifier(name)
    ? named(type.module, `${type.name}.${name}`)
    : undefined;
}

const NUMBER =
  /^(?:(0[xob][\da-fA-F]+)|0*(\d+(?:\.\d*)?(?:e[-+]?\d+)?)(?:f\d+)?)(?:[iu](?:\d+|size))?$/;

/** PyO3 shows `...` for all but one literal, even for `-1`, and stubtest holds a stub to that. */
function defaultOf(tokens: Token[]): Expression {
  const text = tokens.length === 1 ? (tokens[0]?.text ?? "") : "";
  if (text === "None") return NONE;
  if (text === "true" || text === "false") return constant(text === "true" ? "True" : "False");
  if (/^(?:r#*)?["']/.test(text)) return string(decodeLiteral(text));
  const [, radix, decimal] = (text.length < 50 && NUMBER.exec(text.replaceAll("_", ""))) || [];
  const number = radix ?? decimal?.replace(/\.$/, ".0");
  return number ? constant(number) : ELLIPSIS;
}

/**
 * A Rust name such as `from` or `lambda` is a keyword in Python, where no call can spell it. It is
 * passed by position, or else through `**`.
 */
function withLegalNames(parameters: Parameter[]): Parameter[] {
  const isUnspellable = (each: Parameter): boolean => !isIdentifier(each.name);
  const kept = parameters
    .filter((each) => each.kind !== "keyword-only" || !isUnspellable(each))
    .map(
      (each): Parameter =>
        each.kind === "ordinary" && isUnspellable(each)
          ? { ...each, kind: "positional-only" }
          : each,
    );
  const rest: Parameter = {
    name: "kwargs",
    kind: "kwargs",
    annotation: annotation(ANY, "binding"),
  };
  return legalParameters(kept.length < parameters.length ? [...kept, rest] : kept);
}
