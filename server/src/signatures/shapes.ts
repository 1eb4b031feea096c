import {
  builtin,
  type Expression,
  INCOMPLETE,
  type Name,
  named,
  string,
  subscript,
  typing,
} from "../model/expression";
import { lastPart } from "../model/names";
import { type Resolver, typeOf } from "./meaning";
import type { Written } from "./written";

type Subscript = Extract<Written, { base: Written }>;

/**
 * The valid type for an array that pybind11 or nanobind spells in its own way. Sizes, shapes and
 * flags become strings in `Annotated`. Nothing, for a node that is no such array.
 */
export function shapedType(
  node: Written,
  source: string,
  resolver: Resolver,
): Expression | undefined {
  if (node.kind !== "subscript" || node.base.kind !== "name") return undefined;
  const head = node.base.text;
  if (head === "List") return fixedList(node, resolver);
  if (head === "numpy.ndarray" && !isPlainNumpy(node)) return numpyArray(node, source);
  const isForeign = OTHER_ARRAYS.test(head);
  if (!isForeign) return undefined;
  const type = head === "ndarray" ? named("numpy.typing", "ArrayLike") : resolver.name(head);
  return annotated(
    type ?? INCOMPLETE,
    node.items.map((item) => textOf(item, source)),
  );
}

export function annotated(type: Expression, notes: string[]): Expression {
  return notes.length > 0 ? subscript(typing("Annotated"), type, ...notes.map(string)) : type;
}

/** The scalar class of a NumPy type name, such as `float64`, `numpy.float64` or `bool`. */
export function numpyScalar(name: string): Name | undefined {
  const short = lastPart(name);
  if (/^(?:bool|object|str|bytes)_?$/.test(short)) return named("numpy", short.replace(/_?$/, "_"));
  return SCALAR.test(short) ? named("numpy", short) : undefined;
}

const OTHER_ARRAYS =
  /^(?:ndarray|torch\.Tensor|cupy\.ndarray|mlx\.core\.array|scipy\.sparse\.\w+|(?:jax|jaxlib|tensorflow)\.[\w.]+)$/;
const SCALAR =
  /^(?:u?int(?:8|16|32|64|c|p)|float(?:16|32|64)|complex(?:64|128)|c?longdouble|u?longlong)$/;

/** pybind11 2.10 writes `std::array<int, 2>` as `List[int[2]]`. */
function fixedList({ items }: Subscript, resolver: Resolver): Expression | undefined {
  const [item] = items;
  let element: Written | undefined;
  let size: string | undefined;
  if (item?.kind === "cpp") {
    const open = item.text.endsWith("]") ? item.text.lastIndexOf("[") : -1;
    element = { ...item, text: item.text.slice(0, open) };
    size = open > 0 ? item.text.slice(open + 1, -1) : undefined;
  } else if (item?.kind === "subscript" && item.items.length === 1) {
    const [last] = item.items;
    const isLiteral = item.base.kind === "name" && lastPart(item.base.text) === "Literal";
    element = item.base;
    size = last?.kind === "constant" && !isLiteral ? last.text : undefined;
  }
  if (!size || !/^\d+$/.test(size)) return undefined;
  const list = subscript(builtin("list"), typeOf(element, resolver) ?? INCOMPLETE);
  return annotated(list, [`FixedSize(${size})`]);
}

/** `numpy.ndarray[Shape, numpy.dtype[T]]` is valid as it stands. */
function isPlainNumpy({ items }: Subscript): boolean {
  const type = items[1]?.kind === "subscript" ? items[1].base : undefined;
  return items.length === 2 && type?.kind === "name" && lastPart(type.text) === "dtype";
}

/** `numpy.ndarray[numpy.float64[m, 3], flags.writeable]` or `numpy.ndarray[dtype=float32, shape=(*)]`. */
function numpyArray({ items }: Subscript, source: string): Expression {
  let scalar: Expression | undefined;
  const notes: string[] = [];
  for (const item of items) {
    const isDtype = item.kind === "pair" && textOf(item.key, source) === "dtype";
    const value = isDtype ? item.value : item;
    const base = value.kind === "subscript" ? value.base : value;
    const found = !scalar && base.kind === "name" ? numpyScalar(base.text) : undefined;
    scalar ??= found;
    if (!found) notes.push(textOf(item, source));
    else if (value !== base) notes.push(source.slice(base.end, value.end));
  }
  return annotated(subscript(named("numpy.typing", "NDArray"), scalar ?? typing("Any")), notes);
}

const textOf = (node: Written, source: string): string => source.slice(node.start, node.end);
