import {
  ANY,
  abc,
  builtin,
  type Expression,
  headId,
  named,
  sameExpression,
  someName,
  subscript,
  union,
} from "../../model/expression";
import { firstPart, lastPart } from "../../model/names";
import { type Direction, mapCppType, unmapped, unmappedSpelling } from "../cpp/map";
import { containerOf } from "../cpp/standard";
import { type CppName, type CppType, cppName, spellCppType } from "../cpp/type";
import { MEMORYVIEW } from "./declarations";
import type { Meaning, Scope } from "./scope";
import {
  arrayOf,
  numpyScalar,
  pureModeType,
  pythonBuiltin,
  pythonClassAt,
  scalarNamed,
} from "./standard";

const BUFFER = named("typing_extensions", "Buffer");
const [STR, BYTES] = [builtin("str"), builtin("bytes")];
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

  /** Whether it is a fused type, or is made of one as `floating[:]` is. */
  isFused(type: CppType | undefined, scope: Scope): boolean {
    if (!type || type.kind === "value" || type.kind === "function") return false;
    if (type.kind !== "name") return this.isFused("to" in type ? type.to : type.of, scope);
    const meaning = scope.lookup(type.name);
    if (meaning?.kind === "alias") return meaning.types.length > 1;
    const path = meaning?.kind === "import" ? meaning.path : "";
    return (
      /^cython\.(?:floating|integral|numeric)$/.test(path) ||
      type.args.some((arg) => this.isFused(arg, scope))
    );
  }

  /** The Python types of a fused type, when there are several and each converts one way. */
  choicesOf(type: CppType | undefined, scope: Scope): Expression[] | undefined {
    const meaning = type?.kind === "name" ? scope.lookup(type.name) : undefined;
    const [taken, given] = [this.map(type, "parameter", scope), this.known(type, scope)];
    if (meaning?.kind !== "alias" || meaning.types.length < 2 || !taken || given?.kind !== "union")
      return undefined;
    return sameExpression(taken, given) ? given.members : undefined;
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
        if (!meaning.name) return builtin("int");
        return direction === "result" ? meaning.name : union(meaning.name, builtin("int"));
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
    const python = pythonClassAt(path);
    if (python) return python;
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
    return pureModeType(name);
  }

  private array(element: CppType | undefined, scope: Scope): Expression {
    return arrayOf(lastPart(element ? this.underlying(element, scope) : ""));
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
  if (type.kind === "union") return type.members.flatMap(unmappedIn);
  return type.kind === "subscript" ? type.args.flatMap(unmappedIn) : [];
}
