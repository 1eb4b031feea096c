import { describe, expect, test } from "vitest";
import { checkLines, stubsOf } from "../../support/engine";

const stubOf = async (source: string) => (await stubsOf({ "m.py": source }))["m.pyi"] ?? "";

/** The result of a function that returns this expression. */
async function typeOf(expression: string) {
  const stub = await stubOf(`
import asyncio, collections, hashlib, itertools, os, struct, threading
from pathlib import Path
def f(path: Path, words: list[str], sizes: dict[str, int], data: bytes, other):
    return ${expression}`);
  return /\) -> (.*?): \.\.\./.exec(stub.replace(/\s+/g, " "))?.[1];
}

test.each([
  ["path.parent / 'a'", "Path"],
  ["os.getenv('A')", "str | None"],
  ["''.join(word for word in words)", "str"],
  ["list(len(word) for word in words)", "list[int]"],
  ["dict(zip(words, sizes.values()))", "dict[str, int]"],
  ["list(enumerate(reversed(words)))", "list[tuple[int, str]]"],
  ["sorted(sizes.items())", "list[tuple[str, int]]"],
  ["sum([1.5])", "float"],
  ["collections.Counter(words).most_common(1)", "list[tuple[str, int]]"],
  ["open(other.name, 'rb').read()", "bytes"],
  ["struct.unpack('<2H4sxd', data)", "tuple[int, int, bytes, float]"],
  ["struct.unpack('>100B', data)", "tuple[int, ...]"],
  ["threading.Lock()", "threading.Lock"],
  ["asyncio.Lock()", "asyncio.Lock"],
  ["hashlib.md5(data)", "HASH"],
  ["other.str.isdigit()", undefined],
  ["os.path.abspath(other.name)", undefined],
])("%s", async (expression, type) => expect(await typeOf(expression)).toBe(type));

test("members are found in C3 order", () =>
  checkLines(
    `
    class Top:
        def name(self): return 1
    class Left(Top): pass
    class Right(Top):
        def name(self): return "right"
    class Bottom(Left, Right): pass
    def f(): return Bottom().name()`,
    "def f() -> str: ...",
  ));

test("a circle settles on the same types wherever it is entered", async () => {
  const functions = [
    "def a(): return b() if FLAG else 1",
    "def b(): return c() if FLAG else None",
    "def c(): return a() if FLAG else d()",
    "def d(): return 'x' if FLAG else c()",
    "def e(): return [e()] if FLAG else a()",
  ];
  const stubs = await Promise.all(
    functions.map((_, at) =>
      stubOf([...functions.slice(at), ...functions.slice(0, at)].join("\n")),
    ),
  );
  const sorted = stubs.map((stub) => stub.split("\n").sort().join("\n"));
  expect(new Set(sorted).size).toBe(1);
  expect(sorted[0]).toContain("def b() -> int | str | None: ...");
});

describe("depth costs no type and no call stack", () => {
  const many = (count: number, line: (at: number) => string) =>
    Array.from({ length: count }, (_, at) => line(at));

  test("calls", async () => {
    const calls = many(3000, (at) => `def f${at}(x): return f${at + 1}(x)`);
    const stub = await stubOf([...calls, "def f3000(x: int): return x"].join("\n"));
    expect(stub).toContain("def f0(x: int) -> int: ...");
  });

  test("bases", async () => {
    const classes = many(3000, (at) => `class C${at}(C${at + 1}): pass`).reverse();
    const base = "class C3000:\n    def m(self): return 1";
    expect(await stubOf([base, ...classes, "def f(): return C0().m()"].join("\n"))).toContain(
      "def f() -> int: ...",
    );
  });

  test("star imports", async () => {
    const chain = many(500, (at) => `from m${at + 1} import *\nv${at} = 1\n`);
    const files = Object.fromEntries(chain.map((text, at) => [`m${at}.py`, text]));
    const stubs = await stubsOf({
      "a.py": "from m0 import *\ndef f(): return last()\n",
      ...files,
      "m500.py": "def last(): return 1\n",
    });
    expect(stubs["a.pyi"]).toContain("def f() -> int: ...");
  });
});

test("star imports that go round in a circle bind every name", async () => {
  const stubs = await stubsOf({
    "a.py": "from b import *\ndef one(): return 1\ndef f(): return two()\n",
    "b.py": "from a import *\ndef two(): return 'x'\ndef g(): return one()\n",
  });
  expect(stubs["a.pyi"]).toContain("def f() -> str: ...");
  expect(stubs["b.pyi"]).toContain("def g() -> int: ...");
});

test("a hook gives what its module shows of it", () =>
  checkLines(
    `
    class Base:
        def started(self): pass
        def choose(self): pass
        def label(self): raise NotImplementedError
        def make(self): raise NotImplementedError
        def accepts(self, item):
            """:returns: True or False"""
            raise NotImplementedError
        def run(self):
            self.started()
            return self.choose()
    class One(Base):
        def label(self): return "one"
    class Two(Base):
        def label(self): return "two"`,
    "def started(self) -> None: ...",
    "def choose(self): ...",
    "def make(self): ...",
    "def accepts(self, item) -> bool:",
    "def run(self): ...",
  ));

test.each([
  ["return 'number'", "-> str"],
  ["return 1", ""],
])("a singledispatch function with a case that does %j", (body, result) =>
  checkLines(
    `
    from functools import singledispatch
    @singledispatch
    def show(value): raise TypeError
    @show.register(int)
    def _(value): ${body}
    @show.register(list)
    def _(value): return "list"`,
    `def show(value)${result && ` ${result}`}: ...`,
  ),
);

describe("a parameter", () => {
  test.each([
    ["return hashlib.md5(x)", "x: ReadableBuffer"],
    ["return struct.unpack('<H', x[:2])", "x: bytes | bytearray | memoryview"],
    ["return int(x[:2])", "x"],
    ["try: textwrap.dedent(x)\n    except TypeError: raise ValueError", "x: str"],
    ["try: textwrap.dedent(x)\n    except TypeError: pass", "x"],
    ["try: return str(x)\n    except ValueError: return str(x, 'ascii')", "x"],
    ["for line in x: textwrap.dedent(line)", "x: Iterable[str]"],
    ["re.compile(x)", "x: str | bytes | re.Pattern[Incomplete]"],
    ["assert isinstance(x, (types.NoneType, int))", "x: int | None"],
    ["x()", "x: Callable[..., Incomplete]"],
    ["x.upper()", "x"],
  ])("%j", async (body, parameter) => {
    const stub = await stubOf(
      `import hashlib, re, struct, textwrap, types\ndef f(x):\n    ${body}`,
    );
    expect(stub).toContain(`def f(${parameter})`);
  });

  test("whose private member is read is of the method's own class", () =>
    checkLines(
      `
      class Range:
          def __init__(self): self._ends = (0, 1)
          def overlaps(self, other): return self._ends == other._ends
          def fill(self, source): source._other_ends`,
      "def overlaps(self, other: Range) -> bool: ...",
      "def fill(self, source) -> None: ...",
    ));

  test("takes None when the attribute that holds it goes where None is taken", () =>
    checkLines(
      `
      def wait(seconds: float | None): ...
      class Client:
          def __init__(self, timeout=30): self.timeout = timeout
          def read(self): wait(self.timeout)`,
      "def __init__(self, timeout: float | None = 30) -> None: ...",
    ));
});

test("a function that replaces itself does return", () =>
  checkLines(
    `
    def wait(socket):
        global wait
        wait = socket.choose()
        return wait(socket)
    def fail(): raise ValueError`,
    "def wait(socket): ...",
    "def fail() -> NoReturn: ...",
  ));

test("a decorator costs only the types that its wrapper converts", () =>
  checkLines(
    `
    def _takes_text(function):
        def wrapper(data, *args, **kwargs):
            return function(str(data), *args, **kwargs)
        return wrapper
    def _cached(function):
        known = {}
        def wrapper(*args):
            if args not in known: known[args] = function(*args)
            return known[args]
        return wrapper
    def _quiet(function):
        def wrapper(*args): function(*args)
        return wrapper
    @_takes_text
    def size(data, width=1): return len(data.strip("a").split("b"))
    @_cached
    def one(): return 1
    @_quiet
    def two(): return 2`,
    "def size(data, width: int = 1) -> int: ...",
    "def one() -> int: ...",
    "def two(): ...",
  ));

test("one test may refuse the wrong classes of several parameters", () =>
  checkLines(
    `
    def both(a, b):
        if not (isinstance(a, int) and isinstance(b, (str, bytes))): raise TypeError
    def each(a, b):
        if not isinstance(a, int) or not isinstance(b, str): raise TypeError
    def either(a, b):
        if not isinstance(a, int) and not isinstance(b, str): raise TypeError`,
    "def both(a: int, b: str | bytes) -> None: ...",
    "def each(a: int, b: str) -> None: ...",
    "def either(a, b) -> None: ...",
  ));
