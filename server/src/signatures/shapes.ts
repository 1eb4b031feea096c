import { builtin, type Expression, INCOMPLETE, subscript } from "../model/expression";
import { lastPart } from "../model/names";
import { annotated, convertedArray, exactArray, exchangedArray, numpyScalar } from "./arrays";
import { type Resolver, typeOf } from "./meaning";
import type { Written } from "./written";

type Subscript = Extract<Written, { base: Written }>;

/** Set for a parameter of a binding system that takes more than the array it names. */
export type ArrayTaker = { system: "pybind11" | "nanobind"; module: string };

/**
 * The valid type for an array that pybind11 or nanobind spells in its own way. Sizes, shapes and
 * flags become strings in `Annotated`. Nothing, for a node that is no such array.
 */
export function shapedType(
  node: Written,
  source: string,
  resolver: Resolver,
  taker?: ArrayTaker,
): Expression | undefined {
  if (node.kind !== "subscript" || node.base.kind !== "name") return undefined;
  const head = node.base.text;
  if (head === "List") return fixedList(node, resolver);
  const isNumpy = head === "numpy.ndarray" && !isPlainNumpy(node);
  if (!isNumpy && !OTHER_ARRAYS.test(head)) return undefined;
  const notes = itemTexts(node, source);
  if (taker?.system === "nanobind" && !head.startsWith("scipy."))
    return exchangedArray(taker.module, notes);
  if (isNumpy) return numpyArray(node, notes, taker !== undefined);
  // With no framework named, nanobind gives back whatever object holds the data.
  return annotated((head !== "ndarray" && resolver.name(head)) || INCOMPLETE, notes);
}

const OTHER_ARRAYS =
  /^(?:ndarray|torch\.Tensor|cupy\.ndarray|mlx\.core\.array|scipy\.sparse\.\w+|(?:jax|jaxlib|tensorflow)\.[\w.]+)$/;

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
function numpyArray({ items }: Subscript, texts: string[], mayConvert: boolean): Expression {
  let scalar: Expression | undefined;
  const notes: string[] = [];
  for (const [index, item] of items.entries()) {
    const text = texts[index] ?? "";
    const value = item.kind === "pair" && text.startsWith("dtype") ? item.value : item;
    const base = value.kind === "subscript" ? value.base : value;
    const found = !scalar && base.kind === "name" ? numpyScalar(base.text) : undefined;
    scalar ??= found;
    if (!found) notes.push(text);
    else if (value !== base) notes.push(text.slice(base.end - item.start));
  }
  // What is written to cannot be a copy.
  const converts = mayConvert && !notes.includes("flags.writeable");
  return (converts ? convertedArray : exactArray)(scalar, notes);
}

/** Each runs up to the next, since the span of `shape=(*)` lacks its last bracket. */
const itemTexts = ({ items, end }: Subscript, source: string): string[] =>
  items.map(({ start }, index) =>
    source.slice(start, items[index + 1]?.start ?? end - 1).replace(/[\s,]+$/, ""),
  );
