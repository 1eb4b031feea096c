import { homedir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import {
  type CancellationToken,
  EventEmitter,
  languages,
  type OutputChannel,
  Uri,
  workspace,
} from "vscode";
import {
  DidSaveTextDocumentNotification,
  LanguageClient,
  type LanguageClientOptions,
  type RequestType,
  RevealOutputChannelOn,
  State,
  TransportKind,
  WorkDoneProgress,
  type WorkDoneProgressReport,
} from "vscode-languageclient/node";
import {
  DidChangeEnvironment,
  DidChangeStubs,
  type Environment,
  type InitializationOptions,
  SECTION,
} from "../../server/src/lsp/protocol";
import { Interpreters } from "./interpreters";
import { Part } from "./part";
import { expandVariables, reasonOf } from "./text";

/** By name, since Cython, GIR and TOML files have a language only if some extension adds one. */
const DOCUMENTS = [
  "**/*.{py,pyi,pyx,pxd,pxi,rs,gir}",
  "**/{Cargo,stubwright,stubpy,pyproject}.toml",
].map((pattern) => ({ scheme: "file", pattern }));

/** A slow Python extension delays the start by no more than this. Its answer is sent on later. */
const INTERPRETER_WAIT_MS = 2000;

/** The language server: its process, and what it must know about the editor. */
export class Server extends Part {
  readonly #changed = this.own(new EventEmitter<void>());
  /** Any stub's state may be different, or the server has started or stopped. */
  readonly onDidChange = this.#changed.event;

  readonly #interpreters: Interpreters;
  /** The URIs of files that were saved while no server was there to hear of it. */
  readonly #missedSaves = new Set<string>();
  #client: LanguageClient | undefined;
  #restarting: Promise<void> | undefined;

  constructor(
    private readonly extensionPath: string,
    private readonly log: OutputChannel,
  ) {
    super();
    this.#interpreters = this.own(new Interpreters(log));
    this.own(this.#interpreters.onDidChange(() => this.#sendEnvironment()));
    this.own(workspace.onDidGrantWorkspaceTrust(() => this.#sendEnvironment()));
    this.own(
      workspace.onDidSaveTextDocument((document) => {
        const isMissed = this.#client?.state !== State.Running;
        if (isMissed && languages.match(DOCUMENTS, document)) {
          this.#missedSaves.add(document.uri.toString());
        }
      }),
    );
  }

  /** It failed to start, or crashed too often to be started again unasked. */
  get isStopped(): boolean {
    return !this.#restarting && (this.#client?.state ?? State.Stopped) === State.Stopped;
  }

  async request<Params, Result>(
    type: RequestType<Params, Result, void>,
    params: NoInfer<Params>,
    token?: CancellationToken,
  ): Promise<Result> {
    await this.#restarting;
    if (!this.#client || this.isStopped) {
      throw new Error("The server is not running. Run “Stubwright: Restart Server”.");
    }
    return this.#client.sendRequest(type, params, token);
  }

  onProgress(token: string, listener: (report: WorkDoneProgressReport) => void) {
    return this.#client?.onProgress(WorkDoneProgress.type, token, (value) => {
      if (value.kind === "report") listener(value);
    });
  }

  /** Also the first start. Restarts that overlap are one. */
  restart(): Promise<void> {
    this.#restarting ??= this.#replaceClient().finally(() => {
      this.#restarting = undefined;
      this.#changed.fire();
    });
    return this.#restarting;
  }

  async stop(): Promise<void> {
    const client = this.#client;
    this.#client = undefined;
    try {
      if (client?.state === State.Running) await client.dispose();
    } catch (error) {
      this.log.appendLine(`The server had to be ended: ${reasonOf(error)}`);
    }
  }

  async #replaceClient(): Promise<void> {
    await this.stop();
    await Promise.race([this.#interpreters.refresh(), sleep(INTERPRETER_WAIT_MS)]);
    const program = {
      module: join(this.extensionPath, "dist/server.js"),
      transport: TransportKind.ipc,
      // Windows looks for programs in the current folder, so that must not be the workspace.
      options: { cwd: this.extensionPath },
    };
    const client = new LanguageClient(SECTION, "Stubwright", program, this.#clientOptions());
    this.#client = client;
    client.onNotification(DidChangeStubs, () => this.#changed.fire());
    client.onDidChangeState(() => {
      this.#sendEnvironment();
      this.#sendMissedSaves();
      this.#changed.fire();
    });
    try {
      await client.start();
    } catch (error) {
      this.log.appendLine(`The server did not start: ${reasonOf(error)}`);
    }
  }

  #clientOptions(): LanguageClientOptions {
    return {
      documentSelector: DOCUMENTS,
      outputChannel: this.log,
      revealOutputChannelOn: RevealOutputChannelOn.Never,
      markdown: { isTrusted: false, supportHtml: false },
      // A function, so that a server that comes back after a crash gets the present values.
      initializationOptions: (): InitializationOptions => ({
        ...this.#environment(),
        diffCommand: "stubwright.diff",
      }),
      middleware: {
        workspace: {
          async configuration(params, token, next) {
            const values = await next(params, token);
            if (!Array.isArray(values)) return values;
            return params.items.map(({ scopeUri }, index) =>
              expandVariables(values[index], variablesFor(scopeUri)),
            );
          },
        },
      },
    };
  }

  #environment(): Environment {
    return { isTrusted: workspace.isTrusted, interpreters: this.#interpreters.byFolder };
  }

  #sendMissedSaves(): void {
    if (this.#client?.state !== State.Running) return;
    for (const uri of this.#missedSaves) {
      this.#client
        .sendNotification(DidSaveTextDocumentNotification.type, { textDocument: { uri } })
        .catch((error) => this.log.appendLine(reasonOf(error)));
    }
    this.#missedSaves.clear();
  }

  #sendEnvironment(): void {
    if (this.#client?.state !== State.Running) return;
    this.#client
      .sendNotification(DidChangeEnvironment, this.#environment())
      .catch((error) => this.log.appendLine(reasonOf(error)));
  }
}

function variablesFor(scope: string | undefined): Record<string, string | undefined> {
  const folder = scope ? workspace.getWorkspaceFolder(Uri.parse(scope)) : undefined;
  return {
    userHome: homedir(),
    workspaceFolder: (folder ?? workspace.workspaceFolders?.[0])?.uri.fsPath,
  };
}
