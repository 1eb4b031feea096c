import { expect, test } from "vitest";
import { compile, hasBoost } from "../support/compile";
import { folderWith } from "../support/folder";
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
