import {
  ANY,
  builtin,
  type Expression,
  headId,
  NONE,
  named,
  subscript,
  union,
} from "../../model/expression";
import { BUILTIN_CLASSES, firstPart, lastPart, parentOf } from "../../model/names";
import { scalarOf } from "../cpp/standard";

// What Cython's own names, and those of the `.pxd` files that come with it, are in Python.

const [INT, FLOAT, STR, BYTES] = [
  builtin("int"),
  builtin("float"),
  builtin("str"),
  builtin("bytes"),
];

/** Whether a module comes with Cython, so that its meaning is built in and no file is looked for. */
export const isStandard = (path: string): boolean =>
  /^(?:cython|libc|libcpp|cpython|posix|openmp|numpy)$/.test(firstPart(path));

/** The names of a standard `.pxd` that would otherwise be mistaken for builtins or go unmapped. */
export function starNames(module: string): string[] {
  if (module === "libc.math" || module === "libc.stdlib") return ["abs", "pow", "round"];
  if (module === "cpython.datetime") return ["date", "datetime", "time", "timedelta", "tzinfo"];
  if (module === "libcpp") return ["bool"];
  return module.startsWith("libcpp.") ? [module.slice("libcpp.".length)] : [];
}

/** A type of the `cython` module that holds no other, such as `cython.ulong`. */
export function pureModeType(name: string): Expression | undefined {
  if (name === "numeric") return union(INT, FLOAT, builtin("complex"));
  const plain = name.replace(/^const_/, "");
  if (/^(?:[us]?(?:char|short|int|long|longlong)|integral|py_int|py_long)$/.test(plain)) return INT;
  if (/^(?:longdouble|floating|py_float)$/.test(plain)) return FLOAT;
  return plain.endsWith("complex")
    ? builtin("complex")
    : (scalarNamed(plain) ?? pythonBuiltin(plain));
}

const DTYPES = new Map([
  ["double", "float64"],
  ["double_t", "float64"],
  ["float_t", "float64"],
  ["float", "float32"],
]);

/** The NumPy array whose elements have the C type of this name. */
export function arrayOf(element: string): Expression {
  const sized = /^(?:npy_)?(u?int(?:8|16|32|64|p)|float(?:32|64)|complex(?:64|128))(?:_t)?$/;
  const dtype = sized.exec(element)?.[1] ?? DTYPES.get(element);
  // A buffer of bytes also takes an array of booleans.
  const isTold = dtype && !/^u?int8$/.test(dtype);
  return subscript(named("numpy.typing", "NDArray"), isTold ? named("numpy", dtype) : ANY);
}

export function scalarNamed(name: string): Expression | undefined {
  if (name === "bint") return builtin("bool");
  if (name === "Py_UCS4" || name === "Py_UNICODE") return STR;
  if (/^(?:char|wchar_t|(?:pid|uid|gid|mode|clock|dev|ino)_t)$/.test(name)) return INT;
  if (name === "void") return NONE;
  const scalar = scalarOf(name);
  return /^builtins\.(?:int|float|bool|complex)$/.test(headId(scalar)) ? scalar : undefined;
}

export function numpyScalar(name: string): Expression | undefined {
  if (/^(?:npy_)?(?:u?(?:int|long|short|byte)|bool)/.test(name)) return INT;
  if (/^(?:npy_)?(?:c(?:float|double|longdouble)|complex)/.test(name)) return builtin("complex");
  return /^(?:npy_)?(?:float|double)|^longdouble/.test(name) ? FLOAT : undefined;
}

export function pythonBuiltin(name: string): Expression | undefined {
  if (name === "object") return ANY;
  if (name === "unicode" || name === "basestring") return STR;
  if (/^(?:typing\.)?(?:List|Dict|Set|FrozenSet|Tuple)$/.test(name))
    return builtin(lastPart(name).toLowerCase());
  return BUILTIN_CLASSES.has(name) ? builtin(name) : undefined;
}

const RESULTS: [RegExp, Expression][] = [
  [/^cpython\..*\bPyBytes_From(?:String|StringAndSize|Object|Format)$/, BYTES],
  [/^cpython\..*\bPyUnicode_(?:From|Decode)\w*$/, STR],
  [/^cpython\..*\bPyLong_From\w+$|^libc\.string\.strlen$/, INT],
  [/^cpython\..*\bPyFloat_FromDouble$/, FLOAT],
  [
    /^libc\.math\.(?:a?(?:sin|cos|tan)h?|atan2|exp2?|log(?:2|10|1p)?|sqrt|cbrt|pow|hypot|fabs|fmod|floor|ceil|round|trunc)[fl]?$/,
    FLOAT,
  ],
];

/** What a common function of a standard `.pxd` gives. */
export const standardResult = (path: string): Expression | undefined =>
  RESULTS.find(([names]) => names.test(path))?.[1];

/** A Python class that a standard `.pxd` declares. */
export function pythonClassAt(path: string): Expression | undefined {
  const name = lastPart(path);
  if (
    /^numpy\.(?:ndarray|dtype|flatiter|broadcast|ufunc|generic|number|integer|floating)$/.test(path)
  )
    return named("numpy", name);
  if (
    parentOf(path) === "cpython.datetime" &&
    /^(?:date|datetime|time|timedelta|tzinfo)$/.test(name)
  )
    return named("datetime", name);
  if (path === "cpython.array.array") return named("array", "array");
  if (path === "cython.view.array") return ANY;
  return firstPart(path) === "cpython" && /^(?:bool|complex|type|slice)$/.test(name)
    ? builtin(name)
    : undefined;
}
