/** Stubs like these fixtures are in people's repositories. They must never be regenerated. */
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { dedent, folderWith, REPOSITORY } from "../support/folder";

const SOURCE = dedent(`
  """Shapes."""
  import sys
  from typing import overload
  __all__ = ["LIMIT", "Shape", "Whole", "area", "open_at", "pick"]
  LIMIT = 3
  class Shape:
      def __repr__(self): return "s"
      @property
      def size(self): ...
      @size.setter
      def size(self, value): ...
      def grow(self, by: int) -> None: ...
  class Whole:
      def first(self): ...
  def area(shape, unit: str = "m"):
      """Its area."""
  @overload
  def pick(a: int) -> object: ...
  @overload
  def pick(a: str) -> object: ...
  def pick(a): ...
  if sys.platform == "win32":
      def open_at(handle): ...
  else:
      def open_at(fd): ...
`);

const KEPT = {
  "format-1-kept.pyi": [
    "# Copyright holders keep this line.\n",
    '"""My shapes."""',
    "from decimal import Decimal\n",
    "# stubwright: keep since it is read-only\nLIMIT: Final[int]\n",
    "def __repr__(self) -> str: ...  # stubwright: keep\n",
    "def size(self) -> Decimal: ...\n",
    "class Whole:\n    def first(self) -> int: ...\n",
    "# Only polygons have one.\n# stubwright: keep\ndef area(shape: Shape, ",
    "def pick(a: str) -> str: ...\n",
    "def open_at(fd: int) -> None: ...\n",
  ],
  "format-1-parts.pyi": [
    "LIMIT: float\n",
    "class Whole(Shape):\n",
    'def area(shape: Shape, unit: str = "m") -> None:\n    """My area."""\n',
    "def pick(a: str) -> str: ...\n",
    "def extra() -> int: ...\n",
  ],
};

test.for(Object.entries(KEPT))("%s opens whole, with no cache and no git", ([name, kept]) => {
  const stored = readFileSync(`${REPOSITORY}/test/unit/fixtures/${name}`, "utf8");
  const next = SOURCE.replace("by: int", "by: float");
  const folder = folderWith({ "geo.py": next, "geo.pyi": stored });
  expect(folder.stubwright("generate", "--no-cache", "--strict").code).toBe(0);
  for (const text of [...kept, "by: float"]) expect(folder.read("geo.pyi")).toContain(text);

  folder.write({ "geo.pyi": stored.replace("by: int", "by: bytes") });
  expect(folder.stubwright("generate", "--no-cache").code).toBe(1);
  expect(folder.read("geo.pyi")).toContain("by: bytes");
});
