import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { Folder, folderWith } from "../support/folder";
import { PYTHON } from "../support/judges";

/** A module, its stub, and each finding as `line rule name`. */
const CASES: Record<string, [source: string, stub: string, ...findings: string[]]> = {
  names: [
    `
    import os
    from json import loads
    for loop in (1,): pass
    def forgotten(): ...
    LIMIT = 1
    def _private(): ...`,
    `
    from typing import TypeVar
    _T = TypeVar("_T")
    class _Helper: ...
    def ghost() -> None: ...`,
    "1 missing-from-stub LIMIT",
    "1 missing-from-stub forgotten",
    "4 missing-at-runtime ghost",
  ],
  constructors: [
    `
    from dataclasses import KW_ONLY, dataclass, field
    from typing import NamedTuple
    @dataclass
    class Base:
        key: int
    @dataclass
    class Right(Base):
        cache: dict = field(init=False)
        _: KW_ONLY
        tags: list = field(default_factory=list)
    class Pair(NamedTuple):
        left: int
        right: int = 0
    class Made:
        def __new__(cls, text): ...`,
    `
    from dataclasses import dataclass, field
    from typing import NamedTuple
    @dataclass
    class Base:
        key: int
    @dataclass
    class Right(Base):
        cache: dict = field(init=False)
        tags: list = field(default_factory=list, kw_only=True)
    class Pair(NamedTuple):
        left: int
        right: int
    class Made:
        def __init__(self, text, line) -> None: ...`,
    "10 default-mismatch Pair.__init__",
    "13 parameter-mismatch Made.__init__",
  ],
  unlisted: [
    `
    import enum
    class Base:
        def run(self, a): ...
    class _Mixin:
        def run(self): ...
    class Child(_Mixin, Base): ...
    async def rows(): yield
    class Coin(enum.Enum):
        ONE = 1
        def __init__(self, value): self.metal = "tin"`,
    `
    import enum
    class Base:
        def run(self, a): ...
    class Child(Base): ...
    async def rows(): ...
    class Coin(enum.Enum):
        ONE = 1
        @property
        def metal(self) -> str: ...`,
    "4 parameter-mismatch Child.run",
    "5 kind-mismatch rows",
  ],
  parameters: [
    `
    def renamed(a): ...
    def fewer(a, b=1): ...
    def more(a): ...
    def by_position(a, /): ...
    def by_keyword(*, a): ...
    def either(a): ...
    def stars(a): ...`,
    `
    def renamed(b): ...
    def fewer(a): ...
    def more(a, b=...): ...
    def by_position(a): ...
    def by_keyword(a): ...
    def either(a, /): ...
    def stars(a, **options): ...`,
    "1 parameter-mismatch renamed",
    "2 parameter-mismatch fewer",
    "3 parameter-mismatch more",
    "4 positional-only-mismatch by_position",
    "5 parameter-mismatch by_keyword",
    "6 positional-only-mismatch either",
    "7 parameter-mismatch stars",
  ],
  spelled_out_stars: [
    `
    def f(a, /, *args, _hidden=0, **kwargs): ...
    def g(*, size=1): ...
    def old(a, /): ...`,
    `
    from typing import TypedDict, Unpack
    class _Options(TypedDict, total=False):
        size: int
    def f(a, b, /, *, c=...): ...
    def g(**options: Unpack[_Options]): ...
    def old(__a): ...`,
  ],
  defaults: [
    `
    def same(a=-1, b="x", c=0.5, d=None, e=object(), f=16): ...
    def other(a=1): ...
    def truth(a=1): ...
    def invented(a): ...
    def lost(a=1): ...
    def excluded(a=None): ...`,
    `
    def same(a: float = -1, b: str = "x", c=5e-1, d: int | None = None, e: int = ..., f=0x10): ...
    def other(a=2): ...
    def truth(a=True): ...
    def invented(a=...): ...
    def lost(a): ...
    def excluded(a: int = ...): ...`,
    "2 default-mismatch other",
    "3 default-mismatch truth",
    "4 default-mismatch invented",
    "5 default-mismatch lost",
    "6 default-mismatch excluded",
  ],
  kinds: [
    `
    class C:
        @staticmethod
        def static(): ...
        @classmethod
        def shared(cls): ...
        @property
        def size(self): ...
        def method(self): ...
        @property
        def fixed(self): ...
    async def waits(): ...
    def NoClass(): ...
    number = 1`,
    `
    class C:
        def static(self): ...
        @staticmethod
        def shared(): ...
        def size(self): ...
        @property
        def method(self): ...
        fixed: int
    def waits(): ...
    class NoClass: ...
    def number(): ...`,
    "2 kind-mismatch C.static",
    "4 kind-mismatch C.shared",
    "5 kind-mismatch C.size",
    "7 kind-mismatch C.method",
    "8 kind-mismatch C.fixed",
    "9 kind-mismatch waits",
    "10 kind-mismatch NoClass",
    "11 kind-mismatch number",
  ],
  classes: [
    `
    import abc, typing
    class Meta(type): ...
    class Made(metaclass=Meta): ...
    class Heir(Made): ...
    class Plain: ...
    class Marked: ...
    @typing.final
    class Sealed: ...
    Dots = type(...)
    class Shape(abc.ABC):
        @abc.abstractmethod
        def area(self): ...
        @property
        @abc.abstractmethod
        def name(self): ...
        @abc.abstractmethod
        def draw(self): ...`,
    `
    import abc, typing
    class Meta(type): ...
    class Made: ...
    class Heir(Made): ...
    class Plain(metaclass=Meta): ...
    @typing.final
    class Marked(metaclass=abc.ABCMeta): ...
    class Sealed: ...
    class Dots: ...
    class Shape(abc.ABC):
        def area(self): ...
        @property
        def name(self): ...
        @abc.abstractmethod
        def draw(self): ...`,
    "3 kind-mismatch Made",
    "5 kind-mismatch Plain",
    "8 kind-mismatch Sealed",
    "9 kind-mismatch Dots",
    "11 kind-mismatch Shape.area",
    "13 kind-mismatch Shape.name",
  ],
  values: [
    `
    A, B, C, D = 1, "b", 3, True`,
    `
    from typing import Final, TypeAlias
    _Text: TypeAlias = str | bytes
    A: _Text
    B: _Text
    C: Final = 4
    D: float`,
    "3 value-mismatch A",
    "5 value-mismatch C",
  ],
  exports: [
    `
    __all__ = ["a", "b"]
    a = b = c = unlisted = 1`,
    `
    __all__ = ["a"]
    __all__ += ["c"]
    a: int
    b: int
    c: int`,
    "1 exports-mismatch __all__",
    "1 missing-from-stub __all__",
  ],
  inheritance: [
    `
    class Base:
        def same(self, a): ...
        def changed(self, a): ...
        def only_in_base(self): ...
    class Child(Base):
        def same(self, a): ...
        def changed(self, a, b): ...
    class Table(dict):
        def keys(self): ...
        def extra(self): ...
        def __neg__(self): ...`,
    `
    class Base:
        def same(self, a): ...
        def changed(self, a): ...
        def only_in_base(self): ...
    class Child(Base):
        attribute_of_instances: int
        def only_in_base(self): ...
    class Table(dict[str, int]): ...`,
    "5 parameter-mismatch Child.changed",
    "8 missing-from-stub Table.__neg__",
    "8 missing-from-stub Table.extra",
  ],
  made_by_the_library: [
    `
    import dataclasses, enum, typing
    @dataclasses.dataclass(order=True)
    class Data:
        a: int = 0
    class Row(typing.NamedTuple):
        a: int
    class Color(enum.Enum):
        RED = 1
        BLUE = 2`,
    `
    import dataclasses, enum, typing
    @dataclasses.dataclass(order=True)
    class Data:
        a: int = 0
    class Row(typing.NamedTuple):
        a: int
    class Color(enum.Enum):
        RED = 1
        GREEN = 3`,
    "7 missing-from-stub Color.BLUE",
    "9 missing-at-runtime Color.GREEN",
  ],
  branches: [
    `
    def now(a): ...`,
    `
    import sys
    if sys.version_info >= (3, 99) or sys.platform == "plan9":
        def later(): ...
        def now(): ...
    elif sys.version_info >= (3, 8):
        def now(a): ...
        def ghost(): ...`,
    "7 missing-at-runtime ghost",
  ],
  overloads_in_branches: [
    `
    def f(a, *, b=0): ...`,
    `
    import sys
    from typing import overload
    @overload
    def f(a: int): ...
    if sys.version_info >= (3, 8):
        @overload
        def f(a: str, *, b: int): ...
    else:
        @overload
        def f(a: str, *, old: int): ...`,
  ],
  diamond: [
    `
    class Root:
        def read(self): ...
    class Middle(Root):
        def read(self, size): ...
    class Left(Middle, Root): ...
    class Leaf(Left, Middle):
        def read(self, size): ...`,
    `
    class Root:
        def read(self): ...
    class Middle(Root):
        def read(self, size): ...
    class Left(Middle, Root): ...
    class Leaf(Left, Middle): ...`,
  ],
  overloads: [
    `
    def right(a, b=None, *, c=False): ...
    def wrong(a): ...
    def partial(a, b=None): ...`,
    `
    from typing import overload
    @overload
    def right(a: int, /): ...
    @overload
    def right(a: str, b: str, *, c: bool = ...): ...
    @overload
    def wrong(a: int): ...
    @overload
    def wrong(a: str, b: str): ...
    @overload
    def partial(a: int): ...
    @overload
    def partial(a: str): ...`,
    "7 parameter-mismatch wrong",
    "11 parameter-mismatch partial",
  ],
  type_check_only: [
    `
    import typing
    class Real: ...
    if typing.TYPE_CHECKING:
        Number = int | float`,
    `
    from typing import type_check_only
    @type_check_only
    class Fiction: ...
    @type_check_only
    class Real: ...
    Number = int | float`,
    "5 kind-mismatch Real",
  ],
  reexports: [
    `
    from .kinds import waits
    from .values import *
    from math import *`,
    `
    from .kinds import waits as waits, NoClass as NoClass
    from .defaults import same
    from .values import *
    from math import *`,
    "1 missing-at-runtime NoClass",
  ],
};

describe("a stub is compared with its module", () => {
  const folder = new Folder();
  let lines: string[];
  afterAll(() => folder.remove());
  beforeAll(() => {
    folder.write({ "p/__init__.py": "", "out/p/__init__.pyi": "" });
    for (const [name, [source, stub]] of Object.entries(CASES)) {
      folder.write({ [`p/${name}.py`]: source, [`out/p/${name}.pyi`]: stub });
    }
    const { code, said } = verify(folder, "p", "--stubs", "out");
    expect(code, said).toBe(1);
    lines = said.split("\n");
  });

  test.each(Object.entries(CASES))("%s", (name, [, , ...wanted]) => {
    const finding = new RegExp(`^out.p.${name}\\.pyi:(\\d+):\\d+: (\\S+) \`p\\.${name}\\.(.+?)\``);
    const found = lines.flatMap((line) => finding.exec(line)?.slice(1).join(" ") ?? []);
    expect(found.sort()).toEqual(wanted.toSorted());
  });
});

const DRIFTED = {
  "real.py": "def moved(a, /): ...\ndef forgotten(): ...\n",
  "out/real.pyi": "def moved(a): ...\ndef ghost(): ...\n",
};

function verify(folder: Folder, ...args: string[]) {
  return folder.stubwright("verify", "--python", PYTHON, ...args);
}

test("flags choose what is reported, and how", () => {
  const folder = folderWith(DRIFTED);
  const flags = ["--concise", "--ignore-missing-stub", "--ignore-positional-only"];
  expect(verify(folder, "real", "--stubs", "out", ...flags)).toMatchObject({
    code: 1,
    said: "real.ghost is in the stub, but does not exist at run time.\n",
  });
});

test("a generated allowlist excuses everything", () => {
  const folder = folderWith(DRIFTED);
  const { code, stdout } = verify(folder, "real", "--stubs", "out", "--generate-allowlist");
  expect([code, stdout]).toEqual([0, "real.forgotten\nreal.ghost\nreal.moved\n"]);
  folder.write({ "allow.txt": stdout });
  expect(verify(folder, "real", "--stubs", "out", "--allowlist", "allow.txt").code).toBe(0);
});

test("an allowlist holds expressions and comments, and an idle entry is a finding", () => {
  const folder = folderWith({
    ...DRIFTED,
    "a.txt": "\ufeff# Known\r\nreal\\.(?P<n>moved|ghost)  # why\r\n(real.elsewhere)?\r\n",
    "b.txt": "real.forg.*\nreal.forg\n",
  });
  const args = ["real", "--stubs", "out", "--allowlist", "a.txt", "--allowlist", "b.txt"];
  const { code, said } = verify(folder, ...args);
  expect(code).toBe(1);
  expect(said.match(/^\S+:\d+:\d+: \S+/gm)).toEqual(["b.txt:2:1: unused-allowlist-entry"]);
  expect(verify(folder, ...args, "--ignore-unused-allowlist").code).toBe(0);
});

test("a module that fails costs only itself, and can be excused", () => {
  const folder = folderWith({
    "p/__init__.py": "",
    "p/__main__.py": "open('ran', 'w')",
    "p/crash.py": "import os; os.abort()",
    "p/raises.py": "raise ValueError('no luck')",
    "p/sound.py": "",
    "p/unstubbed.py": "",
    "out/p-stubs/__init__.pyi": "",
    "out/p-stubs/__main__.pyi": "",
    "out/p-stubs/crash.pyi": "",
    "out/p-stubs/raises.pyi": "",
    "out/p-stubs/sound.pyi": "def ghost(): ...",
    "allow.txt": "p.crash\np.raises\n",
  });
  const { code, said } = verify(folder, "p", "--stubs", "out");
  expect(code).toBe(2);
  for (const words of ["`p.crash` crashed", "no luck", "`p.sound.ghost`", "`p.unstubbed`"]) {
    expect(said).toContain(words);
  }
  expect(() => folder.read("ran")).toThrow();
  expect(verify(folder, "p", "--stubs", "out", "--allowlist", "allow.txt").code).toBe(1);
});

test.each([
  [["real", "--stubs", "nowhere"], "no such folder"],
  [["json", "--stubs", "out"], "no-stub"],
  [["absent", "--stubs", "out"], "module-not-found"],
  [["absent", "--stubs", "out", "--generate-allowlist"], "module-not-found"],
  [["broken", "--stubs", "out"], "broken.pyi:1:6: syntax-error"],
  [["real", "--stubs", "out", "--allowlist", "bad.txt"], "bad.txt:2:1: malformed-allowlist"],
  [["real", "--stubs", "out", "--allowlist", "none.txt"], "none.txt"],
])("verify %j cannot be done", (args, words) => {
  const more = { "out/absent.pyi": "", "out/broken.pyi": "def f(", "bad.txt": "a\nb(\n" };
  const { code, said } = verify(folderWith({ ...DRIFTED, ...more }), ...args);
  expect(said).toContain(words);
  expect(code).toBe(2);
});

test("without --stubs, a generated stub beside its source is found and is clean", () => {
  const folder = folderWith({ "real.py": "class A:\n    def f(self, a=1, *, b=None): ...\n" });
  expect(folder.stubwright("generate", "real.py").code).toBe(0);
  expect(verify(folder, "real").code).toBe(0);
  folder.write({ "real.py": "class A: ...\n" });
  expect(verify(folder, "real").code).toBe(1);
});

test("what could not be checked is counted", () => {
  const folder = folderWith({
    "m.py": "def f(*args, **kwargs): ...",
    "m.pyi": "def f(a: int) -> None: ...",
  });
  const { code, said } = folder.stubwright("verify", "m", "--python", PYTHON);
  expect(code).toBe(0);
  expect(said).toContain("The parameters of `m.f` could not be checked");
});
