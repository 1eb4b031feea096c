import { utimesSync } from "node:fs";
import { expect, test } from "vitest";
import { compile } from "../support/compile";
import { folderWith } from "../support/folder";
import { PYTHON, pyrightErrors } from "../support/judges";
import { linesOf } from "../support/native";
import { fixture, SAMPLES } from "./systems";

test("stubs from source alone agree with the builds, and pyright accepts them", () => {
  const folder = folderWith({
    "source/zoo.cpp": fixture("zoo.cpp").replace("MODULE_NAME", "zoo"),
    "source/tiny.cpp": fixture("tiny.cpp"),
    "source/shop/__init__.py": "",
    "source/shop/_capi.c": fixture("capi.c"),
  });
  expect(folder.stubwright("generate", "source", "-o", "out").code).toBe(0);
  expect(pyrightErrors(folder.path("out"))).toEqual([]);
  for (const name of ["zoo", "tiny", "shop"]) SAMPLES[name].build(folder.path("built"));
  const options = ["--stubs", "out", "--search-path", "built", "--python", PYTHON];
  const { said } = folder.stubwright("verify", "zoo", "tiny", "shop", ...options);
  // The sample gives one whole number a fraction for its default, on purpose.
  expect(said).toMatch(/^\S+ default-mismatch `zoo.halve`.*\nChecked 8 modules: 1 finding\./);
});

test("a build fills what the source cannot tell, and an edit does not wait for the next", () => {
  const source = (rows: string) => `
    #include <Python.h>
    static PyObject *one(PyObject *self, PyObject *unused) { return PyLong_FromLong(1); }
    static PyTypeObject Token = {PyVarObject_HEAD_INIT(NULL, 0) "tools.Token", sizeof(PyObject)};
    static PyObject *token(PyObject *self, PyObject *unused) { return PyObject_New(PyObject, &Token); }
    static PyMethodDef methods[] = {${rows}, {"token", token, METH_NOARGS}, {NULL}};
    static PyModuleDef definition = {PyModuleDef_HEAD_INIT, "tools", NULL, -1, methods};
    PyMODINIT_FUNC PyInit_tools(void) {
      PyObject *m = PyModule_Create(&definition);
      char name[8];
      PyType_Ready(&Token);
      sprintf(name, "LEVEL_%d", 1);
      PyModule_AddIntConstant(m, name, 1);
      return m;
    }`;
  const old = source('{"old", one, METH_NOARGS}');
  const folder = folderWith({ "tools.c": old });
  const generate = () => {
    const { said } = folder.stubwright("generate", ".", "--python", PYTHON);
    return { said, lines: linesOf(folder.read("tools.pyi")) };
  };
  const OPEN = "def __getattr__(name: str) -> Incomplete: ...";

  const alone = generate();
  expect(alone.said).toMatch(/tools.c:12:\d+: unread-source/);
  expect(alone.lines).toContain(OPEN);

  const binary = compile("c", "tools", old, folder.path("build"));
  const built = generate();
  expect(built.said).not.toContain("unread-source");
  expect(built.lines).not.toContain(OPEN);
  for (const line of [
    "LEVEL_1: int",
    "def old() -> int: ...",
    "def token() -> _Token: ...",
    "class _Token: ...",
  ])
    expect(built.lines).toContain(line);

  utimesSync(binary, 1, 1);
  folder.write({ "tools.c": source('{"new", one, METH_NOARGS}') });
  const edited = generate();
  expect(edited.lines).toEqual(expect.arrayContaining(["LEVEL_1: int", "def new() -> int: ..."]));

  // With no gap left, what only the old build has is known to be gone.
  folder.write({ "tools.c": folder.read("tools.c").replace("(m, name, 1)", '(m, "TOP", 1)') });
  expect(generate().lines.join()).not.toMatch(/def old|LEVEL_1/);
});
