import assert from "node:assert/strict";
import { rmSync } from "node:fs";
import * as vscode from "vscode";
import {
  clickStatus,
  exists,
  fileComesToMatch,
  hoverText,
  open,
  parts,
  positionOf,
  previewComesToMatch,
  read,
  replace,
  run,
  set,
  shownDiff,
  squiggle,
  statusBecomes,
  type,
  uriOf,
  write,
} from "./editor";
import { notificationsDuring } from "./notifications";
import { eventually, type Tests } from "./runner";

const DOUBLE = 'def double(x: int) -> int:\n    """Twice x."""\n    return 2 * x\n';

/** Opens a new source that no configuration covers, and gives it a stub. */
export async function openTracked(name: string, text = DOUBLE): Promise<vscode.TextEditor> {
  const editor = await open(name, text);
  await run("generate");
  await statusBecomes("current");
  return editor;
}

export const liveTests: Tests = {
  async "typing and saving writes the documented stub, with no notification"() {
    const editor = await open("geometry/shapes.py");
    await type(
      editor,
      '\n\ndef origin() -> Point:\n    """Where the axes meet."""\n    return Point()\n',
    );
    assert.ok(!exists("geometry/shapes.pyi"));
    const shown = await notificationsDuring(async () => {
      await editor.document.save();
      await fileComesToMatch(
        "geometry/shapes.pyi",
        /def origin\(\) -> Point:\n {4}"""Where the axes meet."""\n/,
      );
      await statusBecomes("current");
    });
    assert.deepEqual(shown, []);
  },

  async "an untracked file gets no stub until one click on the status"() {
    const editor = await open("scripts/survey.py");
    await type(editor, "\nLIMIT = 3\n");
    await editor.document.save();
    await statusBecomes("untracked");
    await run("preview");
    await previewComesToMatch(/LIMIT/);
    assert.ok(!exists("scripts/survey.pyi"));

    await clickStatus();
    await statusBecomes("current");
    await type(editor, "MARGIN = 0.5\n");
    await editor.document.save();
    await fileComesToMatch("scripts/survey.pyi", /MARGIN/);
  },

  async "the status is hidden for a file that has no stub to have"() {
    await open("scripts/shown.py", DOUBLE);
    await statusBecomes("untracked");
    await open("README.md");
    await eventually(() => assert.equal(parts().status.item.text, ""));
  },

  async "hover shows the signature and docstring of unsaved text"() {
    const editor = await open("scripts/hovered.py", `${DOUBLE}\n\ndouble(4)\n`);
    await replace(editor, "x: int", "x: float");
    const text = await hoverText(editor.document, "double(4)");
    assert.match(text, /def double\(x: float\) -> int/);
    assert.match(text, /Twice x/);
  },

  async "the preview opens beside the source and follows typing"() {
    const editor = await open("scripts/previewed.py", DOUBLE);
    await run("preview");
    const preview = await previewComesToMatch(/def double\(x: int\) -> int:/);
    assert.equal(preview.viewColumn, vscode.ViewColumn.Two);
    assert.equal(preview.document.languageId, "python");
    assert.equal(vscode.window.activeTextEditor?.document, editor.document);
    await type(editor, "def is_even(n: int):\n    return True\n");
    await previewComesToMatch(/def is_even\(n: int\) -> bool: \.\.\./);
    assert.ok(!exists("scripts/previewed.pyi"));
  },

  async "a long preview scrolls to what the typing changes"() {
    const constants = Array.from({ length: 200 }, (_, index) => `C${index} = ${index}\n`);
    const editor = await open("scripts/long.py", constants.join(""));
    await run("preview");
    await previewComesToMatch(/C199/);
    await type(editor, "LAST = 1\n");
    const preview = await previewComesToMatch(/LAST/);
    const last = positionOf(preview.document, "LAST");
    await eventually(() => assert.ok(preview.visibleRanges.some((range) => range.contains(last))));
  },

  async "a stale stub shows its diff, and Apply writes it"() {
    const editor = await openTracked("scripts/stale.py");
    await set("generateOnSave", "never");
    try {
      const old = read("scripts/stale.pyi");
      await type(editor, "def halve(x: int) -> float:\n    return x / 2\n");
      await editor.document.save();
      await statusBecomes("stale");
      await clickStatus();
      const { before, after } = await shownDiff();
      assert.equal(before, old);
      assert.match(after, /def halve/);
      assert.equal(read("scripts/stale.pyi"), old);

      await run("apply");
      assert.equal(read("scripts/stale.pyi"), after);
      assert.equal(parts().reviews.current, undefined);
      await statusBecomes("current");
    } finally {
      await set("generateOnSave", undefined);
    }
  },

  async "a hand edit stops a write, and Keep My Edits keeps it"() {
    await openTracked("scripts/kept.py", `${DOUBLE}\n\ndef name() -> str:\n    return ""\n`);
    const stub = await open("scripts/kept.pyi");
    await replace(stub, "x: int", "x: complex");
    await stub.document.save();
    const edited = read("scripts/kept.pyi");
    const source = await open("scripts/kept.py");
    await type(source, "def added() -> None:\n    pass\n");
    await source.document.save();
    await statusBecomes("edited");
    await squiggle("scripts/kept.pyi", /edited/);
    assert.equal(read("scripts/kept.pyi"), edited);

    await clickStatus();
    await shownDiff();
    assert.equal(parts().reviews.current?.kind, "edited");
    await run("keepEdits");
    assert.match(read("scripts/kept.pyi"), /# stubwright: keep\[x\]\ndef double\(x: complex\)/);
    assert.match(read("scripts/kept.pyi"), /def added/);
    await statusBecomes("current");
  },

  async "an edit that no overwrite may lose is offered for keeping"() {
    await openTracked("scripts/marked.py");
    write(
      "scripts/marked.pyi",
      `${read("scripts/marked.pyi")}    # stubwright: keep\n    mine = 1\n`,
    );
    await statusBecomes("edited");
    await notificationsDuring(clickStatus, "Keep My Edits");
    await fileComesToMatch("scripts/marked.pyi", /# stubwright: keep\ndef double.*mine = 1/s);
  },

  async "Overwrite in the diff gives up a hand edit"() {
    await openTracked("scripts/given_up.py");
    const generated = read("scripts/given_up.pyi");
    write("scripts/given_up.pyi", generated.replace("x: int", "x: complex"));
    await statusBecomes("edited");
    await run("diff");
    assert.match((await shownDiff()).before, /x: complex/);
    await run("overwrite");
    assert.equal(read("scripts/given_up.pyi"), generated);
  },

  async "a stub with unsaved edits is not written"() {
    await openTracked("scripts/busy.py");
    const old = read("scripts/busy.pyi");
    const stub = await open("scripts/busy.pyi");
    await type(stub, "MINE: int\n");
    await type(await open("scripts/busy.py"), "ADDED = 1\n");
    await run("generate");
    assert.match(read("scripts/busy.py"), /ADDED/);
    assert.equal(read("scripts/busy.pyi"), old);
    assert.match(stub.document.getText(), /MINE/);
  },

  async "Switch goes to the same declaration, and back"() {
    const source = await openTracked("scripts/switched.py", `FIRST = 1\n\n\n${DOUBLE}`);
    const inBody = positionOf(source.document, "return");
    source.selection = new vscode.Selection(inBody, inBody);
    for (const name of ["scripts/switched.pyi", "scripts/switched.py"]) {
      await run("switch");
      await eventually(() => {
        const editor = vscode.window.activeTextEditor;
        assert.equal(editor?.document.uri.path, uriOf(name).path);
        assert.match(editor.document.lineAt(editor.selection.active).text, /^def double/);
      });
    }
  },

  async "a change made outside the editor updates the stub"() {
    await openTracked("scripts/outside.py");
    write("scripts/outside.py", "def fetched() -> bytes:\n    return b''\n");
    await fileComesToMatch("scripts/outside.pyi", /def fetched\(\) -> bytes/);
  },

  async "Cython source has a preview and a stub, with no language of its own"() {
    const editor = await open("geometry/fast.pyx");
    await run("preview");
    await type(editor, "\ndef count(int n):\n    pass\n");
    await previewComesToMatch(/def count\(n: /);
    await editor.document.save();
    await fileComesToMatch("geometry/fast.pyi", /def path_length\(.*\) -> float:/s);
  },

  async "saving a Rust file writes the stub of its crate"() {
    write("crate/Cargo.toml", '[package]\nname = "tally"\n\n[dependencies]\npyo3 = "0.26"\n');
    const editor = await open(
      "crate/src/lib.rs",
      `#[pymodule]
       mod tally {
           #[pyfunction]
           fn count(text: &str) -> usize { text.len() }
       }`,
    );
    await statusBecomes("untracked");
    await clickStatus();
    await statusBecomes("current");
    await replace(editor, "usize", "bool");
    await editor.document.save();
    await fileComesToMatch("crate/tally.pyi", /def count\(text: str\) -> bool/);
  },

  async "a setting applies with no restart"() {
    await open("scripts/settings.py", "def find(key: int | None) -> None:\n    pass\n");
    await run("preview");
    await previewComesToMatch(/int \| None/);
    await set("unionStyle", "legacy");
    try {
      await previewComesToMatch(/Optional\[int\]/);
    } finally {
      await set("unionStyle", undefined);
    }
  },

  async "Generate All covers what the configuration does"() {
    await run("generateWorkspace");
    assert.match(read("geometry/__init__.pyi"), /__all__/);
    assert.ok(!exists("scripts/previewed.pyi"));
  },

  async "Bundle writes one stub for a package, and opens it"() {
    await run("bundle", uriOf("geometry"), uriOf("bundled/api.pyi"));
    assert.match(read("bundled/api.pyi"), /class Circle:\n {4}"""All points/);
    assert.equal(vscode.window.activeTextEditor?.document.uri.path, uriOf("bundled/api.pyi").path);
  },

  async "the Stubs view lists modules with state and figures, by name or worst first"() {
    write("geometry/loose.py", 'def guess(a, b):\n    """Anything."""\n    return a + b\n');
    await run("generate", uriOf("geometry/loose.py"));
    const rows = async () =>
      (await parts().stubs.getChildren())
        .filter(({ label }) => String(label).startsWith("geometry"))
        .map(({ label, description }) => `${label}: ${description}`);
    const loose = /^geometry\.loose: 0% typed · \d+% docs$/;
    await eventually(async () => assert.ok((await rows()).some((row) => loose.test(row))));
    assert.match((await rows())[0] ?? "", /^geometry: /);
    write("geometry/fast.pyi", "def path_length(xs, ys, closed=...): ...\n");
    await eventually(async () =>
      assert.match((await rows())[1] ?? "", /^geometry\.fast: hand-written · /),
    );
    rmSync(uriOf("geometry/fast.pyi").fsPath);
    await eventually(async () => assert.doesNotMatch((await rows())[1] ?? "", /hand-written/));
    await run("sortWorstFirst");
    assert.match((await rows())[0] ?? "", loose);
    await run("sortByName");
  },
};
