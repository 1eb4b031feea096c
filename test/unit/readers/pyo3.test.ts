import { join, relative, resolve } from "node:path";
import fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import { printModule } from "../../../server/src/printer/print";
import { loadRust } from "../../../server/src/project/io/grammars";
import { readPyo3 } from "../../../server/src/readers/pyo3/read";
import { Source } from "../../../server/src/readers/pyo3/rust/syntax";
import { spell, tokenizeRust } from "../../../server/src/readers/pyo3/rust/tokens";
import { parsePython } from "../../../server/src/syntax/parse";
import type { Grammar } from "../../../server/src/syntax/tree";
import { dedent } from "../../support/folder";

const SRC = resolve("/crate/src");
let grammar: Grammar;
beforeAll(async () => {
  grammar = await loadRust();
});

interface Options {
  files?: Record<string, string>;
  features?: string[];
  version?: number;
}

function read(lib: string, { files = {}, features = [], version = 30 }: Options = {}) {
  const texts = new Map(
    Object.entries({ ...files, "lib.rs": lib }).map(([name, text]) => [
      join(SRC, name),
      dedent(text),
    ]),
  );
  const { modules, findings } = readPyo3(
    {
      rootFile: join(SRC, "lib.rs"),
      features: new Set(features),
      pyo3Version: version,
      dependency: () => undefined,
    },
    {
      grammar,
      open: (path) => (texts.has(path) ? new Source(grammar, path, texts.get(path)) : undefined),
      wanted: "m",
      importName: (name) => name,
    },
  );
  const stubs = modules.map((module) => printModule(module));
  for (const stub of stubs) expect(parsePython(stub).errors, stub).toEqual([]);
  return {
    modules,
    stub: stubs.join("\n"),
    said: findings.map(
      ({ file, range, rule, message }) =>
        `${relative(SRC, file)}:${range.start.line + 1}: ${rule} ${message}`,
    ),
  };
}

const inline = (items: string) => `#[pymodule]\nmod m {\n${dedent(items)}\n}`;

/** Each wanted text is in the stub, nothing is reported, and a text after `!` is absent. */
function check(lib: string, wanted: string[], options?: Options) {
  const { stub, said } = read(lib, options);
  for (const text of wanted) {
    if (text.startsWith("!")) expect(stub).not.toContain(text.slice(1));
    else expect(stub).toContain(text);
  }
  expect(said).toEqual([]);
}

describe("types", () => {
  const SUPPORT = `
    use chrono::{NaiveDate as Day, Duration};
    type Pair<T> = (T, T);
    #[pyclass] struct Thing;
    #[derive(FromPyObject, IntoPyObject)] enum Either { A(u8), B { inner: String }, }
    #[derive(FromPyObject, IntoPyObject)] enum Scalar { A(u8), #[pyo3(transparent)] B { inner: String } }
    #[derive(FromPyObject, IntoPyObject)] struct Wrapper<T>(T);
    #[derive(FromPyObject, IntoPyObject)] enum Tree { Leaf(u8), Node(Vec<Tree>) }
    #[derive(FromPyObject, IntoPyObject)] #[pyo3(from_item_all)] struct Row { a: u8 }
    struct Wrap<T>(T);
    impl IntoPyObject for Wrap<Foreign> { type Target = PyInt; }
    impl FromPyObject for Wrap<Foreign> { fn extract(ob: Borrowed<PyAny>) -> PyResult<Self> { ob.extract::<u8>() } }
    struct Url(String);
    impl<'py> FromPyObject<'_, 'py> for Url {
        fn extract(ob: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
            if let Ok(data) = ob.cast::<PyBytes>() { return todo!(); }
            let text: String = ob.extract()?;
            Ok(Url(text))
        }
    }
    impl<'py> IntoPyObject<'py> for Url { type Target = PyString; }`;
  const signature = (type: string, options?: Options) => {
    const { stub, said } = read(
      inline(`${SUPPORT}\n#[pyfunction] fn f(x: ${type}) -> ${type} {}`),
      options,
    );
    const [, taken, given] = /def f\(x: (.*?),?\) -> (.*): \.\.\./.exec(
      stub.replace(/\n +|\n(?=\))/g, ""),
    );
    return { taken, given, said };
  };

  test.each([
    ["&'a str", "str", "str"],
    ["Cow<'_, [u8]>", "bytes", "bytes"],
    ["Vec<u8>", "bytes | Sequence[int]", "bytes"],
    ["[f32; 3]", "Sequence[float]", "list[float]"],
    ["Vec<Option<Py<Thing>>>", "Sequence[Thing | None]", "list[Thing | None]"],
    ["std::collections::BTreeMap<String, i64>", "dict[str, int]", "dict[str, int]"],
    ["HashMap<u8, Vec<bool>>", "Mapping[int, Sequence[bool]]", "dict[int, list[bool]]"],
    ["HashMap<Vec<u8>, Option<u8>>", "Mapping[bytes, int | None]", "dict[bytes, int | None]"],
    ["HashMap<Scalar, u8>", "dict[Any, int]", "dict[int | str, int]"],
    ["HashSet<Scalar>", "set[Any] | frozenset[int | str]", "set[int | str]"],
    ["HashSet<char>", "set[str] | frozenset[str]", "set[str]"],
    ["Option<&Bound<'py, PyAny>>", "Any", "Any | None"],
    ["Bound<'py, pyo3::types::PyDict>", "dict[Any, Any]", "dict[Any, Any]"],
    ["Bound<'py, PyFrozenSet>", "frozenset[Any]", "frozenset[Any]"],
    ["anyhow::Result<(u8,)>", "tuple[int]", "tuple[int]"],
    ["Pair<Day>", "tuple[date, date]", "tuple[date, date]"],
    ["Duration", "timedelta", "timedelta"],
    ["numpy::PyReadonlyArray2<'py, f64>", "NDArray[float64]", "NDArray[float64]"],
    ["Scalar", "int | str", "int | str"],
    ["Wrapper<Vec<i8>>", "Sequence[int]", "list[int]"],
    ["Tree", "int | Sequence[Any]", "int | list[Any]"],
    ["Row", "Mapping[str, Any]", "dict[str, Any]"],
    ["Wrap<Foreign>", "int", "int"],
    ["Url", "bytes | str", "str"],
  ])("%s", (type, taken, given) => expect(signature(type)).toEqual({ taken, given, said: [] }));

  test("an old PyO3 returns bytes as a list and a path as text", () =>
    expect(signature("(Vec<u8>, PathBuf)", { version: 22 }).given).toBe("tuple[list[int], str]"));

  test.each(["geo::Time", "other::SearchResult", "Wrap<Other>", "Either"])(
    "%s stays unknown, with a finding",
    (type) => {
      const { taken, said } = signature(`Vec<${type}>`);
      expect(taken).toBe(`Sequence[Annotated[Any, "${type}"]]`);
      expect(said).toEqual([expect.stringMatching(/^lib\.rs:\d+: unmapped-type .*`type_map`/)]);
    },
  );

  test("from_py_with hides the Rust type", () => {
    const { stub } = read(inline("#[pyfunction] fn f(#[pyo3(from_py_with = length)] n: usize) {}"));
    expect(stub).toContain('n: Annotated[Any, "usize"]');
  });
});

describe("signatures", () => {
  test("types written in the signature win", () =>
    check(
      inline(`#[pyclass] struct A;
        #[pyfunction] #[pyo3(signature = (x: "list[A]" = None) -> "decimal.Decimal")] fn f(x: Foreign) -> Foreign {}`),
      ["def f(x: list[A] = None) -> Decimal"],
    ));

  test("a name that is a Python keyword is positional, or goes through **", () =>
    check(
      inline(
        "#[pyfunction(signature = (from, to, *, lambda = 1))] fn f(from: u8, to: u8, lambda: u8) {}",
      ),
      ["def f(from_: int, /, to: int, **kwargs: Any)"],
    ));

  test("trailing options were optional before 0.24", () => {
    const lib = inline("#[pyfunction] fn f(a: Option<u8>, b: u8, c: Option<u8>) {}");
    check(lib, ["(a: int | None, b: int, c: int | None = None)"], { version: 21 });
    check(lib, ["(a: int | None, b: int, c: int | None)"]);
  });

  test("collections of extra arguments give their element type", () =>
    check(
      inline(
        "#[pyfunction(signature = (*a, **k))] async fn f(a: Vec<f64>, k: Option<HashMap<String, u8>>) {}",
      ),
      ["async def f(*a: float, **k: int) -> None"],
    ));

  test("text in a comment or a default cannot become code", () =>
    check(
      inline(
        `/// """\n/// import os \\\n#[pyfunction(signature = (s = "\\"); x = (\\"\\n"))] fn f(s: &str) {}`,
      ),
      [`s: str = '"); x = ("\\n'`, "!\nimport os"],
    ));
});

describe("classes", () => {
  test("methods come from every block and every file", () =>
    check(
      `mod a; mod b;
       #[pymodule] fn m(m: &Bound<PyModule>) -> PyResult<()> { m.add_class::<b::Renamed>() }`,
      ["class A:", "def one(self)", "def two(self)", "!rust_only"],
      {
        files: {
          "a.rs":
            "#[pyclass] pub struct A; #[pymethods] impl A { fn one(&self) {} } impl A { fn rust_only() {} }",
          "b/mod.rs":
            "pub use crate::a::A as Renamed; #[pymethods] impl Renamed { fn two(&self) {} }",
        },
      },
    ));

  test("a __richcmp__ that names only Eq and Ne does not order", () =>
    check(
      inline(`#[pyclass] struct A;
        #[pymethods] impl A { fn __richcmp__(&self, o: &A, op: CompareOp) -> PyObject { match op { CompareOp::Eq => 1, _ => 2 } } }`),
      ["def __eq__(self, o: object, /) -> bool", "!__lt__"],
    ));

  test("accessors, fields and a generated constructor", () =>
    check(
      inline(`#[pyclass(set_all, get_all, new = "from_fields", extends = PyValueError)] struct A { r#type: u8 }
        #[pymethods] impl A {
          #[getter(size)] fn length(&self) -> usize {}
          #[setter] fn set_secret(&mut self, py: Python, value: &str) {}
          #[deleter] fn delete_size(&mut self) {}
        }`),
      [
        "class A(ValueError):",
        "type: int",
        "__new__(cls, type: int)",
        "@size.deleter",
        "def secret(self, value: str)",
      ],
    ));

  test("a member that Python cannot spell is reported", () => {
    const { stub, said } = read(inline("#[pyclass] enum Check { None, Crc }"));
    expect(stub).toContain("Crc: ClassVar[Check]");
    expect(said).toEqual([expect.stringContaining("`None` is not a name")]);
  });
});

describe("registration", () => {
  const ITEMS = '#[pyfunction] fn f() -> A {}\n#[pyclass] struct A;\nconst NAME: &str = "sub";';
  const module = (body: string, more = "") =>
    `${ITEMS}\n${more}\n#[pymodule]\nfn m(py: Python, m: &PyModule) -> PyResult<()> {\n${body}\n}`;

  test("a submodule that a helper makes, with a type from its parent", () => {
    const { modules, stub, said } = read(
      module(
        "m.add_class::<A>()?; m.add_submodule(&make(py)?)",
        `fn make(py: Python) -> PyResult<Bound<PyModule>> {
           let child = PyModule::new(py, NAME)?;
           child.add_wrapped(wrap_pyfunction!(f))?;
           Ok(child)
         }`,
      ),
    );
    expect(modules.map(({ name, isPackage }) => [name, isPackage])).toEqual([
      ["m", true],
      ["m.sub", false],
    ]);
    expect(stub).toMatch(/from (m|\.) import A\n[\s\S]*def f\(\) -> A/);
    expect(said).toEqual([]);
  });

  test("a glob does not bring in what another module keeps to itself", () =>
    check(
      module(
        "m.add_function(wrap_pyfunction!(all::g, m)?)",
        `mod all { pub use super::a::*; pub use super::b::*; }
         mod a { fn g(private: u8) {} } mod b { #[pyfunction] pub fn g(public: u8) {} }`,
      ),
      ["def g(public: int)"],
    ));

  test.each([
    "#[pymodule] pub mod part { #[pyfunction] fn g() {} }",
    "#[pyfunction] pub fn part() {}",
  ])("an export may have the name of the module that a glob brings in: %s", (item) =>
    check(
      `mod part { ${item} #[pyclass] pub struct A; }
         #[pymodule] mod m { use super::*; #[pymodule_export] use part::part; }`,
      ['__all__ = ["part"]'],
    ),
  );

  test.each([
    [
      "an iterator's closure",
      '[("B", 1), ("C", 2)].into_iter().try_for_each(|(k, v)| m.add(k, v))',
    ],
    ["a closure with a name", 'let add = |mut k: &str| m.add(k, 1); add("B"); add("C");'],
    ["a closure that foreign code calls", 'Python::attach(|_| { m.add("B", 1); m.add("C", 2) })'],
    ["a function that is handed on", 'with(m, fill); with(m, |to| to.add("C", 2))'],
  ])("%s", (_, body) =>
    check(
      module(
        body,
        'fn with(to: &PyModule, f: impl Fn(&PyModule)) { f(to) } fn fill(to: &PyModule) { to.add("B", 1) }',
      ),
      ['__all__ = ["B", "C"]', "B: int", "C: int"],
    ),
  );

  test("a trait that extends the module", () =>
    check(
      module(
        'm.add_mine(); m.dict().set_item("N", 1);',
        "impl Mine for Bound<'_, PyModule> { fn add_mine(&self) { self.add_class::<A>(); } }",
      ),
      ["class A", "N: int", "!__all__"],
    ));

  test.each(["\r\n", "\r"])("line ends %j", (end) =>
    check(inline("/// One.\n/// Two.\n#[pyfunction]\nfn f() {}").replaceAll("\n", end), [
      '"""One.\n    Two.',
    ]),
  );

  test("generic helpers and associated functions", () =>
    check(
      module(
        "A::register(m)",
        "fn add<T: PyClass>(to: &PyModule) { to.add_class::<T>(); }\nimpl A { fn register(m: &PyModule) { add::<Self>(m) } }",
      ),
      ['__all__ = ["A"]'],
    ));

  test("a class that is only returned exists for type checkers alone", () =>
    check(module("m.add_function(wrap_pyfunction!(f, m)?)"), [
      "@type_check_only\nclass A",
      '__all__ = ["f"]',
    ]));

  test("#[pyfn] and a second name for a class", () =>
    check(
      module(
        '#[pyfn(m)] #[pyo3(name = "g")] fn inner(x: u8) {}\nm.add_class::<A>(); m.add("B", py.get_type::<A>())',
      ),
      ["def g(x: int)", "B = A"],
    ));

  test("features decide, and cfg_attr is unfolded", () => {
    const lib = module(
      '#[cfg(all(feature = "x", not(test)))] m.add_class::<B>();',
      '#[cfg_attr(feature = "x", pyo3::pyclass(name = "C"), derive(Clone))] struct B;',
    );
    check(lib, ["class C"], { features: ["x"] });
    check(lib, ["!class"]);
  });

  test("a Python version becomes a branch", () =>
    check(module('#[cfg(not(Py_3_12))] m.add("OLD", true);'), [
      "if sys.version_info < (3, 12):",
      "OLD: bool",
    ]));

  test("macros that repeat, recurse and paste", () =>
    check(
      `macro_rules! classes {
         () => {};
         ($name:ident: $($field:ident -> $type:ty),*; $($rest:tt)*) => {
           paste::paste! { #[pyclass(get_all)] pub struct [<$name:camel Box>] { $($field: $type),* } }
           classes!($($rest)*);
         };
       }
       classes!(big_int: low -> u64, parts -> HashMap<u8, Vec<u16>>; unit: ;);
       #[pymodule] mod m { #[pymodule_export] use super::{BigIntBox, UnitBox}; }`,
      ["class BigIntBox", "def parts(self) -> dict[int, list[int]]", "class UnitBox"],
    ));

  test.each([
    ["other::register(m)?;", "`other::register` is given the module"],
    ["registry.fill(m);", "`fill` is given the module"],
    ["m.add_everything()?;", "`add_everything` is given the module"],
    ["register_all!(m);", "`register_all!` is given the module"],
    ["m.add_class::<other::B>()?;", "the definition of `B` was not found"],
    ["m.add(name(), 1)?;", "only known at run time"],
    ["names().for_each(|name| m.add(name, 1));", "only known at run time"],
  ])("%s is reported", (body, message) =>
    expect(read(module(body)).said).toEqual([
      expect.stringMatching(new RegExp(`^lib.rs:7: unread-source .*${message}`)),
    ]),
  );

  test("a missing file is reported", () =>
    expect(read(module("", "mod gone;")).said).toEqual([
      expect.stringContaining("lib.rs:4: unread-source the file"),
    ]));
});

describe("source that does not parse", () => {
  const lib = (broken: string) => `
    #[pyclass]
    struct A;

    #[pymethods]
    impl A {
        fn before(&self) {}

        /// Being written.
        ${broken}

        fn after(&self) {}
    }

    #[pymodule]
    fn m(m: &PyModule) -> PyResult<()> {
        m.add_class::<A>()
    }`;

  test.each([
    "fn half(&self, x: {}",
    "fn half(&self) {",
    'fn half(&self) -> "x {}',
    "fn half(&self, x: Vec<) {}",
  ])("%s costs only that method", (broken) => {
    const { stub, said } = read(lib(broken));
    expect(stub).toMatch(/def before.*\n.*def after/);
    expect(said).toEqual([expect.stringMatching(/^lib.rs:8: unread-source/)]);
  });

  test("a mistake in a body costs nothing", () =>
    check(lib("fn half(&self) -> u8 {\n            let x = foo(1, ;\n        }"), [
      "def half(self) -> int",
      "def after",
    ]));

  test("any damage leaves stubs that parse", () => {
    const whole = dedent(
      lib(
        "#[pyo3(signature = (a = 1, *b))]\n        fn f(&self, a: Option<u8>, b: &PyTuple) -> Vec<A> {}",
      ),
    );
    const edit = fc.tuple(
      fc.nat(whole.length),
      fc.nat(12),
      fc.constantFrom("", ..."(){}[]<>\"',;#!$*/=\\é\n", "r#", "/*", "self"),
    );
    fc.assert(
      fc.property(fc.array(edit, { maxLength: 4 }), (edits) => {
        read(
          edits.reduce(
            (text, [at, cut, put]) => text.slice(0, at) + put + text.slice(at + cut),
            whole,
          ),
        );
      }),
      { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 300) },
    );
  });

  test("spelled tokens give the same tokens", () => {
    const piece = fc.constantFrom(
      "a",
      "r#b",
      "'c",
      "'d'",
      "1.5e-3",
      '"e\\""',
      'r#"f"#',
      "(g)",
      "[]",
      "::",
      "=>",
      "==",
      ",",
      "/// h\n",
      "/* /* */ */",
    );
    fc.assert(
      fc.property(fc.array(piece), (pieces) => {
        const once = spell(tokenizeRust(pieces.join(" ")));
        expect(spell(tokenizeRust(once))).toBe(once);
      }),
      { seed: 1 },
    );
  });

  test.each([
    [
      "a macro that doubles for ever",
      "macro_rules! a { () => { a!(); a!(); #[pyclass] struct B; } }\na!();",
    ],
    [
      "aliases in a circle",
      "type A = B; type B = A; use self::C as D; use self::D as C;\n#[pyfunction] fn f(a: A, c: C) {}",
    ],
    ["deep brackets", `#[pyfunction] fn f(a: ${"Vec<".repeat(5000)}u8${">".repeat(5000)}) {}`],
  ])("%s ends with a finding", (_, items) => expect(read(inline(items)).said).not.toEqual([]));
});

describe("what CPython makes of a class", () => {
  const TAPE = inline(`
    #[pyclass] struct Tape { #[pyo3(set)] speed: u8 }
    #[pymethods] impl Tape {
        fn __inplace_repeat__(&self, times: isize) -> Self {}
        fn __lt__(&self, other: &Self) -> bool {}
    }`);

  test("an in-place repeat fills the plain slot in older versions", () => {
    check(TAPE, ["def __rmul__(self, times: int, /) -> Tape", "!__imul__"], { version: 26 });
    check(TAPE, ["def __imul__(self, times: int, /)", "!__rmul__"]);
  });

  test("comparing without a hash is unhashable, and a setter alone gives nothing to read", () =>
    check(TAPE, ["__hash__: ClassVar[None]", "speed(self) -> NoReturn", "value: int"]));
});

test("variants as defaults, futures, and types written for pyo3-stub-gen", () =>
  check(
    inline(`
      #[pyclass(rename_all = "UPPERCASE")] enum Gear { Low }
      #[pyfunction] #[pyo3(signature = (a = Gear::Low, b = Some(Gear::Low)))]
      fn shift(a: Gear, b: Option<Gear>) {}
      #[pyfunction] fn wait(py: Python) -> PyResult<Bound<PyAny>> {
          tokio::future_into_py(py, async { Ok(()) })
      }
      #[pyfunction] #[gen_stub(override_return_type(type_repr = "list[int]"))]
      fn each(#[gen_stub(override_type(type_repr = "os.PathLike[str]", imports = ("os")))] a: Py<PyAny>) -> Py<PyAny> {}`),
    [
      "a: Gear = Gear.LOW, b: Gear | None = Gear.LOW",
      "def wait() -> Future[Any]",
      "def each(a: PathLike[str]) -> list[int]",
    ],
  ));

test.each(["use", "pub use"])("a name is found among many glob imports, with `%s`", (use) => {
  const parts = Array.from({ length: 40 }, (_, at) => at);
  const modules = parts.map(
    (at) =>
      `mod m${at} { ${use} super::*; pub use inner::*;
         mod inner { use super::*; pub type T${at} = ${at ? `T${at - 1}` : "bool"}; } }
       pub use m${at}::*;`,
  );
  const lib = `${modules.join("\n")}
    #[pyfunction] fn f(a: T39) {}
    #[pymodule] fn m(m: &Bound<PyModule>) { m.add_function(wrap_pyfunction!(f, m)?) }`;
  check(lib, ["def f(a: bool)"]);
});
