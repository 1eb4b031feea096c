import { chmodSync, readFileSync, statSync } from "node:fs";
import { expect, test } from "vitest";
import { folderWith } from "../support/folder";
import { pyrightErrors } from "../support/judges";

const PACKAGE = {
  "geo/__init__.py": '"""Geometry."""\nfrom ._impl import Shape\n',
  "geo/_impl.py": 'class Shape:\n    "A shape."\n    def _hidden(self):\n        "Private."\n',
  "geo/io.py": '# stubwright: ignore\ndef load():\n    "Loads."\n',
};
const SHAPE = "class Shape:\n    def _hidden(self) -> None: ...\n";
const LOAD = "def load() -> None: ...\n";

test.each([
  ["from a folder", "", "out/geo", "out/geo"],
  ["from an importable name", "src/", "geo-stubs", "geo-stubs"],
  ["into a folder that holds it", "", "out", "out/geo"],
  ["into a folder of another name", "", "stubs", "stubs"],
])("a package is merged %s", (_, prefix, target, stubs) => {
  const sources = Object.entries(PACKAGE).map(([name, text]) => [prefix + name, text]);
  const folder = folderWith({
    ...Object.fromEntries(sources),
    [`${stubs}/__init__.pyi`]: SHAPE,
    [`${stubs}/io.pyi`]: LOAD,
    "out/other/__init__.pyi": SHAPE,
  });
  const done = folder.stubwright("merge", "-m", "geo", "-s", target, "--search-path", "src");
  expect(done).toMatchObject({ code: 0, said: "2 stubs: 2 changed, with 4 docstrings.\n" });
  expect(folder.read(`${stubs}/__init__.pyi`).match(/""".*"""/g)).toEqual([
    '"""Geometry."""',
    '"""A shape."""',
    '"""Private."""',
  ]);
  expect(folder.read(`${stubs}/io.pyi`)).toContain("Loads.");
  expect(folder.read("out/other/__init__.pyi")).toBe(SHAPE);
});

test("one file's imports are followed, whatever its stub is called", () => {
  const folder = folderWith({ ...PACKAGE, "api.pyi": SHAPE });
  folder.stubwright("merge", "--module_path", "geo/__init__.py", "--stub_path", "api.pyi");
  expect(folder.read("api.pyi")).toContain("A shape.");
});

test("Cython source and compiled modules are sources too", () => {
  const folder = folderWith({
    "fast.pyx": 'cpdef int load(int n):\n    """Quickly."""\n    return n\n',
    "fast.pyi": LOAD,
    "math.pyi": "def sqrt(x: float, /) -> float: ...\n",
  });
  expect(folder.stubwright("merge", "-m", "fast.pyx", "-s", "fast.pyi").code).toBe(0);
  expect(folder.read("fast.pyi")).toContain("Quickly.");
  expect(folder.stubwright("merge", "-m", "math", "-s", "math.pyi").code).toBe(0);
  expect(folder.read("math.pyi")).toContain("Return the square root");
});

test("--check writes nothing, and fails until each docstring is there and the same", () => {
  const stub = 'def f(): ...\ndef g():\n    """Old."""\n';
  const folder = folderWith({ "a.py": 'def f(): "F."\ndef g(): "G."\n', "a.pyi": stub });
  const merge = (...flags: string[]) =>
    folder.stubwright("merge", "-m", "a.py", "-s", "a.pyi", ...flags);
  const { code, said } = merge("--check");
  expect([code, folder.read("a.pyi")]).toEqual([1, stub]);
  expect(said).toContain('+    """F."""');
  expect(said).toContain("a.pyi:1:5: missing-docstring");
  expect(said).toContain("a.pyi:3:5: stale-docstring");
  const codes = [[], ["--check"], ["--update"], ["--check"]].map((flags) => merge(...flags).code);
  expect(codes).toEqual([0, 1, 0, 0]);
});

test("merging into a generated stub says that it will not last", () => {
  const folder = folderWith({ "m.py": 'def f():\n    "F."\n' });
  folder.stubwright("generate", "m.py", "--no-include-docstrings");
  const merge = () => folder.stubwright("merge", "-m", "m.py", "-s", "m.pyi", "--strict");
  expect(merge()).toMatchObject({
    code: 0,
    said: expect.stringContaining("m.pyi: generated-stub"),
  });
  expect(merge().said).not.toContain("generated-stub");
});

test("text in a diff is no workflow command", () => {
  const doc = '"""Top.\n\n    ::error::a\n##[error]b \x1b[2J\n"""\n';
  const folder = folderWith({ "m.py": 'def f():\n    "F."\n', "m.pyi": `${doc}def f(): ...\n` });
  expect(folder.stubwright("merge", "-m", "m.py", "-s", "m.pyi", "--check").stdout).toContain(
    "\n-    ::error::a\n+    ::error::a\n ##\\[error]b ?[2J\n",
  );
});

test("a stub keeps its encoding and mode, or is left alone when the text does not fit", () => {
  const stub = "# coding: latin-1\n# \xe9\ndef f(): ...\n";
  const folder = folderWith({ "a.py": 'def f(): "ü→"', "a.pyi": Buffer.from(stub, "latin1") });
  const stored = () => readFileSync(folder.path("a.pyi"), "latin1");
  const merge = () => folder.stubwright("merge", "-m", "a.py", "-s", "a.pyi");
  chmodSync(folder.path("a.pyi"), 0o600);
  expect(merge()).toMatchObject({ code: 2, said: expect.stringContaining("Save it as UTF-8") });
  expect(stored()).toBe(stub);
  folder.write({ "a.py": 'def f(): "ü"' });
  expect(merge().code).toBe(0);
  expect(stored()).toBe(stub.replace(" ...", '\n    """ü"""'));
  expect(statSync(folder.path("a.pyi")).mode & 0o777).toBe(0o600);
});

test("one bad source or stub does not stop the others", () => {
  const folder = folderWith({
    ...PACKAGE,
    "geo/bad.py": "def f(:\n",
    "geo/bad.pyi": LOAD,
    "geo/__init__.pyi": "class Shape(\n",
    "geo/io.pyi": LOAD,
  });
  const { code, said } = folder.stubwright("merge", "-m", "geo", "-s", "geo");
  expect(code).toBe(2);
  expect(said).toMatch(/__init__\.pyi:1:12: syntax-error[^]*bad\.py:1:6: syntax-error/);
  expect(folder.read("geo/io.pyi")).toContain("Loads.");
});

test.each([
  [["-m", "missing.py", "-s", "out"], "missing.py: no-input"],
  [["-m", "geo", "-s", "missing.pyi"], "missing.pyi: no-input"],
  [["-m", "geo", "-s", "geo/io.py"], "no `.pyi` file"],
  [["-m", "geo", "-s", "out"], "no stub here is named like"],
  [["-s", "out"], "name the source"],
])("%j is a mistake that is named", (args, cause) => {
  const folder = folderWith({ ...PACKAGE, "out/other.pyi": LOAD });
  expect(folder.stubwright("merge", ...args)).toMatchObject({
    code: 2,
    said: expect.stringContaining(cause),
  });
});

test("recorded types reach generated and hand-written stubs alike, and pyright accepts them", () => {
  const overloads = ["str", "geo._impl.Shape"].map((type) => ({
    arg_types: [type],
    return_type: type,
  }));
  const folder = folderWith({
    ...PACKAGE,
    "geo/ops.py": 'def scale(x):\n    "Scales."\n    return x\n',
    "ops.py": "def scale(x): ...\n",
    "types.json": JSON.stringify([{ path: "geo\\ops.py", line: 1, func_name: "scale", overloads }]),
    "out/mine/geo/_impl.pyi": SHAPE,
    "out/mine/geo/ops.pyi": "def scale(x): ...\n",
    "out/use.py": `
      from typing import assert_type
      import geo.ops, mine.geo.ops
      assert_type(geo.ops.scale(geo.Shape()), geo.Shape)
      assert_type(mine.geo.ops.scale("a"), str)`,
  });
  const typeInfo = ["--type-info", "types.json"];
  expect(folder.stubwright("generate", "geo", "ops.py", "-o", "out", ...typeInfo).code).toBe(0);
  expect(folder.read("out/ops.pyi")).not.toContain("overload");
  expect(folder.stubwright("merge", "-s", "out/mine", "--check", ...typeInfo).code).toBe(1);
  expect(folder.stubwright("merge", "-m", "geo", "-s", "out/mine", ...typeInfo).code).toBe(0);
  expect(folder.read("out/mine/geo/ops.pyi").match(/Scales/g)).toHaveLength(2);
  expect(folder.stubwright("merge", "-s", "out/mine", "--check", ...typeInfo).code).toBe(0);
  expect(pyrightErrors(folder.path("out"))).toEqual([]);

  const before = folder.read("out/geo/ops.pyi");
  folder.write({ "types.json": '[{"path": 1}]' });
  const { code, said } = folder.stubwright("generate", "geo", "-o", "out", ...typeInfo);
  expect([code, folder.read("out/geo/ops.pyi")]).toEqual([2, before]);
  expect(said).toContain("types.json:1:11: bad-description");
});

test("--doc-dir gives signatures to functions that have none", () => {
  const folder = folderWith({
    "geo.py": "def area(*args, **kwargs): ...\n",
    "docs/api/geo.rst": ".. module:: geo\n\n.. function:: area(shape[, unit])\n",
  });
  const generate = (docs: string) => folder.stubwright("generate", "geo.py", "--doc-dir", docs);
  expect(generate("nowhere")).toMatchObject({ code: 2, said: expect.stringContaining("nowhere") });
  expect(generate("docs").code).toBe(0);
  expect(folder.read("geo.pyi")).toContain("def area(shape, unit=...)");
});
