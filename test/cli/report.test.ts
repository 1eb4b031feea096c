import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { folderWith } from "../support/folder";

const STUBS = {
  "out/geo/__init__.pyi": 'def f(a: int) -> int:\n    """F."""\n',
  "out/geo/io.pyi": `
    import typing
    from _typeshed import Incomplete as Unknown
    LIMIT: Unknown
    _hidden: Unknown
    def _private(a): ...
    class Reader(list[typing.Any]):
        """Reads."""
        @overload
        def read(self, size: Unknown | None, *rest) -> dict[str, typing.Any]: ...
        @overload
        def read(self) -> typing.Any:
            """Reads all."""
        if sys.platform == "win32":
            @staticmethod
            def make(path: str) -> None: ...`,
  "out/empty.pyi": "",
};

test("modules are listed worst first, with a total", () => {
  expect(folderWith(STUBS).stubwright("report", "out")).toMatchObject({
    code: 0,
    said: [
      "module              typed       documented       Any  Incomplete",
      "geo.io              50.0%  3/6       66.6%  2/3    3           2",
      "geo                100.0%  2/2      100.0%  1/1    0           0",
      "empty                   -                -         0           0",
      "total (3 modules)   62.5%  5/8       75.0%  3/4    3           2",
      "",
    ].join("\n"),
  });
});

test("JSON holds the same figures, and a glob picks stubs", () => {
  const { stdout } = folderWith(STUBS).stubwright("report", "out/*/io.*", "--format", "json");
  const total = {
    slots: 6,
    typed: 3,
    declarations: 3,
    documented: 2,
    any: 3,
    incomplete: 2,
    percentTyped: 50,
    percentDocumented: 66.6,
  };
  expect(JSON.parse(stdout)).toEqual({
    modules: [{ module: "geo.io", path: "out/geo/io.pyi", ...total }],
    total,
  });
});

test.each([
  ["62.5", 0],
  ["62.51%", 1],
  ["most", 2],
])("--min-typed %s exits with %i", (least, code) => {
  expect(folderWith(STUBS).stubwright("report", "out", "--min-typed", least).code).toBe(code);
});

test("a source counts as its stub, written or not", () => {
  const folder = folderWith({
    "geo/__init__.py": "def f(a): ...\n",
    "geo/__init__.pyi": "def f(a: int) -> int: ...\n",
    "geo/io.py": "def g(a):\n    return 1\n",
  });
  expect(JSON.parse(folder.stubwright("report", "geo", "--json").stdout).modules).toMatchObject([
    { path: "geo/io.py", percentTyped: 50 },
    { path: "geo/__init__.pyi", percentTyped: 100 },
  ]);
  expect(existsSync(folder.path("geo/io.pyi"))).toBe(false);
});

test("output_dir is counted, and what is excluded is not", () => {
  const config = 'output_dir = "out"\nexclude = ["io.pyi"]\n';
  const { stdout } = folderWith({ ...STUBS, "stubwright.toml": config }).stubwright(
    "report",
    "--json",
  );
  expect(JSON.parse(stdout).modules).toMatchObject([{ module: "geo" }, { module: "empty" }]);
});

test("what cannot be read is named, and the rest is counted", () => {
  const folder = folderWith({ ...STUBS, "out/bad.pyi": "def f(:\n" });
  const { code, said } = folder.stubwright("report", "out", "missing");
  expect(code).toBe(2);
  expect(said).toMatch(/total \(3 modules\)[^]*bad\.pyi:1:6: syntax-error[^]*missing: no-input/);
});
