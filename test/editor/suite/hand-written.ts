import assert from "node:assert/strict";
import * as vscode from "vscode";
import {
  activeTab,
  applyQuickFix,
  open,
  parts,
  read,
  replace,
  run,
  shownDiff,
  squiggle,
  squiggles,
  statusBecomes,
  uriOf,
  write,
} from "./editor";
import { notificationsDuring } from "./notifications";
import { eventually, type Tests } from "./runner";

const sourceWith = (docstring: string) => `def f():\n    """${docstring}"""\n`;

export const handWrittenTests: Tests = {
  async "a squiggle appears while typing, and its quick-fix mends it"() {
    const editor = await open("legacy/typed.pyi", "class Box:\n    def size(self) -> int: ...\n");
    await replace(editor, "(self)", "()");
    const fault = await squiggle("legacy/typed.pyi", /self/);
    assert.equal(fault.range.start.line, 1);
    await applyQuickFix("legacy/typed.pyi", fault, /self/);
    assert.equal(editor.document.getText(), "class Box:\n    def size(self) -> int: ...\n");
    await eventually(() => assert.deepEqual(squiggles("legacy/typed.pyi"), []));
  },

  async "Fix All applies the safe fixes"() {
    const editor = await open("legacy/unimported.pyi", "def f(x: Any) -> None: ...\n");
    await squiggle("legacy/unimported.pyi", /Any/);
    await vscode.commands.executeCommand("editor.action.codeAction", {
      kind: "source.fixAll.stubwright",
      apply: "first",
    });
    await eventually(() => assert.match(editor.document.getText(), /^from typing import Any\n/));
  },

  async "merging shows a diff first, and Apply writes it"() {
    await open("legacy/units.pyi");
    await statusBecomes("hand-written");
    const old = read("legacy/units.pyi");
    await run("mergeDocstrings");
    const { before, after } = await shownDiff();
    assert.equal(before, old);
    assert.match(
      after,
      /def to_metres\(feet: float\) -> float:\n {4}"""Converts feet to metres."""/,
    );
    assert.equal(read("legacy/units.pyi"), old);
    await run("apply");
    assert.equal(read("legacy/units.pyi"), after);
  },

  async "a docstring that differs is replaced only on request"() {
    write("legacy/reworded.py", sourceWith("New."));
    await open("legacy/reworded.pyi", sourceWith("Old."));
    await run("mergeDocstrings");
    assert.equal(parts().reviews.current, undefined);
    await run("updateDocstrings");
    assert.equal((await shownDiff()).after, sourceWith("New."));
  },

  async "Overwrite asks first, unless its own diff is open"() {
    write("legacy/asked.py", sourceWith("Text."));
    await open("legacy/asked.pyi", "def f(mine): ...\n");
    await run("mergeDocstrings");
    await shownDiff();
    const [question] = await notificationsDuring(() => run("overwrite"));
    assert.match(question ?? "", /^Overwrite asked\.pyi/);
    assert.equal(read("legacy/asked.pyi"), "def f(mine): ...\n");
    await notificationsDuring(() => run("overwrite"), "Overwrite");
    assert.match(read("legacy/asked.pyi"), /def f\(\)/);
  },

  async "merging a folder shows all its diffs in one tab"() {
    for (const name of ["a", "b"]) {
      write(`several/${name}.py`, sourceWith(`Of ${name}.`));
      write(`several/${name}.pyi`, "def f(): ...\n");
    }
    await run("mergeDocstrings", uriOf("several"));
    await eventually(() => assert.match(activeTab()?.label ?? "", /with docstrings/));
    await run("apply");
    assert.equal(read("several/a.pyi"), sourceWith("Of a."));
    assert.equal(read("several/b.pyi"), sourceWith("Of b."));
  },

  async "Apply leaves a stub that changed after its diff was shown"() {
    write("legacy/raced.py", sourceWith("Text."));
    await open("legacy/raced.pyi", "def f(): ...\n");
    await run("mergeDocstrings");
    await shownDiff();
    write("legacy/raced.pyi", "def f() -> None: ...\n");
    await run("apply");
    assert.equal(read("legacy/raced.pyi"), "def f() -> None: ...\n");
  },
};
