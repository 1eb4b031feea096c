import assert from "node:assert/strict";
import { rmSync } from "node:fs";
import * as vscode from "vscode";
import type { StandIn } from "../python-stand-in";
import {
  applyQuickFix,
  exists,
  fileComesToMatch,
  hoverText,
  open,
  pathOf,
  positionOf,
  read,
  replace,
  run,
  set,
  squiggle,
  uriOf,
  write,
} from "./editor";
import { buildModule, makeEnvironment } from "./native";
import { cancellingAt, notificationsDuring } from "./notifications";
import { eventually, type Tests } from "./runner";

async function standIn(name: string): Promise<StandIn> {
  const extension = vscode.extensions.getExtension<StandIn>(`ms-python.${name}`);
  assert.ok(extension);
  return extension.activate();
}

/** A new environment whose module `which` has one function, named `name`. */
function environmentThatSays(name: string, folder: string): string {
  const { python, packages } = makeEnvironment(folder);
  buildModule("which", packages, [name]);
  return python;
}

function interpreterBecomes(name: string): Promise<void> {
  return eventually(async () => {
    await run("generateForModule", undefined, "which");
    assert.match(read("typings/which.pyi"), new RegExp(`def ${name}\\(`));
  });
}

export const compiledTests: Tests = {
  async "rebuilding a module changes its stub"() {
    buildModule("speed", ".", ["first"]);
    await run("generate", uriOf("speed.so"));
    assert.match(read("speed.pyi"), /def first\(x, \/\):\n {4}"""The first of x."""/);
    assert.ok(exists("speed.imported"));
    buildModule("speed", ".", ["first", "second"]);
    await fileComesToMatch("speed.pyi", /def second\(x, \/\)/);
  },

  async "saving C++ source changes its stub, which leads back to the binding"() {
    const editor = await open(
      "bindings/pets.cpp",
      `#include <pybind11/pybind11.h>
int legs(int animals);
PYBIND11_MODULE(pets, m) {
  m.def("legs", &legs);
}
`,
    );
    await run("generate", editor.document.uri);
    assert.match(read("bindings/pets.pyi"), /def legs\(animals: int, \/\) -> int/);
    await replace(editor, "int legs(int animals)", "double legs(std::string kind)");
    await editor.document.save();
    await fileComesToMatch("bindings/pets.pyi", /def legs\(kind: str, \/\) -> float/);
    assert.match(await hoverText(editor.document, 'legs"'), /kind: str/);

    const { document } = await open("bindings/pets.pyi");
    await eventually(async () => {
      const [found] = await vscode.commands.executeCommand<vscode.Location[]>(
        "vscode.executeDefinitionProvider",
        document.uri,
        positionOf(document, "legs"),
      );
      assert.deepEqual([found?.uri.path, found?.range.start.line], [editor.document.uri.path, 3]);
    });
  },

  async "Verify puts a mismatch among the problems"() {
    buildModule("checked", ".", ["present"]);
    await open("checked.pyi", "def present(x, /): ...\ndef absent(): ...\n");
    await run("verify");
    assert.equal((await squiggle("checked.pyi", /absent/)).range.start.line, 1);
  },

  async "the interpreter is the setting's, either Python extension's, or the workspace's"() {
    const older = await standIn("python");
    const newer = await standIn("vscode-python-envs");
    try {
      environmentThatSays("workspace", ".venv");
      await interpreterBecomes("workspace");
      older.select(environmentThatSays("older", ".envs/older"));
      await interpreterBecomes("older");
      newer.select(environmentThatSays("newer", ".envs/newer"));
      await interpreterBecomes("newer");
      const python = environmentThatSays("setting", ".envs/setting");
      await set("python", python.replace(uriOf(".").fsPath, `\${workspaceFolder}`));
      await interpreterBecomes("setting");
    } finally {
      older.select(undefined);
      newer.select(undefined);
      await set("python", undefined);
    }
  },

  async "an import with no stub gets a hint, a quick-fix, and then hover"() {
    const { python, packages } = makeEnvironment(".envs/bare");
    buildModule("bare", packages, ["root"]);
    const extension = await standIn("python");
    extension.select(python);
    try {
      const editor = await open("scripts/importer.py", "import bare\n\nbare.root(4)\n");
      const hint = await squiggle("scripts/importer.py", /bare/);
      await applyQuickFix("scripts/importer.py", hint, /bare/);
      await fileComesToMatch("typings/bare.pyi", /def root/);
      await eventually(async () =>
        assert.match(await hoverText(editor.document, "root(4)"), /def root\(x, \/\)/),
      );
    } finally {
      extension.select(undefined);
    }
  },

  async "Generate All can be cancelled"() {
    // An import that never ends keeps the run from finishing first.
    write("endless/stubwright.toml", 'execution_mode = "runtime"\nimport_timeout = 600\n');
    write("endless/waits.py", "import time\ntime.sleep(600)\n");
    try {
      const shown = await notificationsDuring(() =>
        cancellingAt(/^0 of \d+$/, () => run("generateWorkspace")),
      );
      assert.match(shown.at(-1) ?? "", /^Cancelled\./);
    } finally {
      rmSync(pathOf("endless"), { recursive: true });
    }
  },

  async "the list of compiled packages leads to a stub"() {
    buildModule("aaa_picked", makeEnvironment(".venv").packages, ["chosen"]);
    const done = run("generateForModule");
    await eventually(async () => {
      await vscode.commands.executeCommand("workbench.action.acceptSelectedQuickOpenItem");
      assert.match(read("typings/aaa_picked.pyi"), /def chosen/);
    });
    await done;
  },
};
