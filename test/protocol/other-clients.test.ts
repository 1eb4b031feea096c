import { spawn } from "node:child_process";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import {
  createProtocolConnection,
  ErrorCodes,
  type Hover,
  WorkDoneProgress,
} from "vscode-languageserver-protocol/node";
import {
  APPLY_EDITS_COMMAND,
  COMMANDS,
  Generate,
  GenerateWorkspace,
  Overwrite,
} from "../../server/src/lsp/protocol";
import { compile } from "../support/compile";
import { folderWith, REPOSITORY } from "../support/folder";
import { PYTHON } from "../support/judges";
import { editorWith, eventually, RICH } from "./editor";

const AREA = "def area(r: float) -> float: ...\n";

test("a client that offers to watch, and reports nothing, still has its stubs follow", async () => {
  const files = { "stubwright.toml": "", "geo.py": AREA };
  const editor = await editorWith(files, { capabilities: RICH, watchesFiles: undefined });
  editor.replace({ "geo.py": "def volume() -> int: ...\n" });
  await editor.holds("geo.pyi", "def volume");
});

test("an empty list of workspace folders leaves the root", async () => {
  const editor = await editorWith({ "geo.py": AREA }, { roots: [] });
  expect((await editor.ask(GenerateWorkspace, "")).written).toEqual([editor.uri("geo.pyi")]);
});

test.each([Generate.method, Overwrite.method])(
  "%s does nothing when its cancellation comes with it",
  async (method) => {
    const editor = await editorWith({ "geo.py": AREA });
    let said = "";
    editor.process.stdout?.on("data", (text) => {
      said += text;
    });
    const framed = [
      { id: "doomed", method, params: { uri: editor.uri("geo.py") } },
      { method: "$/cancelRequest", params: { id: "doomed" } },
    ]
      .map((message) => JSON.stringify({ jsonrpc: "2.0", ...message }))
      .map((json) => `Content-Length: ${Buffer.byteLength(json)}\r\n\r\n${json}`);
    editor.process.stdin?.write(framed.join(""));
    await eventually(() => expect(said).toContain('"doomed"'));
    expect(editor.has("geo.pyi")).toBe(false);
  },
);

test("after shutdown, requests are refused and a save writes nothing", async () => {
  const editor = await editorWith({ "stubwright.toml": "", "geo.py": AREA });
  await editor.connection.sendRequest("shutdown");
  await editor.notify("workspace/didChangeConfiguration", { settings: {} });
  await editor.save("geo.py", "LATE = 1\n");
  const command = { command: COMMANDS.generate, arguments: [editor.uri("geo.py")] };
  for (const request of [
    () => editor.ask(Generate, "geo.py"),
    () => editor.connection.sendRequest("workspace/executeCommand", command),
    () => editor.hover("geo.py", "^LATE"),
  ])
    await expect(request()).rejects.toMatchObject({ code: ErrorCodes.InvalidRequest });
  await editor.stop();
  expect(editor.has("geo.pyi")).toBe(false);
});

test.each([
  [COMMANDS.generateWorkspace, ["begin", "report", "end"]],
  [COMMANDS.generate, ["begin", "end"]],
])("the command %s reports on its progress token", async (command, expected) => {
  const editor = await editorWith({ "geo.py": AREA });
  const kinds = new Set<string>();
  editor.connection.onProgress(WorkDoneProgress.type, "work", ({ kind }) => kinds.add(kind));
  const params = { command, arguments: [editor.uri("geo.py")], workDoneToken: "work" };
  await editor.connection.sendRequest("workspace/executeCommand", params);
  await eventually(() => expect([...kinds]).toEqual(expected));
});

test("a client that cannot apply edits is offered none, and sent none", async () => {
  const editor = await editorWith({ "box.pyi": "x: Optional[int]\n" });
  await editor.open("box.pyi");
  await editor.reports("box.pyi", "missing-import");
  expect(await editor.actions("box.pyi")).toEqual([]);
  const params = { command: APPLY_EDITS_COMMAND, arguments: [{ changes: {} }] };
  await expect(editor.connection.sendRequest("workspace/executeCommand", params)).rejects.toThrow(
    "has not declared",
  );
});

const TALLY = `
  #include <Python.h>
  static PyObject *count(PyObject *self, PyObject *text) { return PyLong_FromLong(0); }
  static PyMethodDef methods[] = {
    {"count", count, METH_O, "count(text: str) -> int\\n\\nCounts the words."}, {NULL}};
  static struct PyModuleDef module = {PyModuleDef_HEAD_INIT, "tally", NULL, -1, methods};
  PyMODINIT_FUNC PyInit_tally(void) { return PyModule_Create(&module); }`;

test("beside pyright's server, both hover alike over a binary, and the library is pyright's", async () => {
  const folder = folderWith({ "use.py": "import json, tally\ntally.count(json.dumps(1))\n" });
  compile("c", "tally", TALLY, folder.root);
  const editor = await editorWith(folder, { isTrusted: true, settings: { python: PYTHON } });
  const script = join(REPOSITORY, "node_modules/pyright/langserver.index.js");
  const server = spawn(process.execPath, [script, "--stdio"]);
  const pyright = createProtocolConnection(server.stdout, server.stdin);
  onTestFinished(() => {
    pyright.dispose();
    server.kill();
  });
  pyright.listen();
  const workspaceFolders = [{ name: "project", uri: editor.uri("") }];
  await pyright.sendRequest("initialize", { processId: null, workspaceFolders, capabilities: {} });
  await pyright.sendNotification("initialized", {});
  await pyright.sendNotification("workspace/didChangeConfiguration", { settings: {} });
  const uri = editor.uri("use.py");
  const textDocument = { uri, languageId: "python", version: 0, text: folder.read("use.py") };
  await pyright.sendNotification("textDocument/didOpen", { textDocument });
  const theirs = async (marked: string) => {
    const position = editor.positionOf("use.py", marked);
    const hover = await pyright.sendRequest<Hover | null>("textDocument/hover", {
      textDocument: { uri },
      position,
    });
    return { text: JSON.stringify(hover?.contents ?? ""), range: hover?.range };
  };
  expect((await theirs("json.^dumps")).text).toContain("def dumps");
  expect(await editor.hover("use.py", "json.^dumps")).toBeNull();
  expect((await theirs("tally.^count")).text).not.toContain("-> int");

  const params = { command: COMMANDS.generateForModule, arguments: [{ uri, module: "tally" }] };
  await editor.connection.sendRequest("workspace/executeCommand", params);
  const changes = [{ uri: editor.uri("tally.pyi"), type: 1 }];
  await pyright.sendNotification("workspace/didChangeWatchedFiles", { changes });
  const ours = await editor.hover("use.py", "tally.^count");
  const signature = expect.stringMatching(/def count\([^]*text: str[^]*-> int[^]*Counts the words/);
  expect(ours?.text).toEqual(signature);
  await eventually(async () =>
    expect(await theirs("tally.^count")).toEqual({ text: signature, range: ours?.range }),
  );
});
