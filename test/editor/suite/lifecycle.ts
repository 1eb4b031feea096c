import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import * as vscode from "vscode";
import {
  clickStatus,
  fileComesToMatch,
  hoverText,
  installedExtension,
  parts,
  run,
  statusBecomes,
  type,
} from "./editor";
import { openTracked } from "./live";
import { eventually, need, type Tests } from "./runner";

/** The language servers that this extension host has started. */
function serverIds(): number[] {
  need(process.platform !== "win32", "ps");
  const script = join(installedExtension().extensionPath, "dist/server.js");
  return execFileSync("ps", ["-A", "-ww", "-o", "pid=,ppid=,args="], { encoding: "utf8" })
    .split("\n")
    .filter((line) => line.includes(script))
    .map((line) => line.trim().split(/\s+/).map(Number))
    .flatMap(([id, parent]) => (id && parent === process.pid ? [id] : []));
}

/** Waits until there is one server, and it is not `old`. */
function onlyServer(old?: number): Promise<number> {
  return eventually(() => {
    const [id, ...others] = serverIds();
    assert.ok(id && id !== old && !others.length, "there is not exactly one new server");
    return id;
  });
}

export const lifecycleTests: Tests = {
  async "the extension is the installed one, with no node_modules and every command"() {
    const { extensionPath, packageJSON } = installedExtension();
    assert.match(extensionPath, /extensions[\\/]stubwright\.stubwright-/);
    assert.ok(!existsSync(join(extensionPath, "node_modules")));
    const declared = packageJSON.contributes.commands.map(({ command }: vscode.Command) => command);
    // VS Code adds commands for the view, and the server has its own.
    const registered = (await vscode.commands.getCommands()).filter((id) =>
      /^stubwright\.\w+$/.test(id),
    );
    assert.deepEqual(registered.sort(), declared.sort());
  },

  async "restarts that overlap leave one server"() {
    const old = await onlyServer();
    await Promise.all([run("restart"), run("restart"), run("restart")]);
    await onlyServer(old);
    await openTracked("scripts/restarted.py");
  },

  async "a server that crashes comes back, and knows the unsaved text"() {
    const editor = await openTracked("scripts/crashed.py");
    await type(editor, "def unsaved() -> int:\n    return 1\n");
    const old = await onlyServer();
    process.kill(old, "SIGKILL");
    await onlyServer(old);
    await eventually(async () =>
      assert.match(await hoverText(editor.document, "unsaved"), /def unsaved\(\) -> int/),
    );
    await editor.document.save();
    await fileComesToMatch("scripts/crashed.pyi", /def unsaved/);
  },

  async "a server that keeps crashing is left stopped, and catches up after one click"() {
    const editor = await openTracked("scripts/stopped.py");
    const { document } = editor;
    await eventually(async () => {
      // Only a server that answers is ended, so that each end is a crash and no failed start.
      if (await hoverText(document, "double")) {
        for (const id of serverIds()) process.kill(id, "SIGKILL");
      }
      assert.match(parts().status.item.text, /stopped/);
    });
    assert.deepEqual(serverIds(), []);
    await type(editor, "MEANWHILE = 1\n");
    await document.save();
    await clickStatus();
    await fileComesToMatch("scripts/stopped.pyi", /MEANWHILE/);
    await statusBecomes("current");
  },
};
