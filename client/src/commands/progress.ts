import { randomUUID } from "node:crypto";
import { type CancellationToken, ProgressLocation, window } from "vscode";
import type { Server } from "../server";
import { withoutLinks } from "../text";

/** A spinner in the status bar, for work that is usually over at once. */
export function whileBusy<T>(title: string, work: () => Promise<T>): Thenable<T> {
  return window.withProgress({ location: ProgressLocation.Window, title }, work);
}

/**
 * A notification with a Cancel button, and with a bar if `work` gives the server `workDoneToken`.
 * The result is `undefined` if cancelling made the work fail.
 */
export function whileCancellable<T>(
  server: Server,
  title: string,
  work: (token: CancellationToken, workDoneToken: string) => Promise<T>,
): Thenable<T | undefined> {
  const options = { location: ProgressLocation.Notification, title, cancellable: true };
  return window.withProgress(options, async (progress, token) => {
    const workDoneToken = randomUUID();
    let shown = 0;
    const reports = server.onProgress(workDoneToken, ({ message, percentage = shown }) => {
      progress.report({ message: message && withoutLinks(message), increment: percentage - shown });
      shown = percentage;
    });
    try {
      return await work(token, workDoneToken);
    } catch (error) {
      if (token.isCancellationRequested) return undefined;
      throw error;
    } finally {
      reports?.dispose();
    }
  });
}
