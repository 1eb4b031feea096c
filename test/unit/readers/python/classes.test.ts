import { expect, test } from "vitest";
import { check, checkLines, stubsOf } from "../../../support/engine";

test("attributes, with their docstrings", () =>
  check(
    `
    class A:
        #: Shared.
        limit = 3
        def __init__(self, radius: float):
            self.radius = radius
            """From the centre."""
            self._hidden = 1
            self.__dict__ = {}
        def reset(this):
            this.count: int = 0
    class B(A):
        def grow(self):
            self.radius += 1`,
    `
    class A:
        limit: int
        """Shared."""
        radius: float
        """From the centre."""
        count: int
        def __init__(self, radius: float) -> None: ...
        def reset(this) -> None: ...

    class B(A):
        def grow(self) -> None: ...`,
  ));

test("a dataclass keeps its constructor, and gains no field", () =>
  check(
    `
    from dataclasses import dataclass, field
    @dataclass(frozen=True)
    class A:
        plain: int = field(repr=False)
        made: list[int] = field(default_factory=list)
        _private: int = 0
        late: int = field(default=1, kw_only=True, metadata={})
        shared = "x"
        def __post_init__(self):
            self.derived = 1.5`,
    `
    from dataclasses import dataclass, field
    from typing import ClassVar

    @dataclass(frozen=True)
    class A:
        plain: int
        made: list[int] = ...
        _private: int = 0
        late: int = field(default=1, kw_only=True)  # noqa: Y015, PYI015
        shared: ClassVar[str]
        derived: float = field(init=False)  # noqa: Y015, PYI015
        def __post_init__(self) -> None: ...`,
  ));

test("attrs and pydantic fields", () =>
  checkLines(
    `
    import attr
    from pydantic import BaseModel, Field
    @attr.s
    class Old:
        size = attr.ib(type=int, default=1, validator=len)
    class Model(BaseModel):
        name: str = Field(..., min_length=1)
        kind: str = Field("a", alias="type")`,
    "size: int = attr.ib(default=1)  # noqa: Y015, PYI015",
    "name: str",
    `kind: str = Field(default="a", alias="type")  # noqa: Y015, PYI015`,
  ));

test("an enum's members are assigned, also when its base is in another module", async () => {
  const stubs = await stubsOf({
    "p/__init__.py": "",
    "p/base.py": "import enum\nclass Base(enum.Enum):\n    marker = enum.nonmember(True)",
    "p/kinds.py": `
      from .base import Base
      class Kind(Base):
          A: int = 1
          B = object()
          C = int
      DEFAULT = Kind.B`,
  });
  expect(stubs["p/base.pyi"]).toContain("marker: Incomplete");
  expect(stubs["p/kinds.pyi"]).toContain("    A = 1\n    B = ...\n    C = ...\n\nDEFAULT: Kind\n");
});

test("the functional forms become classes where they can", () =>
  check(
    `
    from collections import namedtuple
    from enum import Enum
    from typing import NamedTuple, TypedDict
    Point = namedtuple("P", ["x", "y"], defaults=[0])
    Pair = NamedTuple("Pair", [("left", "int")])
    Plain = TypedDict("Plain", {"a": int}, total=False)
    Odd = TypedDict("Odd", {"a-b": "int"})
    Colour = Enum("Colour", "RED")
    class Sub(namedtuple("Base", "a")): ...`,
    `
    from enum import Enum
    from typing import NamedTuple, TypedDict

    from _typeshed import Incomplete

    class Point(NamedTuple):
        x: Incomplete
        y: Incomplete = 0

    class Pair(NamedTuple):
        left: int

    class Plain(TypedDict, total=False):
        a: int

    Odd = TypedDict("Odd", {"a-b": int})

    class Colour(Enum):
        RED = ...

    class _SubFields(NamedTuple):
        a: Incomplete

    class Sub(_SubFields): ...`,
  ));

test("a member never captures a name in the annotations beside it", () =>
  check(
    `
    from datetime import date
    class Node: ...
    class A:
        date: date
        def int(self) -> int: ...
        def Node(self) -> Node: ...
        class Inner: ...
        def inner(self) -> Inner: ...`,
    `
    import builtins
    import datetime

    class Node: ...

    class A:
        date: datetime.date
        def int(self) -> builtins.int: ...
        def Node(self) -> _Node: ...

        class Inner: ...

        def inner(self) -> Inner: ...

    _Node = Node`,
  ));

test("a base is what its name meant when the class was made", () =>
  checkLines(
    `
    from json import JSONDecoder
    class Early(JSONDecoder): ...
    class JSONDecoder(JSONDecoder): ...
    class TimeoutError(TimeoutError): ...
    Base = make_base()
    class Row(Base): ...`,
    "class Early(json.JSONDecoder): ...",
    "class JSONDecoder(json.JSONDecoder): ...",
    "class TimeoutError(builtins.TimeoutError): ...",
    "Base: Incomplete",
    "class Row(Base): ...",
  ));

test("a class in an attribute, slots, and an unhashable class", () =>
  checkLines(
    `
    class A:
        __slots__ = ["size", "__weakref__"]
        error = ValueError
        __hash__ = None`,
    `__slots__ = ("__weakref__", "size")`,
    "size: Incomplete",
    "error: type[ValueError]",
    "__hash__: ClassVar[None]  # type: ignore[assignment]",
  ));

const ALIASES = `
  from typing import TypeVar
  T = TypeVar("T")
  Plain = int | None
  Generic = list[T]
  type Lazy = str
  A, B = 1, 2
  FLAGS = A | B`;

test.each([
  ["compatible", "Plain: TypeAlias = int | None", "Lazy: TypeAlias = str"],
  ["pep695", "type Plain = int | None", "type Lazy = str"],
  ["auto", "Plain: TypeAlias = int | None", "type Lazy = str"],
])("the alias style %s", async (alias_style, ...lines) => {
  const stub = (await stubsOf({ "m.py": ALIASES }, { alias_style }))["m.pyi"];
  const always = ["Generic: TypeAlias = list[T]", "FLAGS: int"];
  expect(stub?.split("\n")).toEqual(expect.arrayContaining([...lines, ...always]));
});

test("what mypy asks of inheritance in a stub", () =>
  checkLines(
    `
    from collections.abc import Sized
    class Unfinished(Sized): ...
    class Finished(Unfinished):
        def __len__(self): return 0
    class Left:
        def get(self) -> int: ...
    class Right:
        def get(self) -> str: ...
    class Both(Left, Right): ...
    class Fine(Left, Finished): ...`,
    "class Unfinished(Sized, metaclass=ABCMeta): ...",
    "class Finished(Unfinished):",
    "class Both(Left, Right): ...  # type: ignore[misc]",
    "class Fine(Left, Finished): ...",
  ));

test("an enum's member is declared once, whatever the platform", () =>
  check(
    `
    import sys
    from enum import IntEnum
    class E(IntEnum):
        if sys.platform == "win32":
            BOTH = 1
            ONE = 2
        else:
            BOTH = 3`,
    `
    import sys
    from enum import IntEnum

    class E(IntEnum):
        BOTH = ...
        if sys.platform == "win32":
            ONE = 2`,
  ));

test("six's helpers name a metaclass", () =>
  checkLines(
    `
    import abc, six
    @six.add_metaclass(abc.ABCMeta)
    class A(object): ...
    class B(six.with_metaclass(abc.ABCMeta, int)): ...
    @six.add_metaclass(type)
    class C(abc.ABC): ...`,
    "class C(abc.ABC): ...",
    "class A(metaclass=abc.ABCMeta): ...",
    "class B(int, metaclass=abc.ABCMeta): ...",
  ));
