import fc from "fast-check";
import { expect, test } from "vitest";
import { printDeclaration, printModule } from "../../../../server/src/printer/print";
import type { Dialect } from "../../../../server/src/readers/runtime/context";
import type { ClassFacts, FunctionFacts } from "../../../../server/src/readers/runtime/facts";
import { readRuntime } from "../../../../server/src/readers/runtime/read";
import { parsePython } from "../../../../server/src/syntax/parse";

const CLASSES = ["builtins.type", "builtins.PyCapsule", "Boost.Python.function", "m.Pet"];

const FACTS: Record<string, (text: string) => Partial<FunctionFacts>> = {
  c: (doc) => ({ doc }),
  cython: (doc) => ({ doc }),
  swig: (doc) => ({ doc }),
  pybind11: (doc) => ({ doc, boundTo: 1 }),
  boost: (doc) => ({ doc, type: 2 }),
  nanobind: (signature) => ({ nanobind: [{ signature }] }),
};

/** Reads a module `m` with one function `f`, and after it the class `Pet`. */
function read(dialect: string, text: string) {
  const classes = CLASSES.map((id): ClassFacts => {
    const dot = id.lastIndexOf(".");
    const origin = { module: id.slice(0, dot), name: id.slice(dot + 1), home: "compiled" as const };
    return { origin, metaclass: 0, bases: [], mro: [], flags: 0, members: [] };
  });
  const f = {
    kind: "function",
    name: "f",
    ownName: "f",
    type: 0,
    ...FACTS[dialect]?.(text),
  } as const;
  const members = [f, { kind: "class", name: "Pet", class: 3 } as const];
  const module = { name: "m", ownName: "m", isPackage: false, members };
  const options = { dialect: dialect as Dialect };
  return readRuntime({ modules: [module], classes, loaded: ["m"] }, options).modules[0];
}

test.for([
  ["c", "f(a, b=None, ...) -> string", "def f(a, b=None, *args) -> str: ..."],
  ["c", "m.f(a[, b]) -> Pet", "def f(a, b=...) -> Pet: ..."],
  ["c", "f(a: os.made_up) -> Nothing", "def f(a): ..."],
  ["c", "f(a) -> int -- Counts.", 'def f(a) -> int:\n    """Counts."""'],
  ["c", "f() is slow.", 'def f(*args, **kwargs):\n    """f() is slow."""'],
  ["c", "f(a: bool = 0, b: int = 'x')", "def f(a: bool = ..., b: int = ...): ..."],
  [
    "cython",
    "f(unsigned long n, char *s, list rows: list[int])",
    "def f(n: int, s, rows: list[int]): ...",
  ],
  ["cython", "f(a: cython.double, b: 'Pet') -> bint", "def f(a: float, b: Pet) -> bool: ..."],
  [
    "swig",
    "f(std::vector< int >::size_type n, char const * s)",
    "def f(n: int, s: str) -> None: ...",
  ],
  ["pybind11", "f(arg0: ns::Pet) -> Pet", "def f(arg0: Pet, /) -> Pet: ..."],
  ["pybind11", "f(a: Annotated[Any, 'ns::Pet']) -> `ns::Pet`", "def f(a: Pet) -> Pet: ..."],
  ["pybind11", "f() -> ns::Box<ns::Pet>", 'def f() -> Annotated[Any, "ns::Box<ns::Pet>"]: ...'],
  [
    "pybind11",
    "f(a: int, lambda: int = 1) -> None",
    "def f(a: int, lambda_: int = 1) -> None: ...",
  ],
  ["pybind11", "f(a: other._Hidden) -> other.Shown", "def f(a) -> Shown: ..."],
  ["pybind11", "f[T](a: T) -> list[T]", "def f[T](a: T) -> list[T]: ..."],
  ["pybind11", "f() -> m.KeysView[str]", "def f() -> KeysView[str]: ..."],
  [
    "pybind11",
    "f(a: buffer, b: handle) -> function",
    "def f(a: Buffer, b: object) -> Callable: ...",
  ],
  [
    "pybind11",
    "f(a: numpy.ndarray[numpy.int32] = array([[1],\n\n       [2]], dtype=int32)) -> None",
    "def f(a: Annotated[ArrayLike, int32] = ...) -> None: ...",
  ],
  [
    "pybind11",
    'f() -> typing.Annotated[numpy.typing.NDArray[numpy.float64], "[m, 3]", "flags.writeable"]',
    'def f() -> Annotated[NDArray[float64], "[m, 3]", "flags.writeable"]: ...',
  ],
  [
    "pybind11",
    "f() -> List[List[int[2]][3]]",
    'def f() -> Annotated[list[Annotated[list[int], "FixedSize(2)"]], "FixedSize(3)"]: ...',
  ],
  [
    "pybind11",
    "f(a: float = warm, in Celsius, b: int = 1, or more) -> None",
    "def f(a: float = ..., b: int = ...) -> None: ...",
  ],
  [
    "pybind11",
    "f(a: int = 0, b: str, c: int = 1) -> None",
    "@overload\ndef f(a: int, b: str, c: int = 1) -> None: ...\n@overload\ndef f(a: int = 0, *, b: str, c: int = 1) -> None: ...",
  ],
  [
    "pybind11",
    "f(*args, **kwargs)\nOverloaded function.\n\n1. f(a: numpy.ndarray[numpy.float32]) -> float\n\n2. f(a: numpy.ndarray[numpy.int8]) -> int\n\n3. f(a: str) -> str",
    [
      "a: NDArray[float32]) -> float",
      "a: NDArray[int8]) -> int",
      "a: str) -> str",
      "a: Annotated[ArrayLike, float32]) -> float",
    ]
      .map((rest) => `@overload\ndef f(${rest}: ...`)
      .join("\n"),
  ],
  [
    "nanobind",
    "def f() -> numpy.ndarray[dtype=float32, shape=(*)]",
    'def f() -> Annotated[NDArray[float32], "shape=(*)"]: ...',
  ],
  [
    "nanobind",
    "def f(a: ndarray[dtype=int8]) -> None",
    'def f(a: Annotated[_SupportsDLPack | Buffer, "dtype=int8"]) -> None: ...',
  ],
  ["nanobind", "@final\ndef f(a: 'm.Pet') -> None", "def f(a: Pet) -> None: ..."],
  [
    "boost",
    "\nf( (object)a [, (object)b=2]) -> object :\n\n    C++ signature :\n        ns::Pet f(ns::Pet {lvalue} [,long=2])",
    "def f(a: Pet | Incomplete, b: int = 2) -> Pet: ...",
  ],
  [
    "boost",
    "\nf( [ (object)a=M(1,\n  0) [, (object)b=2]]) -> object :\n\n    C++ signature :\n        void* f([ ns::Pet=M(1,\n  0) [,long=2]])",
    "def f(a: Pet | Incomplete = ..., b: int = 2) -> None: ...",
  ],
])("%s: %s", ([dialect = "", text = "", stub]) => {
  const [f] = read(dialect, text)?.body ?? [];
  expect(f && printDeclaration(f)).toBe(stub);
});

const PIECES = [
  ..."()[]<>{},:=*/$\\\"'`\n .|",
  ...[
    "f(",
    "def f(",
    "\n\n1. f(",
    "\n\n2. f(",
    "Overloaded function.\n",
    " -> ",
    "a",
    "from",
    "int",
  ],
  ...[
    "self",
    "ns::",
    "Pet",
    "m.",
    "Annotated[",
    "List[",
    "numpy.ndarray[",
    "Literal[",
    "Callable[",
  ],
  ...[
    "None",
    "...",
    "2",
    "<Pet.X: 1>",
    "\\0",
    "\\=0",
    "(int)",
    "\n    C++ signature :\n",
    "\u2028",
  ],
];

test("any docstring gives a stub that parses", () => {
  const texts = fc.array(fc.constantFrom(...PIECES), { maxLength: 30, size: "max" });
  const starts = fc.constantFrom(
    "f(",
    "def f(",
    "f(a: ",
    "f() -> ",
    "Overloaded function.\n\n1. f(",
  );
  fc.assert(
    fc.property(fc.constantFrom(...Object.keys(FACTS)), starts, texts, (dialect, start, pieces) => {
      const module = read(dialect, start + pieces.join(""));
      const stub = module ? printModule(module) : "missing(";
      expect(parsePython(stub).errors, stub).toEqual([]);
    }),
    { seed: 4, numRuns: Number(process.env.FUZZ_RUNS ?? 1500) },
  );
});

test.for(Object.keys(FACTS))("%s: long and unbalanced text is read to its end", (dialect) => {
  for (const piece of [
    "[",
    "a, ",
    "<",
    "a::",
    "f(a)\n",
    " ",
    "\n",
    "a ",
    "a=b, ",
    "(int)a, ",
    "in, ",
  ]) {
    const module = read(
      dialect,
      `${dialect === "nanobind" ? "def " : ""}f(${piece.repeat(Number(process.env.FUZZ_LENGTH ?? 5000))}`,
    );
    expect(module?.body[0]?.kind).toBe("function");
  }
});
