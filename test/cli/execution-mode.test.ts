import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { type Folder, folderWith } from "../support/folder";
import { PYTHON, pyrightErrors } from "../support/judges";

function generate(folder: Folder, mode: string, ...args: string[]) {
  const flags = ["--execution-mode", mode, "--python", PYTHON, "-o", "out"];
  return folder.stubwright("generate", ...args, ...flags);
}

test("members made at run time join what the source says", () => {
  const folder = folderWith({
    "magic.py": `
      import decimal, enum
      def _greet(self, name: str = "you", *, unit: "decimal.Decimal" = object()) -> str:
          """Say hello."""
      class Meta(type):
          def __new__(cls, name, bases, members):
              return super().__new__(cls, name, bases, {**members, "greet": _greet, "legs": 2})
      def sized(cls):
          cls.__len__ = lambda self: 0
          return cls
      @sized
      class Robot(metaclass=Meta):
          def __init__(self, model: str) -> None:
              self.model = model
      Made = Meta("Made", (), {})
      Level = enum.IntEnum("Level", {name.upper(): 1 for name in ["low"]})
      for _name in ("first", "second"):
          globals()[_name] = 1.5
      __all__ = [name for name in dir() if name[0].isupper()] + ["first"]`,
    "out/use.py": `
      from typing import assert_type
      from magic import *
      assert_type(Robot("r").greet(), str)
      Robot("r").greet(unit=1)  # pyright: ignore
      assert_type(Robot("r").model, str)
      assert_type(Robot.legs, int)
      len(Robot("r"))
      assert_type(Made().greet("a"), str)
      level: Level = Level.LOW
      assert_type(first, float)
      second  # pyright: ignore`,
  });
  expect(generate(folder, "runtime", "magic.py").code).toBe(0);
  expect(folder.read("out/magic.pyi")).toContain('"""Say hello."""');
  expect(pyrightErrors(folder.path("out"))).toEqual([]);
});

test("where nothing is made at run time, the stub is the same as from the source", () => {
  const folder = folderWith({
    "plain.py": `
      import abc, dataclasses, enum, functools, re, sys, typing
      from math import *
      from json import loads
      import attrs, pydantic
      for index in range(2): pass
      with open(__file__) as stream: pass
      if sys.platform == "win32":
          def windows() -> None: ...
      T = typing.TypeVar("T")
      @dataclasses.dataclass(order=True, slots=True)
      class Data:
          a: int = 0
      @attrs.define(order=True)
      class Defined:
          a: int
      class Model(pydantic.BaseModel):
          a: int
      class Row(typing.NamedTuple):
          a: int
      class Keys(typing.TypedDict):
          a: int
      class MoreKeys(Keys):
          b: int
      class MoreModel(Model):
          b: int = 1
      PATTERN = re.compile("a")
      class Color(enum.IntFlag):
          RED = enum.auto()
      class Shape(typing.Protocol[T]):
          def area(self, scale: T) -> T: ...
      class Base(abc.ABC):
          def __eq__(self, other): ...
          @functools.cached_property
          def size(self) -> int: ...`,
  });
  generate(folder, "ast_only", "plain.py");
  const fromSource = folder.read("out/plain.pyi");
  expect(generate(folder, "runtime", "plain.py").code).toBe(0);
  expect(folder.read("out/plain.pyi")).toBe(fromSource);
});

const FAILING = { "m.py": "def f() -> int: ...\nraise ValueError('no luck')\n" };

test("runtime writes no stub for a module that cannot be imported", () => {
  const folder = folderWith(FAILING);
  const { code, said } = generate(folder, "runtime", "m.py");
  expect([code, said]).toEqual([2, expect.stringContaining("no luck")]);
  expect(existsSync(folder.path("out/m.pyi"))).toBe(false);
});

test("auto falls back to the source, and says why", () => {
  const folder = folderWith(FAILING);
  const { code, said } = generate(folder, "auto", "m.py");
  expect([code, said]).toEqual([0, expect.stringMatching(/import-fallback.*no luck/)]);
  expect(folder.read("out/m.pyi")).toContain("def f() -> int");
});

test.each([
  ["ast_only", "p/m.py", false],
  ["runtime", "p/m.py", true],
  ["runtime", "p/__main__.py", false],
  ["runtime", "setup.py", false],
])("with %s, %s is run: %s", (mode, file, isRun) => {
  const folder = folderWith({ "p/__init__.py": "", [file]: "open('ran', 'w').close()\n" });
  expect(generate(folder, mode, file).code).toBe(0);
  expect(existsSync(folder.path("ran"))).toBe(isRun);
});
