import { expect, test } from "vitest";
import { check, stubsOf } from "../../support/engine";
import { folderWith } from "../../support/folder";
import { linterFindings, pyrightErrors } from "../../support/judges";

const OLD_FASHIONED = {
  "old/__init__.py": `
    from .second import *
    from .first import *
    from .shapes import zeta, Alpha, BETA
    __all__ = ("zeta", "Alpha", "BETA", "twin")`,
  "old/first.py": "def twin() -> int: ...",
  "old/second.py": "def twin() -> int: ...",
  "old/shapes.py": `
    import collections, functools, sys as _sys, typing as t
    from collections.abc import Set
    from dataclasses import dataclass, field
    from typing import Generator, Generic, List, Literal, NoReturn, Optional, Union
    from typing_extensions import TypeAlias
    T = t.TypeVar("T", covariant=True)
    _S = t.TypeVar("_S")
    pair: TypeAlias = t.Tuple[int, int]
    class Shown:
        def __str__(self):
            """As people read it."""
    BETA: t.Final = 123456789012345
    def zeta(__a: Union[int, float], b: Optional[Literal["x"]], c: Set[int], d=[[1]], e="${"e".repeat(60)}"): ...
    def never(a: NoReturn, b: Union[Literal[1], Literal[2], t.Type[int], t.Type[str]]): ...
    if _sys.version_info < (3, 13):
        def late() -> int: ...
    else:
        def late() -> str: ...
    if _sys.platform.startswith("freebsd"):
        def jail() -> None: ...
    class Point(collections.namedtuple("Point", "x y")): ...
    @dataclass
    class Row:
        key: int = field(init=False)
    class Alpha(Generic[T], List[int]):
        __slots__ = ("b", "a")
        def __repr__(self) -> str: ...
        def __eq__(self, other: t.Any) -> bool: ...
        def __enter__(self) -> "Alpha": ...
        def __exit__(self, kind: Optional[type], value: t.Any, trace: t.Any) -> None: ...
        def __iter__(self) -> Generator[int, None, None]: ...
        def clone(self: _S) -> _S: ...
        @functools.lru_cache(maxsize=None)
        def total(self) -> int: ...`,
};

test.for([undefined, "3.10"])("the linters find nothing, with the target %s", (target) => {
  const project = `[project]\nname = "old"\nrequires-python = ">=${target}"`;
  const folder = folderWith({ ...OLD_FASHIONED, ...(target && { "pyproject.toml": project }) });
  expect(folder.stubwright("generate", "old", "-o", "out").code).toBe(0);
  expect(linterFindings(folder.path("out"))).toEqual([]);
  expect(pyrightErrors(folder.path("out"))).toEqual([]);
  expect(folder.read("out/old/__init__.pyi")).toMatch(/second import \*[\s\S]*first import \*/);
});

test("the linters do find fault with a stub in the old style", () => {
  const folder = folderWith({ "m.pyi": "from typing import List\nx: List[int]\n" });
  expect(linterFindings(folder.root).join()).toMatch(/UP035.*Y022/);
});

test("the target decides which branches stay, and where names come from", async () => {
  const source = `
    import sys
    from typing import Self
    class A:
        if sys.version_info >= (3, 10):
            def new(self) -> Self: ...
        else:
            def old(self) -> Self: ...`;
  const stub = "from typing_extensions import Self\n\nclass A:\n    def new(self) -> Self: ...";
  await check(source, stub, { target_version: "3.10" });
  await check(source, stub.replace("_extensions", ""), { target_version: "3.11" });
});

test("lines break at line_length", () =>
  check(
    "def f(first: int, second: int): ...",
    "def f(\n    first: int, second: int\n) -> None: ...",
    {
      line_length: 30,
    },
  ));

test("an import that only one platform needs stays on that platform", async () => {
  const stubs = await stubsOf({
    "p/__init__.py": "",
    "p/console.py": "class Console: ...\ndef make() -> Console: ...",
    "p/user.py": `
      import sys
      from .console import make as _make
      if sys.platform == "win32":
          console = _make()`,
  });
  expect(stubs["p/user.pyi"]).toContain('"win32":\n    from .console import Console\n');
});
