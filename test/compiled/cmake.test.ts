import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { type Folder, folderWith, REPOSITORY } from "../support/folder";
import { hasProgram, need, PYTHON } from "../support/judges";

/** A module with a submodule, and with one function of this name. */
const source = (name: string) => `
  #include <Python.h>
  static PyObject *none(PyObject *self, PyObject *args) { Py_RETURN_NONE; }
  static PyMethodDef methods[] = {{"${name}", none, METH_NOARGS, NULL}, {NULL}};
  static struct PyModuleDef top = {PyModuleDef_HEAD_INIT, "zoo", NULL, -1, methods};
  PyMODINIT_FUNC PyInit_zoo(void) {
    PyObject *module = PyModule_Create(&top);
    PyModule_AddObject(module, "keepers", PyModule_New("zoo.keepers"));
    return module;
  }`;

function project(lines: string) {
  return folderWith({
    "my project/zoo.c": source("feed"),
    "my project/rules.nb": "zoo.__suffix__:\n    FIRST: int\n",
    "my project/CMakeLists.txt": `
      cmake_minimum_required(VERSION 3.18)
      project(zoo C)
      find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
      Python_add_library(zoo MODULE WITH_SOABI zoo.c)
      include("${join(REPOSITORY, "dist/cmake/Stubwright.cmake").replaceAll("\\", "/")}")
      ${lines}`,
  });
}

function cmake(folder: Folder, ...args: string[]) {
  const done = spawnSync("cmake", args, { cwd: folder.root, encoding: "utf8" });
  return { code: done.status, said: done.stdout + done.stderr };
}

const configure = (folder: Folder, generator: string) =>
  cmake(folder, "-S", "my project", "-B", "b", "-G", generator, `-DPython_EXECUTABLE=${PYTHON}`);

/** Whether the build generated stubs. */
function build(folder: Folder, ...args: string[]) {
  const { code, said } = cmake(folder, "--build", "b", ...args);
  expect(code, said).toBe(0);
  return said.includes("Generating stubs");
}

const stubsIn = (folder: Folder, name: string) =>
  readdirSync(folder.path(name), { recursive: true, encoding: "utf8" })
    .filter((path) => /\.pyi$|py\.typed$/.test(path))
    .map((path) => path.replaceAll("\\", "/"))
    .sort();

test.for([
  ["Unix Makefiles", "make"],
  ["Ninja", "ninja"],
])("with %s, stubs follow the module, and clean removes them", ([generator, tool], context) => {
  need(context, hasProgram("cmake") && hasProgram(tool), `CMake and ${tool}`);
  const folder = project(
    "stubwright_add_stub(stubs TARGET zoo PATTERN_FILES rules.nb PY_TYPED INSTALL_DESTINATION .)",
  );
  const { code, said } = configure(folder, generator);
  expect(code, said).toBe(0);
  expect(build(folder)).toBe(true);
  const all = ["zoo/__init__.pyi", "zoo/keepers.pyi", "zoo/py.typed"];
  expect(stubsIn(folder, "b/stubs")).toEqual(all);
  expect(build(folder)).toBe(false);

  folder.write({ "my project/zoo.c": source("wash") });
  expect(build(folder)).toBe(true);
  expect(folder.read("b/stubs/zoo/__init__.pyi")).toContain("def wash()");
  folder.write({ "my project/rules.nb": "zoo.__suffix__:\n    SECOND: int\n" });
  expect(build(folder)).toBe(true);
  expect(folder.read("b/stubs/zoo/__init__.pyi")).toContain("SECOND");

  expect(cmake(folder, "--install", "b", "--prefix", folder.path("site")).code).toBe(0);
  expect(stubsIn(folder, "site")).toEqual(all);
  build(folder, "--target", "clean");
  expect(stubsIn(folder, "b")).toEqual([]);
  expect(build(folder)).toBe(true);
});

test("clean spares what shares a folder with the stubs, and the source tree", (context) => {
  need(context, hasProgram("cmake") && hasProgram("ninja"), "CMake and Ninja");
  const folder = project(`
      set_target_properties(zoo PROPERTIES LIBRARY_OUTPUT_DIRECTORY park)
      file(WRITE "\${CMAKE_BINARY_DIR}/park/zoo/written.pyi" "a: int")
      stubwright_add_stub(beside TARGET zoo MODULE park.zoo OUTPUT_DIRECTORY .)
      stubwright_add_stub(kept TARGET zoo MODULE park.zoo OUTPUT_DIRECTORY "\${CMAKE_SOURCE_DIR}")`);
  expect(configure(folder, "Ninja").code).toBe(0);
  build(folder);
  const generated = ["park/zoo/__init__.pyi", "park/zoo/keepers.pyi"];
  expect(stubsIn(folder, "b")).toEqual([...generated, "park/zoo/written.pyi"]);
  build(folder, "--target", "clean");
  expect(stubsIn(folder, "b")).toEqual(["park/zoo/written.pyi"]);
  expect(stubsIn(folder, "my project")).toEqual(generated);
});

test("a module needs no output folder of its package's name, in any configuration", (context) => {
  need(context, hasProgram("cmake") && hasProgram("ninja"), "CMake and Ninja");
  const folder = project(
    "stubwright_add_stub(stubs TARGET zoo MODULE park.zoo PY_TYPED INSTALL_DESTINATION .)",
  ).write({ "my project/src/park/__init__.py": "from .zoo import feed\n" });
  expect(configure(folder, "Ninja Multi-Config").code).toBe(0);
  expect(build(folder, "--config", "Release")).toBe(true);
  const site = ["--prefix", folder.path("site")];
  expect(cmake(folder, "--install", "b", "--config", "Release", ...site).code).toBe(0);
  const all = ["park/py.typed", "park/zoo/__init__.pyi", "park/zoo/keepers.pyi"];
  expect(stubsIn(folder, "site")).toEqual(all);
  expect(stubsIn(folder, "my project")).toEqual([]);
});

test("find_package finds the function, and a lone module's stub is installed as a package", (context) => {
  need(context, hasProgram("cmake") && hasProgram("ninja"), "CMake and Ninja");
  const folder = project("stubwright_add_stub(stubs TARGET zoo PY_TYPED INSTALL_DESTINATION .)");
  const [lists, code] = ["my project/CMakeLists.txt", "my project/zoo.c"];
  const find = `find_package(Stubwright REQUIRED PATHS "${join(REPOSITORY, "dist")}")`;
  folder.write({
    [lists]: folder.read(lists).replace(/include\(.*/, find),
    [code]: folder.read(code).replace(/PyModule_AddObject.*/, ""),
  });
  expect(configure(folder, "Ninja").code).toBe(0);
  build(folder);
  expect(cmake(folder, "--install", "b", "--prefix", folder.path("site")).code).toBe(0);
  expect(stubsIn(folder, "site")).toEqual(["zoo.pyi", "zoo/__init__.pyi", "zoo/py.typed"]);
});

test("a failure fails the build, every time", (context) => {
  need(context, hasProgram("cmake") && hasProgram("ninja"), "CMake and Ninja");
  const folder = project("stubwright_add_stub(stubs TARGET zoo MODULE other)");
  expect(configure(folder, "Ninja").code).toBe(0);
  for (const _ of [1, 2]) {
    const { code, said } = cmake(folder, "--build", "b");
    expect([code, said]).toEqual([1, expect.stringContaining("cannot be the module `other`")]);
  }
  const wrong = configure(project("stubwright_add_stub(stubs TARGET absent)"), "Ninja");
  expect(wrong.said).toContain("TARGET must name");
});
