import assert from "node:assert/strict";
import { rmSync } from "node:fs";
import * as vscode from "vscode";
import {
  Generate,
  GenerateForModule,
  ListCompiled,
  PrepareRun,
  Verify,
} from "../../../server/src/lsp/protocol";
import {
  ask,
  exists,
  fileComesToMatch,
  hoverText,
  open,
  parts,
  pathOf,
  run,
  type,
  uriOf,
  write,
} from "./editor";
import { buildModule } from "./native";
import { eventually, press, type Tests } from "./runner";

export const restrictedTests: Tests = {
  async "Restricted Mode writes stubs from source, and hovers"() {
    assert.equal(vscode.workspace.isTrusted, false);
    const editor = await open("geometry/shapes.py");
    await type(editor, "\nSIDES = 4\n");
    await editor.document.save();
    await fileComesToMatch("geometry/shapes.pyi", /SIDES/);
    assert.match(await hoverText(editor.document, "largest"), /def largest\(/);
  },

  async "Restricted Mode imports nothing, and starts no interpreter"() {
    buildModule("speed", ".", ["first"]);
    const interpreter = `#!/bin/sh\ntouch '${pathOf("python.started")}'\n`;
    write("own-python", interpreter, 0o755);
    write(".venv/bin/python", interpreter, 0o755);
    write(".venv/pyvenv.cfg", "");
    write(".vscode/settings.json", JSON.stringify({ "stubwright.python": pathOf("own-python") }));
    write("live/stubwright.toml", 'execution_mode = "auto"\nmodules = ["speed"]\n');
    const source = `open(${JSON.stringify(pathOf("source.imported"))}, "w")\nSEEN = 1\n`;
    await open("live/effects.py", `import speed\n${source}`);

    await run("generate");
    await run("generate", uriOf("speed.so"));
    await run("generateForModule", undefined, "speed");
    await run("verify");
    await run("learnTypes", undefined, `touch "${pathOf("python.started")}"`);
    await run("generateWorkspace");
    await parts().stubs.getChildren();
    // The server must refuse as well, whatever its client asks.
    const uri = uriOf("speed.so").toString();
    for (const { problems } of [
      await ask(Generate, { uri }),
      await ask(GenerateForModule, { uri, module: "speed" }),
      await ask(Verify, { uri: uriOf("live/effects.pyi").toString() }),
      await ask(ListCompiled, { uri }),
      await ask(PrepareRun, { uri }),
    ]) {
      assert.match(problems[0]?.message ?? "", /trust/i);
    }

    assert.ok(exists("live/effects.pyi"));
    const traces = ["speed.imported", "source.imported", "python.started", "speed.pyi"];
    assert.deepEqual(traces.filter(exists), []);
  },

  async "each folder of a workspace has its own settings, and its own rows in the Stubs view"() {
    const settings = vscode.workspace.getConfiguration("stubwright", uriOf("../second"));
    await settings.update("outputDir", "stubs", vscode.ConfigurationTarget.WorkspaceFolder);
    for (const name of ["../second/scripts/survey.py", "scripts/survey.py"]) {
      await run("generate", uriOf(name));
    }
    const places = [
      "scripts/survey.pyi",
      "../second/scripts/survey.pyi",
      "../second/stubs/scripts/survey.pyi",
    ];
    assert.deepEqual(places.map(exists), [true, false, true]);
    const rows = await parts().stubs.getChildren();
    assert.deepEqual(
      rows.map(({ label }) => label),
      ["restricted café", "second"],
    );
    for (const { children } of rows) {
      assert.equal(children.filter(({ label }) => label === "geometry.shapes").length, 1);
    }
  },

  // Trust cannot be taken back without a reload, so this comes last.
  async "granting trust needs no reload"() {
    buildModule("waiting", "geometry", ["first"]);
    write(".vscode/settings.json", "{}");
    rmSync(pathOf(".venv"), { recursive: true, force: true });
    await vscode.commands.executeCommand("workbench.trust.manage");
    await eventually(() => {
      if (!vscode.workspace.isTrusted) press("Control+Enter");
      assert.ok(vscode.workspace.isTrusted, "the workspace is not trusted");
    });
    await fileComesToMatch("geometry/waiting.pyi", /def first/);
  },
};
