import { type ChildProcess, spawn } from "node:child_process";
import { existsSync, renameSync } from "node:fs";
import { relative } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished, vi } from "vitest";
import {
  type ClientCapabilities,
  type CodeAction,
  type Command,
  createProtocolConnection,
  type Diagnostic,
  type Hover,
  type MarkupContent,
  type ProtocolConnection,
  type RequestType,
  StreamMessageReader,
  StreamMessageWriter,
  type TextEdit,
} from "vscode-languageserver-protocol/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import type { InitializationOptions, Settings } from "../../server/src/lsp/protocol";
import { CLI, dedent, Folder, folderWith } from "../support/folder";

export interface Setup extends InitializationOptions {
  /** None by default: the server must work with the plainest client. */
  capabilities?: ClientCapabilities;
  /** Workspace folders inside the test's folder. By default, that folder is the only one. */
  roots?: string[];
  env?: Record<string, string>;
}

/** What a full editor declares. It then has to send file events itself. */
export const RICH: ClientCapabilities = {
  workspace: {
    configuration: true,
    workspaceFolders: true,
    didChangeConfiguration: { dynamicRegistration: true },
    didChangeWatchedFiles: { dynamicRegistration: true },
  },
  textDocument: {
    hover: { contentFormat: ["markdown"] },
    codeAction: { codeActionLiteralSupport: { codeActionKind: { valueSet: [] } } },
  },
};

/** Starts `stubwright lsp --stdio` on these files, for as long as the current test lasts. */
export async function editorWith(files: Folder | Record<string, string>, setup: Setup = {}) {
  const folder = files instanceof Folder ? files : folderWith(files);
  const editor = new Editor(folder, setup);
  onTestFinished(() => editor.stop());
  await editor.start();
  return editor;
}

/** Waits until the assertion holds. The limit only ends a hang. */
export const eventually = <T>(assertion: () => T | Promise<T>) =>
  vi.waitFor(assertion, { timeout: 60_000, interval: 20 });

/** The client's side of the real protocol. Files are named relative to the folder. */
export class Editor {
  readonly process: ChildProcess;
  readonly connection: ProtocolConnection;
  /** What the server showed to the user. */
  readonly messages: string[] = [];
  readonly log: string[] = [];
  readonly registrations: string[] = [];
  /** The answers to `workspace/configuration`, by workspace folder. */
  readonly settings: Record<string, Settings> = {};
  private readonly published = new Map<string, Diagnostic[]>();
  private readonly texts = new Map<string, string>();
  private version = 0;

  constructor(
    readonly folder: Folder,
    private readonly setup: Setup,
  ) {
    const server = spawn(process.execPath, [CLI, "lsp", "--stdio"], {
      stdio: ["pipe", "pipe", "inherit"],
      env: { ...process.env, ...setup.env },
    });
    this.process = server;
    this.connection = createProtocolConnection(
      new StreamMessageReader(server.stdout),
      new StreamMessageWriter(server.stdin),
    );
  }

  async start() {
    const { connection } = this;
    const { capabilities = {}, roots, env: _, ...initializationOptions } = this.setup;
    connection.onNotification("textDocument/publishDiagnostics", ({ uri, diagnostics }) => {
      this.published.set(uri, diagnostics);
    });
    connection.onNotification("window/showMessage", (shown) => this.messages.push(shown.message));
    connection.onNotification("window/logMessage", (logged) => this.log.push(logged.message));
    if (capabilities.workspace) this.answerWorkspaceRequests(roots ?? [""]);
    connection.listen();
    await connection.sendRequest("initialize", {
      processId: process.pid,
      rootUri: this.uri(roots?.[0] ?? ""),
      workspaceFolders: roots?.map((name) => ({ name, uri: this.uri(name) })),
      capabilities,
      initializationOptions: { watchesFiles: true, ...initializationOptions },
    });
    await connection.sendNotification("initialized", {});
    await eventually(() => expect(this.log.join("\n")).toContain("Ready"));
  }

  async stop() {
    if (this.process.exitCode === null && this.process.signalCode === null) {
      await this.connection.sendRequest("shutdown");
      const exited = new Promise((resolve) => this.process.once("exit", resolve));
      await this.connection.sendNotification("exit");
      expect(await exited).toBe(0);
    }
    this.connection.dispose();
    expect(this.log.filter((line) => line.includes("internal-error"))).toEqual([]);
  }

  uri(name: string) {
    return pathToFileURL(this.folder.path(name)).href;
  }

  notify(method: string, params: object) {
    return this.connection.sendNotification(method, params);
  }

  /** Sends one of our requests about a file. */
  ask<Params, Result>(type: RequestType<Params, Result, void>, name: string, rest: object = {}) {
    return this.connection.sendRequest(type, { uri: this.uri(name), ...rest } as Params);
  }

  text(name: string) {
    return this.texts.get(name) ?? this.folder.read(name);
  }

  async open(name: string) {
    if (this.texts.has(name)) return;
    const text = this.has(name) ? this.folder.read(name).replace(/^\ufeff/, "") : "";
    this.texts.set(name, text);
    const textDocument = { uri: this.uri(name), languageId: "python", version: 0, text };
    await this.notify("textDocument/didOpen", { textDocument });
  }

  async close(name: string) {
    this.texts.delete(name);
    await this.notify("textDocument/didClose", { textDocument: { uri: this.uri(name) } });
  }

  /** Replaces the text in the editor, and leaves the file alone. */
  async type(name: string, text: string) {
    await this.open(name);
    this.texts.set(name, dedent(text));
    await this.notify("textDocument/didChange", {
      textDocument: { uri: this.uri(name), version: ++this.version },
      contentChanges: [{ text: dedent(text) }],
    });
  }

  async save(name: string, text?: string) {
    await (text === undefined ? this.open(name) : this.type(name, text));
    this.replace({ [name]: this.text(name) });
    await this.notify("textDocument/didSave", { textDocument: { uri: this.uri(name) } });
  }

  /** Writes files so that the server cannot see one half written, and write its stub twice. */
  replace(files: Record<string, string>) {
    for (const [name, text] of Object.entries(files)) {
      this.folder.write({ [`${name}.part`]: Buffer.from(text) });
      renameSync(this.folder.path(`${name}.part`), this.folder.path(name));
    }
  }

  /** The position of the `^` in `marked`, which is otherwise a piece of the file. */
  positionOf(name: string, marked: string) {
    const start = this.text(name).indexOf(marked.replace("^", ""));
    if (start < 0) throw new Error(`${name} does not hold ${marked}`);
    return this.document(name).positionAt(start + marked.indexOf("^"));
  }

  async hover(name: string, marked: string) {
    await this.open(name);
    const hover = await this.connection.sendRequest<Hover | null>("textDocument/hover", {
      textDocument: { uri: this.uri(name) },
      position: this.positionOf(name, marked),
    });
    return hover && { text: (hover.contents as MarkupContent).value, range: hover.range };
  }

  diagnostics(name: string) {
    return this.published.get(this.uri(name)) ?? [];
  }

  rules(name: string) {
    return this.diagnostics(name).map((diagnostic) => diagnostic.code);
  }

  /** Waits until the file has exactly these diagnostics. */
  async reports(name: string, ...rules: string[]) {
    await eventually(() => expect(this.rules(name)).toEqual(rules));
    return this.diagnostics(name);
  }

  /** Waits until the file exists and holds the text. */
  async holds(name: string, text: string) {
    await eventually(() => expect(this.folder.read(name)).toContain(text));
  }

  /** Waits until the file is gone. */
  async lacks(name: string) {
    await eventually(() => expect(this.has(name)).toBe(false));
  }

  /** Each write that the server has logged, in order. */
  written() {
    const writes = this.log.filter((line) => line.startsWith("Wrote "));
    return writes.map((line) => relative(this.folder.root, line.slice("Wrote ".length)));
  }

  /** As a client that watches files would send them: 1 is created, 2 changed and 3 deleted. */
  fileEvents(type: 1 | 2 | 3, ...names: string[]) {
    const changes = names.map((name) => ({ uri: this.uri(name), type }));
    return this.notify("workspace/didChangeWatchedFiles", { changes });
  }

  has(name: string) {
    return existsSync(this.folder.path(name));
  }

  /** The actions for the whole file. */
  actions(name: string, only?: string[]) {
    const end = this.document(name).positionAt(Number.MAX_SAFE_INTEGER);
    return this.connection.sendRequest<(CodeAction | Command)[]>("textDocument/codeAction", {
      textDocument: { uri: this.uri(name) },
      range: { start: { line: 0, character: 0 }, end },
      context: { diagnostics: this.diagnostics(name), only },
    });
  }

  /** Runs the action whose title starts with these words. */
  async act(name: string, title: string, only?: string[]) {
    const actions = await this.actions(name, only);
    const action = actions.find((each) => each.title.startsWith(title));
    if (!action) throw new Error(`no "${title}" among ${actions.map((each) => each.title)}`);
    if ("edit" in action) await this.applyEdits(action.edit?.changes);
    const command = typeof action.command === "string" ? action : action.command;
    if (command) await this.connection.sendRequest("workspace/executeCommand", command);
  }

  private async applyEdits(changes: Record<string, TextEdit[]> = {}) {
    for (const name of this.texts.keys()) {
      const edits = changes[this.uri(name)];
      if (edits) await this.type(name, TextDocument.applyEdits(this.document(name), edits));
    }
  }

  private document(name: string) {
    return TextDocument.create(this.uri(name), "python", 0, this.text(name));
  }

  private answerWorkspaceRequests(roots: string[]) {
    this.connection.onRequest("workspace/applyEdit", async ({ edit }) => {
      await this.applyEdits(edit.changes);
      return { applied: true };
    });
    this.connection.onRequest("client/registerCapability", ({ registrations }) => {
      this.registrations.push(...registrations.map(({ method }) => method));
    });
    this.connection.onRequest("workspace/configuration", ({ items }) =>
      items.map(({ scopeUri }) => {
        const root = roots.find((name) => this.uri(name) === scopeUri);
        return this.settings[root ?? ""] ?? null;
      }),
    );
  }
}
