import { expect, test } from "vitest";
import { Generate, Preview, Status, Switch } from "../../server/src/lsp/protocol";
import { compile } from "../support/compile";
import { dedent } from "../support/folder";
import { type Editor, editorWith, eventually, RICH } from "./editor";

const HEADER = `
  #pragma once
  struct Point {
    /// The distance to another point.
    double distance(const Point &other) const;
  };
  int twice(int number);
`;

const bindings = (more = "") => `
  #include <pybind11/pybind11.h>
  #include "geo.h"
  namespace py = pybind11;
  void bind_more(py::module_ &m);
  PYBIND11_MODULE(geo, m) {
    ${more}
    py::class_<Point>(m, "Point").def("distance", &Point::distance);
    bind_more(m);
  }
`;

const PROJECT = {
  "CMakeLists.txt": "",
  "include/geo.h": HEADER,
  "bindings.cpp": bindings(),
  "more.cpp": `
    #include <pybind11/pybind11.h>
    #include "geo.h"
    void bind_more(pybind11::module_ &m) { m.def("double_it", &twice); }
  `,
  "use.py": "import geo\n\ngeo.double_it(1)\ngeo.Point().distance\n\ndef own(): ...\nown()\n",
};

const WITH_ACTIONS = { capabilities: { textDocument: RICH.textDocument } };

async function definitionAt(editor: Editor, name: string, marked: string) {
  await editor.open(name);
  return editor.connection.sendRequest("textDocument/definition", {
    textDocument: { uri: editor.uri(name) },
    position: editor.positionOf(name, marked),
  });
}

const placeIn = (editor: Editor, name: string, marked: string) => ({
  uri: editor.uri(name),
  range: { start: editor.positionOf(name, marked) },
});

test("a module follows its main file, its helpers and its headers, saved or not", async () => {
  const editor = await editorWith(PROJECT);
  await editor.save("bindings.cpp");
  expect((await editor.ask(Status, "bindings.cpp"))?.state).toBe("untracked");
  expect(editor.has("geo.pyi")).toBe(false);
  await editor.ask(Generate, "more.cpp");
  await editor.holds("geo.pyi", "def double_it(number: int, /) -> int");

  await editor.type("include/geo.h", HEADER.replace("int number", "double amount"));
  const preview = await editor.ask(Preview, "include/geo.h");
  expect(preview.stubs[0]?.text).toContain("def double_it(amount: float, /) -> int");
  expect((await editor.hover("include/geo.h", "tw^ice"))?.text).toContain("amount: float");
  expect((await editor.hover("bindings.cpp", '"dist^ance'))?.text).toContain("The distance to");
  expect((await editor.hover("bindings.cpp", "::dist^ance"))?.text).toContain("The distance to");
  expect(editor.folder.read("geo.pyi")).toContain("number: int");
  await editor.save("include/geo.h");
  await editor.holds("geo.pyi", "amount: float");

  await editor.stop();
  const next = await editorWith(editor.folder);
  await next.save("more.cpp", PROJECT["more.cpp"].replace("double_it", "doubled"));
  await next.holds("geo.pyi", "def doubled(");
});

test("a name in a stub or in Python code leads to the line that binds it", async () => {
  const first = await editorWith({
    ...PROJECT,
    "fast.pyx": "def one(int n): ...\n",
    "Cargo.toml": '[package]\nname = "quick"\n[dependencies]\npyo3 = "0.22"\n',
    "src/lib.rs": `
      #[pyo3::pymodule]
      mod quick {
          #[pyfunction]
          fn half(n: f64) -> f64 { n }
      }`,
    "other.py": "from fast import one\nimport quick\nquick.half(1)\n",
  });
  for (const name of ["bindings.cpp", "fast.pyx", "src/lib.rs"]) await first.ask(Generate, name);
  await first.stop();

  const editor = await editorWith(first.folder);
  const leads = async (from: string, use: string, to: string, marked: string) =>
    expect(await definitionAt(editor, from, use)).toMatchObject(placeIn(editor, to, marked));
  await leads("use.py", "doub^le_it", "more.cpp", "^double_it");
  await leads("geo.pyi", "def dist^ance", "bindings.cpp", '"^distance');
  await leads("geo.pyi", "class Po^int", "bindings.cpp", '"^Point');
  await leads("other.py", "import o^ne", "fast.pyx", "^one");
  await leads("other.py", "ha^lf", "src/lib.rs", "^half");
  expect(await definitionAt(editor, "use.py", "\now^n()")).toBeNull();
  const position = editor.positionOf("geo.pyi", "^def double_it");
  expect(await editor.ask(Switch, "geo.pyi", { position })).toMatchObject(
    placeIn(editor, "more.cpp", "^double_it"),
  );
});

test("a leaked type is reported at its binding, and each fix compiles and ends the leak", async () => {
  const source = dedent(`
    #include <pybind11/pybind11.h>
    #include <vector>
    namespace py = pybind11;
    struct Point { double x; };
    PYBIND11_MODULE(leaky, m) {
      m.def("points", [] { return std::vector<Point>(); });
      py::class_<Point>(m, "Point").def_readonly("x", &Point::x);
    }`);
  const editor = await editorWith({ "leaky.cpp": source }, WITH_ACTIONS);
  await editor.open("leaky.cpp");
  const found = await editor.reports("leaky.cpp", "missing-converter", "late-class");
  expect(found.map(({ range }) => range.start.line)).toEqual([5, 5]);
  await editor.act("leaky.cpp", "Include <pybind11/stl.h>");
  await editor.reports("leaky.cpp", "late-class");
  await editor.act("leaky.cpp", "Bind Point before this");
  await editor.reports("leaky.cpp");

  const binary = compile("pybind11", "leaky", editor.text("leaky.cpp"), editor.folder.path("b"));
  const { stdout } = editor.folder.stubwright("generate", binary, "--print", "--strict");
  expect(stdout).toContain("def points() -> list[Point]");
});

test("a docstring that disagrees with its C code is reported, and rewritten by a fix", async () => {
  const editor = await editorWith(
    {
      "squeeze.c": String.raw`
      #include <Python.h>
      PyDoc_STRVAR(pack_doc, "pack(source, "
                             "mode=0)\n\nPacks bytes.");
      static PyObject *pack(PyObject *self, PyObject *args, PyObject *kwargs) {
        static char *names[] = {"data", "label", NULL};
        const char *data, *label = "none";
        if (!PyArg_ParseTupleAndKeywords(args, kwargs, "y|s", names, &data, &label)) return NULL;
        Py_RETURN_NONE;
      }
      static PyMethodDef methods[] = {{"pack", pack, METH_VARARGS | METH_KEYWORDS, pack_doc}, {NULL}};
      static PyModuleDef module = {PyModuleDef_HEAD_INIT, "squeeze", NULL, -1, methods};
      PyMODINIT_FUNC PyInit_squeeze(void) { return PyModule_Create(&module); }
    `,
    },
    WITH_ACTIONS,
  );
  await editor.open("squeeze.c");
  const [stale] = await editor.reports("squeeze.c", "stale-signature");
  expect(stale?.range.start).toEqual(editor.positionOf("squeeze.c", '^"pack(source'));
  await editor.act("squeeze.c", "Write the parameters");
  expect(editor.text("squeeze.c")).toContain(
    String.raw`"pack(data, label='none')\n\nPacks bytes."`,
  );
  await editor.reports("squeeze.c");
});

test("a half-typed binding is one finding, and other C++ files are left alone", async () => {
  const editor = await editorWith({ ...PROJECT, "tool.cpp": "int main( { return 0; }\n" });
  await editor.ask(Generate, "bindings.cpp");
  await editor.open("tool.cpp");
  await editor.type("bindings.cpp", bindings('m.def("half", [](double x { return x / 2; });'));
  await eventually(() =>
    expect(editor.diagnostics("bindings.cpp")).toMatchObject([{ range: { start: { line: 5 } } }]),
  );
  expect((await editor.ask(Preview, "bindings.cpp")).stubs[0]?.text).toContain("def double_it");
  expect(await editor.ask(Status, "tool.cpp")).toBeNull();
  expect(editor.diagnostics("tool.cpp")).toEqual([]);
});
