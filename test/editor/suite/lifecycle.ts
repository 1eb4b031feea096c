import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import * as vscode from "vscode";
import { Status } from "../../../server/src/lsp/protocol";
import {
  afterFileEvent,
  ask,
  clickStatus,
  fileComesToMatch,
  hoverText,
  installedExtension,
  open,
  parts,
  run,
  statusBecomes,
  type,
} from "./editor";
import { openTracked } from "./live";
import { notificationsDuring } from "./notifications";
import { eventually, need, type Tests, WAIT_MS } from "./runner";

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

/** A restart also forgets the crashes of earlier tests. */
async function newServer(): Promise<number> {
  await run("restart");
  return onlyServer();
}

/** Sees a new server in the turn of the event loop that starts it, before it can have answered. */
async function justStarted(old: number): Promise<number> {
  for (const deadline = Date.now() + WAIT_MS; Date.now() < deadline; await nextTurn()) {
    const id = serverIds().find((each) => each !== old);
    if (id) return id;
  }
  assert.fail("no server was started");
}

/** Returns once the process is gone, without giving the client a turn to hear of it. */
function crash(id: number): void {
  process.kill(id, "SIGKILL");
  while (serverIds().includes(id));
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

  async "a server that crashes comes back quietly, and knows the unsaved text"() {
    const editor = await openTracked("scripts/crashed.py");
    await type(editor, "def unsaved() -> int:\n    return 1\n");
    const old = await newServer();
    const shown = await notificationsDuring(async () => {
      crash(old);
      // The client has yet to hear of the end, so each of these is a write that fails.
      const uri = editor.document.uri.toString();
      await Promise.allSettled(Array.from({ length: 8 }, () => ask(Status, { uri })));
      await onlyServer(old);
      await eventually(async () =>
        assert.match(await hoverText(editor.document, "unsaved"), /def unsaved\(\) -> int/),
      );
    });
    assert.deepEqual(shown, []);
    await editor.document.save();
    await fileComesToMatch("scripts/crashed.pyi", /def unsaved/);
  },

  async "a save that the server took with it is written by the next one"() {
    const editor = await openTracked("scripts/unheard.py");
    const old = await newServer();
    process.kill(old, "SIGSTOP");
    try {
      await type(editor, "UNHEARD = 1\n");
      await afterFileEvent("scripts/unheard.py", () => editor.document.save());
    } finally {
      crash(old);
    }
    await fileComesToMatch("scripts/unheard.pyi", /UNHEARD/);
  },

  async "while the server is slow, the status is not that of the last file"() {
    await openTracked("scripts/quick.py");
    const id = await onlyServer();
    process.kill(id, "SIGSTOP");
    try {
      await open("scripts/slow.py", "");
      await eventually(() => assert.equal(parts().status.item.text, "$(loading~spin) Stub"));
    } finally {
      process.kill(id, "SIGCONT");
    }
    await statusBecomes("untracked");
  },

  async "a server that crashes while it starts is started again quietly"() {
    const old = await newServer();
    const shown = await notificationsDuring(async () => {
      const restarted = run("restart");
      const starting = await justStarted(old);
      crash(starting);
      await restarted;
      await onlyServer(starting);
      await openTracked("scripts/early.py");
    });
    assert.deepEqual(shown, []);
  },

  async "a restart while a crashed server comes back leaves one server"() {
    const old = await newServer();
    crash(old);
    await justStarted(old);
    await run("restart");
    assert.equal(serverIds().length, 1);
    await openTracked("scripts/joined.py");
  },

  async "a server that keeps crashing is left stopped, and catches up after one click"() {
    const editor = await openTracked("scripts/stopped.py");
    let id = await newServer();
    const shown = await notificationsDuring(async () => {
      for (let crashes = 1; crashes < 5; crashes++) {
        crash(id);
        id = await onlyServer(id);
      }
      crash(id);
      await eventually(() => assert.match(parts().status.item.text, /stopped/));
    });
    assert.match(shown.join("\n"), /^[^\n]*stopped 5 times[^\n]*$/);
    assert.deepEqual(serverIds(), []);
    await type(editor, "MEANWHILE = 1\n");
    await editor.document.save();
    await clickStatus();
    await fileComesToMatch("scripts/stopped.pyi", /MEANWHILE/);
    await statusBecomes("current");
  },
};
