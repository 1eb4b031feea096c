import { expect, test } from "vitest";
import { Diff, Generate, Preview, Status, Switch } from "../../server/src/lsp/protocol";
import { editorWith, eventually } from "./editor";

test("a Cython module follows each of its files, saved or not", async () => {
  const editor = await editorWith({
    "fast.pyx": 'include "more.pxi"\n\ndef one(int n): ...\n',
    "more.pxi": "def two(double x): ...\n",
  });
  await editor.ask(Generate, "fast.pyx");
  await editor.type("more.pxi", "def three(double x): ...\n");
  expect((await editor.ask(Preview, "fast.pyx")).stubs[0]?.text).toContain("def three(x: float)");
  expect((await editor.ask(Diff, "more.pxi")).changes[0]?.after).toContain("def three");
  expect((await editor.hover("more.pxi", "th^ree"))?.text).toContain("def three(x: float)");
  await editor.save("more.pxi");
  await editor.holds("fast.pyi", "def three");
  await editor.type("fast.pyx", "def one(int n): ...\n\ndef broken(int a b c): ...\n");
  await eventually(() =>
    expect(editor.diagnostics("fast.pyx")).toMatchObject([{ range: { start: { line: 2 } } }]),
  );
});

test("a PyO3 crate follows its Rust files, with hover and findings in them", async () => {
  const lib = (type: string) => `
    use pyo3::prelude::*;

    /// Doubles it.
    #[pyfunction]
    #[pyo3(name = "double")]
    fn twice(n: ${type}) -> i64 { 0 }

    #[pymodule]
    fn quick(m: &Bound<'_, PyModule>) -> PyResult<()> {
        m.add_function(wrap_pyfunction!(twice, m)?)
    }`;
  const editor = await editorWith({
    "Cargo.toml": '[package]\nname = "quick"\n[dependencies]\npyo3 = "0.22"\n',
    "src/lib.rs": lib("i64"),
  });
  expect((await editor.ask(Status, "src/lib.rs"))?.state).toBe("untracked");
  await editor.ask(Generate, "src/lib.rs");
  expect((await editor.hover("src/lib.rs", "!(twi^ce"))?.text).toContain(
    "def double(n: int) -> int",
  );
  const position = editor.positionOf("quick.pyi", "^def double");
  expect(await editor.ask(Switch, "quick.pyi", { position })).toMatchObject({
    uri: editor.uri("src/lib.rs"),
    range: { start: editor.positionOf("src/lib.rs", "^twice") },
  });

  await editor.stop();
  const next = await editorWith(editor.folder);
  await next.save("src/lib.rs", lib("other::Thing"));
  await next.holds("quick.pyi", "other::Thing");
  await eventually(() => expect(next.diagnostics("src/lib.rs")[0]?.message).toContain("type_map"));
});

test("a description, and a file that the configuration names, are watched", async () => {
  const gir = (name: string) => `
    <repository xmlns="http://www.gtk.org/introspection/core/1.0" version="1.2">
      <namespace name="Demo" version="1.0">
        <constant name="${name}" value="1"><type name="gint"/></constant>
      </namespace>
    </repository>`;
  const editor = await editorWith({
    "stubwright.toml": 'include = ["*.gir", "*.py"]\npattern_files = [".rules/patterns.txt"]',
    ".rules/patterns.txt": "",
    "Demo-1.0.gir": gir("FIRST"),
    "geo.py": "",
  });
  await editor.holds("typings/gi/repository/Demo.pyi", "FIRST");
  editor.folder.write({ "Demo-1.0.gir": gir("SECOND"), "geo.py": "def area(r): ...\n" });
  await editor.holds("typings/gi/repository/Demo.pyi", "SECOND");
  await editor.holds("geo.pyi", "def area(r)");
  editor.folder.write({
    ".rules/patterns.txt": "geo.area:\n    def area(r: float) -> float: ...\n",
  });
  await editor.holds("geo.pyi", "def area(r: float)");
});
