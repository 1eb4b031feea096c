import { commands, MarkdownString, StatusBarAlignment, ThemeColor, window } from "vscode";
import { Status } from "../../server/src/lsp/protocol";
import { fileOf } from "./files";
import { Part } from "./part";
import type { Server } from "./server";
import { LOOKS, type Look, standingOf } from "./states";

const STOPPED: Look = {
  icon: "debug-disconnect",
  needsAttention: true,
  actions: [
    { title: "Restart Server", command: "stubwright.restart" },
    { title: "Show Log", command: "stubwright.showLog" },
  ],
};

const WAITING: Look = {
  icon: "loading~spin",
  actions: [{ title: "Show Log", command: "stubwright.showLog" }],
};

const SLOW_ANSWER_MS = 300;

/** Says in the status bar how the stub of the file in sight stands. */
export class StatusItem extends Part {
  readonly item = this.own(
    window.createStatusBarItem("stubwright.status", StatusBarAlignment.Right, 101),
  );
  #latestQuestion = 0;
  #drawnUri: string | undefined;

  constructor(private readonly server: Server) {
    super();
    this.item.name = "Stubwright";
    const refresh = this.throttled(20, () => void this.#refresh());
    this.own(server.onDidChange(refresh));
    this.own(window.onDidChangeActiveTextEditor(refresh));
  }

  async #refresh(): Promise<void> {
    const question = ++this.#latestQuestion;
    const uri = fileOf()?.toString();
    // An import can keep the answer away for long, and the last file's state must not stand for it.
    const slow = setTimeout(() => {
      const isWanted = uri === fileOf()?.toString();
      if (isWanted && uri !== this.#drawnUri) this.#draw("Stub", "Looking at the stub.", WAITING);
    }, SLOW_ANSWER_MS);
    // If the server has just gone, its return or its end refreshes the item again.
    const status = uri ? await this.server.request(Status, { uri }).catch(() => null) : null;
    clearTimeout(slow);
    if (question !== this.#latestQuestion) return;
    this.#drawnUri = uri;
    if (status) {
      this.#draw(`Stub: ${standingOf(status)}`, status.detail, LOOKS[standingOf(status)]);
    } else if (this.server.isStopped) {
      this.#draw("Stubwright stopped", "Stubs are not being updated.", STOPPED);
    } else {
      this.item.text = "";
      this.item.hide();
    }
    await commands.executeCommand("setContext", "stubwright.state", status?.state);
  }

  #draw(label: string, detail: string, { icon, needsAttention, actions }: Look): void {
    const links = actions.map(({ title, command }) => `[${title}](command:${command})`);
    const tooltip = new MarkdownString()
      .appendText(detail)
      .appendMarkdown(`\n\n${links.join(" · ")}`);
    tooltip.isTrusted = { enabledCommands: actions.map(({ command }) => command) };
    this.item.text = `$(${icon}) ${label}`;
    this.item.tooltip = tooltip;
    this.item.command = actions[0].command;
    this.item.accessibilityInformation = { label: `${label}. ${actions[0].title}`, role: "button" };
    this.item.backgroundColor = needsAttention
      ? new ThemeColor("statusBarItem.warningBackground")
      : undefined;
    this.item.show();
  }
}
