import { type ExtensionContext, window } from "vscode";
import { registerCommands } from "./commands";
import type { Context } from "./context";
import { Messages } from "./messages";
import { Previews } from "./previews";
import { Reviews } from "./reviews";
import { Server } from "./server";
import { StatusItem } from "./status-item";
import { StubsView } from "./stubs-view";
import { Waking } from "./waking";

let running: Server | undefined;

/** The result lets the editor suite read what VS Code offers no way to read: the status, the view. */
export async function activate(extension: ExtensionContext): Promise<Context> {
  const log = window.createOutputChannel("Stubwright");
  const messages = new Messages(log);
  const server = new Server(extension.extensionPath, log, messages);
  const parts = {
    server,
    messages,
    previews: new Previews(server),
    reviews: new Reviews(),
    status: new StatusItem(server),
    stubs: new StubsView(server),
  };
  const context: Context = { ...parts, memory: extension.workspaceState };
  running = server;
  const waking = new Waking(server);
  extension.subscriptions.push(...Object.values(parts), waking, ...registerCommands(context), log);
  await waking.wakeIfWanted(extension.extension.packageJSON.activationEvents);
  return context;
}

export function deactivate(): Promise<void> | undefined {
  return running?.close();
}
