/** What a user does and sees. Paths are relative to the workspace. */
import assert from "node:assert/strict";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import * as vscode from "vscode";
import type { RequestType } from "vscode-languageserver-protocol";
import type { Context } from "../../../client/src/context";
import { eventually } from "./runner";

export function installedExtension(): vscode.Extension<Context> {
  const extension = vscode.extensions.getExtension<Context>("stubwright.stubwright");
  assert.ok(extension, "the extension is not installed");
  return extension;
}

export const parts = (): Context => installedExtension().exports;

/** The extension's copy of the protocol library takes no request type of ours, but takes its name. */
export function ask<Params, Result>(type: RequestType<Params, Result, void>, params: Params) {
  const name = type.method as unknown as typeof type;
  return parts().server.request(name, params, new vscode.CancellationTokenSource().token);
}

export function uriOf(name: string): vscode.Uri {
  const folder = vscode.workspace.workspaceFolders?.[0];
  assert.ok(folder, "no folder is open");
  return vscode.Uri.joinPath(folder.uri, name);
}

export const pathOf = (name: string): string => uriOf(name).fsPath;
export const exists = (name: string): boolean => existsSync(pathOf(name));
export const read = (name: string): string => readFileSync(pathOf(name), "utf8");

/** As another program would, behind the editor's back. */
export function write(name: string, text: string, mode?: number): void {
  mkdirSync(dirname(pathOf(name)), { recursive: true });
  writeFileSync(pathOf(name), text, { mode });
}

/** Runs `change`, and waits until the editor has told extensions that it touched the file. */
export async function afterFileEvent(name: string, change: () => unknown): Promise<void> {
  const watcher = vscode.workspace.createFileSystemWatcher(`**/${name}`);
  try {
    const heard = new Promise((resolve) => {
      watcher.onDidCreate(resolve);
      watcher.onDidChange(resolve);
    });
    await Promise.all([heard, change()]);
  } finally {
    watcher.dispose();
  }
}

/** With `text`, the file is made first. */
export async function open(name: string, text?: string): Promise<vscode.TextEditor> {
  if (text !== undefined) write(name, text);
  return vscode.window.showTextDocument(uriOf(name), { preview: false });
}

export async function rename(from: string, to: string): Promise<void> {
  const renaming = new vscode.WorkspaceEdit();
  renaming.renameFile(uriOf(from), uriOf(to));
  assert.ok(await vscode.workspace.applyEdit(renaming));
}

export function positionOf(document: vscode.TextDocument, text: string): vscode.Position {
  const offset = document.getText().indexOf(text);
  assert.ok(offset >= 0, `${JSON.stringify(text)} is not in:\n${document.getText()}`);
  return document.positionAt(offset);
}

export async function replace(editor: vscode.TextEditor, old: string, text: string) {
  const start = positionOf(editor.document, old);
  const end = editor.document.positionAt(editor.document.offsetAt(start) + old.length);
  assert.ok(await editor.edit((edit) => edit.replace(new vscode.Range(start, end), text)));
}

/** Types at the end of the file, a character at a time. */
export async function type(editor: vscode.TextEditor, text: string): Promise<void> {
  for (const character of text) {
    const end = editor.document.positionAt(Number.MAX_SAFE_INTEGER);
    assert.ok(await editor.edit((edit) => edit.insert(end, character)));
  }
}

export async function run(command: string, ...args: unknown[]): Promise<void> {
  await vscode.commands.executeCommand(`stubwright.${command}`, ...args);
}

export async function set(setting: string, value: unknown): Promise<void> {
  await vscode.workspace.getConfiguration("stubwright").update(setting, value);
}

export function fileComesToMatch(name: string, pattern: RegExp): Promise<void> {
  return eventually(() => assert.match(read(name), pattern));
}

export function statusBecomes(state: string): Promise<void> {
  return eventually(() => assert.match(parts().status.item.text, new RegExp(`Stub: ${state}$`)));
}

export async function clickStatus(): Promise<void> {
  await vscode.commands.executeCommand(String(parts().status.item.command));
}

export async function hoverText(document: vscode.TextDocument, on: string): Promise<string> {
  const hovers = await vscode.commands.executeCommand<vscode.Hover[]>(
    "vscode.executeHoverProvider",
    document.uri,
    positionOf(document, on),
  );
  return hovers
    .flatMap((hover) => hover.contents)
    .map((part) => (typeof part === "string" ? part : part.value))
    .join("\n");
}

export function squiggles(name: string): vscode.Diagnostic[] {
  return vscode.languages.getDiagnostics(uriOf(name)).filter((it) => it.source === "stubwright");
}

export function squiggle(name: string, message: RegExp): Promise<vscode.Diagnostic> {
  return eventually(() => {
    const found = squiggles(name).find((diagnostic) => message.test(diagnostic.message));
    assert.ok(found, `${message} is not among ${JSON.stringify(squiggles(name))}`);
    return found;
  });
}

export async function applyQuickFix(name: string, { range }: vscode.Diagnostic, title: RegExp) {
  const action = await eventually(async () => {
    const actions = await vscode.commands.executeCommand<vscode.CodeAction[]>(
      "vscode.executeCodeActionProvider",
      uriOf(name),
      range,
      vscode.CodeActionKind.QuickFix.value,
    );
    const found = actions.find((each) => title.test(each.title));
    assert.ok(found, `${title} is not among ${actions.map((each) => each.title).join("; ")}`);
    return found;
  });
  if (action.edit) assert.ok(await vscode.workspace.applyEdit(action.edit));
  if (action.command) {
    const { command, arguments: args = [] } = action.command;
    await vscode.commands.executeCommand(command, ...args);
  }
}

export const activeTab = () => vscode.window.tabGroups.activeTabGroup.activeTab;

/** Both sides of the diff that is in sight. */
export async function shownDiff(): Promise<{ before: string; after: string }> {
  const { original, modified } = await eventually(() => {
    const input = activeTab()?.input;
    assert.ok(input instanceof vscode.TabInputTextDiff, "no diff is in sight");
    return input;
  });
  const textOf = async (uri: vscode.Uri) =>
    (await vscode.workspace.openTextDocument(uri)).getText();
  return { before: await textOf(original), after: await textOf(modified) };
}

export function previewComesToMatch(pattern: RegExp): Promise<vscode.TextEditor> {
  return eventually(() => {
    const preview = vscode.window.visibleTextEditors.find(
      ({ document }) => document.uri.scheme === "stubwright-preview",
    );
    assert.ok(preview, "no preview is in sight");
    assert.match(preview.document.getText(), pattern);
    return preview;
  });
}

/** Closes every editor, and gives up what is unsaved. */
export async function closeAll(): Promise<void> {
  for (const document of vscode.workspace.textDocuments.filter(({ isDirty }) => isDirty)) {
    await vscode.window.showTextDocument(document);
    await vscode.commands.executeCommand("workbench.action.revertAndCloseActiveEditor");
  }
  await vscode.commands.executeCommand("workbench.action.closeAllEditors");
}
