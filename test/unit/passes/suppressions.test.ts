import { expect, test } from "vitest";
import { stubsOf } from "../../support/engine";
import { folderWith } from "../../support/folder";
import { linterFindings, pyrightErrors, runPython } from "../../support/judges";

const SOURCE = `
  from typing import overload
  class Base:
      size: int
      label: object
      def fits(self, a: int) -> object: ...
      def narrows(self, a: object) -> None: ...
      def renames(self, a: int) -> None: ...
      def splits(self, a: object) -> object: ...
      @property
      def level(self) -> int: ...
      @level.setter
      def level(self, value: int) -> None: ...
  class Child(Base):
      size: str
      label: str
      __hash__ = None
      def fits(self, a: float, b: int = 0) -> str: ...
      def narrows(self, a: int) -> None: ...
      def renames(self, b: int) -> None: ...
      @overload
      def splits(self, a: int) -> int: ...
      @overload
      def splits(self, a: str) -> str: ...
      @property
      def level(self) -> int: ...
  class Table(dict):
      def __ior__(self, other): return self
      def keys(self) -> list[str]: ...
  class Other:
      def fits(self) -> int: ...
  class Both(Other, Base): ...
  @overload
  def pick(a: bool) -> str: ...
  @overload
  def pick(a: int) -> int: ...
  @overload
  def pick(a: str) -> bytes: ...`;

test("faults of the real API are silenced on their own lines, and no others", () => {
  const folder = folderWith({ "m.py": SOURCE });
  expect(folder.stubwright("generate", "m.py", "-o", "out").code).toBe(0);
  const stub = folder.read("out/m.pyi");
  expect(stub).not.toMatch(/^# (pyright|mypy):/m);
  expect(stub).toContain("def fits(self, a: float, b: int = 0) -> str: ...\n");
  expect(pyrightErrors(folder.path("out"))).toEqual([]);
  expect(linterFindings(folder.path("out"))).toEqual([]);
  const mypy = runPython(["-m", "mypy", "--warn-unused-ignores", "m.pyi"], folder.path("out"));
  expect(mypy.said).toMatch(/^Success/);
});

test("an import that only later Pythons have becomes a branch", () => {
  const folder = folderWith({
    "m.py": `
      try:
          import compression._common._streams as _streams
      except ImportError:
          import _compression as _streams
      try:
          from itertools import batched
      except ImportError:
          batched = None
      class File(_streams.BaseStream): ...
      def groups() -> batched: ...`,
  });
  expect(folder.stubwright("generate", "m.py", "-o", "out").code).toBe(0);
  for (const version of ["3.11", "3.14"])
    expect(pyrightErrors(folder.path("out"), version)).toEqual([]);
});

test("an override of a method whose type variable was inferred in another module", async () => {
  const stubs = await stubsOf({
    "base.py": "class State:\n    def enter(self, context): return context, 1\n",
    "start.py":
      "from base import State\nclass Start(State):\n    def enter(self, context): return 'a', 1\n",
  });
  expect(stubs["start.pyi"]).toContain("-> tuple[str, int]: ...  # type: ignore[override]");
});
