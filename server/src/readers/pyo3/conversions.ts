import {
  ANY,
  abc,
  builtin,
  ELLIPSIS,
  type Expression,
  NONE,
  named,
  optional,
  subscript,
  union,
  unionMembers,
} from "../../model/expression";
import { BUILTIN_CLASSES } from "../../model/names";
import { type Direction, invariant } from "../cpp/map";

/** One use of a type that PyO3 or a companion crate converts. */
export interface Use {
  name: string;
  direction: Direction;
  /** The Python type of a type argument; `Any` when there is none. */
  arg(index: number): Expression;
  /** The last name of a type argument, after aliases. */
  argName(index: number): string;
  pyo3Version: number;
}

export interface Conversion {
  names: RegExp;
  /** Where the name must come from. Without it, the name alone is telling enough. */
  crates?: readonly string[];
  convert(use: Use): Expression;
}

const STD = ["std", "core", "alloc"];
const [INT, FLOAT, STR, BYTES] = [
  builtin("int"),
  builtin("float"),
  builtin("str"),
  builtin("bytes"),
];
const datetime = (name: string): Expression => named("datetime", name);
const ip = (version: number): Expression => named("ipaddress", `IPv${version}Address`);
const ofAny = (base: Expression): Expression => subscript(base, ANY);

/** The first that matches counts. */
const CONVERSIONS: Conversion[] = [
  fixed(
    "(?:[iu]|NonZero[IU])(?:8|16|32|64|128|size)|NonZero|PyInt|PyLong|Py_ssize_t|Py_hash_t",
    INT,
  ),
  fixed("c_(?:u?(?:short|int|long|longlong)|[su]?char)|BigInt|BigUint", INT),
  fixed("f32|f64|c_float|c_double|PyFloat|OrderedFloat|NotNan", FLOAT),
  fixed("bool|PyBool", builtin("bool")),
  fixed("str|String|char|CString|CStr|OsString|OsStr|PyString|PyUnicode|PyBackedStr", STR),
  fixed("PyBytes", BYTES),
  fixed("PyBackedBytes", union(BYTES, builtin("bytearray")), BYTES),
  fixed("PyAny|PyObject", ANY),
  fixed("PyNone", NONE),
  fixed("PyErr", builtin("BaseException")),
  fixed("PyByteArray", builtin("bytearray")),
  fixed("PyMemoryView", builtin("memoryview")),
  fixed("PyComplex|Complex32|Complex64", builtin("complex")),
  fixed("PySlice", builtin("slice")),
  fixed("PyRange", builtin("range")),
  fixed("PyType", builtin("type")),
  fixed("PyList", ofAny(builtin("list"))),
  fixed("PySet", ofAny(builtin("set"))),
  fixed("PyFrozenSet", ofAny(builtin("frozenset"))),
  fixed("PyTuple", subscript(builtin("tuple"), ANY, ELLIPSIS)),
  fixed("PyDict", subscript(builtin("dict"), ANY, ANY)),
  fixed("PyMapping", subscript(abc("Mapping"), ANY, ANY)),
  fixed("PyMappingProxy", subscript(named("types", "MappingProxyType"), ANY, ANY)),
  fixed("PySequence", ofAny(abc("Sequence"))),
  fixed("PyIterator", ofAny(abc("Iterator"))),
  fixed("PyC?Function", subscript(abc("Callable"), ELLIPSIS, ANY)),
  fixed("PyModule", named("types", "ModuleType")),
  fixed("PyTraceback", named("types", "TracebackType")),
  fixed("PyCode", named("types", "CodeType")),
  fixed("PyFrame", named("types", "FrameType")),
  fixed("PyGenericAlias", named("types", "GenericAlias")),
  fixed("PyCapsule", named("typing_extensions", "CapsuleType")),
  fixed("Py(?:Untyped)?Buffer", named("typing_extensions", "Buffer")),
  fixed(
    "PyDateTime|SystemTime|NaiveDateTime|OffsetDateTime|PrimitiveDateTime|UtcDateTime",
    datetime("datetime"),
  ),
  fixed("PyDate|NaiveDate", datetime("date")),
  fixed("PyTime|NaiveTime", datetime("time")),
  fixed("PyDelta|TimeDelta|SignedDuration", datetime("timedelta")),
  fixed("PyTzInfo|FixedOffset|UtcOffset", datetime("tzinfo")),
  fixed("Ipv4Addr", ip(4)),
  fixed("Ipv6Addr", ip(6)),
  fixed("IpAddr", union(ip(4), ip(6))),
  fixed("BigDecimal", named("decimal", "Decimal")),
  fixed("PyArrayDescr", ofAny(named("numpy", "dtype"))),
  fixed("PyUntypedArray", ofAny(named("numpy.typing", "NDArray"))),
  from([...STD, "chrono", "time"], fixed("Duration", datetime("timedelta"))),
  from(["chrono", "jiff"], fixed("DateTime|Zoned|Timestamp", datetime("datetime"))),
  from(["time", "jiff"], fixed("Date", datetime("date"))),
  from(["time", "jiff"], fixed("Time", datetime("time"))),
  from(["chrono", "chrono_tz", "jiff"], fixed("Utc|Tz|TimeZone|Offset", datetime("tzinfo"))),
  from(["rust_decimal"], fixed("Decimal", named("decimal", "Decimal"))),
  from(["uuid"], fixed("Uuid|NonNilUuid", named("uuid", "UUID"))),
  from(["bytes"], fixed("Bytes", union(BYTES, builtin("bytearray")), BYTES)),
  from(["num", "num_complex"], fixed("Complex", builtin("complex"))),
  from(
    ["num", "num_rational"],
    fixed("Ratio|BigRational|Rational(?:32|64)", named("fractions", "Fraction")),
  ),
  from(
    ["either"],
    rule("Either", ({ arg }) => union(arg(0), arg(1))),
  ),
  from(STD, rule("Path|PathBuf", path)),
  rule("Option", ({ arg, direction }) => {
    const inner = arg(0);
    return inner === ANY && direction === "parameter" ? ANY : optional(inner);
  }),
  rule(
    String.raw`\w*Result|Py|Bound|Borrowed|PyRef(?:Mut)?|PyClassGuard(?:Mut)?|PyCell|PyClassInitializer|Box|Cow|Cell|Arc|Rc|Saturating|Wrapping`,
    ({ arg }) => arg(0),
  ),
  rule("Vec|SmallVec", (use) => (use.name === "Vec" ? sequence(use) : use.arg(0))),
  rule(String.raw`\w*(?:Hash|BTree|Index)Map`, mapping),
  rule(String.raw`\w*(?:Hash|BTree)Set`, (use) => {
    const set = subscript(builtin("set"), key(use));
    return use.direction === "result"
      ? set
      : union(set, subscript(builtin("frozenset"), use.arg(0)));
  }),
  rule(String.raw`Py(?:Readonly|Readwrite)?Array(?:\d|Dyn)?`, array),
  rule(String.raw`PyArrayLike(?:\d|Dyn)?`, () => named("numpy.typing", "ArrayLike")),
];

/** `isFrom` tells whether the name may have come from a crate. */
export function conversionOf(
  name: string,
  isFrom: (crate: string) => boolean,
): Conversion | undefined {
  const found = CONVERSIONS.find(
    ({ names, crates }) => names.test(name) && (crates?.some(isFrom) ?? true),
  );
  const exception = /^Py[A-Z]/.test(name) && BUILTIN_CLASSES.has(name.slice(2));
  return found ?? (exception ? fixed(name, builtin(name.slice(2))) : undefined);
}

/** A `Vec`, an array or a slice. Since PyO3 0.23, one of `u8` is returned as `bytes`. */
export function sequence({ direction, arg, argName, pyo3Version }: Use): Expression {
  const isBytes = argName(0) === "u8";
  if (direction === "result")
    return isBytes && pyo3Version >= 23 ? BYTES : subscript(builtin("list"), arg(0));
  const any = subscript(abc("Sequence"), arg(0));
  return isBytes ? union(BYTES, any) : any;
}

/** PyO3 wants a `dict`, but `dict` is invariant and would refuse a `dict[str, list[int]]`. */
function mapping(use: Use): Expression {
  const value = use.arg(1);
  const isWider = use.direction === "parameter" && invariant(value) !== value;
  return subscript(isWider ? abc("Mapping") : builtin("dict"), key(use), value);
}

/** Of all that a `Vec<u8>` takes, only `bytes` is a likely key. */
function key({ arg, direction }: Use): Expression {
  const type = arg(0);
  if (direction === "result") return type;
  return unionMembers(type)[0] === BYTES ? BYTES : invariant(type);
}

function path({ direction, pyo3Version }: Use): Expression {
  if (direction === "parameter") return union(STR, subscript(named("os", "PathLike"), STR));
  return pyo3Version >= 24 ? named("pathlib", "Path") : STR;
}

function array({ argName }: Use): Expression {
  const element = argName(0);
  const [, family = "", bits] = /^([iuf])(\d+)$/.exec(element) ?? [];
  const dtype = bits ? `${DTYPES.get(family)}${bits}` : DTYPES.get(element);
  return subscript(named("numpy.typing", "NDArray"), dtype ? named("numpy", dtype) : ANY);
}

const DTYPES = new Map(
  Object.entries({
    i: "int",
    u: "uint",
    f: "float",
    bool: "bool_",
    isize: "intp",
    usize: "uintp",
    Complex32: "complex64",
    Complex64: "complex128",
  }),
);

function rule(names: string, convert: Conversion["convert"]): Conversion {
  return { names: new RegExp(`^(?:${names})$`), convert };
}

function fixed(names: string, parameter: Expression, result = parameter): Conversion {
  return rule(names, ({ direction }) => (direction === "parameter" ? parameter : result));
}

function from(crates: readonly string[], conversion: Conversion): Conversion {
  return { ...conversion, crates };
}
