import { describe, expect, test } from "vitest";
import { update } from "../../../server/src/api";
import { dedent, folderWith } from "../../support/folder";

type Files = Record<string, string>;

interface Case {
  old?: string | Files;
  next: string | Files;
  stub: string | Files;
  /** The stubs that change. `undefined` is one that is deleted. */
  want?: string | Record<string, string | undefined>;
  /** The start of each message for a person. */
  asks?: string[];
}

const ended = (text: string) => (text ? `${dedent(text).trimEnd()}\n` : "");

/** A lone text is the module `pkg.m`. A second run must change nothing. */
async function check({ old, next, stub, want = {}, asks = [] }: Case) {
  const under = (folder: string, extension: string, files: string | Files) =>
    Object.entries({ __init__: "", ...(typeof files === "string" ? { m: files } : files) }).map(
      ([name, text]) => [`${folder}/${name}.${extension}`, ended(text)],
    );
  const folder = folderWith(
    Object.fromEntries([
      ...(old === undefined ? [] : under("old/pkg", "py", old)),
      ...under("new/pkg", "py", next),
      ...under("pkg-stubs", "pyi", stub),
    ]),
  );
  const since = old === undefined ? undefined : "old/pkg";
  const run = async () => {
    const result = await update({ cwd: folder.root, source: "new/pkg", stub: "pkg-stubs", since });
    const changed = result.stubs.filter(({ before, after }) => before !== after);
    const nameOf = (path: string) => path.slice(folder.path("pkg-stubs/").length, -4);
    return {
      ...result,
      changed: Object.fromEntries(changed.map((each) => [nameOf(each.path), each.after])),
    };
  };
  const { changed, findings } = await run();
  const wanted = Object.entries(typeof want === "string" ? { m: want } : want);
  expect(changed).toStrictEqual(
    Object.fromEntries(wanted.map(([name, text]) => [name, text && ended(text)])),
  );
  expect(findings.map(({ message }, at) => message.slice(0, asks[at]?.length))).toEqual(asks);
  expect((await run()).changed).toEqual({});
}

describe("parameters", () => {
  test.for<[old: string, next: string, stub: string, want: string]>([
    ["a", "a, b: int", "a: A", "a: A, b: int"],
    ["a, b", "b", "a: A, b: B", "b: B"],
    ["a, c", "a, b: int, c", "a: A, c: C", "a: A, b: int, c: C"],
    ["a, b", "b, a", "a: A, b: B", "b: B, a: A"],
    ["a, b", "a, *, b", "a: A, b: B", "a: A, *, b: B"],
    ["a, *, b", "a, b", "a: A, *, b: B", "a: A, b: B"],
    ["a, b", "a, /, b", "a: A, b: B", "a: A, /, b: B"],
    ["a", "a, *rest: int, **more: str", "a: A", "a: A, *rest: int, **more: str"],
    [
      "a, **k",
      "a, b: int = 1, **k",
      "a: A, *, mine: B = ...",
      "a: A, b: int = 1, *, mine: B = ...",
    ],
    ["a, /", "x, /, b: int", "value: A, /", "value: A, /, b: int"],
    ["a", "a, b: int", "__a: A", "__a: A, b: int"],
    ["a, left=1", "a, left=1, b: int = 2", "a: A", "a: A, *, b: int = 2"],
    ["a=1", "a=2", "a: float = 1", "a: float = 2"],
    ["a=1", "a=2", "a: float = ...", "a: float = ..."],
    ["a=1", "a", "a: int = 1", "a: int"],
    ["a", "a=None", "a: int", "a: int | None = None"],
    ["a", "a=None", "a: 'A'", "a: 'A | None' = None"],
    ["a", "a=None", "a: object", "a: object = None"],
    ["a='x'", "a='y'", "a: Mode = 'x'", "a: Mode = ..."],
    ["a", "a, _private=1", "a: A", "a: A"],
  ])("(%s) became (%s)", ([old, next, stub, want]) => {
    const line = (list: string) => `def f(${list}) -> R: ...  # Mine.`;
    return check({
      old: `def f(${old}): ...`,
      next: `def f(${next}): ...`,
      stub: line(stub),
      want: want === stub ? {} : line(want),
    });
  });

  test("a renamed one keeps its type, for a person to check", () =>
    check({
      old: "def f(a, size=1): ...",
      next: "def f(a, length=1): ...",
      stub: "def f(a: A, size: float = 1): ...",
      want: "def f(a: A, length: float = 1): ...",
      asks: ["`f`: `size` became `length`"],
    }));

  test("each overload gains and loses them", () =>
    check({
      old: "def f(a, gone=1, raw=False): ...",
      next: "def f(a, raw=False, *, fast: bool = True): ...",
      stub: `
        @overload
        def f(a: A, gone: int = 1, raw: Literal[False] = False) -> str: ...
        @overload
        def f(a: A, gone: int = 1, *, raw: Literal[True]) -> bytes: ...`,
      want: `
        @overload
        def f(a: A, raw: Literal[False] = False, *, fast: bool = True) -> str: ...
        @overload
        def f(a: A, *, raw: Literal[True], fast: bool = True) -> bytes: ...`,
    }));

  test("overloads that would become the same are left to a person", () =>
    check({
      old: "def f(a, raw): ...",
      next: "def f(a): ...",
      stub: "@overload\ndef f(a: A, raw: Yes) -> str: ...\n@overload\ndef f(a: A, raw: No) -> bytes: ...",
      asks: ["`f`: the parameter that tells"],
    }));

  test("comments stay beside their parameters, and a checker's on the first line", () =>
    check({
      next: `def f(a, b: int, c): ...\ndef g(a, ${"b".repeat(70)}: int): ...`,
      stub: `
        def f(
            a: A,  # Of a.
            gone: G,  # Of gone.
            # Above c.
            c: C,
        ): ...
        def g(a: A): ...  # type: ignore[misc]`,
      want: `
        def f(
            a: A,  # Of a.
            b: int,
            # Above c.
            c: C,
        ): ...
        def g(  # type: ignore[misc]
            a: A, ${"b".repeat(70)}: int
        ): ...`,
    }));

  test("what the source passes on is not spelled out", () =>
    check({
      next: "def g(a: int, b: int): ...\ndef f(*args, **kwargs):\n    return g(*args, **kwargs)",
      stub: "def g(a: int, b: int): ...\ndef f(*args: int, **kwargs: int): ...",
    }));
});

describe("declarations", () => {
  test("they arrive in the source's order, and what was left out stays out", () =>
    check({
      old: "def a(): ...\ndef skipped(): ...\ndef gone(): ...\ndef z(): ...",
      next: "X: int\ndef a(): ...\ndef skipped(): ...\ndef b() -> str: ...\ndef z(): ...\ndef _p(): ...",
      stub: "# Licence.\n\ndef a() -> A: ...\n\n# Of gone.\ndef gone() -> G: ...\ndef z() -> Z: ...\ndef mine(): ...",
      want: "# Licence.\n\nX: int\n\ndef a() -> A: ...\ndef b() -> str: ...\n\ndef z() -> Z: ...\ndef mine(): ...",
    }));

  test("a class gains its first member, and loses its last", () =>
    check({
      old: "class A: ...\nclass B:\n    def gone(self): ...",
      next: "class A:\n    def f(self) -> int: ...\nclass B: ...",
      stub: "class A: ...  # Of A.\n\nclass B:  # Of B.\n    def gone(self) -> G: ...",
      want: "class A:  # Of A.\n    def f(self) -> int: ...\n\nclass B: ...  # Of B.",
    }));

  test("async, decorators and setters follow", () =>
    check({
      old: `
        class A:
            def a(self): ...
            def b(self, x): ...
            def c(self): ...
            @property
            def d(self): ...`,
      next: `
        from typing import final
        class A:
            async def a(self): ...
            @staticmethod
            def b(x): ...
            @final
            @classmethod
            def c(cls): ...
            @property
            def d(self): ...
            @d.setter
            def d(self, value): ...`,
      stub: `
        class A:
            def a(self) -> R: ...
            def b(self, x: X) -> R: ...
            def c(self) -> R: ...
            @property
            def d(self) -> R: ...`,
      want: `
        from typing import final

        class A:
            async def a(self) -> R: ...
            @staticmethod
            def b(x: X) -> R: ...
            @final
            @classmethod
            def c(cls) -> R: ...
            @property
            def d(self) -> R: ...
            @d.setter
            def d(self, value: R) -> None: ...`,
    }));

  test("a type that the source changed is for a person", () =>
    check({
      old: "def f(a: int): ...",
      next: "def f(a: str): ...",
      stub: "def f(a: float): ...",
      asks: ["`f`: `a` is now `str`"],
    }));

  test("what is kept, or still named, stays", () =>
    check({
      old: { m: "class A: ...\ndef f(a): ...", n: "def g(): ..." },
      next: { m: "def f(b): ...", n: "def g(): ..." },
      stub: {
        m: "class A: ...\n# stubwright: keep\ndef f(a): ...",
        n: "from .m import A\ndef g() -> A: ...",
      },
      asks: ["`A`: it is gone from the source, but these stubs still name it"],
    }));

  test("with no earlier release, what may be made at run time stays", () =>
    check({
      next: "import os\nclass A(os.PathLike): ...\nclass B: ...",
      stub: "import os\n_T = int\nclass A(os.PathLike):\n    x: int\nclass B:\n    x: int\ndef gone(): ...",
      want: "import os\n_T = int\nclass A(os.PathLike):\n    x: int\nclass B: ...",
    }));

  test("nothing arrives that the hand-written types around it would contradict", () =>
    check({
      next: "class A:\n    x: int\n    def f(self, a: int) -> int: ...\nclass B(A):\n    x: int\n    def f(self, a): ...\nclass C(B):\n    x: int\n    def f(self, a: int): ...",
      stub: "class A: ...\n\nclass B(A):\n    x: str\n    def f(self, a: str) -> str: ...",
      want: "class A:\n    def f(self, a): ...\n\nclass B(A):\n    x: str\n    def f(self, a: str) -> str: ...\n\nclass C(B): ...",
    }));

  test("a new override arrives when it is called in another way than its base", () =>
    check({
      old: "class A:\n    def f(self, *a, **k): ...\n    def g(self, x=0): ...\n    def h(self, x): ...",
      next: "class A:\n    def f(self, *a, **k): ...\n    def g(self, x=0): ...\n    def h(self, x): ...\nclass B(A):\n    def f(self, uri): ...\n    def g(self): ...\n    def h(self, x): ...",
      stub: "class A:\n    def f(self, *a, **k): ...\n    def g(self, x=0): ...\n    def h(self, x: int): ...",
      want: "class A:\n    def f(self, *a, **k): ...\n    def g(self, x=0): ...\n    def h(self, x: int): ...\n\nclass B(A):\n    def f(self, uri): ...\n    def g(self): ...  # type: ignore[override]",
      asks: ["`B.g`: it no longer fits"],
    }));

  test("a new private parameter arrives only to keep the place of a public one", () =>
    check({
      old: "def f(a): ...",
      next: "def f(a, _b=None, c=None, _d=None): ...",
      stub: "def f(a: int): ...",
      want: "def f(a: int, _b=None, c=None): ...",
    }));

  test("every name of a new type is imported, and one that Python lacks is left out", () =>
    check({
      old: "",
      next: "import re\nimport urllib as urllib\nfrom decimal import Decimal\ndef f(a: re.RegexObject, b: re.Match) -> dict[str, Decimal]: ...\nparsing = urllib.parse",
      stub: "x: int",
      want: "import re\nimport urllib as urllib\nimport urllib.parse\nfrom decimal import Decimal\n\ndef f(a, b: re.Match) -> dict[str, Decimal]: ...\n\nparsing = urllib.parse\nx: int",
    }));

  test("an override that the source broke is silenced", () =>
    check({
      old: "class A:\n    def f(self): ...\nclass B(A):\n    def f(self): ...",
      next: "class A:\n    def f(self, a: int): ...\nclass B(A):\n    def f(self): ...",
      stub: "class A:\n    def f(self): ...\nclass B(A):\n    def f(self): ...",
      want: "class A:\n    def f(self, a: int): ...\nclass B(A):\n    def f(self): ...  # type: ignore[override]",
      asks: ["`B.f`: it no longer fits"],
    }));
});

describe("style", () => {
  test("types are spelled with the stub's imports, and bring their helpers", () =>
    check({
      old: "def f(): ...",
      next: `
        import datetime
        from collections.abc import Iterable
        from decimal import Decimal
        from typing import TypeVar
        _T = TypeVar("_T")
        def f(): ...
        def g(a: datetime.datetime, b: Iterable[_T], c: Decimal | None) -> _T: ...`,
      stub: `
        from datetime import datetime
        from typing import Iterable, Optional

        def f() -> Optional[Iterable[datetime]]: ...`,
      want: `
        from datetime import datetime
        from decimal import Decimal
        from typing import Iterable, Optional, TypeVar

        _T = TypeVar("_T")

        def f() -> Optional[Iterable[datetime]]: ...
        def g(a: datetime, b: Iterable[_T], c: Optional[Decimal]) -> _T: ...`,
    }));

  test("a class that the stub reaches by another way keeps the stub's spelling", () => {
    const others = { __init__: "from .core import Core as Core", core: "class Core: ..." };
    const base = "class Base: ...";
    return check({
      old: { ...others, base, m: "import pkg.base\nclass A(pkg.base.Base): ..." },
      next: {
        ...others,
        base,
        m: "from typing import TYPE_CHECKING\nfrom pkg.base import Base\nif TYPE_CHECKING:\n    from pkg import Core\nclass A(Base):\n    def f(self, c: Core): ...\n    def __getattr__(self, name): ...",
      },
      stub: {
        ...others,
        base,
        m: "from . import base\nfrom .core import Core\n\nclass A(base.Base): ...",
      },
      want: "from . import base\nfrom .core import Core\n\nclass A(base.Base):\n    def f(self, c: Core): ...",
    });
  });

  test("docstrings, tabs and `...` defaults", () =>
    check({
      next: 'class A:\n    def f(self, a=1, b=2, c=3): ...\n    def g(self, a: int = 1) -> None:\n        """Of g."""',
      stub: 'class A:\n\tdef f(self, a=..., b=..., c=...):\n\t\t"""Of f."""',
      want: 'class A:\n\tdef f(self, a=..., b=..., c=...):\n\t\t"""Of f."""\n\n\tdef g(self, a: int = ...) -> None:\n\t\t"""Of g."""',
    }));

  test("a wide stub stays wide", () => {
    const [a, b] = ["a".repeat(50), "b".repeat(45)];
    return check({
      next: `def f(${a}, ${b}, c: int): ...`,
      stub: `def f(${a}, ${b}): ...`,
      want: `def f(${a}, ${b}, c: int): ...`,
    });
  });

  test("mixed line ends stay", async () => {
    const folder = folderWith({ "m.py": "a: int\nb: int\nc: int\n", "m.pyi": "a: A\r\nc: C\n" });
    await update({ cwd: folder.root, source: "m.py", stub: "m.pyi" });
    expect(folder.read("m.pyi")).toBe("a: A\r\nb: int\r\nc: C\n");
  });
});

describe("modules", () => {
  test("they come and go with their re-exports and `__all__`", () =>
    check({
      old: {
        __init__: 'from .a import A\nfrom .m import f\n__all__ = ["f", "A"]',
        a: "class A: ...",
        m: "def f(): ...",
        left: "x = 1",
      },
      next: {
        __init__: 'from ._b import B\nfrom .m import f\n__all__ = ["f", "B"]',
        _b: "class B: ...",
        m: "def f(): ...",
        left: "x = 1",
        "sub/__init__": "y: int",
      },
      stub: {
        __init__:
          "from .a import A as A\nfrom .m import f as f\n\n__all__ = [\n    'f',  # Of f.\n    'A',\n]",
        a: "class A: ...",
        m: "def f() -> F: ...",
      },
      want: {
        __init__:
          "from ._b import B as B\nfrom .m import f as f\n\n__all__ = [\n    'f',  # Of f.\n    'B',\n]",
        a: undefined,
        _b: "class B: ...",
        "sub/__init__": "y: int",
      },
    }));

  test("a class that moved keeps its hand-written types", () =>
    check({
      old: { m: "class A:\n    def f(self): ..." },
      next: { m: "from .n import A", n: "class A:\n    def f(self): ..." },
      stub: { m: "class A:\n    def f(self) -> F: ..." },
      want: { n: "from .m import A as A" },
      asks: ["`A`: the source has moved it here"],
    }));

  test("a module that cannot be read is neither new nor gone", async () => {
    const folder = folderWith({
      "old/p/__init__.py": "",
      "old/p/m.py": "x = 1\n",
      "new/p/__init__.py": "",
      "new/p/m.py": "def (\n",
      "p/__init__.pyi": "",
      "p/m.pyi": "x: int\n",
    });
    const { findings } = await update({
      cwd: folder.root,
      source: "new/p",
      since: "old/p",
      stub: "p",
    });
    expect(findings).toMatchObject([{ rule: "syntax-error", severity: "failure" }]);
    expect(folder.read("p/m.pyi")).toBe("x: int\n");
  });
});

describe("a source that is reorganised", () => {
  test("names that came by a star are re-exported one by one", () => {
    const a = "class A: ...\nclass B: ...";
    return check({
      old: { a, __init__: "from .a import *" },
      next: { a, __init__: "from .a import A" },
      stub: { a, __init__: "from .a import *" },
      want: { __init__: "from .a import A as A" },
    });
  });

  test.for(["class A:\n    x = []\n    def f(self, a): ...\nclass B(A): ...", undefined])(
    "a member that moves down takes its type along, since %j",
    (old) =>
      check({
        old,
        next: "class A: ...\nclass B(A):\n    x = []\n    def f(self, a): ...",
        stub: "class A:\n    x: list[str]\n    def f(self, a: int) -> str: ...\n\nclass B(A): ...",
        want: "class A: ...\n\nclass B(A):\n    x: list[str]\n    def f(self, a: int) -> str: ...",
      }),
  );

  test("a new base class takes the types of what moved up, and passed-on keywords keep theirs", () =>
    check({
      old: `
        class A(object):
            def __init__(self, host, db=0):
                self.db = db
            def read(self): ...
            def close(self, now): ...`,
      next: `
        class Base:
            def __init__(self, db=0):
                self.db = db
            def read(self, raw=False): ...
            def close(self, now): ...
        class A(Base):
            def __init__(self, host, **rest):
                super().__init__(**rest)`,
      stub: `
        class A:
            db: int | str
            def __init__(self, host: str, db: int | str = 0) -> None: ...
            def read(self) -> bytes: ...
            def close(self, now: bool) -> None: ...`,
      want: `
        class Base:
            db: int | str
            def __init__(self, db: int = 0) -> None: ...
            def read(self, raw=False): ...
            def close(self, now: bool) -> None: ...

        class A(Base):
            db: int | str
            def __init__(self, host: str, *, db: int | str = 0, **rest) -> None: ...
            def read(self, raw: bool = False) -> bytes: ...
            def close(self, now: bool) -> None: ...`,
    }));

  test("a new class whose bases disagree is silenced", () => {
    const bases = "class A:\n    def f(self): ...\n\nclass B:\n    def f(self): ...\n";
    const stub = bases.replace(/\(self\): \.\.\.\n$/, "(self, a: int): ...\n");
    return check({
      old: bases,
      next: `${bases}class C(A, B): ...\nclass D(C, int): ...`,
      stub,
      want: `${stub}\nclass C(A, B): ...  # type: ignore[misc]\nclass D(C, int): ...  # type: ignore[misc]`,
      asks: ["`C`: its bases disagree", "`D`: its bases disagree"],
    });
  });

  test("with no earlier release, fields and members go, and a new order is for a person", () => {
    const imports =
      "from dataclasses import dataclass\nfrom enum import Enum\nfrom typing import NamedTuple\n";
    const classes = (more: string, member: string, pair: string) =>
      `${imports}class E(Enum):\n    A = 1${member}\n@dataclass\nclass D:\n    x: int${more}\nclass N(NamedTuple):\n${pair}${more}`;
    const [mine, theirs] = ["    a: int\n    b: int", "    b: int\n    a: int"];
    return check({
      next: classes("", "", theirs),
      stub: classes("\n    y: int", "\n    OLD = 2", mine),
      want: classes("", "", mine),
      asks: ["`N`: its fields are in another order"],
    });
  });

  test("a method that was left out arrives when its base makes it abstract", () =>
    check({
      old: "class A: ...\nclass B(A):\n    def f(self): ...",
      next: "from abc import abstractmethod\nclass A:\n    @abstractmethod\n    def f(self) -> int: ...\nclass B(A):\n    def f(self) -> int: ...",
      stub: "class A: ...\n\nclass B(A): ...",
      want: "from abc import abstractmethod\n\nclass A:\n    @abstractmethod\n    def f(self) -> int: ...\n\nclass B(A):\n    def f(self) -> int: ...",
    }));

  test("a module that became a package is for a person", () =>
    check({
      old: "",
      next: { "m/__init__": "", "m/inner": "def f(): ..." },
      stub: "x: int",
      asks: ["the source has new modules below this one"],
    }));

  test("a module that was left out gets no stub for the sake of one alias", () => {
    const extra = "from typing import TypeAlias\nKey: TypeAlias = int\ndef g(): ...";
    return check({
      old: { extra, m: "" },
      next: { extra, m: "from .extra import Key\n__all__ = ['f']\ndef f(a: Key) -> int: ..." },
      stub: "x: int",
      want: '__all__ = ["f"]\n\ndef f(a) -> int: ...\n\nx: int',
    });
  });

  test("constants that an enum now spreads stay", () =>
    check({
      old: "globals()\nLOW = 1",
      next: "import enum\nclass _E(enum.IntEnum):\n    LOW = 1\nglobals().update(_E.__members__)",
      stub: "LOW: int",
      asks: ["`LOW`: the source no longer declares it"],
    }));

  test("a mixin's `self` arrives bare, and a parameter that `**kwargs` stands for does not", () =>
    check({
      old: "class Mixin: ...\nclass Whole(Mixin): ...\ndef f(a, b=0, **k): ...",
      next: "class Mixin:\n    def g(self: 'Whole') -> int: ...\nclass Whole(Mixin): ...\ndef f(a, b=0, c=0, **k): ...",
      stub: "class Mixin: ...\nclass Whole(Mixin): ...\ndef f(a: int, **k): ...",
      want: "class Mixin:\n    def g(self) -> int: ...\nclass Whole(Mixin): ...\ndef f(a: int, **k): ...",
    }));
});

describe("what arrives adds no error", () => {
  test("a member that would hide a type is left to a person", () =>
    check({
      next: "class A:\n    type = 1\n    size = 1\n    def f(self, cls): ...",
      stub: "class A:\n    def f(self, cls: type[int]) -> None: ...",
      want: "class A:\n    size: int\n    def f(self, cls: type[int]) -> None: ...",
      asks: ["`A`: the source has `type`"],
    }));

  test("a class that the stubs give to one platform is not imported on all", () =>
    check({
      next: { m: "from .win import Pipe\ndef f(a: Pipe): print()", win: "class Pipe: ..." },
      stub: { m: "", win: 'import sys\n\nif sys.platform == "win32":\n    class Pipe: ...' },
      want: "def f(a) -> None: ...",
    }));

  test("a stub may follow either arm of a test that only a run decides", () =>
    check({
      next: "if input():\n    def f(a, b): ...\nelse:\n    def f(b): ...",
      stub: "def f(b: int) -> None: ...",
    }));

  test("what the stubs declare on a metaclass is not declared again", () =>
    check({
      next: "class M(type): ...\nclass A(metaclass=M): ...\nclass B(A):\n    names = ['b']",
      old: "class M(type):\n    pass\nclass A(metaclass=M): ...",
      stub: "class M(type):\n    names: tuple[str, ...]\n\nclass A(metaclass=M): ...",
      want: "class M(type):\n    names: tuple[str, ...]\n\nclass A(metaclass=M): ...\nclass B(A): ...",
    }));

  test("an override arrives when its default is another", () =>
    check({
      next: "class A:\n    def f(self, n=1): ...\nclass B(A):\n    def f(self, n=2): ...",
      stub: "class A:\n    def f(self, n: int = 1): ...\n\nclass B(A):\n    x: int",
      old: "class A:\n    def f(self, n=1): ...\nclass B(A): ...",
      want: "class A:\n    def f(self, n: int = 1): ...\n\nclass B(A):\n    def f(self, n=2): ...\n    x: int",
    }));

  test("names that only a run could tell bring no list and no __getattr__", () =>
    check({
      next: {
        m: "from os import getcwd\n__all__ = ['a']\na = 1\nfor _name in dir(): __all__.append(_name)",
        n: "a = 1\nglobals().update({})",
      },
      stub: { m: '__all__ = ["a"]\n\na: int', n: "a: int" },
    }));
});
