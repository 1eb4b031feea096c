import { globSync } from "tinyglobby";
import { expect, test } from "vitest";
import { folderWith } from "../support/folder";

const manifest = (name: string, more = "") =>
  `[package]\nname = "${name}"\n[lib]\ncrate-type = ["cdylib"]\n[dependencies]\npyo3 = "0.25"\n${more}`;
const lib = (name: string, more = "") =>
  `#[pymodule]\nmod ${name} {\n#[pyfunction] fn f() {}\n${more}\n}`;
const SUBMODULE = "#[pymodule] mod sub {}";

test.each<[string, Record<string, string>, string[]]>([
  ["Rust only", { "Cargo.toml": manifest("my-ext"), "src/lib.rs": lib("my_ext") }, ["my_ext.pyi"]],
  [
    "Rust only, with submodules",
    { "Cargo.toml": manifest("ext"), "src/lib.rs": lib("ext", SUBMODULE) },
    ["typings/ext/__init__.pyi", "typings/ext/sub.pyi"],
  ],
  [
    "module-name and python-source",
    {
      "Cargo.toml": manifest("ext"),
      "pyproject.toml": '[tool.maturin]\nmodule-name = "pkg._core"\npython-source = "python"',
      "src/lib.rs": lib("_core", SUBMODULE),
    },
    ["python/pkg/_core/__init__.pyi", "python/pkg/_core/sub.pyi"],
  ],
  [
    "a package with the module's name",
    {
      "Cargo.toml": manifest("ext"),
      "src/lib.rs": lib("ext"),
      "ext/__init__.py": "# stubwright: ignore",
    },
    ["ext/ext.pyi"],
  ],
  [
    "a manifest in another folder",
    {
      "pyproject.toml":
        '[tool.maturin]\nmanifest-path = "native/Cargo.toml"\nmodule-name = "pkg.fast"',
      "native/Cargo.toml": manifest("ext"),
      "native/src/lib.rs": lib("fast"),
    },
    ["pkg/fast.pyi"],
  ],
  [
    "setuptools-rust",
    {
      "pyproject.toml":
        '[tool.setuptools.packages.find]\nwhere = ["py"]\n[[tool.setuptools-rust.ext-modules]]\ntarget = "pkg._lib"',
      "Cargo.toml": manifest("ext"),
      "src/lib.rs": lib("_lib"),
    },
    ["py/pkg/_lib.pyi"],
  ],
  [
    "a crate without PyO3",
    { "Cargo.toml": '[package]\nname = "a"', "src/lib.rs": "", "a.py": "" },
    ["a.pyi"],
  ],
])("stubs go where they are expected: %s", (_, files, stubs) => {
  const folder = folderWith(files);
  const { code, said } = folder.stubwright("generate", ".");
  expect(code, said).toBe(0);
  expect(globSync("**/*.pyi", { cwd: folder.root }).sort()).toEqual(stubs);
});

test("a workspace: inherited dependencies, features, and classes from another crate", () => {
  const folder = folderWith({
    "Cargo.toml":
      '[workspace]\nmembers = ["crates/*"]\n[workspace.dependencies]\npyo3 = "0.25"\ncore-types = { path = "crates/core" }',
    "crates/core/Cargo.toml": `
      [package]
      name = "core-types"
      [features]
      python = ["dep:pyo3"]
      extra = []
      [dependencies]
      pyo3 = { workspace = true, optional = true }`,
    "crates/core/src/lib.rs": `
      #[cfg_attr(feature = "python", pyclass)]
      pub struct Point { #[cfg(feature = "extra")] #[pyo3(get)] z: f64 }`,
    "crates/py/Cargo.toml": `
      [package]
      name = "geo"
      [lib]
      crate-type = ["cdylib"]
      [features]
      full = ["core-types/extra"]
      [dependencies]
      pyo3.workspace = true
      core-types = { workspace = true, features = ["python"] }`,
    "crates/py/pyproject.toml": '[tool.maturin]\nfeatures = ["full"]',
    "crates/py/src/lib.rs": lib("geo", "#[pymodule_export] use core_types::Point;"),
  });
  const { code, said } = folder.stubwright("generate", "Cargo.toml", "--strict");
  expect(code, said).toBe(0);
  expect(folder.read("crates/py/geo.pyi")).toMatch(
    /class Point:\s+@property\s+def z\(self\) -> float/,
  );
  expect(folder.stubwright("generate", "crates/py/src/lib.rs", "--check").code).toBe(0);
});

test("a thin crate gets its module from a dependency", () => {
  const folder = folderWith({
    "Cargo.toml": manifest("ext", 'inner = { path = "inner" }'),
    "src/lib.rs": "pub use inner::*;",
    "inner/Cargo.toml": '[package]\nname = "inner"\n[dependencies]\npyo3 = "0.25"',
    "inner/src/lib.rs": lib("ext"),
  });
  expect(folder.stubwright("generate", "Cargo.toml").code).toBe(0);
  expect(folder.read("ext.pyi")).toContain("def f()");
});

test("an unmapped type is reported where it is written, until type_map names it", () => {
  const folder = folderWith({
    "Cargo.toml": manifest("ext"),
    "src/lib.rs": lib("ext", "#[pyfunction] fn g(keys: Vec<other::Key>) {}"),
  });
  expect(folder.stubwright("generate", "Cargo.toml").said).toMatch(
    /lib\.rs:4:20: unmapped-type .*`other::Key`.*`type_map`/,
  );
  folder.write({ "stubwright.toml": '[type_map]\n"other::Key" = "collections.abc.Hashable"' });
  expect(folder.stubwright("generate", "Cargo.toml", "--strict").code).toBe(0);
  expect(folder.read("ext.pyi")).toContain("def g(keys: Sequence[Hashable])");
});

test.each([
  [{ "Cargo.toml": '[package]\nname = "a"' }, "not-pyo3"],
  [{ "Cargo.toml": "[package" }, "Cargo.toml:1:"],
  [{ "Cargo.toml": manifest("a") }, "lib.rs"],
  [{ "Cargo.toml": manifest("a"), "src/lib.rs": "fn f() {}" }, "no-module"],
  [{ "Cargo.toml": manifest("a"), "src/lib.rs": `${lib("b")}\n${lib("c")}` }, "ambiguous-module"],
])("a crate that cannot be read is a failure: %#", (files, message) => {
  const { code, said } = folderWith(files).stubwright("generate", "Cargo.toml");
  expect(said).toContain(message);
  expect(code).toBe(2);
});
