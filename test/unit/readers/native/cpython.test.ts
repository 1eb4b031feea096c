import { describe, expect, test } from "vitest";
import { cApi, checkNative, linesOf, readSources } from "../../../support/native";

const PARAMETERS = {
  METH_NOARGS: "PyObject *unused",
  METH_O: "PyObject *arg",
  METH_VARARGS: "PyObject *args",
  METH_FASTCALL: "PyObject *const *args, Py_ssize_t count",
  "METH_VARARGS | METH_KEYWORDS": "PyObject *args, PyObject *kwargs",
};

const moduleWith = (flags: keyof typeof PARAMETERS, body: string, before = "", doc = "NULL") => ({
  "m.c": cApi(
    `${before}\nstatic PyObject *f(PyObject *self, ${PARAMETERS[flags]}) { ${body} }`,
    `{"f", (PyCFunction)f, ${flags}, ${doc}},`,
  ),
});

const RAISE = '{ PyErr_SetString(PyExc_TypeError, ""); return NULL; }';

describe("parameters", () => {
  test("a format, its keywords and the C initializers", () =>
    checkNative(
      moduleWith(
        "METH_VARARGS | METH_KEYWORDS",
        `static char *names[] = {"", "rows", "by", "note", "flag", NULL};
         Py_buffer data; PyObject *rows, *flag = Py_False; float by = .5f; const char *note = NULL;
         if (!PyArg_ParseTupleAndKeywords(args, kwargs, "y*O!|fz$O!:f", names, &data,
               &PyList_Type, &rows, &by, &note, &PyBool_Type, &flag)) return NULL;
         Py_RETURN_NONE;`,
      ),
      "def f(data: ReadableBuffer, /, rows: list, by: float = 0.5, note: str | None = None, *, flag: bool = False) -> None: ...",
    ));

  test("a converter of the project says what it takes", () =>
    checkNative(
      moduleWith(
        "METH_VARARGS",
        'long key; if (!PyArg_ParseTuple(args, "O&", to_key, &key)) return NULL; Py_RETURN_NONE;',
        `static int to_key(PyObject *text, void *out) { if (!PyUnicode_Check(text)) ${RAISE} return 1; }`,
      ),
      "def f(key: str, /) -> None: ...",
    ));

  test.each([
    [`if (!PyDict_Check(arg) && arg != Py_None) ${RAISE}`, "arg: dict | None"],
    ['int n; if (!PyArg_Parse(arg, "i", &n)) return NULL;', "arg: int"],
    ["if (PyDict_Check(arg)) PyDict_Clear(arg);", "arg"],
  ])("a check gives a type only when it raises: %s", (check, parameter) =>
    checkNative(
      moduleWith("METH_O", `${check} Py_RETURN_NONE;`),
      `def f(${parameter}, /) -> None: ...`,
    ),
  );

  test.each([
    [`if (count != 2) ${RAISE}`, "n: int, arg1, /"],
    [`if (count < 1 || count > 2) ${RAISE}`, "n: int, arg1=..., /"],
    ['if (!_PyArg_CheckPositional("f", count, 1, 1)) return NULL;', "n: int, /"],
    [`if (count < 1) ${RAISE}`, "*args"],
  ])("a vector is as long as its checks allow: %s", (check, parameters) =>
    checkNative(
      moduleWith("METH_FASTCALL", `${check} long n = PyLong_AsLong(args[0]); Py_RETURN_NONE;`),
      `def f(${parameters}) -> None: ...`,
    ),
  );

  test("an item of a vector is checked through its copy", () =>
    checkNative(
      moduleWith(
        "METH_FASTCALL",
        `if (count != 1) ${RAISE} PyObject *rows = args[0];
         if (!PyList_Check(rows)) ${RAISE} Py_RETURN_NONE;`,
      ),
      "def f(rows: list, /) -> None: ...",
    ));

  test("a tuple that is also taken apart by hand has no signature", () =>
    checkNative(
      moduleWith(
        "METH_VARARGS",
        `int n; if (PyTuple_Size(args) > 1) Py_RETURN_NONE;
         if (!PyArg_ParseTuple(args, "i", &n)) return NULL; Py_RETURN_NONE;`,
      ),
      "def f(*args) -> None: ...",
    ));

  test("an Argument Clinic block, before the tool has run", () =>
    checkNative(
      {
        "m.c": cApi(
          `/*[clinic input]
m.pad

    text: str
    /
    width: Py_ssize_t = 8

Pads a text.
[clinic start generated code]*/
static PyObject *m_pad_impl(PyObject *module, const char *text, Py_ssize_t width) { return PyUnicode_FromString(text); }`,
          "M_PAD_METHODDEF ",
        ),
      },
      "def pad(text: str, /, width: int = 8) -> str:",
    ));
});

describe("results", () => {
  const PICK = `static PyObject *pick(int kind) {
    if (kind == 1) return PyFloat_FromDouble(0);
    switch (kind) { case 2: return PyList_New(0); default: return PyDict_New(); } }`;

  test.each([
    ['return Py_BuildValue("(iN)", 1, PyBytes_FromString(""));', " -> tuple[int, bytes]"],
    ["PyObject *r = NULL; if (a) goto out; r = PyLong_FromLong(1); out: return r;", " -> int"],
    ['if (a) Py_RETURN_NONE; return PyUnicode_FromString("");', " -> str | None"],
    ["if (a) Py_RETURN_NONE; return PyObject_CallNoArgs(a);", ""],
    ["return pick(1);", " -> float"],
    ["return pick(2);", " -> list"],
    ["int kind = 1; change(&kind); return pick(kind);", ""],
    ["return a ? PyLong_FromLong(1) : PyTuple_New(0);", ""],
  ])("%s", (body, result) =>
    checkNative(moduleWith("METH_NOARGS", body, PICK), `def f()${result}: ...`),
  );

  test("a helper that changes its parameter is read whole", () =>
    checkNative(
      moduleWith(
        "METH_NOARGS",
        "return pick(1);",
        "static PyObject *pick(int n) { n -= a; if (n) Py_RETURN_NONE; return PyList_New(0); }",
      ),
      "def f() -> list | None: ...",
    ));
});

describe("classes", () => {
  const TYPE = `
    static PyTypeObject *Lock;
    static PyObject *leave(PyObject *self, PyObject *args) { Py_RETURN_FALSE; }
    static PyObject *copy(PyObject *self, PyObject *unused) { return a ? self : PyObject_New(PyObject, Lock); }
    static PyObject *next(PyObject *self) { return PyBytes_FromString(""); }
    static PyObject *make(PyObject *self, PyObject *unused) { return PyObject_New(PyObject, Lock); }
    static PyMethodDef own[] = {{"__exit__", leave, METH_VARARGS}, {"copy", copy, METH_NOARGS}, {NULL}};
    static PyMemberDef members[] = {{"depth", Py_T_INT, 0, 0}, {NULL}};
    static PyType_Slot slots[] = {{Py_tp_methods, own}, {Py_tp_members, members}, {Py_tp_iternext, next}, {0}};
    static PyType_Spec spec = {"m.Lock", 0, 0, Py_TPFLAGS_DEFAULT, slots};`;
  const made = (init: string) => ({
    "m.c": cApi(TYPE, '{"make", make, METH_NOARGS},', `Lock = PyType_FromSpec(&spec); ${init}`),
  });

  test("a spec gives methods, members and slots", () =>
    checkNative(
      made("PyModule_AddType(m, Lock);"),
      "@final",
      "def make() -> Lock: ...",
      "def __exit__(self, *args: object) -> Literal[False]: ...",
      "def copy(self) -> Lock: ...",
      "def __next__(self) -> bytes: ...",
      "depth: int",
    ));

  test.each([
    ["next", true],
    ["PyObject_GenericGetAttr", false],
  ])("attributes are open when the project looks them up: %s", async (code, isOpen) => {
    const source = made("")["m.c"].replace("{0}}", `{Py_tp_getattro, ${code}}, {0}}`);
    const { stubs } = await readSources({ "m.c": source });
    expect(stubs["m.pyi"].includes("def __getattr__(self, name: str, /)")).toBe(isOpen);
  });

  test("one that the module does not hold is private", () =>
    checkNative(made(""), "def make() -> _Lock: ...", "class _Lock:"));
});

describe("the module", () => {
  test("what its slots add, also from tables and through a macro for its name", () =>
    checkNative(
      {
        "init.h": "#define INIT(name) PyInit_ ## name",
        "m.c": `
          #include "init.h"
          static PyObject *one(PyObject *self, PyObject *unused) { return PyLong_FromLong(1); }
          static PyMethodDef more[] = {{"one", one, METH_NOARGS}, {NULL}};
          static int fill(PyObject *m) {
            for (PyMethodDef *row = more; row->ml_name; row++)
              PyModule_AddObject(m, row->ml_name, PyCFunction_NewEx(row, NULL, m));
            PyModule_AddIntMacro(m, LIMIT);
            return PyModule_AddObjectRef(m, "Slip", PyErr_NewException("m.Slip", PyExc_OSError, NULL));
          }
          static PyModuleDef_Slot slots[] = {{Py_mod_exec, fill}, {0}};
          static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "m", .m_slots = slots};
          PyMODINIT_FUNC INIT(m)(void) { return PyModuleDef_Init(&definition); }`,
      },
      "def one() -> int: ...",
      "LIMIT: int",
      "class Slip(OSError): ...",
    ));

  test("its entry point may have a head for each version of Python", () => {
    const heads =
      "#if PY_MAJOR_VERSION > 2\nPyObject *PyInit_m(void)\n#else\nvoid initm(void)\n#endif\n";
    const source = cApi("", "", "PyModule_AddIntMacro(m, TOP);");
    return checkNative(
      { "m.c": source.replace("PyMODINIT_FUNC PyInit_m(void)", heads) },
      "TOP: int",
    );
  });

  test.each([
    ["f(size, fill=1)", [], "def f(size: int, fill: int = 1, /) -> None: ..."],
    ["f(size)", ["m.c:4 stale-signature"], "def f(n: int, k: int = ..., /) -> None: ..."],
  ])("the docstring %s completes the code, and never overrules it", async (doc, found, line) => {
    const body =
      'int n, k; if (!PyArg_ParseTuple(args, "i|i", &n, &k)) return NULL; Py_RETURN_NONE;';
    const { stubs, findings } = await readSources(moduleWith("METH_VARARGS", body, "", `"${doc}"`));
    expect(findings).toEqual(found);
    expect(linesOf(stubs["m.pyi"])).toContain(line);
  });
});
