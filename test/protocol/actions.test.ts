import { readdirSync, symlinkSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { CancellationTokenSource, WorkDoneProgress } from "vscode-languageserver-protocol";
import {
  Apply,
  Bundle,
  COMMANDS,
  DidChangeEnvironment,
  Diff,
  FIX_ALL_KIND,
  Generate,
  GenerateWorkspace,
  ListModules,
  MergeDocstrings,
  Overwrite,
  Preview,
  Status,
  Switch,
} from "../../server/src/lsp/protocol";
import { folderWith } from "../support/folder";
import { PYTHON } from "../support/judges";
import { type Editor, editorWith, eventually, RICH, type Setup } from "./editor";

const AREA = 'def area(r: float) -> float:\n    """Of a circle."""\n    return r\n';
const MORE = `${AREA}\ndef volume(r: float) -> float: ...\n`;

async function tracking(setup?: Setup) {
  const editor = await editorWith({ "geo.py": AREA }, setup);
  expect(await stateOf(editor)).toBe("untracked");
  expect((await editor.ask(Generate, "geo.py")).written).toEqual([editor.uri("geo.pyi")]);
  expect(await stateOf(editor)).toBe("current");
  return editor;
}

const stateOf = async (editor: Editor, name = "geo.py") => (await editor.ask(Status, name))?.state;
const edited = (editor: Editor) => editor.text("geo.pyi").replace("-> float", "-> complex");

describe("a stub that is not current", () => {
  test("one that went stale while no server ran is reported, and written only when asked", async () => {
    const folder = folderWith({ "geo.py": AREA });
    folder.stubwright("generate");
    const editor = await editorWith(folder.write({ "geo.py": MORE }));
    await editor.reports("geo.py", "stale-stub");
    await editor.reports("geo.pyi", "stale-stub");
    expect(await stateOf(editor, "geo.pyi")).toBe("stale");
    await editor.act("geo.py", "Regenerate");
    await editor.holds("geo.pyi", "volume");
    await editor.reports("geo.pyi");
  });

  test.each([
    ["Keep my edits", "# stubwright: keep[return]\ndef area(r: float) -> complex"],
    ["Overwrite", "def area(r: float) -> float"],
  ])("an edit stops the write, until “%s”", async (title, result) => {
    const editor = await tracking();
    await editor.save("geo.pyi", edited(editor));
    await editor.save("geo.py", MORE);
    expect(await stateOf(editor)).toBe("edited");
    const [finding] = await editor.reports("geo.pyi", "edited-stub");
    expect(finding?.range.start).toEqual(editor.positionOf("geo.pyi", "^def area"));
    expect(finding?.message).not.toContain("--force");
    await editor.act("geo.pyi", title);
    await editor.holds("geo.pyi", result);
    await editor.holds("geo.pyi", "volume");
    await editor.reports("geo.py");
    expect(await stateOf(editor)).toBe("current");
  });

  test("one with unsaved edits waits, and is written when they are gone", async () => {
    const editor = await tracking();
    const before = editor.text("geo.pyi");
    await editor.type("geo.pyi", edited(editor));
    await editor.save("geo.py", MORE);
    await eventually(() => expect(editor.rules("geo.pyi")).toContain("unsaved-stub"));
    expect((await editor.ask(Overwrite, "geo.py")).refused).toEqual([editor.uri("geo.pyi")]);
    expect(editor.folder.read("geo.pyi")).toBe(before);
    expect(editor.rules("geo.pyi")).toContain("unsaved-stub");
    await editor.type("geo.pyi", before);
    await editor.holds("geo.pyi", "volume");
    // The editor has not reloaded the stub, which is no edit.
    await editor.save("geo.py", `${MORE}last: int\n`);
    await editor.holds("geo.pyi", "last: int");
  });

  test("unsaved edits can be kept in the editor, and the waiting write follows their save", async () => {
    const editor = await tracking({ capabilities: RICH });
    await editor.type("geo.pyi", edited(editor));
    await editor.save("geo.py", MORE);
    await eventually(() => expect(editor.rules("geo.pyi")).toContain("edited-stub"));
    await editor.act("geo.pyi", "Keep my edits");
    await editor.save("geo.pyi");
    await editor.holds("geo.pyi", "volume");
    await editor.holds("geo.pyi", "-> complex");
  });
});

describe("looking before writing", () => {
  test("a preview follows the unsaved text, and outlasts a syntax error", async () => {
    const editor = await editorWith({ "geo.py": AREA });
    await editor.type("geo.py", MORE);
    expect((await editor.ask(Preview, "geo.py")).stubs[0]?.text).toContain("def volume");
    await editor.type("geo.py", `${MORE}def (`);
    const { stubs, problems } = await editor.ask(Preview, "geo.py");
    expect(stubs[0]?.text).toContain("def volume");
    expect(problems).toMatchObject([{ rule: "syntax-error" }]);
    expect(editor.has("geo.pyi")).toBe(false);
  });

  test("a diff is applied exactly, and only to the stub that it showed", async () => {
    const editor = await tracking();
    expect((await editor.ask(Diff, "geo.py")).changes).toEqual([]);
    await editor.type("geo.py", MORE);
    const { changes } = await editor.ask(Diff, "geo.py");
    const before = editor.text("geo.pyi");
    expect(changes).toMatchObject([{ before, losesEdits: false }]);
    editor.folder.write({ "geo.pyi": edited(editor) });
    expect((await editor.ask(Apply, "", { changes })).problems).toMatchObject([
      { rule: "write-failed" },
    ]);
    expect((await editor.ask(Diff, "geo.pyi")).changes).toMatchObject([{ losesEdits: true }]);
    editor.folder.write({ "geo.pyi": before });
    await editor.ask(Apply, "", { changes });
    expect(editor.text("geo.pyi")).toBe(changes[0]?.after);
  });

  test("docstrings are merged through a diff", async () => {
    const editor = await editorWith({ "geo.py": AREA, "geo.pyi": "def area(r): ...\n" });
    const { changes } = await editor.ask(MergeDocstrings, "geo.pyi");
    expect(editor.text("geo.pyi")).toBe("def area(r): ...\n");
    expect((await editor.ask(MergeDocstrings, "")).changes).toEqual(changes);
    await editor.ask(Apply, "", { changes });
    expect(editor.text("geo.pyi")).toBe('def area(r):\n    """Of a circle."""\n');
  });

  test("switching goes to the same declaration, both ways", async () => {
    const editor = await editorWith({
      "stubwright.toml": 'output_dir = "stubs"',
      "src/geo.py": `
        def size(): ...
        class Box:
            def open(self):
                self.lid = 1
            @property
            def size(self):
                return 42`,
    });
    const switches = async (from: string, marked: string) =>
      editor.ask(Switch, from, { position: editor.positionOf(from, marked) });
    const at = (name: string, marked: string) => ({
      uri: editor.uri(name),
      range: { start: editor.positionOf(name, marked) },
    });
    expect(await switches("src/geo.py", "^42")).toBeNull();
    await editor.ask(Generate, "src");
    for (const marked of ["^42", "@^property"]) {
      expect(await switches("src/geo.py", marked)).toMatchObject(at("stubs/geo.pyi", "^size(self"));
    }
    expect(await switches("stubs/geo.pyi", "^def open")).toMatchObject(at("src/geo.py", "^open"));
  });
});

describe("the whole workspace", () => {
  /** Starts generating, and returns while the import of `b.py` waits for the file `go`. */
  async function heldRun() {
    const waits =
      "import os, time\nwhile not os.path.exists(__file__[:-4] + 'go'): time.sleep(0.01)\n";
    const settings = { python: PYTHON, executionMode: "runtime" };
    const files = { "a.py": AREA, "b.py": waits, "c.py": AREA };
    const editor = await editorWith(files, { isTrusted: true, settings });
    const progress: string[] = [];
    editor.connection.onProgress(WorkDoneProgress.type, "work", (value) => {
      progress.push(value.kind === "report" ? `${value.message}` : value.kind);
    });
    const cancellation = new CancellationTokenSource();
    const params = { workDoneToken: "work" };
    const outcome = editor.connection.sendRequest(GenerateWorkspace, params, cancellation.token);
    await eventually(() => expect(progress).toContain("1 of 3"));
    return { editor, settings, progress, cancellation, outcome };
  }

  test("generating reports progress, and can be cancelled", async () => {
    const { editor, progress, cancellation, outcome } = await heldRun();
    cancellation.cancel();
    expect((await outcome).summary).toBe("Cancelled. Stubs: 1 written.");
    expect(progress).toEqual(["begin", "0 of 3", "1 of 3", "end"]);
    editor.folder.write({ go: "" });
    expect((await editor.ask(GenerateWorkspace, "")).summary).toBe("Stubs: 2 written, 1 current.");
  });

  test("generating goes on to its end under settings that change on the way", async () => {
    const { editor, settings, outcome } = await heldRun();
    const stubwright = { ...settings, executionMode: "ast_only" };
    await editor.notify("workspace/didChangeConfiguration", { settings: { stubwright } });
    expect((await outcome).summary).toMatch(/^Stubs: /);
    expect(["a.pyi", "b.pyi", "c.pyi"].filter((name) => !editor.has(name))).toEqual([]);
  });

  test("generating also catches up with changes that the editor never reported", async () => {
    const editor = await tracking({ capabilities: RICH });
    editor.folder.write({ "geo.py": MORE, "new.py": AREA });
    const { written } = await editor.ask(GenerateWorkspace, "");
    expect(written).toEqual([editor.uri("geo.pyi"), editor.uri("new.pyi")]);
  });

  test("modules are listed with their state and figures", async () => {
    const editor = await tracking();
    editor.folder.write({ "bare.py": "def f(a, b: int) -> int: ...\n" });
    expect(await editor.ask(ListModules, "")).toMatchObject([
      { name: "bare", state: "untracked", figures: { percentTyped: 66.6, percentDocumented: 0 } },
      { name: "geo", state: "current", figures: { percentTyped: 100 } },
    ]);
  });

  test("a package is bundled from any of its files", async () => {
    const init = 'from .geo import area\n__all__ = ["area"]\n';
    const editor = await editorWith({ "pkg/__init__.py": init, "pkg/geo.py": AREA });
    await editor.ask(Bundle, "pkg/geo.py", { outputUri: editor.uri("all.pyi") });
    expect(editor.text("all.pyi")).toContain('"""Of a circle."""');
  });
});

describe("linting as you type", () => {
  const BAD =
    "class Box:  # 😀\n    def __init__(self) -> int: ...\n    def put(item: Any) -> None: ...\n";

  test("a quick-fix reaches a client that knows only commands", async () => {
    const editor = await editorWith(
      { "box.pyi": "" },
      { capabilities: { workspace: { applyEdit: true } } },
    );
    await editor.type("box.pyi", 'x: Literal["😀"]; y: Optional[int]\n');
    const [, second] = await editor.reports("box.pyi", "missing-import", "missing-import");
    expect(second?.range.start).toEqual(editor.positionOf("box.pyi", "^Optional"));
    await editor.act("box.pyi", "Add `from typing import Literal`");
    await editor.reports("box.pyi", "missing-import");
    await editor.close("box.pyi");
    await editor.reports("box.pyi");
  });

  test("fixing all applies every safe fix", async () => {
    const editor = await editorWith({ "box.pyi": BAD }, { capabilities: RICH });
    await editor.open("box.pyi");
    await editor.act("box.pyi", "Fix all", [FIX_ALL_KIND]);
    expect(editor.text("box.pyi")).toBe(`from typing import Any\n${BAD.replace("int:", "None:")}`);
  });

  test("a hand-written stub is compared with the unsaved text of its source", async () => {
    const stub = 'def area(r: float) -> float:\n    """Of a circle."""\n';
    const editor = await editorWith({ "geo.py": AREA, "geo.pyi": stub }, { capabilities: RICH });
    await editor.open("geo.pyi");
    await editor.type("geo.py", AREA.replace("r: float", "r: float, n: int"));
    await eventually(() => expect(editor.rules("geo.pyi")).toHaveLength(1));
    await editor.act("geo.pyi", "Update");
    expect(editor.text("geo.pyi")).toContain("n: int");
  });
});

test.each([
  ["output_dir", { "work/stubwright.toml": 'output_dir = "../outside"' }],
  ["a configuration file above it", { "stubwright.toml": 'output_dir = "outside"' }],
  ["a link", { "work/stubwright.toml": 'output_dir = "link"' }],
])("an untrusted workspace cannot write outside itself through %s", async (_, files) => {
  const folder = folderWith({ ...files, "work/geo.py": "", "outside/mark": "" });
  symlinkSync(folder.path("outside"), folder.path("work/link"));
  const editor = await editorWith(folder, { roots: ["work"] });
  await editor.save("work/geo.py", AREA);
  await editor.reports("work/geo.py", "untrusted");
  const { changes } = await editor.ask(Diff, "work/geo.py");
  expect((await editor.ask(Apply, "", { changes })).refused).toHaveLength(1);
  expect((await editor.ask(Overwrite, "work/geo.py")).refused).toHaveLength(1);
  expect(readdirSync(folder.path("outside"))).toEqual(["mark"]);
  await editor.connection.sendNotification(DidChangeEnvironment, { isTrusted: true });
  expect((await editor.ask(Generate, "work/geo.py")).written).toHaveLength(1);
});

test("nor through a stub that is a link to a file which is not there yet", async () => {
  const folder = folderWith({ "work/geo.py": AREA, "outside/mark": "" });
  symlinkSync(folder.path("outside/geo.pyi"), folder.path("work/geo.pyi"));
  const editor = await editorWith(folder, { roots: ["work"] });
  const { changes } = await editor.ask(Diff, "work/geo.py");
  for (const outcome of [
    await editor.ask(Generate, "work/geo.py"),
    await editor.ask(Overwrite, "work/geo.py"),
    await editor.ask(Apply, "", { changes }),
  ]) {
    expect(outcome.problems).toMatchObject([{ message: expect.stringContaining("outside") }]);
  }
  expect(readdirSync(folder.path("outside"))).toEqual(["mark"]);
});

test("a command with no argument says what it lacks", async () => {
  const editor = await editorWith({ "geo.py": AREA });
  for (const given of [null, {}, [], [{}]]) {
    const params = { command: COMMANDS.generate, arguments: given };
    await editor.connection.sendRequest("workspace/executeCommand", params);
    expect(editor.messages.splice(0)).toEqual(["Stubwright: no URI was given."]);
  }
});
