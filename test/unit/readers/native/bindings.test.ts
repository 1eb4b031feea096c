import { describe, expect, test } from "vitest";
import { checkNative, linesOf, pybind11, readSources } from "../../../support/native";

const check = (before: string, body: string, ...lines: string[]) =>
  checkNative({ "m.cpp": pybind11(before, body) }, ...lines);

test("the body of PYBIND11_PLUGIN makes the module itself", () =>
  checkNative(
    {
      "m.cpp": `#include <pybind11/pybind11.h>
PYBIND11_PLUGIN(m) {
  pybind11::module own("m", "Old style.");
  own.def("half", [](double x) { return x / 2; });
  return own.ptr();
}`,
    },
    '"""Old style."""',
    "def half(x: float, /) -> float: ...",
  ));

describe("functions", () => {
  test("annotations give names, defaults and kinds", () =>
    check(
      "double scale(double x, double by, bool round); struct P {};",
      `py::class_<P>(m, "P");
       m.def("scale", scale, "x"_a, py::pos_only(), "by"_a = 2, py::kw_only(), py::arg("round") = false);
       m.def("near", [](P *p, std::optional<int> n, py::kwargs rest) {}, "p"_a = nullptr, "n"_a = py::none());`,
      "def scale(x: float, /, by: float = 2, *, round: bool = False) -> float: ...",
      "def near(p: P | None = None, n: int | None = None, **kwargs) -> None: ...",
    ));

  test("a cast picks the overload, whose declaration gives names and the comment", () =>
    check(
      `namespace a::b { using Id = long;
         /// By number.
         int find(Id id);
         std::string find(const std::string &name); }
       namespace c = a::b;`,
      `m.def("one", py::overload_cast<c::Id>(&c::find));
       m.def("two", static_cast<std::string (*)(const std::string &)>(&a::b::find));`,
      "def one(id: int, /) -> int:",
      '"""By number."""',
      "def two(name: str, /) -> str: ...",
    ));

  test("so does the type of a variable, or of an alias", () =>
    check(
      "struct A { void f(int n); int f(double x) const; }; using Reader = int (A::*)(double) const;",
      `void (A::*write)(int) = &A::f;
       py::class_<A>(m, "A").def("write", write).def("read", (Reader)&A::f);`,
      "def write(self, n: int, /) -> None: ...",
      "def read(self, x: float, /) -> int: ...",
    ));

  test("a lambda's result is deduced, or stays unknown", () =>
    check(
      "",
      `m.def("mix", +[](int a, float b) { return a * b; });
       m.def("at", [](std::map<std::string, std::vector<int>> table) { return table["a"]; });
       m.def("far", [](int a) { return elsewhere::make(a); });`,
      "def mix(a: int, b: float, /) -> float: ...",
      "def at(table: Mapping[str, Sequence[int]], /) -> list[int]: ...",
      "def far(a: int, /): ...",
    ));

  test("a vectorized function takes arrays", () =>
    check(
      "#include <pybind11/numpy.h>\ndouble half(double x);",
      'm.def("half", py::vectorize(half), "x"_a);',
      "def half(x: Annotated[ArrayLike, float64]): ...",
    ));
});

describe("classes", () => {
  test("holders and trampolines are no bases", () =>
    check(
      `struct Base { virtual int go(int n); }; struct Trampoline : Base {};
       struct Leaf : Base, std::enable_shared_from_this<Leaf> { Leaf(int size); static int count; const char *name; };`,
      `py::class_<Base, Trampoline, std::shared_ptr<Base>>(m, "Base").def("go", &Base::go);
       py::class_<Leaf, Base, std::shared_ptr<Leaf>>(m, "Leaf").def(py::init<int>())
         .def("me", [](Leaf &self) { return self.shared_from_this(); })
         .def_readwrite_static("count", &Leaf::count).def_readonly("name", &Leaf::name);`,
      "class Base:",
      "class Leaf(Base):",
      "def __init__(self, size: int, /) -> None: ...",
      "def me(self) -> Leaf: ...",
      "count: ClassVar[int]",
      "def name(self) -> str: ...",
    ));

  test("operators and conversions have their declared types", () =>
    check(
      `struct V { double operator*(V) const; friend V operator*(float, V);
                  explicit operator bool() const; operator const char *() const; };`,
      `py::class_<V>(m, "V").def(py::self * py::self).def(float() * py::self)
         .def("is_set", &V::operator bool).def("text", &V::operator const char *);`,
      "def __mul__(self, other: V, /) -> float: ...",
      "def __rmul__(self, other: float, /) -> V: ...",
      "def is_set(self) -> bool: ...",
      "def text(self) -> str: ...",
    ));

  test("bound containers, exceptions and attributes", () =>
    check(
      "PYBIND11_MAKE_OPAQUE(std::vector<int>); struct Slip {};",
      `py::bind_vector<std::vector<int>>(m, "Ints");
       m.def("ints", [] { return std::vector<int>(); });
       py::register_exception<Slip>(m, "Slip", PyExc_KeyError);
       m.attr("VERSION") = "1.0";`,
      "def append(self, x: int) -> None: ...",
      "def ints() -> Ints: ...",
      "class Slip(KeyError): ...",
      "VERSION: str",
    ));

  test("nanobind's enums, signatures and type variables", () =>
    checkNative(
      {
        "m.cpp": `
          #include <nanobind/typing.h>
          namespace nb = nanobind;
          enum class Mode { Read = 1, Write = 1 << 1 }; struct Box { nb::object item; };
          NB_MODULE(m, m) {
            nb::enum_<Mode>(m, "Mode", nb::is_flag()).value("Read", Mode::Read).value("Write", Mode::Write);
            m.attr("T") = nb::type_var("T");
            nb::class_<Box>(m, "Box", nb::is_generic(), nb::sig("class Box(typing.Generic[T])"))
              .def("get", [](Box &box) { return box.item; }, nb::sig("def get(self, /) -> T"));
          }`,
      },
      "class Mode(Flag):",
      "Write = 2",
      "class Box(Generic[T]):",
      "def get(self) -> T: ...",
    ));
});

describe("helpers", () => {
  test("templates, macros and loops are run", () =>
    check(
      `template <class T> struct Cell { T value; };
       #define FIELD(name) .def_readwrite(#name, &Cell<T>::name)
       template <class T> void bind(py::module_ &m, std::string suffix) {
         auto cell = py::class_<Cell<T>>(m, ("Cell" + suffix).c_str()) FIELD(value);
         if constexpr (std::is_integral_v<T>) cell.def("bits", [](Cell<T> &) -> T { return 0; });
       }`,
      `bind<int>(m, "I"); bind<double>(m, "D");
       for (auto name : {"on", "off"}) m.def(name, [] {});`,
      "class CellI:",
      "value: float",
      "def bits(self) -> int: ...",
      "def off() -> None: ...",
    ));

  test("an object may keep the module in a field", () =>
    check(
      `struct First { py::module_ &into; First(py::module_ &m) : into(m) {} void add() { into.def("one", [] {}); } };
       struct Second { py::module_ into; Second(py::module_ m) { into = m; } void add() { into.def("two", [] {}); } };`,
      "First first(m); first.add(); Second(m).add();",
      "def one() -> None: ...",
      "def two() -> None: ...",
    ));

  test("a specialization is used only for its own type", async () => {
    const { stubs } = await readSources({
      "m.cpp": pybind11(
        `struct A {}; struct B {};
         template <class T> py::class_<T> bind(py::module_ &m, const char *name) { return py::class_<T>(m, name).def(py::init<>()); }
         template <> py::class_<B> bind(py::module_ &m, const char *name) { return py::class_<B>(m, name).def(py::init<int>(), "n"_a); }`,
        'bind<A>(m, "A"); bind<B>(m, "B");',
      ),
    });
    expect(stubs["m.pyi"]).toMatch(/class A:\n.*\(self\).*\n+class B:\n.*\(self, n: int\)/);
  });

  test("a helper is found in another file, declared or not", () =>
    checkNative(
      {
        "m.cpp": pybind11("void first(py::module_ &);", "first(m); second(m);"),
        "parts/more.cpp": `
          #include <pybind11/pybind11.h>
          void first(pybind11::module_ &m) { m.def("one", [] { return 1; }); }
          void second(pybind11::module_ &m) { m.def("two", [] { return 2.0; }); }`,
      },
      "def one() -> int: ...",
      "def two() -> float: ...",
    ));

  test("a class that another module of the package binds is imported", async () => {
    const module = (name: string, body: string) =>
      `#include <pybind11/pybind11.h>
       #include "shapes.h"
       PYBIND11_MODULE(${name}, m) { ${body} }`;
    const { stubs, findings } = await readSources({
      "CMakeLists.txt": "install(TARGETS _core _extra DESTINATION geo)",
      "shapes.h": "struct Shape {}; struct Ring : Shape {}; Shape hull(Ring ring);",
      "core.cpp": module("_core", 'pybind11::class_<Shape>(m, "Shape");'),
      "extra.cpp": module(
        "_extra",
        'pybind11::class_<Ring, Shape>(m, "Ring"); m.def("hull", hull);',
      ),
    });
    expect(findings).toEqual([]);
    expect(stubs["geo/_extra.pyi"]).toMatch(
      /_core import Shape\n+class Ring\(Shape\): ...\n+def hull\(ring: Ring, \/\) -> Shape/,
    );
  });
});

describe("what cannot be read", () => {
  test.each([
    ["a name that is made at run time", 'm.def(getenv("NAME"), [] {});'],
    ["a helper that no file defines", "bind_more(m);"],
    ["lines that depend on the build", '#ifdef WITH_GPU\n m.def("gpu", [] {});\n#endif'],
    ["a half-typed statement", 'm.def("half", [](double x { return x; });'],
  ])("%s is one finding, and opens the stub", async (_, statement) => {
    const { stubs, findings } = await readSources({
      "m.cpp": pybind11("", `${statement}\n m.def("kept", [] { return 1; });`),
    });
    expect(findings).toEqual(["m.cpp:5 unread-source"]);
    expect(linesOf(stubs["m.pyi"])).toContain("def kept() -> int: ...");
    expect(stubs["m.pyi"]).toMatch(/def __getattr__|def half\(\*args, \*\*kwargs\)/);
  });

  test("an overload that depends on the build leaves its function open", async () => {
    const { stubs } = await readSources({
      "m.cpp": pybind11(
        "struct A {};",
        `py::class_<A>(m, "A").def(py::init<int>(), "n"_a)
         #ifdef WIDE
           .def(py::init<int, int>())
         #endif
         ;`,
      ),
    });
    expect(stubs["m.pyi"]).toMatch(
      /__init__\(self, n: int\)[^]*__init__\(self, \*args, \*\*kwargs\)/,
    );
  });

  test("a function that was not found, or not told from its overloads, has no signature", () =>
    check(
      "int both(int); int both(double);",
      'm.def("far", &far::function); m.def("both", &both);',
      "def far(*args, **kwargs): ...",
      "def both(*args, **kwargs): ...",
    ));
});

describe("the project", () => {
  test("compile_commands.json gives include paths and definitions", () =>
    checkNative(
      {
        "m.cpp": pybind11(
          "#include <real.h>",
          '#if LEVEL > 1\n m.def("half", [](real x) { return x; });\n#endif',
        ),
        "a/real.h": "using real = int;",
        "wide api/real.h": "using real = double;",
        "build/compile_commands.json": JSON.stringify([
          { directory: ".", file: "../m.cpp", command: 'c++ -DLEVEL=2 -I"../wide api" ../m.cpp' },
        ]),
      },
      "def half(x: float, /) -> float: ...",
    ));

  test.each([
    ["setup.py", 'setup(ext_modules=[Extension("pkg.fast.m", ["src/m.cpp"])])', "pkg/fast/m.pyi"],
    ["meson.build", "py.extension_module('m', 'src/m.cpp', subdir: 'pkg')", "pkg/m.pyi"],
    ["pkg/__init__.py", "from .m import *\n", "pkg/m.pyi"],
  ])("%s tells the module's package", async (file, text, stub) => {
    const files = { "pyproject.toml": "", "src/m.cpp": pybind11("", ""), [file]: text };
    expect(Object.keys((await readSources(files)).stubs)).toContain(stub);
  });

  test("a walk passes over other C++, copies of other projects and generated code", async () => {
    const { stubs, findings } = await readSources({
      "CMakeLists.txt": "",
      "m.cpp": Buffer.from(pybind11("// caf\xe9", ""), "latin1"),
      "tool.cpp": "int main( {",
      "third_party/lib/m.cpp": pybind11("", ""),
      "made/m.c": "/* Generated by Cython 3.0 */\nPyMODINIT_FUNC PyInit_m(void) { return 0; }",
    });
    expect([Object.keys(stubs), findings]).toEqual([["m.pyi"], []]);
  });
});
