import { afterEach, expect, test, vi } from "vitest";
import { folderWith } from "../support/folder";
import { PYTHON } from "../support/judges";

afterEach(() => void vi.unstubAllEnvs());

function projectBesidePackages() {
  const site = folderWith({
    "inline/py.typed": "",
    "inline/__init__.py": "from ._core import Thing as Thing, make as make\n",
    "inline/_core.py": "class Thing:\n    def size(self) -> int: ...\ndef make() -> Thing: ...\n",
    "stubbed/__init__.py": "def name(): ...\n",
    "stubbed-stubs/__init__.pyi": "def name() -> str: ...\ndef bare(): ...\n",
    "untyped/__init__.py": "def count() -> int: ...\n",
    "app-stubs/__init__.pyi": "",
    "app-stubs/native.pyi": "def old() -> bytes: ...\n",
  });
  vi.stubEnv("PYTHONPATH", site.root);
  const folder = folderWith({
    "app/__init__.py": "",
    "app/use.py": `
      import inline, stubbed, untyped
      from app.native import old
      def thing(): return inline.make()
      def size(): return inline.make().size()
      def name(): return stubbed.name()
      def bare(): return stubbed.bare()
      def count(): return untyped.count()
      def own(): return old()`,
  });
  const printed = (...flags: string[]) =>
    folder.stubwright("generate", "app/use.py", "--print", "--python", PYTHON, ...flags);
  return { site, folder, printed };
}

test("installed packages give no type unless they are asked to", () =>
  expect(projectBesidePackages().printed().said).not.toContain("->"));

test("stub packages and typed packages do, but never a package's own stubs", () => {
  const { site, printed } = projectBesidePackages();
  const lines = printed("--read-installed").said.split("\n");
  expect(lines.filter((line) => line.startsWith("def "))).toEqual([
    expect.stringMatching(/^def thing\(\) -> (\w+\.)*Thing: /),
    "def size() -> int: ...",
    "def name() -> str: ...",
    "def bare(): ...",
    "def count(): ...",
    "def own(): ...",
  ]);
  site.write({ "stubbed-stubs/__init__.pyi": "def name() -> bytes: ...\n" });
  expect(printed("--read-installed").said).toContain("def name() -> bytes: ...");
});

test("with no interpreter to ask, it fails and makes no poorer stub", () => {
  const { printed } = projectBesidePackages();
  const { code, stdout, said } = printed("--read-installed", "--python", "./no-such-python");
  expect({ code, stdout }).toEqual({ code: 2, stdout: "" });
  expect(said).toContain("no-interpreter");
});
