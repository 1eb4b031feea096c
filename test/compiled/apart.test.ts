import { existsSync, readdirSync, renameSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { describe, expect, test } from "vitest";
import { compile } from "../support/compile";
import { type Folder, folderWith } from "../support/folder";
import { PYTHON, runPython } from "../support/judges";

/** A module with `area`, which may import another first. */
const source = (name: string, needs = "sys") => `
  #include <Python.h>
  static PyObject *area(PyObject *self, PyObject *r) { return PyFloat_FromDouble(3); }
  static PyMethodDef methods[] = {{"area", area, METH_O, "area(r: float, /) -> float"}, {NULL}};
  static struct PyModuleDef module = {PyModuleDef_HEAD_INIT, "${name}", NULL, -1, methods};
  PyMODINIT_FUNC PyInit_${name}(void) {
    return PyImport_ImportModule("${needs}") ? PyModule_Create(&module) : NULL;
  }`;

const build = (folder: Folder, into: string, name: string, needs?: string) =>
  compile("c", name, source(name, needs), folder.path(into));

const generate = (folder: Folder, ...args: string[]) =>
  folder.stubwright("generate", "--python", PYTHON, ...args);

const AREA = "def area(r: float, /) -> float";

describe("a binary that is named with its file", () => {
  test("is imported inside its package, with its siblings, and its stub goes there", () => {
    const folder = folderWith({
      "src/geo/__init__.py": "from . import _core, _other\n_core.ADDED = 1\n",
    });
    build(folder, "build", "_other");
    const binary = build(folder, "build", "_core", "geo._other");
    expect(generate(folder, "-m", `geo._core=${binary}`).said).toBe("1 stub: 1 written.\n");
    expect(folder.read("src/geo/_core.pyi")).toContain(AREA);
    expect(folder.read("src/geo/_core.pyi")).toContain("ADDED");
  });

  test("is imported alone when its package cannot be, and py.typed marks the top", () => {
    const folder = folderWith({
      "src/geo/__init__.py": "import not_installed_yet\n",
      "src/geo/flat/__init__.py": "",
      "src/geo/errors.py": "",
    });
    const name = `geo.flat._core=${build(folder, "build", "_core", "geo.errors")}`;
    expect(generate(folder, "-p", name, "-o", "out", "--py-typed").code).toBe(0);
    expect(folder.read("out/geo/flat/_core.pyi")).toContain(AREA);
    expect(existsSync(folder.path("out/geo/py.typed"))).toBe(true);
  });

  test("fails with both causes, or with its wrong name", () => {
    const folder = folderWith({ "geo/__init__.py": "import first_cause\n" });
    const binary = build(folder, "build", "_core", "second_cause");
    expect(generate(folder, "-m", `geo._core=${binary}`)).toMatchObject({
      code: 2,
      said: expect.stringMatching(/first_cause.*Without its package.*second_cause/),
    });
    expect(generate(folder, "-m", `geo.other=${binary}`).said).toContain("cannot be the module");
  });
});

describe("an unpacked wheel", () => {
  const fill = (folder: Folder) => generate(folder, "--unpacked-wheel", ".wheel");

  test("makes a package of a lone module's stub, which Python passes over", () => {
    const folder = folderWith();
    const binary = basename(build(folder, ".wheel", "zoo"));
    expect(fill(folder).code).toBe(0);
    expect(readdirSync(folder.path(".wheel"), { recursive: true }).sort()).toEqual(
      ["zoo", binary, "zoo/__init__.pyi", "zoo/py.typed"].sort(),
    );
    const { said } = runPython(["-c", "import zoo; print(zoo.area(1))"], folder.path(".wheel"));
    expect(said).toBe("3.0\n");
  });

  test("keeps the stub that it has, and says so", () => {
    const folder = folderWith({ ".wheel/geo/__init__.py": "", ".wheel/geo/_core.pyi": "a: int\n" });
    build(folder, ".wheel/geo", "_core");
    expect(fill(folder)).toMatchObject({
      code: 0,
      said: expect.stringContaining("stays as it is"),
    });
    expect(folder.read(".wheel/geo/_core.pyi")).toBe("a: int\n");
    expect(existsSync(folder.path(".wheel/geo/py.typed"))).toBe(true);
  });

  test("for another platform gets stubs from the sources, and fails without one", () => {
    const folder = folderWith({
      ".wheel/geo/__init__.py": "",
      "src/geo/__init__.py": "from ._core import area\n",
      "src/geo/_fast.pyx": "def quick(n: int) -> int:\n    return n\n",
      "core.c": source("_core"),
      "examples/demo.c": source("demo"),
    });
    const foreign = (name: string) => folder.path(`.wheel/geo/${name}.cp311-win_amd64.pyd`);
    for (const name of ["_core", "_fast"]) writeFileSync(foreign(name), `PyInit_${name}\0`);
    expect(fill(folder)).toMatchObject({ code: 0, said: expect.stringContaining("2 written") });
    expect(folder.read(".wheel/geo/_core.pyi")).toContain(AREA);
    expect(folder.read(".wheel/geo/_fast.pyi")).toContain("def quick(n: int) -> int");

    renameSync(foreign("_fast"), foreign("_sourceless"));
    expect(fill(folder)).toMatchObject({
      code: 2,
      said: expect.stringContaining("built for another interpreter"),
    });
  });

  test("with no extension module is not passed in silence", () => {
    expect(fill(folderWith({ ".wheel/geo.py": "" })).said).toContain("no extension module");
  });
});
