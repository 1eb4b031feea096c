import { test } from "vitest";
import { check, checkLines } from "../../../support/engine";

test("every kind of parameter, with only simple defaults spelled", () =>
  check(
    `def f(a: int, /, b: str = 'x', *c: int, d: bytes = b'\\xff', e: object = object(), **g: int) -> None: ...
def h(*, a: float = -1.5E3, b: tuple[int, ...] = (0XFF,), c=None, d=object()) -> None: ...`,
    `
    def f(
        a: int, /, b: str = "x", *c: int, d: bytes = b"\\xff", e: object = ..., **g: int
    ) -> None: ...
    def h(*, a: float = -1.5e3, b: tuple[int, ...] = (0xFF,), c=None, d=...) -> None: ...`,
  ));

test("a None default widens the type, and any other misfit is hidden", () =>
  checkLines(
    `
    from typing import Any, Optional
    Maybe = Optional[int]
    def f(a: int = None, b: Any = None, c: Maybe = None) -> None: ...
    def g(a: str = 0, b: tuple[int] = (), c: float = 1) -> None: ...`,
    "def f(a: int | None = None, b: Any = None, c: Maybe = None) -> None: ...",
    "def g(a: str = ..., b: tuple[int] = ..., c: float = 1) -> None: ...",
  ));

test("an async generator is a plain def", () =>
  checkLines(
    `
    from collections.abc import AsyncIterator
    async def rows() -> AsyncIterator[int]:
        yield 1
    async def one() -> int:
        def inner(): yield 1
        return 1`,
    "def rows() -> AsyncIterator[int]: ...",
    "async def one() -> int: ...",
  ));

test("overloads stay, and the implementation leaves them its docstring", () =>
  check(
    `
    import typing as t
    @t.overload
    def f(a: int) -> int:
        """Own words."""
    @t.overload
    def f(a: str) -> str: ...
    def f(a):
        """Shared words."""`,
    `
    from typing import overload

    @overload
    def f(a: int) -> int:
        """Own words."""

    @overload
    def f(a: str) -> str:
        """Shared words."""`,
  ));

test("properties, by decorator and by call", () =>
  check(
    `
    import abc
    class A:
        @abc.abstractproperty
        def x(self) -> int: ...
        @x.setter
        def x(self, value: int) -> None: ...
        @x.deleter
        def x(self) -> None: ...
        def _get(self) -> str: ...
        y = property(_get, doc="Why.")`,
    `
    import abc

    class A:
        @property
        @abc.abstractmethod
        def x(self) -> int: ...
        @x.setter
        def x(self, value: int) -> None: ...
        @x.deleter
        def x(self) -> None: ...
        @property
        def y(self) -> str:
            """Why."""`,
  ));

test("a decorator stays only when it changes the type", () =>
  check(
    `
    import functools
    from typing import Callable, TypeVar
    _F = TypeVar("_F")
    def _same(f: _F) -> _F: ...
    def _untyped(f): return f
    def _counted(f: Callable[[], str]) -> int: ...
    @_same
    @_untyped
    @functools.wraps(len)
    def kept() -> str: ...
    @_counted
    def changed() -> str: ...
    @functools.lru_cache(maxsize=2 ** 8)
    def cached() -> str: ...`,
    `
    import functools
    from collections.abc import Callable

    def _counted(f: Callable[[], str]) -> int: ...
    def kept() -> str: ...
    @_counted
    def changed() -> str: ...
    @functools.lru_cache
    def cached() -> str: ...`,
  ));

test("a lambda, a rewrapped method and a method's second name are functions", () =>
  check(
    `
    double = lambda text="": str(text) * 2
    class A:
        def make(cls) -> int: ...
        make = classmethod(make)
        def __add__(self, other: int) -> int: ...
        __radd__ = __add__`,
    `
    def double(text: str = "") -> str: ...

    class A:
        @classmethod
        def make(cls) -> int: ...
        def __add__(self, other: int) -> int: ...
        def __radd__(self, other: int) -> int: ...`,
  ));

test("quotes go, old generics are modern, and Literal keeps its strings", () =>
  checkLines(
    `
    from typing import Annotated, Dict, List, Literal, Union
    def f(a: "List['int']", b: Union[Dict[str, int], None], c: Literal["int", -1]) -> Annotated["int", "m"]: ...`,
    `a: list[int], b: dict[str, int] | None, c: Literal["int", -1]`,
    `) -> Annotated[int, "m"]: ...`,
  ));

test("the legacy union style", () =>
  check(
    "def f(a: int | None, b: int | str = None) -> None: ...",
    `
    from typing import Optional, Union

    def f(a: Optional[int], b: Union[int, str, None] = None) -> None: ...`,
    { union_style: "legacy" },
  ));

test("an undefined name keeps its spelling, and is declared unknown", () =>
  check(
    `def f(a: "Tensor") -> "Optional[int]": ...`,
    `
    from _typeshed import Incomplete

    def f(a: Tensor) -> int | None: ...

    Tensor: Incomplete`,
  ));

test("ignore comments carry over, each to the line that it was on", () =>
  check(
    `
    def short(a: int) -> int: ...  # type: ignore[override]  # noqa
    def long_enough_to_need_several_lines(
        first_parameter: int,
        second_parameter: str,  # type: ignore[valid-type]
    ) -> int: ...`,
    `
    def short(a: int) -> int: ...  # type: ignore[override]
    def long_enough_to_need_several_lines(  # type: ignore[valid-type]
        first_parameter: int,
        second_parameter: str,  # type: ignore[valid-type]
    ) -> int: ...`,
  ));

test("type parameters keep their bounds and defaults", () =>
  checkLines(
    `
    def f[T: (int, str), *Ts = *tuple[int, ...], **P = [int]](a: T, *b: *Ts) -> T: ...
    type Pair[T: int = bool] = tuple[T, T]`,
    "def f[T: (int, str), *Ts = *tuple[int, ...], **P = [int]](a: T, *b: *Ts) -> T: ...",
    "type Pair[T: int = bool] = tuple[T, T]",
  ));
