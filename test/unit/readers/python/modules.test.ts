import { expect, test } from "vitest";
import { check, checkLines, stubsOf } from "../../../support/engine";

test("every form of __all__ becomes one list", async () => {
  const stubs = await stubsOf({
    "p/__init__.py": `
      from . import a
      from .a import *
      _MORE = ["y"]
      __all__ = "x gone".split() + _MORE
      __all__ += a.__all__
      __all__.extend(["sub"])
      __all__.append("made_later")
      __all__.remove("gone")
      x = y = unlisted = 1`,
    "p/a.py": `__all__ = ("f",)\ndef f() -> None: ...`,
    "p/sub.py": "",
  });
  expect(stubs["p/__init__.pyi"]).toBe(`from _typeshed import Incomplete

from . import sub as sub
from .a import *

__all__ = ["f", "made_later", "sub", "x", "y"]
x: int
y: int
made_later: Incomplete
`);
});

test("respect_all and include_private each show more", async () => {
  const files = { "m.py": `__all__ = []\nunlisted = 1\n_private = 1` };
  expect((await stubsOf(files))["m.pyi"]).toBe("__all__ = []\n");
  expect((await stubsOf(files, { respect_all: false }))["m.pyi"]).toBe(
    "__all__ = []\nunlisted: int\n",
  );
  expect((await stubsOf(files, { include_private: true }))["m.pyi"]).toBe(
    "__all__ = []\n_private: int\n",
  );
});

test("with no __all__, a package's own names and unused imports are passed on", async () => {
  const files = {
    "p/__init__.py": `
      from typing import TYPE_CHECKING
      from json import dumps, loads
      from .a import A, B as Second, Gone
      if TYPE_CHECKING:
          from .a import C
      def f(c: "C") -> None: loads("")
      del Gone`,
    "p/a.py": "class A: ...\nclass B: ...\nclass C: ...\nclass Gone: ...",
  };
  expect((await stubsOf(files))["p/__init__.pyi"]).toBe(`from json import dumps as dumps

from .a import A as A
from .a import B, C

Second = B

def f(c: C) -> None: ...
`);
  expect((await stubsOf(files, { export_less: true }))["p/__init__.pyi"]).toBe(
    "from .a import C\n\ndef f(c: C) -> None: ...\n",
  );
});

test("a private name stays when a sibling's stub needs it, at any distance", async () => {
  const stubs = await stubsOf({
    "p/__init__.py": "",
    "p/a.py": "class _Base: ...\nclass _Far: ...\nclass _Dotted: ...\ndef _helper(): ...",
    "p/b.py":
      "from .a import _Base, _Far, _helper\nclass B(_Base):\n    def f(self): _helper(_Far)",
    "p/c.py": "from . import a\nfrom .b import _Far\ndef f(x: a._Dotted) -> _Far: ...",
    "p/tests/test_a.py": "from p.a import _helper",
  });
  expect(stubs["p/a.pyi"]).toBe("class _Base: ...\nclass _Far: ...\nclass _Dotted: ...\n");
  expect(stubs["p/b.pyi"]).toContain("from .a import _Base\nfrom .a import _Far as _Far");
});

test("a name that a star import only passes on is imported from where it began", async () => {
  const stubs = await stubsOf({
    "p/__init__.py": "",
    "p/a.py": "from decimal import Decimal\nclass A:\n    x: Decimal",
    "p/b.py": "from .a import *\ndef f(a: A) -> Decimal: ...",
  });
  expect(stubs["p/b.pyi"]).toBe(
    "from decimal import Decimal\n\nfrom .a import *\n\ndef f(a: A) -> Decimal: ...\n",
  );
});

test("a submodule that a name passes through is imported", () =>
  checkLines(
    "import collections\ndef f() -> collections.abc.Sized: ...",
    "from collections.abc import Sized",
    "def f() -> Sized: ...",
  ));

test("version and platform branches stay, spelled as type checkers follow them", () =>
  check(
    `
    import os
    from sys import version_info
    _NEW = version_info[:2] > (3, 10)
    if _NEW:
        from tomllib import TOMLDecodeError
    else:
        class TOMLDecodeError(Exception): ...
    if version_info[0] == 2:
        old = 1
    elif os.name == "nt":
        def home() -> str: ...
    def fail() -> TOMLDecodeError: ...`,
    `
    import sys

    if sys.version_info >= (3, 11):  # noqa: UP036
        from tomllib import TOMLDecodeError as TOMLDecodeError
    else:
        class TOMLDecodeError(Exception): ...

    if sys.platform == "win32":
        def home() -> str: ...

    def fail() -> TOMLDecodeError: ...`,
  ));

test("of alternatives, the one that a type checker can see stands", () =>
  check(
    `
    try:
        from simplejson import JSONDecoder
    except ImportError:
        from json import JSONDecoder
    try:
        from _speedups import fast
    except ImportError:
        def fast(a: int) -> JSONDecoder: ...
    if input():
        mode = "a"
    else:
        mode = None
    if __name__ == "__main__":
        scratch = 1`,
    `
    from json import JSONDecoder

    def fast(a: int) -> JSONDecoder: ...

    mode: str | None`,
  ));

test("of a try for Python 2, what Python 3 runs stands", () =>
  check(
    `
    try:
        from urllib import quote
        text = unicode
    except ImportError:
        from urllib.parse import quote
        text = str
    try:
        from collections import Sized
    except ImportError:
        from collections.abc import Sized
    try:
        from itertools import izip
    except ImportError:
        izip = zip
    try:
        integer = long
    except NameError:
        integer = int
    try:
        input = raw_input
    except NameError:
        pass
    try:
        InterruptedError
    except NameError:
        InterruptedError = OSError
    def f(a: Sized, b: integer): return quote("a")`,
    `
    from collections.abc import Sized

    text = str
    izip = zip
    integer = int

    def f(a: Sized, b: integer) -> str: ...`,
  ));

test("what is bound on the way to a raise is not declared", () =>
  check(
    `
    try:
        import fast
    except ImportError as error:
        reason = str(error)
        raise ImportError(reason)
    if fast.VERSION != 2:
        message = "too old"
        raise ImportError(message)
    LIMIT = 1`,
    "LIMIT: int",
  ));

test("a standard name is re-exported only where type checkers find it", async () => {
  const stubs = await stubsOf({
    "m.py": `
__all__ = ["c_make_encoder", "startfile", "Buffer"]
from json.encoder import c_make_encoder
try:
    from os import startfile
    from collections.abc import Buffer
except ImportError:
    pass`,
  });
  expect(stubs["m.pyi"]).toContain("c_make_encoder: Incomplete");
  expect(stubs["m.pyi"]).toContain('if sys.platform == "win32":\n    from os import startfile');
  expect(stubs["m.pyi"]).toContain("(3, 12):\n    from collections.abc import Buffer");
});

test.each([
  ["for name in NAMES: globals()[name] = 1", true],
  ["def fill(): globals().update(TABLE)\nfill()", true],
  ["import sys\nsetattr(sys.modules[__name__], NAME, 1)", true],
  ["def fill(): globals().update(TABLE)", false],
  ["def fill(): locals().update(TABLE)\nfill()", false],
  ["__all__ = ['a']\nglobals().update(TABLE)", false],
])("a module that computes its names says so: %s", async (source, isOpen) => {
  const stubs = await stubsOf({ "m.py": source });
  expect(stubs["m.pyi"]?.includes("def __getattr__(name: str)")).toBe(isOpen);
});

test("a class stays abstract when the decorator comes through a compatibility module", async () => {
  const stubs = await stubsOf({
    "p/__init__.py": "",
    "p/compat.py": "from abc import abstractmethod",
    "p/a.py": `from p.compat import abstractmethod
class A:
    @abstractmethod
    def f(self): pass
class B(A): pass`,
  });
  expect(stubs["p/a.pyi"]).toContain("class B(A, metaclass=ABCMeta)");
});

test("a typing form from a package's own compatibility module is recognized", async () => {
  const stubs = await stubsOf({
    "p/__init__.py": "",
    "p/compat.py": "from typing import TypeVar as TypeVar",
    "p/a.py": `from .compat import TypeVar\n_T = TypeVar("_T", bound="int")\ndef f(a: _T) -> _T: ...\ndel _T`,
  });
  expect(stubs["p/a.pyi"]).toContain(`_T = TypeVar("_T", bound=int)`);
});

test("overloads that go on inside a branch stand together in each arm", () =>
  check(
    `
    import sys
    from typing import overload
    @overload
    def f(a: int) -> int: ...
    if sys.platform == "win32":
        @overload
        def f(a: str) -> str: ...
    @overload
    def f(a: None) -> None: ...
    def f(a): ...`,
    `
    import sys
    from typing import overload

    if sys.platform == "win32":
        @overload
        def f(a: int) -> int: ...
        @overload
        def f(a: str) -> str: ...
        @overload
        def f(a: None) -> None: ...
    else:
        @overload
        def f(a: int) -> int: ...
        @overload
        def f(a: None) -> None: ...`,
  ));

test("a platform assertion goes before the imports that depend on it", () =>
  check(
    `
    import sys
    from typing import TYPE_CHECKING
    assert sys.platform == "win32" or not TYPE_CHECKING
    from ctypes import WinDLL
    def load() -> WinDLL: ...`,
    `
    import sys

    assert sys.platform == "win32"  # noqa: Y020

    from ctypes import WinDLL

    def load() -> WinDLL: ...`,
  ));

test("an import inside a branch does not serve the code outside it", async () => {
  const source = `
    import sys
    if sys.version_info >= (3, 15):
        import builtins
        frozen = builtins.frozendict
    class P:
        def bytes(self) -> bytes: ...`;
  expect((await stubsOf({ "m.py": source }))["m.pyi"]).toMatch(/^import builtins\n/);
});

test("a loop's variable is no part of the API", () =>
  check(
    "from os import *\nfor index in range(3):\n    last = index",
    `
    from os import *

    last: int`,
  ));

test("a third party's name that only comes by way of a sibling is not passed on again", async () => {
  const stubs = await stubsOf({
    "p/__init__.py": "",
    "p/compat.py": "from other import tool",
    "p/a.py": "from .compat import tool\ndef f() -> None: tool()",
  });
  expect(stubs["p/compat.pyi"]).toBe("from other import tool as tool\n");
  expect(stubs["p/a.pyi"]).toBe("def f() -> None: ...\n");
});

test("a computed __all__ lists what a star import brings, but for other modules", async () => {
  const stubs = await stubsOf({
    "p/__init__.py": "from .a import *\n__all__ = compute()",
    "p/a.py": "import os\ndef f(): ...",
  });
  expect(stubs["p/__init__.pyi"]).toContain('__all__ = ["f"]');
});

test("what lies deep inside another package's value is not spelled", () =>
  check(
    `
    import ctypes
    from far import config
    Call = ctypes.windll.user32.GetKeyState
    @config.requirements.comments
    def f(): ...`,
    `
    from _typeshed import Incomplete

    Call: Incomplete

    def f(): ...`,
    { export_less: true },
  ));

test("a package may be named like a keyword", async () => {
  const files = { "p/__init__.py": "", "p/async/env.py": "x = 1" };
  expect(await stubsOf(files, { output_dir: "out" })).toHaveProperty(["out/p/async/env.pyi"]);
});

test("each arm of a branch has the imports that it needs", () =>
  check(
    `
    import sys
    if sys.version_info >= (3, 12):
        from collections.abc import Buffer
    else:
        from typing_extensions import Buffer
    if sys.platform == "win32":
        from os import replace
        def rename(data: Buffer) -> None: replace(data, data)
    else:
        from os import replace as rename`,
    `
    import sys

    if sys.platform != "win32":
        import os

    if sys.version_info >= (3, 12):
        from collections.abc import Buffer
    else:
        from typing_extensions import Buffer

    if sys.platform == "win32":
        def rename(data: Buffer) -> None: ...
    else:
        rename = os.replace`,
  ));

test("Literal is known by its use, whichever module passes it on", async () => {
  const stubs = await stubsOf({
    "p/__init__.py": "",
    "p/kinds.py": "from typing import Literal\nclass Annotated: ...",
    "p/b.py":
      "import enum\nfrom .kinds import Literal\nclass E(enum.Enum):\n    A = 1\ndef f(a: Literal[E.A]): ...",
    "p/a.py": "from .kinds import Annotated, Literal\ndef f(a: Literal[True], b: Annotated): ...",
  });
  expect(stubs["p/a.pyi"]).toContain("def f(a: Literal[True], b: Annotated)");
  expect(stubs["p/b.pyi"]).toContain("def f(a: Literal[E.A])");
  expect(stubs["p/a.pyi"]).toContain("from .kinds import Annotated");
});

test("a decorator that only carries data is left out", () =>
  check(
    `
    import other, pytest
    @pytest.mark.parametrize("a", [1])
    @other.cases([(1, dict())])
    def test_it(a: int) -> None: print(a)`,
    "def test_it(a: int) -> None: ...",
  ));
