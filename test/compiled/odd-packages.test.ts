import { expect, test } from "vitest";
import { PYTHON as PYTHON_SOURCE } from "../../server/src/project/inputs";
import { openProject } from "../../server/src/project/project";
import { compile, hasBoost } from "../support/compile";
import { dedent, folderWith } from "../support/folder";
import { need, PYTHON, pyrightErrors } from "../support/judges";

test("a binary that writes into its package gives that package its members", () => {
  const folder = folderWith({
    "gems/__init__.py": "from . import gems_ext\ndel gems_ext\n",
    "out/use.py": `
      from typing import assert_type
      import gems
      assert_type(gems.cut(), gems.Gem)
      assert_type(gems.files.read(), gems.Gem)`,
  });
  const source = `
    #include <nanobind/nanobind.h>
    namespace nb = nanobind;
    struct Gem {};
    NB_MODULE(gems_ext, unused) {
      nb::module_ m = nb::module_::import_("gems");
      nb::class_<Gem>(m, "Gem");
      m.def("cut", [] { return Gem{}; });
      m.def_submodule("files").def("read", [] { return Gem{}; });
    }`;
  compile("nanobind", "gems.gems_ext", source, folder.root);
  expect(folder.stubwright("generate", "-p", "gems", "-o", "out", "--python", PYTHON).code).toBe(0);
  expect(pyrightErrors(folder.path("out"))).toEqual([]);
  const alone = folder.stubwright("generate", "-m", "gems.gems_ext", "--python", PYTHON);
  expect(alone.said).toContain("puts its members into `gems`");
});

test("a package in the manner of OpenUSD shows its binary, with the text of __DOC.py", (context) => {
  need(context, hasBoost(), "Boost.Python");
  const prepare = "from studio import Tf\nTf.PreparePythonModule()\ndel Tf\n";
  const folder = folderWith({
    "studio/__init__.py": "",
    "studio/Tf/__init__.py": `
      import importlib, sys
      def PreparePythonModule():
          scope = sys._getframe(1).f_locals
          package = scope["__name__"]
          binary = importlib.import_module("._" + package.split(".")[-1].lower(), package)
          for name, value in vars(binary).items():
              if not name.startswith("__"):
                  scope[name] = value
                  if isinstance(value, type):
                      value.__module__ = package
          importlib.import_module(".__DOC", package).Execute(scope)`,
    "studio/Sdf/__init__.py": `${prepare}class Scope(_Scope): ...\n`,
    "studio/Sdf/__DOC.py": `
      def Execute(result):
          result["Path"].Parent.__doc__ = "The path above."`,
    "out/use.py": `
      from typing import assert_type
      from studio import Sdf
      assert_type(Sdf.Path().Parent(), Sdf.Path)`,
  });
  const source = `
    #include <boost/python.hpp>
    using namespace boost::python;
    struct Scope {};
    struct SdfPath { SdfPath parent() { return {}; } };
    BOOST_PYTHON_MODULE(_sdf) {
      docstring_options no_signatures(true, false);
      class_<Scope>("_Scope");
      class_<SdfPath>("Path").def("Parent", &SdfPath::parent);
    }`;
  compile("boost", "studio.Sdf._sdf", source, folder.root);
  expect(folder.stubwright("generate", "-p", "studio", "-o", "out", "--python", PYTHON).code).toBe(
    0,
  );
  expect(folder.read("out/studio/Sdf/_sdf.pyi")).toContain(
    '-> Path:\n        """The path above."""',
  );
  expect(pyrightErrors(folder.path("out"))).toEqual([]);
});

/** A binary `core` that runs Python code in its own namespace, as a binding might in C. */
const binaryRunning = (code: string) => `
  #include <Python.h>
  static PyObject *none(PyObject *self, PyObject *arg) { Py_RETURN_NONE; }
  static PyMethodDef methods[] = {{"bit", none, METH_O, "bit(n, /)\\n--\\n\\n"}, {NULL}};
  static PyType_Slot slots[] = {{Py_tp_methods, methods}, {Py_tp_new, PyType_GenericNew}, {0}};
  static PyType_Spec spec = {"kit.models.Maker", 0, 0, Py_TPFLAGS_DEFAULT, slots};
  static struct PyModuleDef module = {PyModuleDef_HEAD_INIT, "core", NULL, -1};
  PyMODINIT_FUNC PyInit_core(void) {
    PyObject *m = PyModule_Create(&module), *scope = PyModule_GetDict(m);
    PyModule_AddObject(m, "made", PyType_FromSpecWithBases(&spec, (PyObject *)&PyType_Type));
    return PyRun_String(${JSON.stringify(code)}, Py_file_input, scope, scope) ? m : NULL;
  }`;

test("a source that puts a binary's submodule in its own place shows that submodule", () => {
  const folder = folderWith({
    "kit/__init__.py": "from . import models",
    "kit/models.py": "import sys\nfrom .core import models\nsys.modules[__name__] = models\n",
    "out/use.py": `
      from kit.models import Maker
      def use(maker: Maker): maker.bit(1)
      print(Maker.absent)  # pyright: ignore`,
  });
  const code = "models = type(__import__('os'))('models'); models.Maker = made; del made";
  compile("c", "kit.core", binaryRunning(code), folder.root);
  const run = (...args: string[]) => folder.stubwright(...args, "--python", PYTHON);
  expect(run("generate", "-p", "kit", "-o", "out").code).toBe(0);
  expect(folder.read("out/kit/models.pyi")).toContain("from .core.models import *");
  // It is a metaclass, where `Self` is not allowed.
  expect(folder.read("out/kit/core/models.pyi")).toContain("**kwargs) -> Maker: ...");
  expect(pyrightErrors(folder.path("out"))).toEqual([]);
  // The signature of `bit` shows no receiver.
  expect(run("verify", "kit.core", "--stubs", "out", "--concise").said).toBe("");
});

test("a preview of such a package imports nothing, and shows what the last build saw", async () => {
  const init = "from . import core\ndel core\n";
  const folder = folderWith({ "kit/__init__.py": init });
  const code = "import kit; kit.SIZE = 1; print(file=open('log', 'a'), flush=True)";
  compile("c", "kit.core", binaryRunning(code), folder.root);
  const request = { from: folder.root, folder: folder.root, flags: { python: PYTHON } };
  const project = await openProject(request);
  const input = { kind: PYTHON_SOURCE, path: folder.path("kit/__init__.py") } as const;
  const unsaved = new Map([[input.path, `${init}NEW = 1\n`]]);
  const preview = async () => (await project.build(input, { unsaved })).stubs[0]?.text;
  expect(await preview()).toContain("NEW");
  expect(() => folder.read("log")).toThrow();
  await project.build(input);
  expect(await preview()).toContain("SIZE: int");
  expect(folder.read("log")).toBe("\n");
});

test("names that Python cannot spell reach no stub and no path", () => {
  const folder = folderWith({ "kit/__init__.py": "" });
  const code = dedent(`
    import enum as _enum
    del made
    __annotations__ = {"a.b": "int"}
    Size = _enum.Enum("Size", {"2D": 2}, module="kit.core")
    for _name in ("../../escape", "lambda"):
        _module = globals()[_name] = type(_enum)("kit.core." + _name)
        _module.Thing = type("Thing", (), {"__module__": _module.__name__})
        thing = _module.Thing()
    del _module`);
  compile("c", "kit.core", binaryRunning(code), folder.root);
  const run = (...args: string[]) => folder.stubwright(...args, "--python", PYTHON);
  expect(run("generate", "-p", "kit", "-o", "out").said).toBe("2 stubs: 2 written.\n");
  expect(folder.read("out/kit/core.pyi")).toMatch(
    /import Incomplete\n\nclass Size\(Enum\):\n {4}_2D = 2\n\nthing: Incomplete\n$/,
  );
  expect(run("verify", "kit", "--stubs", "out", "--concise").said).toBe("");
});

test("a Python class that is attached to a binary is imported, whatever module it claims", () => {
  const folder = folderWith({
    "kiln/__init__.py": `
      from . import _fire
      from .errors import TooHot
      TooHot.__module__ = "kiln"
      _fire.TooHot = TooHot
      _fire.__all__ = ("TooHot",)`,
    "kiln/errors.py": "class TooHot(Exception): ...\n",
  });
  const source = `
    #include <Python.h>
    static struct PyModuleDef module = {PyModuleDef_HEAD_INIT, "kiln._fire", NULL, -1, NULL};
    PyMODINIT_FUNC PyInit__fire(void) { return PyModule_Create(&module); }`;
  compile("c", "kiln._fire", source, folder.root);
  expect(folder.stubwright("generate", "kiln", "--python", PYTHON).code).toBe(0);
  expect(folder.read("kiln/_fire.pyi")).toContain("from .errors import TooHot as TooHot");
  expect(folder.read("kiln/_fire.pyi")).toContain('__all__ = ("TooHot",)');
});
