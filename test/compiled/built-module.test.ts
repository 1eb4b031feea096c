import { existsSync, utimesSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { openProject } from "../../server/src/project/project";
import { cargoManifest, compilePyo3 } from "../support/cargo";
import { compile } from "../support/compile";
import { dedent, type Folder, folderWith } from "../support/folder";
import { hasProgram, need, PYTHON, runPython } from "../support/judges";

const PYX = dedent(`
  open("imported", "w").close()
  def typed(int count) -> str:
      return "a" * count
  def withdrawn(): pass
  globals().pop("withdrawn")
  globals()["MADE"] = 7`);

async function stubOf(folder: Folder, file: string, { isTrusted = true, unsaved = "" } = {}) {
  const flags = { python: existsSync(folder.path("env")) ? folder.path("env") : PYTHON };
  const project = await openProject(
    { from: folder.root, folder: folder.root, flags },
    { isTrusted },
  );
  const [input] = await project.inputsFor(folder.path(file));
  const texts = new Map(unsaved ? [[folder.path(file), unsaved]] : []);
  const { stubs, findings } = await project.build(input, { unsaved: texts });
  return { text: stubs.map(({ text }) => text).join(""), rules: findings.map(({ rule }) => rule) };
}

test.each([".", "build/lib.linux"])(
  "a build in %s says what exists, and the source gives the types",
  async (place) => {
    const folder = folderWith({ "p/__init__.py": "", "p/fast.pyx": PYX });
    compile("cython", "p.fast", PYX, folder.path(place));
    const { text } = await stubOf(folder, "p/fast.pyx");
    expect(text).toContain("def typed(count: int) -> str");
    expect(text).toContain("MADE: int");
    expect(text).not.toContain("withdrawn");
  },
);

test("an older build, a preview and an untrusted workspace import nothing", async () => {
  const folder = folderWith({ "p/__init__.py": "", "p/fast.pyx": PYX });
  const binary = compile("cython", "p.fast", PYX, folder.root);
  const edited = `${PYX}def added(): pass\n`;
  expect((await stubOf(folder, "p/fast.pyx", { unsaved: edited })).text).toContain("def added");
  expect((await stubOf(folder, "p/fast.pyx", { isTrusted: false })).text).toContain("withdrawn");
  folder.write({ "p/fast.pyx": edited });
  utimesSync(binary, 1, 1);
  expect((await stubOf(folder, "p/fast.pyx")).text).toContain("def added");
  expect(existsSync(folder.path("imported"))).toBe(false);
});

test("a build that cannot be imported leaves the source's stub, with a warning", async () => {
  const folder = folderWith({ "fast.pyx": PYX, "fast.abi3.so": "half written" });
  const { text, rules } = await stubOf(folder, "fast.pyx");
  expect(text).toContain("def typed(count: int)");
  expect(rules).toContain("import-fallback");
});

const RUST = `
  use pyo3::prelude::*;
  #[pyfunction]
  fn twice(count: usize) -> usize { count * 2 }
  #[cfg(feature = "extra")]
  #[pyfunction]
  fn extra() {}
  #[pymodule]
  fn joined(m: &Bound<'_, PyModule>) -> PyResult<()> {
      m.add_function(wrap_pyfunction!(twice, m)?)?;
      #[cfg(feature = "extra")]
      m.add_function(wrap_pyfunction!(extra, m)?)?;
      m.add("made".to_uppercase(), 7)?;
      Ok(())
  }`;

test("a crate joins the build that was installed from it, and no other", async (context) => {
  need(context, hasProgram("cargo"), "cargo");
  const folder = folderWith({ "Cargo.toml": cargoManifest("joined"), "src/lib.rs": RUST });
  runPython(["-m", "venv", "--without-pip", folder.path("env")]);
  const version = runPython(["-c", "import sys; print('%d.%d' % sys.version_info[:2])"]).stdout;
  const site = `env/${process.platform === "win32" ? "Lib" : `lib/python${version.trim()}`}/site-packages`;
  // As `maturin develop` lays it out.
  compilePyo3("joined", { "src/lib.rs": RUST }, folder.path(`${site}/joined`));
  folder.write({ [`${site}/joined/__init__.py`]: "from .joined import *\n" });
  expect((await stubOf(folder, "Cargo.toml")).text).not.toContain("MADE");

  const origin = JSON.stringify({ url: pathToFileURL(folder.root).href });
  folder.write({ [`${site}/joined-0.1.0.dist-info/direct_url.json`]: origin });
  const { text } = await stubOf(folder, "Cargo.toml");
  expect(text).toContain("def twice(count: int) -> int");
  expect(text).toContain("MADE: int");
  expect(text).not.toContain("extra");
});
