import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { printModule } from "../../../../server/src/printer/print";
import { readPython } from "../../../../server/src/readers/python/read";
import { parsePython } from "../../../../server/src/syntax/parse";

function read(source: string, readsProse = false) {
  const { module, findings } = readPython(parsePython(`${source}\n`), {
    name: "m",
    isPackage: false,
    file: "m.py",
    readsProse,
  });
  return {
    stub: printModule(module, { union_style: "modern", include_docstrings: false }),
    findings,
  };
}

/** The stub's declarations on one line, without imports and bodies. */
const declared = (source: string, readsProse = false) =>
  read(source, readsProse)
    .stub.replace(/^(?:from|import|#) .*|: \.\.\.$|@overload|def /gm, "")
    .replace(/\(\n\s*/g, "(")
    .replace(/,?\n\s*\)/g, ")")
    .replace(/,\n\s*/g, ", ")
    .trim()
    .replace(/\s*\n\s*/g, "; ");

const documented = (parameters: string, doc: string, body = "return work()") =>
  `def f(${parameters}):\n    r"""${doc.replaceAll("\n", "\n    ")}\n    """\n    ${body}`;

describe("fields and comments", () => {
  test.for([
    [
      documented("a: bytes, b", ":sig: (int, Optional[x.y.Z]) -> List[str]"),
      "f(a: bytes, b: Z | None) -> list[str]",
    ],
    [
      documented("a, *rest, key, **more", "Do.\n\n:sig: (\n    int,\n    str\n) -> None"),
      "f(a: int, *rest, key: str, **more) -> None",
    ],
    [documented("a, b", ":sig: (int) -> str"), "f(a, b) -> str"],
    [documented("a, b", ":sig: (Nope, max) => int"), "f(a, b) -> int"],
    [documented("a", "Use::\n\n    :sig: (int) -> int\n\nso."), "f(a)"],
    [
      `# sigalias: Row = List[int]\n${documented("a", ":sig: (Row) -> None")}`,
      "f(a: list[int]) -> None",
    ],
    [
      "def f(a,  # type: int\n      *b,  # type: str\n      ):  # why\n    # type: (...) -> bool\n    pass",
      "f(a: int, *b: str) -> bool",
    ],
    [
      "def f(a, *b, **c):  # type: (int, *str, **bytes) -> None\n    pass",
      "f(a: int, *b: str, **c: bytes) -> None",
    ],
    [
      "class A:\n  class B: ...\n  def f(self, b):\n    # type: (B) -> 'A'\n    pass",
      "class A:; class B; f(self, b: B) -> A",
    ],
    [
      "class A:\n  @staticmethod\n  def f(a):\n    # type: (int) -> int\n    pass",
      "class A:; @staticmethod; f(a: int) -> int",
    ],
    [
      "x = g()  # type: Dict[str, int]  # noqa\ny = [  # sig: List[int]\n  g()]",
      "x: dict[str, int] = ...; y: list[int] = ...",
    ],
  ])("%j", ([source, wanted]) => expect(declared(source)).toBe(wanted));

  test("a malformed one is a warning", () => {
    const { findings } = read(documented("a, b", ":sig: (List[int, str) -> None"));
    expect(findings).toMatchObject([{ rule: "malformed-signature", severity: "warning" }]);
  });
});

describe("leading lines", () => {
  test.for([
    ["a, b='y'", "f(a: int, b: str = 'x') -> bytes", 'f(a: int, b: str = "y") -> bytes'],
    ["a, b", "f(a: int) -> int", "f(a: int, b) -> int"],
    ["a, **kw", "f(a: int) -> int", "f(a: int, **kw) -> int"],
    ["a, **kw", "f(a, b: int = 1) -> int", "f(a, *, b: int = 1) -> int"],
    ["a, *args", "f(first: int, b: int) -> int", "f(a, *args) -> int"],
    ["*args: str", "f(a: int) -> int", "f(*args: str) -> int"],
    ["*args", "f(a[, b]) -> int", "f(a, b=..., /) -> int"],
    [
      "*args",
      "f(a: int) -> int \\\nf(a: str, b: int) -> str\nProse.\nf(a: bytes) -> bytes",
      "f(a: int, /) -> int; f(a: str, b: int, /) -> str",
    ],
    ["a, b=None", "f(a) -> int\nf(a, b) -> str", "f(a) -> int; f(a, b) -> str"],
    ["a", "f(a) -> int\nf(a) -> str", "f(a) -> int | str"],
    ["*args", "f(1, 2) -> int", "f(*args)"],
    ["*args", "f(a, b)", "f(*args)"],
    ["a", "f(a) -> result", "f(a)"],
    ["a", "f(a) -> list of things", "f(a)"],
    ["a", "f(a) -> f", "f(a)"],
    ["a", "g(a: int) -> int", "f(a)"],
    ["a", "f(a: int) is how to call it", "f(a)"],
    ["a=()", "f(a: str) -> int", "f(a=()) -> int"],
  ])("(%s) %j", ([parameters, doc, wanted]) =>
    expect(declared(documented(parameters, doc))).toBe(wanted),
  );

  test("a class's line serves its constructor", () => {
    expect(
      declared('class A:\n  """A(size: int) -> A"""\n  def __init__(self, size): ...'),
    ).toMatch("__init__(self, size: int)");
  });
});

describe("prose", () => {
  test.for([
    ["list of str, optional", "list[str]"],
    ["int or None (default: 3)", "int | None"],
    ["str, bytes, or os.PathLike", "str | bytes | PathLike"],
    ["dict of {str: list of int}", "dict[str, list[int]]"],
    ["dict of str to float", "dict[str, float]"],
    ["dict(str, int)", "dict[str, int]"],
    ["tuple of ints", "tuple[int, ...]"],
    ["tuple of (int, str)", "tuple[int, str]"],
    ["iterable of nodes", "Iterable[Incomplete]"],
    ["{'a', 'b', None}, default 'a'", 'Literal["a", "b"] | None'],
    [":class:`~pathlib.Path` or :obj:`str`", "Path | str"],
    ["Optional[List[int]]", "list[int] | None"],
    ["string or function", "str | Callable[..., Incomplete]"],
    ["str or list of str", "str | list[str]"],
    ["list of int or float", ""],
    ["int or node", ""],
    ["array_like", ""],
    ["filter", ""],
    ["f", ""],
    ["whatever the caller likes", ""],
  ])("%s", ([phrase, type]) => {
    expect(declared(documented("a", `Do.\n\nParameters\n----------\na : ${phrase}`), true)).toBe(
      type ? `f(a: ${type})` : "f(a)",
    );
  });

  const returns = (type: string) => `Do.\n\nReturns\n-------\n${type}\n    It.`;
  test.for([
    [
      documented(
        "a, b, **c",
        "Do.\n\nParameters\n----------\na, b : int\n    Text: str\n**c : dict",
      ),
      "f(a: int, b: int, **c)",
    ],
    [
      documented(
        "a, *b",
        "Args:\n    a (:obj:`int`, optional): It\n        goes on: here.\n    *b (str): All.\nReturns:\n    bool: Whether.",
      ),
      "f(a: int, *b: str) -> bool",
    ],
    [
      documented(
        "a, b",
        ":param list[int] a: It.\n:type b: str or\n    None\n:returns: It.\n:rtype: bytes",
      ),
      "f(a: list[int], b: str | None) -> bytes",
    ],
    [documented("a=()", ":param int a: It."), "f(a=())"],
    [documented("a", "Do.\n\nReturns:\n    The list of things."), "f(a)"],
    [documented("a", returns("int"), "if a:\n        return a"), "f(a) -> int | None"],
    [documented("a", returns("int"), "return [a]"), "f(a)"],
    [documented("a", returns("list"), "yield a"), "f(a)"],
    [documented("a", returns("x : int\ny : str"), "return a, a"), "f(a) -> tuple[int, str]"],
    [documented("a", returns("x : int\ny : str")), "f(a)"],
    [documented("a", "Do.\n\nYields:\n    int: Each.", "yield a"), "f(a) -> Generator[int]"],
    [
      `import numpy as np\n${documented("a, b", ":type a: array_like\n:type b: np.ndarray")}`,
      "f(a: ArrayLike, b: np.ndarray)",
    ],
    [
      'class A:\n  @property\n  def x(self):\n    """int: The size."""\n    return g()',
      "class A:; @property; x(self) -> int",
    ],
    [
      'class A:\n  """It.\n\n  Attributes:\n    x (int): One.\n  """\n  def f(self):\n    self.x = None',
      "class A:; x: int | None; f(self)",
    ],
  ])("%j", ([source, wanted]) => expect(declared(source, true)).toBe(wanted));

  test("it counts only when asked for", () => {
    expect(declared(documented("a", ":type a: int"))).toBe("f(a)");
  });
});

test("no docstring breaks the stub or loses a named parameter", () => {
  const pieces = fc.constantFrom(
    ..."()[]{},:*/='|\n ",
    " -> ",
    " of ",
    " or ",
    "a",
    "b",
    "c",
    "from",
    "int",
    "list",
    "tuple",
    "dict",
    "Callable",
    "Literal",
    "None",
    "...",
    "1",
    ": int",
    ")\nf(",
    ", ",
  );
  const opening = fc.constantFrom(
    "f(",
    "f(a: int",
    ":sig: (",
    ":type a: ",
    ":rtype: ",
    "Args:\n  a (",
    "Parameters\n---\nb : ",
  );
  const parameters = fc.constantFrom(
    "a, b",
    "a, b=1, *args",
    "a, /, *, b, **kw",
    "a, b=None, *args, **kw",
  );
  const property = fc.property(
    parameters,
    opening,
    fc.array(pieces, { maxLength: 14, size: "max" }),
    fc.constantFrom("", ") -> int"),
    (list, start, rest, end) => {
      const { stub } = read(documented(list, start + rest.join("") + end), true);
      const { errors, body } = parsePython(stub);
      const names = body.flatMap((each) =>
        each.kind === "function" ? each.parameters.map(({ name }) => name.id) : [],
      );
      expect(errors).toEqual([]);
      expect(names).toEqual(expect.arrayContaining(["a", "b"]));
    },
  );
  fc.assert(property, { seed: 3, numRuns: Number(process.env.FUZZ_RUNS ?? 500) });
});
