import { headId } from "../../../model/expression";
import type { Direction } from "../../cpp/map";
import { scalarOf } from "../../cpp/standard";
import { type CppName, type CppType, cppName } from "../../cpp/type";
import type { System } from "./system";

/** How pybind11 or nanobind spells an array type in a signature. Nothing for any other type. */
export function arrayText(type: CppName, direction: Direction, system: System): string | undefined {
  const [first, second] = type.args;
  switch (type.name) {
    case "pybind11::array":
      return "numpy.ndarray";
    case "pybind11::array_t":
      return pybind11Array(dtypeOf(first), [], direction);
    case "nanobind::ndarray":
      return nanobindArray(type.args);
    case "Eigen::Matrix":
      return matrixText(type, direction, system, "copy");
    case "Eigen::Ref":
    case "Eigen::Map":
      if (first?.kind !== "name") return undefined;
      if (first.name !== "Eigen::Matrix") return arrayText(first, direction, system);
      return matrixText(first, direction, system, first.isConst ? "reading" : "writing");
    case "Eigen::Tensor": {
      const rank = { kind: "name", name: "nanobind::ndim", args: type.args.slice(1, 2) } as const;
      if (system === "pybind11") return pybind11Array(dtypeOf(first), [], direction);
      return nanobindArray([cppName("nanobind::numpy"), ...type.args.slice(0, 1), rank]);
    }
    case "Eigen::SparseMatrix":
      return `scipy.sparse.${isRowMajor(second) ? "csr" : "csc"}_matrix`;
    default:
      return undefined;
  }
}

function matrixText(
  { args }: CppName,
  direction: Direction,
  system: System,
  use: "copy" | "reading" | "writing",
): string {
  const [scalar, rows, columns, options] = args;
  const [height, width] = [rows, columns].map(sizeOf);
  const dtype = dtypeOf(scalar);
  if (system === "pybind11") {
    const shape = `"[${height ?? "m"}, ${width ?? "n"}]"`;
    // What is written to cannot be a converted copy.
    if (use === "writing") return pybind11Array(dtype, [shape, '"flags.writeable"'], "result");
    return pybind11Array(dtype, [shape], direction);
  }
  const isVector = height === "1" || width === "1";
  const sizes = isVector ? [width === "1" ? height : width] : [height, width];
  const notes = [
    dtype && `dtype=${dtype}`,
    `shape=(${sizes.map((size) => size ?? "*").join(", ")})`,
    (use === "copy" || isVector) && `order='${isVector || isRowMajor(options) ? "C" : "F"}'`,
    use === "reading" && "writable=False",
  ];
  return `numpy.ndarray[${notes.filter(Boolean).join(", ")}]`;
}

function pybind11Array(dtype: string | undefined, notes: string[], direction: Direction): string {
  if (direction === "parameter")
    return dtype
      ? `typing.Annotated[${["numpy.typing.ArrayLike", `numpy.${dtype}`, ...notes].join(", ")}]`
      : "numpy.typing.ArrayLike";
  const array = `numpy.typing.NDArray[${dtype ? `numpy.${dtype}` : "typing.Any"}]`;
  return notes.length > 0 ? `typing.Annotated[${[array, ...notes].join(", ")}]` : array;
}

const FRAMEWORKS = new Map([
  ["numpy", "numpy.ndarray"],
  ["pytorch", "torch.Tensor"],
  ["jax", "jax.Array"],
  ["tensorflow", "tensorflow.Tensor"],
  ["cupy", "cupy.ndarray"],
]);

const ORDERS = new Map([
  ["c_contig", "C"],
  ["f_contig", "F"],
  ["any_contig", "A"],
]);

function nanobindArray(args: CppType[]): string {
  let framework = "ndarray";
  const notes: Record<"dtype" | "shape" | "order" | "device" | "writable", string> = {
    dtype: "",
    shape: "",
    order: "",
    device: "",
    writable: "",
  };
  for (const arg of args) {
    if (arg.kind !== "name") continue;
    const name = arg.name.replace("nanobind::", "");
    framework = FRAMEWORKS.get(name) ?? framework;
    notes.dtype ||= dtypeOf(arg) ?? "";
    if (name === "ro" || arg.isConst) notes.writable = "False";
    if (name === "shape")
      notes.shape = `(${arg.args.map((size) => sizeOf(size) ?? "*").join(", ")})`;
    if (name === "ndim")
      notes.shape = `(${"*, ".repeat(Math.min(Number(sizeOf(arg.args[0]) ?? 0), 64)).slice(0, -2)})`;
    if (ORDERS.has(name)) notes.order = `'${ORDERS.get(name)}'`;
    if (name.startsWith("device::")) notes.device = `'${name.slice("device::".length)}'`;
  }
  const listed = Object.entries(notes).flatMap(([key, value]) => (value ? `${key}=${value}` : []));
  return listed.length > 0 ? `${framework}[${listed.join(", ")}]` : framework;
}

const sizeOf = (type: CppType | undefined): string | undefined =>
  type?.kind === "value" && /^\d+$/.test(type.text) ? type.text : undefined;

const isRowMajor = (options: CppType | undefined): boolean => Number(sizeOf(options)) % 2 === 1;

/** NumPy's name for an element type, on a platform where `long` has 64 bits. */
export function dtypeOf(type: CppType | undefined): string | undefined {
  if (type?.kind !== "name") return undefined;
  const { name, args } = type;
  const kind = headId(scalarOf(name)).replace("builtins.", "");
  if (kind === "bool") return "bool";
  if (kind === "complex") return dtypeOf(args[0]) === "float32" ? "complex64" : "complex128";
  if (kind === "float")
    return name === "float" ? "float32" : name === "double" ? "float64" : "longdouble";
  if (kind !== "int" && name !== "char") return undefined;
  const bits =
    /\d+/.exec(name)?.[0] ??
    (/char/.test(name) ? 8 : /short/.test(name) ? 16 : /^(?:unsigned )?int$/.test(name) ? 32 : 64);
  return `${/^(?:u|size_t)/.test(name) ? "u" : ""}int${bits}`;
}
