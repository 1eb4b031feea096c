import { expect, test } from "vitest";
import { compile } from "../support/compile";
import { folderWith } from "../support/folder";
import { PYTHON } from "../support/judges";

const SOURCE = `
  #include <pybind11/pybind11.h>
  namespace py = pybind11;
  namespace far { struct Unbound {}; }
  enum class Mood { None, Wild };
  struct Pet { int age; };
  PYBIND11_MODULE(pets, m) {
    py::enum_<Mood>(m, "Mood").value("None", Mood::None).value("Wild", Mood::Wild);
    py::class_<Pet>(m, "Pet")
        .def(py::init<int>(), py::arg("age") = 1)
        .def_readonly("age", &Pet::age)
        .def("set", [](Pet &, int) {}, py::arg("years"))
        .def("set", [](Pet &, const char *) {}, py::arg("name"))
        .def_static("stray", [] { return Pet{}; });
    m.def("hidden", [] { return far::Unbound{}; });
    m.def_submodule("keepers").def("count", [](int) { return 0; }, py::arg("from"));
  }`;

function built() {
  const folder = folderWith();
  compile("pybind11", "pets", SOURCE, folder.root);
  const run = (...args: string[]) => folder.stubwright(...args, "--python", PYTHON);
  return { folder, run };
}

test("signatures that only docstrings hold are verified too", () => {
  const { folder, run } = built();
  expect(run("generate", "-p", "pets", "-o", "out").code).toBe(0);
  expect(run("verify", "pets", "--stubs", "out", "--concise")).toMatchObject({ code: 0, said: "" });

  const drifted = folder
    .read("out/pets/__init__.pyi")
    .replace("years:", "months:")
    .replace(/(age: .*) = 1/, "$1 = 2")
    .replace("@staticmethod", "@classmethod");
  folder.write({ "out/pets/__init__.pyi": drifted });
  expect(run("verify", "pets", "--stubs", "out", "--generate-allowlist").stdout).toBe(
    "pets.Pet.__init__\npets.Pet.set\npets.Pet.stray\n",
  );
});

test("type_map settles the warning about an unbound C++ type", () => {
  const { folder, run } = built();
  const generate = ["generate", "-p", "pets", "-o", "out", "--strict"];
  expect(run(...generate)).toMatchObject({
    code: 1,
    said: expect.stringContaining("far::Unbound"),
  });
  expect(run(...generate, "--type-map", "far::Unbound=pets.Pet").code).toBe(0);
  expect(folder.read("out/pets/__init__.pyi")).toContain("def hidden() -> Pet");
});
