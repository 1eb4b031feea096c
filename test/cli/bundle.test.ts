import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { folderWith } from "../support/folder";
import { pyrightErrors } from "../support/judges";

test("one valid stub holds the public API, with colliding names kept apart", () => {
  const generic = (type: string) => `
    from typing import Generic, TypeVar
    T = TypeVar("T")
    class Result(Generic[T]):
        value: T
        own: ${type}
    def run(a: T) -> Result[T]:
        """Runs ${type}."""
    def unused() -> None: ...`;
  const folder = folderWith({
    "p/__init__.py": `
      from json import JSONDecoder
      from . import tools
      from .a import run
      from .b import run as run_b
      again = run
      __all__ = ["run", "run_b", "again", "tools", "JSONDecoder"]`,
    "p/a.py": generic("int"),
    "p/b.py": generic("str"),
    "p/tools.py": "LIMIT = 1\nclass Tool: ...\ndef make() -> Tool: ...",
    "flat/__init__.py": "",
    "flat/a.py": "class Thing:\n    a: int",
    "flat/b.py": "class Thing:\n    b: int",
    "out/use.py": `
      from typing import assert_type
      import flat, p
      assert_type(p.run(b"").value, bytes)
      assert_type(p.again(1).own, int)
      assert_type(p.run_b(1).own, str)
      assert_type(p.tools.make(), p.tools.Tool)
      assert_type(p.tools.LIMIT + flat.Thing().a + flat.Thing_b().b, int)
      p.JSONDecoder().decode("")
      p.unused()  # pyright: ignore`,
  });
  expect(folder.stubwright("bundle", "p", "-o", "out/p.pyi").code).toBe(0);
  expect(folder.stubwright("bundle", "flat", "-o", "out/flat.pyi").code).toBe(0);
  expect(folder.read("out/p.pyi")).toContain('"""Runs str."""');
  expect(pyrightErrors(folder.path("out"))).toEqual([]);
  expect(folder.stubwright("bundle", "p", "-o", "out/p.pyi", "--check").code).toBe(0);
});

test("a module that fails withholds the bundle", () => {
  const folder = folderWith({ "p/__init__.py": "from .a import f", "p/a.py": "def f(" });
  const run = folder.stubwright("bundle", "p", "-o", "p.pyi");
  expect(run.code).toBe(2);
  expect(run.said).toContain("a.py:1:6: syntax-error");
  expect(existsSync(folder.path("p.pyi"))).toBe(false);
});
