import assert from "node:assert/strict";
import * as vscode from "vscode";
import {
  Generate,
  GenerateForModule,
  ListCompiled,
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
import type { Tests } from "./runner";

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
    await run("generateWorkspace");
    await parts().stubs.getChildren();
    // The server must refuse as well, whatever its client asks.
    const uri = uriOf("speed.so").toString();
    for (const { problems } of [
      await ask(Generate, { uri }),
      await ask(GenerateForModule, { uri, module: "speed" }),
      await ask(Verify, { uri: uriOf("live/effects.pyi").toString() }),
      await ask(ListCompiled, { uri }),
    ]) {
      assert.match(problems[0]?.message ?? "", /trust/);
    }

    assert.ok(exists("live/effects.pyi"));
    const traces = ["speed.imported", "source.imported", "python.started", "speed.pyi"];
    assert.deepEqual(traces.filter(exists), []);
  },
};
