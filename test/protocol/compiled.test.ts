import { chmodSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { expect, test } from "vitest";
import {
  DidChangeEnvironment,
  Generate,
  GenerateForModule,
  ListCompiled,
  ListModules,
  Preview,
  Status,
  Verify,
} from "../../server/src/lsp/protocol";
import { compile } from "../support/compile";
import { type Folder, folderWith } from "../support/folder";
import { PYTHON } from "../support/judges";
import { editorWith, eventually } from "./editor";

const TRUSTED = { isTrusted: true, settings: { python: PYTHON } };

/** Builds the module `fast`, which has one function of this name. */
function build(folder: string, name: string) {
  const source = `
    #include <Python.h>
    static PyObject *same(PyObject *self, PyObject *x) { Py_INCREF(x); return x; }
    static PyMethodDef methods[] = {
        {"${name}", same, METH_O, "${name}(x: int) -> int\\n\\nGives it back."}, {NULL}};
    static struct PyModuleDef module = {PyModuleDef_HEAD_INIT, "fast", NULL, -1, methods};
    PyMODINIT_FUNC PyInit_fast(void) { return PyModule_Create(&module); }`;
  return compile("c", "fast", source, folder);
}

/** An interpreter that leaves the file `ran` behind whenever it is started. */
function tellTale(folder: Folder) {
  folder.write({ python: `#!/bin/sh\ntouch "${folder.path("ran")}"\nexec "${PYTHON}" "$@"\n` });
  chmodSync(folder.path("python"), 0o755);
  return folder.path("python");
}

test("a module built in place gets its stub, which follows a rebuild and outlasts a clean", async () => {
  const editor = await editorWith({ "stubwright.toml": "" }, TRUSTED);
  const binary = build(editor.folder.root, "first");
  await editor.holds("fast.pyi", "def first(x: int, /) -> int");
  const rebuilt = readFileSync(build(folderWith().root, "second"));
  rmSync(binary);
  expect(await editor.ask(Status, "fast.pyi")).not.toBeNull();
  // A slow linker leaves the file cut short for a while.
  writeFileSync(binary, rebuilt.subarray(0, 100));
  await eventually(() => expect(editor.rules("fast.pyi")).toHaveLength(1));
  expect(editor.text("fast.pyi")).toContain("def first");
  writeFileSync(binary, rebuilt);
  await editor.holds("fast.pyi", "def second");
  await editor.reports("fast.pyi");
});

test("so does one whose source lies outside what the configuration includes", async () => {
  const source = 'PYBIND11_MODULE(fast, m) { m.def("first", [](int x) { return x; }); }';
  const files = {
    "stubwright.toml": 'include = ["pkg/**"]',
    "pkg/__init__.py": "",
    "fast.cpp": source,
  };
  const editor = await editorWith(files, TRUSTED);
  build(editor.folder.path("pkg"), "first");
  await editor.holds("pkg/fast.pyi", "# From C or C++ source.");
});

test("an installed module gets a hint, a stub in typings/ and hover, and is watched from then on", async () => {
  const elsewhere = folderWith();
  build(elsewhere.path("build/lib"), "first");
  const setup = { ...TRUSTED, env: { PYTHONPATH: elsewhere.path("build/lib") } };
  const editor = await editorWith({ "use.py": "import os, fast\nfast.first(1)\n" }, setup);
  await editor.open("use.py");
  const [hint] = await editor.reports("use.py", "missing-stub");
  expect(hint?.range.start).toEqual(editor.positionOf("use.py", "^fast"));
  expect((await editor.ask(ListCompiled, "")).packages).toContainEqual({
    name: "fast",
    hasStubs: false,
  });
  await editor.act("use.py", "Generate stubs for fast");
  await editor.holds("typings/fast.pyi", "def first");
  await editor.reports("use.py");
  expect((await editor.hover("use.py", ".fir^st"))?.text).toContain("def first(x: int, /) -> int");
  build(elsewhere.path("build/lib"), "second");
  await editor.holds("typings/fast.pyi", "def second");

  await editor.stop();
  build(elsewhere.path("build/lib"), "first");
  const next = await editorWith(editor.folder, setup);
  await next.holds("typings/fast.pyi", "def first");
  rmSync(elsewhere.path("build/lib"), { recursive: true });
  build(elsewhere.path("build/lib"), "second");
  await next.holds("typings/fast.pyi", "def second");
  expect(existsSync(elsewhere.path("build/lib/fast.pyi"))).toBe(false);
});

test("a package that is installed while the editor is open gets its hint at the next edit", async () => {
  const site = folderWith();
  build(site.root, "first");
  const setup = { ...TRUSTED, env: { PYTHONPATH: site.root } };
  const editor = await editorWith({ "use.py": "import fast\nimport later.fast\n" }, setup);
  await editor.open("use.py");
  await editor.reports("use.py", "missing-stub");
  build(site.path("later"), "first");
  await editor.type("use.py", `${editor.text("use.py")}\n`);
  await editor.reports("use.py", "missing-stub", "missing-stub");
});

test("a configured module that is not built yet is picked up by its first build", async () => {
  const editor = await editorWith({ "stubwright.toml": 'modules = ["fast"]' }, TRUSTED);
  await editor.reports("stubwright.toml", "module-not-found");
  build(editor.folder.root, "first");
  await editor.holds("fast.pyi", "def first");
  await editor.reports("stubwright.toml");
});

test("an untrusted workspace starts nothing, whatever it configures, until it is trusted", async () => {
  const folder = folderWith({
    "stubwright.toml": 'python = "./python"\nexecution_mode = "runtime"',
    "use.py": "import fast, elsewhere\nfast.first\n",
  });
  tellTale(folder);
  const binary = basename(build(folder.root, "first"));
  const editor = await editorWith(folder, { settings: { python: folder.path("python") } });
  await editor.save("use.py");
  await editor.hover("use.py", ".fir^st");
  await editor.ask(ListModules, "");
  for (const answer of [
    await editor.ask(Generate, binary),
    await editor.ask(Preview, binary),
    await editor.ask(GenerateForModule, "", { module: "zlib" }),
    await editor.ask(ListCompiled, ""),
    await editor.ask(Verify, "", { module: "fast" }),
  ]) {
    expect(answer.problems).toMatchObject([{ severity: "failure" }]);
  }
  expect([editor.has("ran"), editor.has("fast.pyi")]).toEqual([false, false]);
  await editor.connection.sendNotification(DidChangeEnvironment, { isTrusted: true });
  await editor.holds("fast.pyi", "def first");
  expect(editor.has("ran")).toBe(true);
});

test("an editor that knows nothing of trust is told once how to grant it", async () => {
  const folder = folderWith({ "stubwright.toml": "" });
  const binary = basename(build(folder.root, "first"));
  const editor = await editorWith(folder);
  const advice = expect.stringContaining("`stubwright lsp --stdio --trusted`");
  await eventually(() => expect(editor.messages).toEqual([advice]));
  expect((await editor.ask(Generate, binary)).problems).toMatchObject([{ message: advice }]);
  expect(editor.messages).toHaveLength(1);

  const knowing = await editorWith(folder, { isTrusted: false });
  const [problem] = (await knowing.ask(Generate, binary)).problems;
  expect([problem?.message, knowing.messages]).toEqual([
    expect.stringMatching(/Trust the workspace first\.$/),
    [],
  ]);
});

test("a removed interpreter is named and costs no stub, and another takes over at once", async () => {
  const folder = folderWith({ "stubwright.toml": "" });
  const choose = (python: string) => ({ interpreters: { [`file://${folder.root}`]: python } });
  build(folder.root, "first");
  const editor = await editorWith(folder, { isTrusted: true, ...choose(tellTale(folder)) });
  await editor.holds("fast.pyi", "def first");
  rmSync(folder.path("python"));
  build(folder.root, "second");
  const [problem] = await editor.reports("fast.pyi", "no-interpreter");
  expect(problem?.message).toMatch(/^python: .*does not exist/);
  expect(problem?.message).not.toContain("--python");
  expect(editor.text("fast.pyi")).toContain("def first");
  await editor.connection.sendNotification(DidChangeEnvironment, choose(PYTHON));
  await editor.holds("fast.pyi", "def second");
  await editor.reports("fast.pyi");
});

test("verifying puts each difference in the stub, until the stub changes", async () => {
  const stub = "def first(x: int, /) -> int: ...\n";
  const editor = await editorWith({ "fast.pyi": `${stub}def gone() -> None: ...\n` }, TRUSTED);
  build(editor.folder.root, "first");
  await editor.ask(Verify, "fast.pyi");
  expect(editor.diagnostics("fast.pyi")).toMatchObject([{ range: { start: { line: 1 } } }]);
  await editor.save("fast.pyi", stub);
  await editor.reports("fast.pyi");
  expect((await editor.ask(Verify, "fast.pyi")).summary).toMatch(
    /^The stubs of fast match the module\. The parameters of `fast.first` could not be checked/,
  );
});

test("a stub is verified against the source beside it, in any folder", async () => {
  const files = { "tools/units.py": "FOOT = 0.3\n", "tools/units.pyi": "FOOT: float\n" };
  const editor = await editorWith(files, TRUSTED);
  expect((await editor.ask(Verify, "tools/units.pyi")).summary).toBe(
    "The stubs of units match the module.",
  );
});
