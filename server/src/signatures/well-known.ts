import { abc, builtin, type Name, named, typing } from "../model/expression";
import { BUILTIN_CLASSES } from "../model/names";

const each = (words: string, make: (word: string) => Name): [string, Name][] =>
  words
    .trim()
    .split(/\s+/)
    .map((word) => [word, make(word)]);

/** The names of `typing` and `collections.abc`, each under its current spelling. */
export const TYPING_NAMES: ReadonlyMap<string, Name> = new Map([
  ...each(
    `AsyncGenerator AsyncIterable AsyncIterator Awaitable Callable Collection Container Coroutine
    Generator Hashable ItemsView Iterable Iterator KeysView Mapping MappingView MutableMapping
    MutableSequence MutableSet Reversible Sequence Sized ValuesView`,
    abc,
  ),
  ...each(
    `Annotated Any AnyStr BinaryIO ClassVar Final Generic IO Literal NamedTuple NewType NoReturn
    Optional Protocol SupportsAbs SupportsBytes SupportsComplex SupportsFloat SupportsIndex
    SupportsInt SupportsRound TextIO TypedDict TypeVar Union`,
    typing,
  ),
  ...each(
    `Buffer CapsuleType Concatenate LiteralString Never NotRequired ParamSpec ReadOnly Required Self
    TypeAlias TypeGuard TypeIs TypeVarTuple Unpack`,
    (word) => named("typing_extensions", word),
  ),
  ...each("Dict FrozenSet List Set Tuple Type", (word) => builtin(word.toLowerCase())),
  ...each("ChainMap Counter OrderedDict", (word) => named("collections", word)),
  ...each("DefaultDict Deque", (word) => named("collections", word.toLowerCase())),
  ...each("Match Pattern", (word) => named("re", word)),
  ...each("AsyncContextManager ContextManager", (word) => named("contextlib", `Abstract${word}`)),
  ["AbstractSet", abc("Set")],
  ["Text", builtin("str")],
]);

/**
 * What a name means when no module says otherwise: a builtin class, or a name of `typing` or
 * `collections.abc`, bare or with its module. `List` and `typing.List` give `list`.
 */
export function wellKnownName(dotted: string): Name | undefined {
  const dot = dotted.lastIndexOf(".");
  const name = dotted.slice(dot + 1);
  switch (dotted.slice(0, Math.max(dot, 0))) {
    case "":
      return BUILTIN_CLASSES.has(name) ? builtin(name) : TYPING_NAMES.get(name);
    case "builtins":
      return BUILTIN_CLASSES.has(name) ? builtin(name) : undefined;
    case "typing":
    case "typing_extensions":
      return TYPING_NAMES.get(name);
    case "collections.abc":
      if (name === "Set") return abc(name);
      return name === "Buffer" || TYPING_NAMES.get(name)?.module === "collections.abc"
        ? TYPING_NAMES.get(name)
        : undefined;
    default:
      return undefined;
  }
}

/** What stubs import besides types. */
const HELPERS = new Map(
  Object.entries({
    typing: "TYPE_CHECKING final overload runtime_checkable type_check_only",
    typing_extensions: "dataclass_transform deprecated override",
    _typeshed: "Incomplete",
    abc: "abstractmethod",
    dataclasses: "dataclass",
    functools: "cached_property",
  }).flatMap(([module, names]) => names.split(" ").map((name) => [name, module] as const)),
);

/** Where to import a name from that has no other common meaning in a stub. */
export function usualModuleOf(name: string): string | undefined {
  const known = TYPING_NAMES.get(name);
  if (!known) return HELPERS.get(name);
  // An old spelling such as `List` is still in `typing`.
  return known.name === name ? known.module : "typing";
}

/** Where a dotted name's module most likely ends: before the first capital, or the last part. */
export function splitDotted(dotted: string): Name {
  const parts = dotted.split(".");
  const capital = parts.findIndex((part, index) => index > 0 && /^_*\p{Lu}/u.test(part));
  const split = capital < 0 ? parts.length - 1 : capital;
  return named(parts.slice(0, split).join("."), parts.slice(split).join("."));
}

/** How many type arguments the well-known generics take, by full name: the least and the most. */
export const TYPE_ARGUMENT_COUNTS: ReadonlyMap<string, readonly [number, number]> = new Map([
  ...withArity(1, 1, "builtins", "list set frozenset type"),
  ...withArity(2, 2, "builtins", "dict"),
  ...withArity(0, 0, "builtins", "bool bytearray bytes complex float int object range str"),
  ...withArity(1, 1, "typing", "ClassVar Final IO Optional TypeGuard TypeIs"),
  ...withArity(0, 0, "typing", "Any"),
  ...withArity(1, 1, "re", "Match Pattern"),
  ...withArity(1, 1, "collections", "Counter deque"),
  ...withArity(2, 2, "collections", "ChainMap OrderedDict defaultdict"),
  ...withArity(
    1,
    1,
    "collections.abc",
    `AsyncIterable AsyncIterator Awaitable Collection Container Iterable Iterator KeysView
    MutableSequence MutableSet Reversible Sequence Set ValuesView`,
  ),
  ...withArity(2, 2, "collections.abc", "Callable ItemsView Mapping MutableMapping"),
  ...withArity(1, 2, "collections.abc", "AsyncGenerator"),
  ...withArity(1, 3, "collections.abc", "Generator"),
  ...withArity(3, 3, "collections.abc", "Coroutine"),
]);

function withArity(least: number, most: number, module: string, words: string) {
  return words.split(/\s+/).map((word) => [`${module}.${word}`, [least, most]] as const);
}

/** Standard-library classes that signatures often name, by their bare name. */
export const STANDARD_CLASSES: ReadonlyMap<string, Name> = new Map(
  Object.entries({
    abc: "ABC ABCMeta",
    argparse: "ArgumentParser Namespace",
    collections: "ChainMap Counter OrderedDict defaultdict deque",
    datetime: "date datetime time timedelta timezone tzinfo",
    decimal: "Decimal",
    enum: "Enum EnumMeta Flag IntEnum IntFlag StrEnum",
    fractions: "Fraction",
    io: "BufferedReader BufferedWriter BytesIO IOBase StringIO TextIOBase TextIOWrapper",
    logging: "LogRecord Logger",
    os: "PathLike",
    pathlib: "Path PurePath PurePosixPath PureWindowsPath",
    re: "Match Pattern",
    threading: "Thread",
    types: "CodeType FrameType FunctionType MethodType ModuleType SimpleNamespace TracebackType",
    uuid: "UUID",
  }).flatMap(([module, words]) => each(words, (word) => named(module, word))),
);
