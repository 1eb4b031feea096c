import { commands, type OutputChannel, Uri, window, workspace } from "vscode";
import type { Outcome, Problem } from "../../server/src/lsp/protocol";
import { Part } from "./part";
import { withoutLinks } from "./text";

/** What each button of a notification does. */
export type Buttons = Record<string, () => unknown>;

const BRIEFLY_MS = 5000;

/** All that the extension says. Nothing here waits for the user. */
export class Messages extends Part {
  constructor(private readonly log: OutputChannel) {
    super();
  }

  showLog(): void {
    this.log.show(true);
  }

  /** In the status bar, for what needs no answer. */
  briefly(text: string): void {
    window.setStatusBarMessage(text, BRIEFLY_MS);
  }

  inform(text: string, buttons: Buttons = {}): void {
    this.#notify(window.showInformationMessage, text, buttons);
  }

  warn(text: string, buttons: Buttons = {}): void {
    this.#notify(window.showWarningMessage, text, buttons);
  }

  fail(text: string, buttons: Buttons = {}): void {
    this.log.appendLine(text);
    this.#notify(window.showErrorMessage, text, buttons);
  }

  /** Logs them all, and notifies of the worst unless it is a mere warning. True if it notified. */
  problems(problems: Problem[], buttons: Buttons = {}): boolean {
    this.record(problems);
    const [worst, ...rest] = problems.filter(
      ({ severity }) => severity === "failure" || severity === "error",
    );
    if (!worst) return false;
    const text = describe(worst) + (rest.length ? ` (and ${rest.length} more)` : "");
    const show = worst.severity === "failure" ? window.showErrorMessage : window.showWarningMessage;
    const hasButtons = Object.keys(buttons).length > 0;
    this.#notify(show, text, hasButtons ? buttons : { "Show Log": () => this.showLog() });
    return true;
  }

  /** `buttons` go with the notification of a problem. Success only shows in the status bar. */
  outcome({ summary, problems }: Outcome, buttons?: Buttons): void {
    this.problems(problems, buttons);
    this.log.appendLine(summary);
    this.briefly(summary);
  }

  record(problems: Problem[]): void {
    for (const problem of problems) this.log.appendLine(`${describe(problem)} [${problem.rule}]`);
  }

  #notify(
    show: (text: string, ...buttons: string[]) => Thenable<string | undefined>,
    text: string,
    buttons: Buttons,
  ): void {
    show(withoutLinks(text), ...Object.keys(buttons)).then((choice) => {
      if (choice) buttons[choice]?.();
    });
  }
}

/** A button that runs a command. */
export function running(command: string, ...args: unknown[]): () => unknown {
  return () => commands.executeCommand(command, ...args);
}

export function describe({ uri, range, message }: Problem): string {
  if (!uri) return message;
  const line = range ? `:${range.start.line + 1}` : "";
  return `${workspace.asRelativePath(Uri.parse(uri))}${line}: ${message}`;
}
