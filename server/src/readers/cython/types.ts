import {
  ANY,
  abc,
  builtin,
  type Expression,
  expressionKey,
  headId,
  NONE,
  named,
  someName,
  subscript,
  union,
  unionMembers,
} from "../../model/expression";
import { BUILTIN_CLASSES, firstPart, lastPart, parentOf } from "../../model/names";
import { type Direction, mapCppType, unmapped, unmappedSpelling } from "../cpp/map";
import { containerOf, scalarOf } from "../cpp/standard";
import { type CppName, type CppType, cppName, spellCppType } from "../cpp/type";
import { MEMORYVIEW } from "./declarations";
import type { Meaning, Scope } from "./scope";

const [INT, FLOAT, STR, BYTES] = [
  builtin("int"),
  builtin("float"),
  builtin("str"),
  builtin("bytes"),
];
const BUFFER = named("typing_extensions", "Buffer");
const NDARRAY = named("numpy.typing", "NDArray");
/** Bounds the depth of a type, and the time for typedefs that each use the last one twice. */
const STEPS_PER_TYPE = 150;

/** Converts as Cython does, which differs between what goes in and what comes out. */
export class TypeMapper {
  private stepsLeft = 0;

  constructor(
    /** The `# cython:` settings, two of which decide what a `char*` is. */
    private readonly settings: ReadonlyMap<string, string>,
    /** NumPy's arrays are a `Buffer` to type checkers only from Python 3.12 on. */
    private readonly usesNumpy: boolean,
  ) {}

  /** Nothing for `object`, which says nothing. Each part that has no Python type is `unmapped`. */
  map(type: CppType | undefined, direction: Direction, scope: Scope): Expression | undefined {
    this.stepsLeft = STEPS_PER_TYPE;
    const mapped = type && this.convert(type, direction, scope);
    return mapped === ANY ? undefined : mapped;
  }

  /** Like `map`, for inference: a type with an unknown part is unknown. */
  known(type: CppType | undefined, scope: Scope): Expression | undefined {
    const mapped = this.map(type, "result", scope);
    return mapped && someName(mapped, (name) => headId(name) === "typing.Annotated")
      ? undefined
      : mapped;
  }

  /** Whether its values are Python objects, and so may be `None`. */
  isObject(type: CppType | undefined, scope: Scope): boolean {
    if (type?.kind !== "name") return false;
    const meaning = scope.lookup(type.name);
    if (meaning?.kind === "import") return pythonClassAt(meaning.path) !== undefined;
    return meaning
      ? meaning.kind === "class"
      : pythonBuiltin(type.name) !== undefined && !scalarNamed(type.name);
  }

  /** The Python types of a fused type, when there are several and each converts one way. */
  choicesOf(type: CppType | undefined, scope: Scope): Expression[] | undefined {
    const meaning = type?.kind === "name" ? scope.lookup(type.name) : undefined;
    const [taken, given] = [this.map(type, "parameter", scope), this.known(type, scope)];
    if (meaning?.kind !== "alias" || meaning.types.length < 2 || !taken || given?.kind !== "union")
      return undefined;
    return expressionKey(taken) === expressionKey(given) ? given.members : undefined;
  }

  private convert(type: CppType, direction: Direction, scope: Scope): Expression {
    if (--this.stepsLeft < 0) return ANY;
    if (type.kind === "name") return this.name(type, direction, scope);
    const element = type.kind === "pointer" ? type.to : type.kind === "array" ? type.of : undefined;
    const character = element && this.underlying(element, scope);
    if (/(?:^|[. ][us]?)char$|^u?int8_t$/.test(character ?? "")) return this.text(direction);
    if (type.kind === "pointer" && /Py_UNICODE$/.test(character ?? "")) return STR;
    if (type.kind !== "array") return unmapped(spellCppType(type));
    return subscript(
      direction === "result" ? builtin("list") : abc("Iterable"),
      this.convert(type.of, direction, scope),
    );
  }

  /** The name that a type has after its typedefs. */
  private underlying(type: CppType, scope: Scope): string {
    if (type.kind !== "name" || --this.stepsLeft < 0) return "";
    const meaning = scope.lookup(type.name);
    if (meaning?.kind === "import") return meaning.path.replace(/^libc\.stdint\./, "");
    const [only, other] = meaning?.kind === "alias" ? meaning.types : [];
    return meaning?.kind === "alias" && only && !other
      ? this.underlying(only, meaning.scope)
      : type.name;
  }

  private name(type: CppName, direction: Direction, scope: Scope): Expression {
    const { name, args } = type;
    if (name === MEMORYVIEW || (name === "object" && args.length > 0)) {
      if (direction === "result") return ANY;
      return this.usesNumpy ? union(BUFFER, this.array(args[0], scope)) : BUFFER;
    }
    const meaning = scope.lookup(name);
    if (meaning) return this.meant(meaning, type, direction, scope) ?? unmapped(spellCppType(type));
    const python = pythonBuiltin(name);
    const mapped = args.map((arg) =>
      arg.kind === "value" ? ANY : this.convert(arg, direction, scope),
    );
    const isGeneric =
      mapped.length > 0 &&
      !mapped.includes(ANY) &&
      /^(?:list|dict|set|frozenset|tuple)$/.test(name);
    return (
      scalarNamed(name) ??
      (python && isGeneric ? subscript(python, ...mapped) : python) ??
      unmapped(spellCppType(type))
    );
  }

  private meant(
    meaning: Meaning,
    type: CppName,
    direction: Direction,
    scope: Scope,
  ): Expression | undefined {
    switch (meaning.kind) {
      case "class":
        return meaning.name;
      case "enum":
        if (!meaning.name) return INT;
        return direction === "result" ? meaning.name : union(meaning.name, INT);
      case "struct":
        return subscript(direction === "result" ? builtin("dict") : abc("Mapping"), STR, ANY);
      case "alias": {
        const members = meaning.types.map((each) => this.convert(each, direction, meaning.scope));
        if (members.includes(ANY) || members.length === 0) return ANY;
        // A typedef of something unknown keeps its own name, which is the one a user would look for.
        return members.length === 1 && members.some(unmappedSpelling)
          ? undefined
          : union(...members);
      }
      case "import":
        return this.standard(meaning.path, type.args, direction, scope);
      default:
        return undefined;
    }
  }

  /** A type from one of the `.pxd` files that come with Cython. */
  private standard(
    path: string,
    args: CppType[],
    direction: Direction,
    scope: Scope,
  ): Expression | undefined {
    const [library, name] = [firstPart(path), lastPart(path)];
    if (path === "numpy.ndarray") return this.array(args[0], scope);
    if (pythonClassAt(path)) return pythonClassAt(path);
    if (library === "numpy") return numpyScalar(name);
    if (library === "cython") return this.cythonType(name, args, direction, scope);
    if (library === "libcpp" && /^string(?:_view)?$/.test(name)) return this.text(direction);
    if (library !== "libcpp" || !containerOf(name)) {
      return /^(?:libc|libcpp|posix|cpython)$/.test(library) ? scalarNamed(name) : undefined;
    }
    if (!/^(?:vector|list|(?:unordered_)?(?:set|map)|pair)$/.test(name)) return undefined;
    // A set is filled from any iterable, as a vector is.
    const container = cppName(
      direction === "parameter" && name.endsWith("set") ? "vector" : name,
      ...args.map((_, index) => cppName(`${index}`)),
    );
    const known = ({ name }: CppName): Expression | undefined => {
      const arg = args[Number(name)];
      return arg && this.convert(arg, direction, scope);
    };
    return mapCppType(container, direction, { known, sequence: abc("Iterable") });
  }

  private cythonType(
    name: string,
    args: CppType[],
    direction: Direction,
    scope: Scope,
  ): Expression | undefined {
    if (/^p_(?:const_)?[us]?char$/.test(name)) return this.text(direction);
    const [first] = args;
    if (first && name === "pointer")
      return this.convert({ kind: "pointer", to: first }, direction, scope);
    if (first && (name === "const" || name === "volatile"))
      return this.convert(first, direction, scope);
    if (name === "numeric") return union(INT, FLOAT, builtin("complex"));
    const plain = name.replace(/^const_/, "");
    if (/^(?:[us]?(?:char|short|int|long|longlong)|integral|py_int|py_long)$/.test(plain))
      return INT;
    if (/^(?:longdouble|floating|py_float)$/.test(plain)) return FLOAT;
    return plain.endsWith("complex")
      ? builtin("complex")
      : (scalarNamed(plain) ?? pythonBuiltin(plain));
  }

  private array(element: CppType | undefined, scope: Scope): Expression {
    const name = lastPart(element ? this.underlying(element, scope) : "");
    const sized = /^(?:npy_)?(u?int(?:8|16|32|64|p)|float(?:32|64)|complex(?:64|128))(?:_t)?$/.exec(
      name,
    )?.[1];
    const dtype = sized ?? DTYPES.get(name);
    // A buffer of bytes also takes an array of booleans.
    return subscript(NDARRAY, dtype && !/^u?int8$/.test(dtype) ? named("numpy", dtype) : ANY);
  }

  private text(direction: Direction): Expression {
    if (direction === "parameter") {
      const takesText = /^(?:ascii|default|utf-?8)$/i.test(
        this.settings.get("c_string_encoding") ?? "",
      );
      return takesText ? union(STR, BYTES) : BYTES;
    }
    const type = this.settings.get("c_string_type");
    return type === "str" || type === "unicode"
      ? STR
      : type === "bytearray"
        ? builtin(type)
        : BYTES;
  }
}

/** Whether an annotation that starts with this name is meant for the C compiler. */
export function isCName(dotted: string, scope: Scope): boolean {
  const meaning = scope.lookup(dotted);
  if (!meaning)
    return /^(?:bint|double|char|short|long|unsigned|s?size_t|Py_(?:ssize_t|hash_t|UCS4|UNICODE)|unicode|basestring)$/.test(
      dotted,
    );
  if (meaning.kind === "import")
    return firstPart(meaning.path) !== "numpy" || dotted.endsWith("_t");
  return meaning.kind !== "member" && meaning.kind !== "constant";
}

/** The spellings of the parts of a type that are unknown. */
export function unmappedIn(type: Expression): string[] {
  const spelling = unmappedSpelling(type);
  if (spelling !== undefined) return [spelling];
  if (type.kind === "union") return unionMembers(type).flatMap(unmappedIn);
  return type.kind === "subscript" ? type.args.flatMap(unmappedIn) : [];
}

const DTYPES = new Map([
  ["double", "float64"],
  ["double_t", "float64"],
  ["float_t", "float64"],
  ["float", "float32"],
]);

function scalarNamed(name: string): Expression | undefined {
  if (name === "bint") return builtin("bool");
  if (name === "Py_UCS4" || name === "Py_UNICODE") return STR;
  if (/^(?:char|wchar_t|(?:pid|uid|gid|mode|clock|dev|ino)_t)$/.test(name)) return INT;
  if (name === "void") return NONE;
  const scalar = scalarOf(name);
  return /^builtins\.(?:int|float|bool|complex)$/.test(headId(scalar)) ? scalar : undefined;
}

function numpyScalar(name: string): Expression | undefined {
  if (/^(?:npy_)?(?:u?(?:int|long|short|byte)|bool)/.test(name)) return INT;
  if (/^(?:npy_)?(?:c(?:float|double|longdouble)|complex)/.test(name)) return builtin("complex");
  return /^(?:npy_)?(?:float|double)|^longdouble/.test(name) ? FLOAT : undefined;
}

function pythonBuiltin(name: string): Expression | undefined {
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
