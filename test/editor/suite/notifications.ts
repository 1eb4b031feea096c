/** VS Code offers no way to read a notification, so these listen in on the extension's own API. */
import { createRequire } from "node:module";
import { join } from "node:path";
import type * as vscode from "vscode";
import { installedExtension } from "./editor";

const KINDS = ["showInformationMessage", "showWarningMessage", "showErrorMessage"] as const;

/** The text of each notification that the extension shows while `work` runs. */
export async function notificationsDuring(work: () => Promise<unknown>): Promise<string[]> {
  const shown: string[] = [];
  const listen = async (text: string) => void shown.push(text);
  await withWindow(Object.fromEntries(KINDS.map((kind) => [kind, listen])), work);
  return shown;
}

async function withWindow(members: object, work: () => Promise<unknown>): Promise<void> {
  // Each extension is given an API object of its own, by the path of the file that asks.
  const { extensionPath, packageJSON } = installedExtension();
  const { window }: typeof vscode = createRequire(join(extensionPath, packageJSON.main))("vscode");
  const originals = Object.keys(members).map((name) => [name, Reflect.get(window, name)]);
  Object.assign(window, members);
  try {
    await work();
  } finally {
    Object.assign(window, Object.fromEntries(originals));
  }
}
