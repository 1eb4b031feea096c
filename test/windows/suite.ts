import assert from "node:assert/strict";
import { once } from "node:events";
import {
  copyFileSync,
  mkdirSync,
  readdirSync,
  renameSync,
  rmSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { delimiter, join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { createProtocolConnection } from "vscode-languageserver-protocol/node";
import { CLI, eventually, PROGRAMS, PYTHON, REPOSITORY, Workspace } from "./workspace";

const AREA = 'def area(r: float) -> float:\r\n    """Of a circle."""\r\n    return r * r\r\n';
const PACKAGE = { "geo/__init__.py": "", "geo/flat/shapes.py": AREA, "geo/flat/__init__.py": "" };

const SITE = join(PROGRAMS, "Lib", "site-packages");
const BINARY = readdirSync(SITE).find((name) => /^ujson\..*\.pyd$/.test(name)) ?? "";

function testIn(name: string, files: Record<string, string>, body: (at: Workspace) => unknown) {
  test(name, async (context) => {
    const workspace = new Workspace(files);
    context.after(() => workspace.remove());
    await body(workspace);
  });
}

function copyBinaryTo(folder: string): void {
  mkdirSync(folder, { recursive: true });
  copyFileSync(join(SITE, BINARY), join(folder, BINARY));
}

function isGone(id: string): Promise<void> {
  return eventually(() => assert.throws(() => process.kill(Number(id), 0), { code: "ESRCH" }));
}

testIn("generate writes stubs, and check prints a patch for a stale one", PACKAGE, (at) => {
  assert.equal(process.platform, "win32");
  at.stubwright(0, "generate", "geo\\**\\*.py");
  assert.match(at.read("geo/flat/shapes.pyi"), /def area\(r: float\) -> float:\s+"""Of a circle/);
  at.stubwright(0, "generate", "--check", "geo");
  at.write({ "geo/flat/shapes.py": `${AREA}SIDES = 4\r\n` });
  const said = at.stubwright(1, "generate", "--check", "geo");
  assert.match(said, /^--- geo\/flat\/shapes\.pyi\n\+\+\+ geo\/flat\/shapes\.pyi\n/m);
  assert.match(said, /^\+SIDES/m);
});

testIn("merge keeps a stub's line ends", PACKAGE, (at) => {
  at.write({ "shapes.pyi": "def area(r: float) -> float: ...\r\n" });
  at.stubwright(0, "merge", "-m", "geo\\flat\\shapes.py", "-s", "shapes.pyi");
  assert.equal(at.read("shapes.pyi"), 'def area(r: float) -> float:\r\n    """Of a circle."""\r\n');
});

testIn("a .pyd is read by its name and by its path, and is free afterwards", {}, (at) => {
  at.stubwright(0, "generate", "-m", "ujson");
  assert.match(at.read("typings/ujson.pyi"), /def dumps\(/);
  copyBinaryTo(at.path("built"));
  at.stubwright(0, "generate", join("built", BINARY));
  assert.match(at.read("built/ujson.pyi"), /def loads\(/);
  rmSync(at.path("built"), { recursive: true });
});

testIn("watch lets folders be renamed and removed, and follows them", PACKAGE, async (at) => {
  await at.watch(process.execPath, CLI, "generate");
  at.write({ "geo/flat/shapes.py": "def first() -> int: ...\n" });
  await at.holds("geo/flat/shapes.pyi", /def first/);

  // The write of the stub may be ending still, which keeps its folder open for a moment.
  await eventually(() => renameSync(at.path("geo"), at.path("maps")));
  at.write({ "maps/flat/shapes.py": "def second() -> int: ...\n" });
  await at.holds("maps/flat/shapes.pyi", /def second/);

  await eventually(() => rmSync(at.path("maps"), { recursive: true }));
  assert.deepEqual(readdirSync(at.root), []);
  at.write({ "../outside/deep/late.py": "LATE = 1\n" });
  renameSync(at.path("../outside"), at.path("maps"));
  await at.holds("maps/deep/late.pyi", /LATE/);
});

testIn("watch follows a binary through a clean build", {}, async (at) => {
  copyBinaryTo(at.path("target/debug"));
  at.write({ "stubwright.toml": 'modules = ["ujson"]\nsearch_paths = ["target/debug"]\n' });
  await at.watch(process.execPath, CLI, "generate");
  await eventually(() => renameSync(at.path("target"), at.path(".old")));
  copyBinaryTo(at.path("target/debug"));
  await at.holds("target/debug/ujson.pyi", /def dumps\(/);
});

testIn("a save through the protocol writes the stub", PACKAGE, async (at) => {
  const server = at.start(process.execPath, CLI, "lsp", "--stdio");
  const connection = createProtocolConnection(server.stdout, server.stdin);
  connection.listen();
  // This is how VS Code spells a drive.
  const uriOf = (name: string) =>
    pathToFileURL(at.path(name)).href.replace(
      /\/(\w):/,
      (_, drive) => `/${drive.toLowerCase()}%3A`,
    );
  const uri = uriOf("geo/flat/shapes.py");
  const initializationOptions = { settings: { generateOnSave: "always" } };
  const client = { processId: null, rootUri: uriOf(""), capabilities: {}, initializationOptions };
  await connection.sendRequest("initialize", client);
  await connection.sendNotification("initialized", {});
  const textDocument = { uri, languageId: "python", version: 1, text: AREA };
  await connection.sendNotification("textDocument/didOpen", { textDocument });
  const hover = await connection.sendRequest("textDocument/hover", {
    textDocument: { uri },
    position: { line: 0, character: 5 },
  });
  assert.match(JSON.stringify(hover), /Of a circle/);
  await connection.sendNotification("textDocument/didSave", { textDocument: { uri } });
  await at.holds("geo/flat/shapes.pyi", /def area/);
  await connection.sendRequest("shutdown");
  const exited = once(server, "exit");
  await connection.sendNotification("exit");
  assert.deepEqual(await exited, [0, null]);
  connection.dispose();
});

const SHIM = { "shims/python.bat": `@echo off\r\nset VIA=shim\r\n"${PYTHON}" %*\r\n` };

/** It holds the interpreter's lock while it waits, as a binary may, and leaves a process behind. */
const HANGS = `
import ctypes, os, subprocess, sys
helper = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(900)"])
print("processes", os.getpid(), helper.pid, flush=True)
ctypes.PyDLL("kernel32").Sleep(900_000)
`;

for (const python of [PYTHON, "shims\\python.bat"]) {
  const name = `the import time limit ends every process, with ${python.split("\\").at(-1)}`;
  testIn(name, { ...SHIM, "hangs.py": HANGS }, async (at) => {
    const flags = ["--execution-mode", "runtime", "--python", python, "--import-timeout"];
    // A slow machine may need longer to get as far as the hang.
    let ids: string[] | undefined;
    for (let seconds = 3; !ids; seconds *= 2) {
      assert.ok(seconds < 100);
      const said = at.stubwright(2, "generate", "hangs.py", ...flags, `${seconds}`);
      assert.match(said, /import-timeout/);
      ids = /processes (\d+) (\d+)/.exec(said)?.slice(1);
    }
    await Promise.all(ids.map(isGone));
  });
}

testIn("a python.bat on PATH is run, and beats the Store's placeholder", SHIM, (at) => {
  at.write({
    "Microsoft/WindowsApps/python.exe": "",
    "via.py": "import os\nglobals()[os.environ['VIA']] = 1\n",
  });
  at.env.PATH = [at.path("Microsoft/WindowsApps"), at.path("shims")].join(delimiter);
  const stub = at.stubwright(0, "generate", "via.py", "--print", "--execution-mode", "runtime");
  assert.match(stub, /^shim: int/m);
});

testIn("a source's build is found in a conda environment", {}, (at) => {
  at.write({ "ujson.pyx": "def dumps(obj: object) -> str: ...\n" });
  utimesSync(at.path("ujson.pyx"), 1e9, 1e9);
  const info = join(SITE, "installed_from_here-1.dist-info");
  mkdirSync(info, { recursive: true });
  try {
    writeFileSync(join(info, "direct_url.json"), JSON.stringify({ url: pathToFileURL(at.root) }));
    assert.match(at.stubwright(0, "generate", "ujson.pyx", "--print"), /def loads\(/);
  } finally {
    rmSync(info, { recursive: true });
  }
});

testIn("the launcher passes on exit codes, and its end is the engine's", PACKAGE, async (at) => {
  Object.assign(at.env, { PYTHONPATH: join(REPOSITORY, "server", "wheel") });
  const launcher = ["-B", "-m", "stubwright", "generate"];
  assert.match(at.run(1, PYTHON, ...launcher, "--check", at.path("geo")), /3 stale/);
  const watching = await at.watch(PYTHON, ...launcher);
  let isClosed = false;
  // The pipes close only when no process is left that has them.
  watching.on("close", () => {
    isClosed = true;
  });
  watching.stdout.resume();
  watching.kill();
  await eventually(() => assert.ok(isClosed));
});
