import { existsSync, readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { compile } from "../support/compile";
import { folderWith } from "../support/folder";
import { pyrightErrors, runPython } from "../support/judges";

/** A project whose interpreter has these files installed. */
function withInstalled(files: Record<string, string>) {
  const folder = folderWith({});
  runPython(["-m", "venv", "--without-pip", folder.path(".venv")]);
  const python = folder.path(
    process.platform === "win32" ? ".venv/Scripts/python.exe" : ".venv/bin/python",
  );
  const site =
    process.platform === "win32"
      ? ".venv/Lib/site-packages"
      : `.venv/lib/${readdirSync(folder.path(".venv/lib"))[0]}/site-packages`;
  folder.write(
    Object.fromEntries(Object.entries(files).map(([name, text]) => [`${site}/${name}`, text])),
  );
  const addBinary = (name: string, result = "PyModule_Create(&module)") =>
    compile(
      "c",
      name,
      `
      #include <Python.h>
      static struct PyModuleDef module = {PyModuleDef_HEAD_INIT, "${name}", NULL, -1, NULL};
      PyMODINIT_FUNC PyInit__core(void) { return ${result}; }`,
      folder.path(site),
    );
  const generate = (...args: string[]) =>
    folder.stubwright("generate", ...args, "--python", python);
  return { folder, addBinary, generate };
}

test("the stub of one binary comes with its package, and with the stubs that this ships", () => {
  const { folder, addBinary, generate } = withInstalled({
    "oven/__init__.py": "from .dial import turn",
    "oven/dial.py": "def turn(degrees): ...",
    "oven/dial.pyi": "def turn(degrees: int) -> str: ...",
  });
  addBinary("oven._core");
  expect(generate("-m", "oven._core").code).toBe(0);
  folder.write({ "use.py": "import oven, oven._core\noven.turn('hot')  # pyright: ignore\n" });
  expect(pyrightErrors(folder.root)).toEqual([]);
  expect(generate("-m", "oven._core", "--check").code).toBe(0);
});

test("a package that ships its types gets no stubs in typings/", () => {
  const { folder, generate } = withInstalled({ "oven/__init__.py": "", "oven/py.typed": "" });
  expect(generate("-p", "oven").said).toContain("ships its own types");
  expect(existsSync(folder.path("typings"))).toBe(false);
  expect(generate("-p", "oven", "--force").said).toContain("1 written");
});

test("nor does one whose binary cannot be imported", () => {
  const { folder, addBinary, generate } = withInstalled({ "oven/__init__.py": "" });
  addBinary("oven._core", 'PyErr_Format(PyExc_ImportError, "no libheat")');
  expect(generate("-p", "oven")).toMatchObject({
    code: 2,
    said: expect.stringContaining("no libheat"),
  });
  expect(existsSync(folder.path("typings"))).toBe(false);
});

test("relative imports make a package of a folder with no __init__.py", () => {
  const folder = folderWith({
    "farm/pen/hen.py": "from ..feed import weight\ndef ration(): return weight()",
    "farm/feed.py": "from . import pen\ndef weight() -> float: ...",
  });
  expect(folder.stubwright("generate").code).toBe(0);
  expect(folder.read("farm/pen/hen.pyi")).toContain("def ration() -> float");
  expect(folder.stubwright("generate", "farm", "--check").code).toBe(0);
});

test("the nearest configuration rules each file, and flags beat them all", () => {
  const source = 'def _own():\n    "Text."';
  const folder = folderWith({
    "stubwright.toml": "",
    "a.py": source,
    "part/pyproject.toml": '[tool.stubwright]\ninclude_private = true\nexclude = ["skip.py"]',
    "part/b.py": source,
    "part/skip.py": source,
  });
  expect(folder.stubwright("generate", "--no-include-docstrings").said).toContain("2 written");
  expect(folder.read("a.pyi")).not.toContain("_own");
  expect(folder.read("part/b.pyi")).toContain("def _own() -> None: ...");
  const named = ["generate", "a.py", "part/b.py", "--no-include-docstrings", "--check"];
  expect(folder.stubwright(...named).code).toBe(0);
});

test("a stub that lazy_loader reads at run time is copied, and never replaced", () => {
  const stub = "from .saw import Saw as Saw\n";
  const folder = folderWith({
    "shed/__init__.py":
      "import lazy_loader\n__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)",
    "shed/__init__.pyi": stub,
    "shed/saw.py": "class Saw: ...",
  });
  expect(folder.stubwright("generate", "shed", "--force").code).toBe(0);
  expect(folder.read("shed/__init__.pyi")).toBe(stub);
  folder.stubwright("generate", "shed", "-o", "out");
  expect(folder.read("out/shed/__init__.pyi")).toContain(stub);
});

test("extensions in capitals are read, and lint reads Cython", () => {
  const folder = folderWith({
    "OLD.PY": "def f() -> int: ...",
    "HAND.PYI": "def f(a, a): ...",
    "fast.pyx": 'cpdef f(int a):\n    """:sig: (int) => int"""',
  });
  expect(folder.stubwright("generate", "OLD.PY").code).toBe(0);
  expect(folder.stubwright("generate").said).not.toContain("removed");
  expect(folder.read("OLD.pyi")).toContain("def f() -> int");
  const { said } = folder.stubwright("lint", ".");
  expect(said).toMatch(/HAND.PYI:1:\d+: repeated-parameter/);
  expect(said).toMatch(/fast.pyx:2:\d+: wrong-arrow/);
});

test("recorded types match a name whose accents are decomposed", () => {
  const entry = {
    path: "m.py",
    line: 1,
    func_name: "cafe\u0301",
    type_comments: ["(int) -> None"],
  };
  const folder = folderWith({
    "m.py": "def cafe\u0301(a): ...",
    "t.json": JSON.stringify([entry]),
  });
  const { said } = folder.stubwright("generate", "m.py", "--type-info", "t.json", "--print");
  expect(said).toContain("def caf\u00e9(a: int)");
});

describe("a nested configuration", () => {
  const BAD_ARROW = 'def f(a):\n    """:sig: (int) => int"""\n';
  const monorepo = () =>
    folderWith({
      "stubwright.toml": "",
      "top.py": BAD_ARROW,
      "part/stubwright.toml":
        'output_dir = "stubs"\ndisabled_rules = ["wrong-arrow"]\nexclude = ["skip.py"]',
      "part/pkg/__init__.py": BAD_ARROW,
      "part/skip.py": "def f(:\n",
    });

  test("rules lint and report too", () => {
    const folder = monorepo();
    folder.stubwright("generate");
    expect(folder.stubwright("lint").said.match(/^\S+\.pyi?/gm)).toEqual(["top.py"]);
    expect(folder.stubwright("report", ".").said.match(/^(?:pkg|top|skip)\b/gm)).toHaveLength(2);
  });

  test("keeps its stubs from a run that does not build them", () => {
    const folder = monorepo();
    folder.stubwright("generate");
    expect(folder.stubwright("generate", "--exclude", "part/**").said).toContain("1 current.");
    expect(folder.read("part/stubs/pkg/__init__.pyi")).toContain("def f");
  });

  test("costs only its own files when it is bad", () => {
    const folder = monorepo();
    folder.write({ "part/stubwright.toml": "strict = 1" });
    for (const command of ["generate", "lint"]) {
      const { code, said } = folder.stubwright(command);
      expect([code, said]).toEqual([2, expect.stringMatching(/stubwright.toml:1:1: bad-config/)]);
      expect(said).toContain("top.py:");
      expect(said).not.toContain("__init__.py");
    }
  });
});

test.for(["api.pyi", "other/m.pyi"])("a stub that was named %s by hand is no orphan", (stub) => {
  const folder = folderWith({ "m.py": "def f(): ...\n" });
  folder.stubwright("generate", "m.py", "-o", stub);
  expect(folder.stubwright("generate", "--strict").code).toBe(0);
  expect(folder.read(stub)).toContain("# From the module m.\ndef f");
});
