import { describe, expect, test } from "vitest";
import { checkLines, stubsOf } from "../../support/engine";

/** What is inferred for `def f(text: str, count: int, maybe: int | None, other)` with this body. */
async function resultOf(body: string) {
  const source = `
import os, re, sys
class Box:
    size: int
    def label(self) -> str: ...
def known() -> bytes: ...
def f(text: str, count: int, maybe: int | None, other):
${body.replace(/^/gm, "    ")}`;
  const stub = (await stubsOf({ "m.py": source.trim() }))["m.pyi"]?.replace(/\s+/g, " ");
  return /def f\(.*?\)(?: -> (.*?))?: \.\.\./.exec(stub ?? "")?.[1];
}

describe("a result is inferred", () => {
  test.each([
    ["pass", "None"],
    ["return f'{other}'", "str"],
    ["return count / 2", "float"],
    ["return text.strip().split(',')[0]", "str"],
    ["return '%s' % other", "str"],
    ["return len(other) > 1 and not other", "bool"],
    ["return known()", "bytes"],
    ["return Box().size + 1", "int"],
    ["box = Box()\nreturn box.label(), box", "tuple[str, Box]"],
    ["if other:\n    return 1", "int | None"],
    ["if maybe is None:\n    maybe = 0\nreturn maybe", "int"],
    ["return maybe or 0", "int"],
    ["x = None\nx = 'a'\nreturn x", "str"],
    ["x = None\nfor item in other:\n    x = 1\nreturn x", "int | None"],
    ["while True:\n    if other:\n        return 1", "int"],
    ["try:\n    return int(other)\nexcept ValueError:\n    return None", "int | None"],
    ["if count:\n    return f(text, 0, None, other)\nreturn 1.5", "float"],
    ["for letter in text:\n    yield letter", "Generator[str]"],
    ["items = [1]\nitems.append(other)\nreturn items", "list[int | Incomplete]"],
    ["return os.path.join(text, other)", "str"],
    ["return other", "_T"],
    ["return other == other.twin", "bool"],
    ["return re.compile('a')", "re.Pattern[str]"],
  ])("%j", async (body, type) => expect(await resultOf(body)).toBe(type));
});

describe("a result stays unknown", () => {
  test.each([
    "return other + 1",
    "return count ** count",
    "return max(text.split(), default=other.any)",
    "raise NotImplementedError",
    "if count:\n    return 1\nreturn other.go()",
    "if count:\n    return 1\nother.fail()",
    "x = 1\nfor item in other:\n    x = item\nreturn x",
    "x = 1\ndef g():\n    nonlocal x\n    x = other\ng()\nreturn x",
  ])("%j", async (body) => expect(await resultOf(body)).toBeUndefined());
});

test("a comparison is no bool where arrays may be about", () =>
  checkLines("import numpy\ndef f(a):\n    return a > 0", "def f(a): ..."));

test("a default gives a type, with the other kinds that the body takes", () =>
  checkLines(
    `
    def f(name="a", verify=True, size=0):
        if isinstance(verify, str) or size == "auto": print()`,
    `def f(name: str = "a", verify: str | bool = True, size: int | str = 0) -> None: ...`,
  ));

test("methods: self, placeholders and dunders", () =>
  checkLines(
    `
    class A:
        def chain(self): return self
        @classmethod
        def make(cls): return cls()
        def hook(self): pass
        def default(self): return None
        def __len__(self): return self.anything
        def __eq__(self, other): return self.key == other.key`,
    "def chain(self) -> Self: ...",
    "def make(cls) -> Self: ...",
    "def hook(self) -> None: ...",
    "def default(self): ...",
    "def __len__(self) -> int: ...",
    "def __eq__(self, other: object) -> bool: ...",
  ));

test("a variable takes every assignment into account", () =>
  checkLines(
    `
    LEVEL = None
    FIRST, *REST = ["a", "b"]
    def set_level():
        global LEVEL
        LEVEL = 3
    class A:
        def __init__(self, other):
            self.only_none = None
            self.partly = 0
            self.total = 0
        def change(self, other):
            self.partly = other.part
            self.total += 0.5`,
    "LEVEL: int | None",
    "REST: list[str]",
    "only_none: Incomplete | None",
    "partly: int | Incomplete",
    "total: float",
  ));

test("types cross modules with their imports, but never name what another stub hides", async () => {
  const stubs = await stubsOf({
    "p/__init__.py": "",
    "p/a.py": `
      from pathlib import Path
      class _Secret: ...
      def _make(): return _Secret()
      class Base:
          def load(self, path: Path, size: int = 0) -> bytes: ...`,
    "p/b.py": `
      from .a import Base, _make
      class Sub(Base):
          def load(self, path, size=1): return self.read(path)
      def secret(): return _make()`,
  });
  expect(stubs["p/b.pyi"]).toContain("from pathlib import Path");
  expect(stubs["p/b.pyi"]).toContain("def load(self, path: Path, size: int = 1) -> bytes: ...");
  expect(stubs["p/b.pyi"]).toContain("def secret(): ...");
});

describe("forwarded arguments", () => {
  const TARGET = "def target(a: int, b: str = '', *, c: bool = False) -> None: ...\n";
  test.each([
    ["def f(**kw): target(1, **kw)", `def f(*, b: str = "", c: bool = False)`],
    ["def f(**kw): target(c=True, **kw)", `def f(*, a: int, b: str = "")`],
    ["def f(*args, **kw): target(*args, **kw)", `def f(a: int, b: str = "", *, c: bool = False)`],
    ["def f(*args): target(*args)", `def f(a: int, b: str = "", /)`],
    ["def f(b, **kw): target(1, **kw)", "def f(b, *, c: bool = False)"],
    [
      "def g(d=None, **kw): target(1, '', **kw)\ndef f(**kw): g(**kw)",
      "def f(*, d=None, c: bool = False)",
    ],
    ["def g(d=None, **rest): pass\ndef f(**kw): g(**kw)", "def f(*, d=None, **kw)"],
    ["def f(**kw): kw.pop('x'); target(**kw)", "def f(**kw)"],
    ["def f(more, **kw): target(*more, **kw)", "def f(more, **kw)"],
    ["def f(**kw: int): target(**kw)", "def f(**kw: int)"],
    ["def f(**kw): unknown(**kw)", "def f(**kw)"],
    ["def f(x=1, *args): target(*args)", "def f(x: int = 1, *args)"],
  ])("%j", (source, start) => checkLines(TARGET + source, `${start} -> None: ...`));

  test("to super() and to cls", () =>
    checkLines(
      `
      class A:
          def __init__(self, size: int = 0): ...
          @classmethod
          def make(cls, **kwargs): return cls(**kwargs)
      class B(A):
          def __init__(self, name: str, **kwargs): super().__init__(**kwargs)`,
      "def make(cls, *, size: int = 0) -> Self: ...",
      "def __init__(self, name: str, *, size: int = 0) -> None: ...",
    ));
});

test("a name for a bound method keeps the method's signature", () =>
  checkLines(
    `
    class _Dice:
        sides = 6
        def roll(self) -> int: ...
    _dice = _Dice()
    roll = _dice.roll
    sides = _dice.sides
    def twice():
        return roll() + roll()`,
    "_dice: _Dice",
    "roll = _dice.roll",
    "sides: int",
    "def twice() -> int: ...",
  ));

test("a long list of signed numbers is a list of numbers", () =>
  checkLines(`TABLE = [${"-1, 2, ".repeat(40)}]`, "TABLE: list[int]"));

test("tuples join item by item, and an unknown item stays unknown", () =>
  checkLines(
    `
    def split(text: str):
        if text: return text, None
        return text, text
    def parse(host):
        if not host: return None, ""
        return host.family, host.name
    def some(flag):
        if flag: return ()
        return 1, 2`,
    "def split(text: str) -> tuple[str, str | None]: ...",
    "def parse(host) -> tuple[Incomplete, str | Incomplete]: ...",
    "def some(flag) -> tuple[int, ...]: ...",
  ));

test("an empty list adds nothing to another, and one of unknown items does", () =>
  checkLines(
    `
    def words(text: str):
        if not text: return []
        return text.split()
    def names(thing):
        if not thing: return ["none"]
        return [thing.name]
    class Bag:
        def __init__(self, items: list[int] | None):
            self.items = items or []
            self.table = {}
            self.seen = set()
        def fill(self):
            self.seen = {1}
            self.table = {"a": 1}`,
    "def words(text: str) -> list[str]: ...",
    "def names(thing) -> list[str | Incomplete]: ...",
    "items: list[int]",
    "table: dict[str, int]",
    "seen: set[int]",
  ));
