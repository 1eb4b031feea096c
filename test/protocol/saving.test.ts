import { mkdirSync, renameSync, rmSync, statSync, symlinkSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { DidChangeEnvironment, Status } from "../../server/src/lsp/protocol";
import { folderWith } from "../support/folder";
import { editorWith, eventually, RICH } from "./editor";

const AREA = 'def area(r: float) -> float:\n    """Of a circle."""\n    return r\n';
const VOLUME = "def volume(r: float) -> float: ...\n";
const CONFIG = { "stubwright.toml": "" };

/** A folder whose sources already have their stubs. */
function generated(files: Record<string, string>, ...args: string[]) {
  const folder = folderWith(files);
  expect(folder.stubwright("generate", ...args).code).toBe(0);
  return folder;
}

describe("which saves write", () => {
  test("by default, those of files with a generated stub or under a configuration file", async () => {
    const files = { "has.py": AREA, "lacks.py": AREA, "lib/stubwright.toml": "", "lib/geo.py": "" };
    const editor = await editorWith(generated(files, "has.py"));
    for (const name of ["lacks.py", "has.py", "lib/geo.py"]) await editor.save(name, VOLUME);
    await editor.holds("has.pyi", "def volume(r: float) -> float: ...");
    await editor.holds("lib/geo.pyi", "def volume");
    expect(editor.has("lacks.pyi")).toBe(false);
    expect(editor.messages).toEqual([]);
  });

  test("`always` writes for any source, and `never` only reports", async () => {
    const editor = await editorWith({ "geo.py": "" }, { settings: { generateOnSave: "always" } });
    await editor.save("geo.py", AREA);
    await editor.holds("geo.pyi", '"""Of a circle."""');
    const settings = { stubwright: { generateOnSave: "never" } };
    await editor.notify("workspace/didChangeConfiguration", { settings });
    await editor.ask(Status, "geo.py");
    await editor.save("geo.py", VOLUME);
    await editor.reports("geo.pyi", "stale-stub");
    expect(editor.folder.read("geo.pyi")).not.toContain("volume");
  });

  test("nothing is written for what is excluded, ignored or hand-written", async () => {
    const editor = await editorWith({
      "stubwright.toml": 'exclude = ["out.py"]',
      "out.py": "",
      "shy.py": "",
      "own.py": "",
      "own.pyi": "mine: int\n",
      "last.py": "",
    });
    await editor.save("out.py", AREA);
    await editor.save("shy.py", `# stubwright: ignore\n${AREA}`);
    await editor.save("own.py", AREA);
    await editor.save("last.py", AREA);
    await editor.holds("last.pyi", "area");
    expect([editor.has("out.pyi"), editor.has("shy.pyi")]).toEqual([false, false]);
    expect(editor.folder.read("own.pyi")).toBe("mine: int\n");
    const states = ["out.py", "shy.py", "own.py"].map((name) => editor.ask(Status, name));
    expect((await Promise.all(states)).map((status) => status?.state)).toEqual([
      "ignored",
      "ignored",
      "hand-written",
    ]);
  });

  test("`merge_on_save` keeps a hand-written stub's docstrings in step", async () => {
    const editor = await editorWith({
      "stubwright.toml": "merge_on_save = true",
      "geo.py": "",
      "geo.pyi": "def area(r: float) -> float: ...\n",
    });
    await editor.save("geo.py", AREA);
    await editor.holds("geo.pyi", '"""Of a circle."""');
    await editor.save("geo.py", AREA.replace("circle", "disc"));
    await editor.holds("geo.pyi", 'def area(r: float) -> float:\n    """Of a disc."""\n');
  });

  test("a syntax error leaves the last good stub, and says where it is", async () => {
    const editor = await editorWith(generated({ "geo.py": AREA }));
    const before = editor.folder.read("geo.pyi");
    await editor.save("geo.py", "x = 1\ns = '😀'; y = (\n");
    const [problem] = await editor.reports("geo.py", "syntax-error");
    expect(problem?.range.start).toEqual({ line: 1, character: 14 });
    expect(editor.folder.read("geo.pyi")).toBe(before);
    await editor.save("geo.py", VOLUME);
    await editor.reports("geo.py");
    await editor.holds("geo.pyi", "volume");
  });
});

test("a save writes its own stub first, then those that depend on it, and no other", async () => {
  const editor = await editorWith(
    generated({
      "pkg/__init__.py": "",
      "pkg/a_user.py": "from .base import make\ndef get():\n    return make()\n",
      "pkg/base.py": "def make() -> int: ...\n",
      "pkg/other.py": AREA,
    }),
  );
  await editor.save("pkg/base.py", "def make() -> str: ...\n");
  await editor.holds("pkg/a_user.pyi", "def get() -> str");
  await eventually(() => expect(editor.written()).toEqual(["pkg/base.pyi", "pkg/a_user.pyi"]));
});

describe("outside changes", () => {
  test("a client that cannot watch gets changes, new files, renames and removals", async () => {
    const editor = await editorWith(generated({ ...CONFIG, "geo.py": AREA }));
    const { folder } = editor;
    folder.write({ "geo.py": VOLUME, "new/deep/born.py": AREA });
    await editor.holds("geo.pyi", "volume");
    await editor.holds("new/deep/born.pyi", "area");
    renameSync(folder.path("geo.py"), folder.path("shapes.py"));
    await editor.holds("shapes.pyi", "volume");
    await editor.lacks("geo.pyi");
    rmSync(folder.path("shapes.py"));
    await editor.lacks("shapes.pyi");
  });

  test("with no configuration, a stub follows a rename and comes back with its source", async () => {
    const editor = await editorWith(generated({ "geo.py": AREA }));
    const { folder } = editor;
    renameSync(folder.path("geo.py"), folder.path("shapes.py"));
    await editor.holds("shapes.pyi", "area");
    await editor.lacks("geo.pyi");
    rmSync(folder.path("shapes.py"));
    await editor.lacks("shapes.pyi");
    folder.write({ "shapes.py": VOLUME });
    await editor.holds("shapes.pyi", "volume");
  });

  test.each([
    ["a configuration", CONFIG],
    ["none", {}],
  ])("a correction follows a rename whose new name is heard of first, with %s", async (_, more) => {
    const folder = generated({ ...more, "geo.py": AREA });
    const editor = await editorWith(folder, { capabilities: RICH });
    await editor.save("geo.py", VOLUME);
    await editor.holds("geo.pyi", "volume");
    folder.write({ "geo.pyi": `${folder.read("geo.pyi")}\nmine: int  # stubwright: keep\n` });
    renameSync(folder.path("geo.py"), folder.path("shapes.py"));
    await editor.fileEvents(1, "shapes.py");
    await editor.holds("shapes.pyi", "mine: int");
    await editor.lacks("geo.pyi");
  });

  test("a folder that goes takes its stubs in `output_dir`, but not an edited one", async () => {
    const sources = { "pkg/__init__.py": "", "pkg/a.py": AREA, "pkg/b.py": AREA };
    const folder = generated({ "stubwright.toml": 'output_dir = "stubs"', ...sources });
    folder.write({ "stubs/pkg/a.pyi": `${folder.read("stubs/pkg/a.pyi")}mine: int\n` });
    const editor = await editorWith(folder, { capabilities: RICH });
    rmSync(folder.path("pkg"), { recursive: true });
    await editor.fileEvents(3, "pkg");
    await editor.lacks("stubs/pkg/b.pyi");
    expect(folder.read("stubs/pkg/a.pyi")).toContain("mine");
  });

  test("late and repeated events, and those of its own writes, write nothing more", async () => {
    const folder = generated({ ...CONFIG, "geo.py": AREA, "last.py": "" });
    const editor = await editorWith(folder, { capabilities: RICH });
    expect(editor.registrations).toContain("workspace/didChangeWatchedFiles");
    await editor.save("geo.py", VOLUME);
    await editor.holds("geo.pyi", "volume");
    const { ino } = statSync(folder.path("geo.pyi"));
    for (let round = 0; round < 2; round++) await editor.fileEvents(2, "geo.py", "geo.pyi");
    folder.write({ "last.py": AREA });
    await editor.fileEvents(2, "last.py", "last.py");
    await eventually(() => expect(editor.written()).toEqual(["geo.pyi", "last.pyi"]));
    expect(statSync(folder.path("geo.pyi")).ino).toBe(ino);
  });

  test("1,000 files changed at once each get their stub, once", async () => {
    const names = Array.from({ length: 1000 }, (_, index) => `part${index % 10}/m${index}.py`);
    const editor = await editorWith(CONFIG);
    editor.replace(Object.fromEntries(names.map((name, at) => [name, `v${at}: int = 0\n`])));
    await eventually(() => expect(editor.written().length).toBeGreaterThanOrEqual(1000));
    expect(editor.written().sort()).toEqual(names.map((name) => `${name}i`).sort());
    for (const [at, name] of names.entries()) await editor.holds(`${name}i`, `v${at}: int`);
  });

  test("symbolic links that loop neither hang the server nor multiply stubs", async () => {
    const folder = folderWith({ ...CONFIG, "pkg/geo.py": "" });
    symlinkSync(folder.root, folder.path("pkg/up"));
    symlinkSync("self.py", folder.path("self.py"));
    const editor = await editorWith(folder);
    mkdirSync(folder.path("late"));
    symlinkSync(folder.path("late"), folder.path("late/again"));
    editor.replace({ "pkg/geo.py": AREA });
    await eventually(() => expect(editor.written()).toEqual(["pkg/geo.pyi"]));
  });
});

describe("configuration", () => {
  test("a changed file applies at once, and a bad one stops writes until it is mended", async () => {
    const editor = await editorWith(generated({ ...CONFIG, "geo.py": AREA }));
    editor.folder.write({ "stubwright.toml": "include_docstrings = false" });
    await eventually(() => expect(editor.folder.read("geo.pyi")).not.toContain("circle"));
    editor.folder.write({ "stubwright.toml": '\nunion_style = "odd"' });
    const [problem] = await editor.reports("stubwright.toml", "bad-configuration");
    expect(problem?.message).toContain("one of modern, legacy");
    await editor.save("geo.py", VOLUME);
    expect(await editor.ask(Status, "geo.py")).toMatchObject({ state: "blocked" });
    editor.folder.write({ "stubwright.toml": 'output_dir = "stubs"' });
    await editor.holds("stubs/geo.pyi", "volume");
    await editor.reports("stubwright.toml");
  });

  test("a file goes with its folder, which has one event for all that it held", async () => {
    const files = { "lib/stubwright.toml": "", "lib/geo.py": AREA };
    const editor = await editorWith(files, { capabilities: RICH });
    expect(await editor.ask(Status, "lib/geo.py")).toMatchObject({ state: "missing" });
    rmSync(editor.folder.path("lib"), { recursive: true });
    editor.folder.write({ "lib/geo.py": AREA });
    await editor.fileEvents(1, "lib");
    await eventually(async () =>
      expect(await editor.ask(Status, "lib/geo.py")).toMatchObject({ state: "untracked" }),
    );
  });

  test("each folder has its own settings, and the nearest file beats them", async () => {
    const editor = await editorWith(
      {
        "one/geo.py": "",
        "one/inner/pyproject.toml": '[tool.stubwright]\noutput_dir = "own"',
        "one/inner/geo.py": "",
        "two/geo.py": "",
        "three/stubwright.toml": "",
      },
      { capabilities: RICH, roots: ["one", "two"] },
    );
    editor.settings.one = { generateOnSave: "always", outputDir: "stubs", python: "" };
    editor.settings.two = { generateOnSave: "always", includeDocstrings: false, outputDir: null };
    await editor.notify("workspace/didChangeConfiguration", { settings: null });
    for (const name of ["one/geo.py", "one/inner/geo.py", "two/geo.py"]) {
      await editor.save(name, AREA);
    }
    await editor.holds("one/stubs/geo.pyi", "circle");
    await editor.holds("one/inner/own/geo.pyi", "circle");
    await editor.holds("two/geo.pyi", "def area(r: float) -> float: ...");

    const event = { added: [{ name: "three", uri: editor.uri("three") }], removed: [] };
    await editor.notify("workspace/didChangeWorkspaceFolders", { event });
    editor.folder.write({ "three/geo.py": AREA });
    await editor.fileEvents(1, "three/geo.py");
    await editor.holds("three/geo.pyi", "circle");
  });

  test("a change of settings is not lost to a change of interpreter that follows at once", async () => {
    const editor = await editorWith(generated({ "geo.py": AREA }));
    const settings = { stubwright: { includeDocstrings: false } };
    const interpreters = { [editor.uri("")]: "python3" };
    await Promise.all([
      editor.notify("workspace/didChangeConfiguration", { settings }),
      editor.notify(DidChangeEnvironment.method, { interpreters }),
    ]);
    await editor.holds("geo.pyi", "-> float: ...");
  });

  test("a bad setting is named once", async () => {
    const editor = await editorWith({ "a.py": "", "b/b.py": "" }, { settings: { unionStyle: 3 } });
    await Promise.all([editor.ask(Status, "a.py"), editor.ask(Status, "b/b.py")]);
    expect(editor.messages).toEqual([
      expect.stringContaining("`unionStyle` must be one of modern, legacy"),
    ]);
  });
});
