/** VS Code offers no way to read a notification, so these listen in on the extension's own API. */
import { createRequire } from "node:module";
import { join } from "node:path";
import * as vscode from "vscode";
import { installedExtension } from "./editor";

const KINDS = ["showInformationMessage", "showWarningMessage", "showErrorMessage"] as const;

/**
 * The text of each notification that the extension shows while `work` runs. The button `click` is
 * clicked wherever it is offered.
 */
export async function notificationsDuring(
  work: () => Promise<unknown>,
  click?: string,
): Promise<string[]> {
  const shown: string[] = [];
  const listen = async (text: string, ...buttons: unknown[]) => {
    shown.push(text);
    return buttons.find((button) => button === click);
  };
  await withWindow(Object.fromEntries(KINDS.map((kind) => [kind, listen])), work);
  return shown;
}

/** Runs `work`, and clicks Cancel on a progress notification once it shows `message`. */
export function cancellingAt(message: RegExp, work: () => Promise<unknown>): Promise<void> {
  const withProgress: typeof vscode.window.withProgress = ({ cancellable }, task) => {
    const button = new vscode.CancellationTokenSource();
    const report = (shown: { message?: string }): void => {
      if (cancellable && message.test(shown.message ?? "")) button.cancel();
    };
    return task({ report }, button.token);
  };
  return withWindow({ withProgress }, work);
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
