import { setTimeout as sleep } from "node:timers/promises";
import {
  type CancellationToken,
  commands,
  EventEmitter,
  languages,
  type OutputChannel,
  workspace,
} from "vscode";
import {
  DidChangeWatchedFilesNotification,
  ErrorCodes,
  FileChangeType,
  type RequestType,
  ResponseError,
  WorkDoneProgress,
  type WorkDoneProgressReport,
} from "vscode-languageclient/node";
import {
  DidChangeEnvironment,
  DidChangeStubs,
  type Environment,
} from "../../server/src/lsp/protocol";
import { Interpreters } from "./interpreters";
import { type Messages, running } from "./messages";
import { Part } from "./part";
import { DOCUMENTS, ServerProcess } from "./server-process";

/** A slow Python extension delays the start by no more than this. Its answer is sent on later. */
const INTERPRETER_WAIT_MS = 2000;

/** A server that crashes this often in this time is left stopped. */
const MOST_CRASHES = 5;
const CRASH_MINUTES = 3;

/** A server that ends may not have dealt with the saves of this long before. */
const RECENT_SAVE_MS = 30_000;

/** The language server: keeps one process of it running, and tells it what it must know. */
export class Server extends Part {
  readonly #changed = this.own(new EventEmitter<void>());
  /** Any stub's state may be different, or the server has started or stopped. */
  readonly onDidChange = this.#changed.event;

  readonly #interpreters: Interpreters;
  /** When each file was last saved, by URI, since the last start. */
  readonly #saves = new Map<string, number>();
  #crashTimes: number[] = [];
  /** Only while it runs. */
  #process: ServerProcess | undefined;
  #starting: Promise<void> | undefined;
  #firstStart: Promise<unknown> | undefined;
  #isClosed = false;

  constructor(
    private readonly extensionPath: string,
    private readonly log: OutputChannel,
    private readonly messages: Messages,
  ) {
    super();
    this.#interpreters = this.own(new Interpreters(log));
    this.own(this.#interpreters.onDidChange(() => this.#sendEnvironment()));
    this.own(workspace.onDidGrantWorkspaceTrust(() => this.#sendEnvironment()));
    this.own(
      workspace.onDidSaveTextDocument((document) => {
        if (languages.match(DOCUMENTS, document)) this.#saves.set(`${document.uri}`, Date.now());
      }),
    );
  }

  get isAwake(): boolean {
    return this.#firstStart !== undefined;
  }

  /** It crashed too often to be started again unasked. */
  get isStopped(): boolean {
    return this.isAwake && !this.#starting && !this.#process;
  }

  async request<Params, Result>(
    type: RequestType<Params, Result, void>,
    params: NoInfer<Params>,
    token?: CancellationToken,
  ): Promise<Result> {
    await this.#starting;
    if (!this.#process) {
      throw new Error("The server is not running. Run “Stubwright: Restart Server”.");
    }
    return this.#process.sendRequest(type, params, token).catch((error) => {
      const isCutOff =
        error instanceof ResponseError && error.code === ErrorCodes.PendingResponseRejected;
      throw isCutOff ? new Error("The server stopped before it answered. Try again.") : error;
    });
  }

  onProgress(token: string, listener: (report: WorkDoneProgressReport) => void) {
    return this.#process?.onProgress(WorkDoneProgress.type, token, (value) => {
      if (value.kind === "report") listener(value);
    });
  }

  /** The first start, which also shows the view and the menus. Later calls only wait for it. */
  async wake(): Promise<void> {
    this.#firstStart ??= Promise.all([
      commands.executeCommand("setContext", "stubwright.isActive", true),
      this.#start(),
    ]);
    await this.#firstStart;
  }

  /** It joins a start that is under way. */
  restart(): Promise<void> {
    this.#crashTimes = [];
    return this.#start();
  }

  /** Stops it for good. */
  async close(): Promise<void> {
    this.#isClosed = true;
    await this.#starting;
    await this.#release()?.dispose();
  }

  #start(): Promise<void> {
    this.#starting ??= this.#replaceProcess().finally(() => {
      this.#starting = undefined;
      this.#changed.fire();
    });
    return this.#starting;
  }

  async #replaceProcess(): Promise<void> {
    await this.#release()?.dispose();
    await Promise.race([this.#interpreters.refresh(), sleep(INTERPRETER_WAIT_MS)]);
    while (!this.#isClosed) {
      this.#process = await this.#launch();
      if (this.#process || !this.#survivesCrash()) break;
    }
    this.#sendEnvironment();
    this.#resendSaves();
  }

  /** Nothing, if it did not come to run. The log then says why. */
  async #launch(): Promise<ServerProcess | undefined> {
    const launched: ServerProcess = new ServerProcess({
      extensionPath: this.extensionPath,
      log: this.log,
      environment: () => this.#environment(),
      onCrash: () => {
        if (launched !== this.#process) return;
        this.#release();
        if (this.#survivesCrash()) void this.#start();
        else this.#changed.fire();
      },
    });
    launched.onNotification(DidChangeStubs, () => this.#changed.fire());
    await launched.start().catch(() => undefined);
    return launched.isRunning() ? launched : undefined;
  }

  /** Lets go of the running process, and of the saves that it has long since dealt with. */
  #release(): ServerProcess | undefined {
    const released = this.#process;
    this.#process = undefined;
    for (const [uri, savedAt] of released ? this.#saves : []) {
      if (savedAt < Date.now() - RECENT_SAVE_MS) this.#saves.delete(uri);
    }
    return released;
  }

  /** Counts a crash, and tells the user if it is one too many. */
  #survivesCrash(): boolean {
    const now = Date.now();
    const recent = this.#crashTimes.filter((time) => now - time < CRASH_MINUTES * 60_000);
    this.#crashTimes = [...recent, now];
    if (this.#crashTimes.length < MOST_CRASHES) return true;
    this.messages.fail(
      `Stubwright's server stopped ${MOST_CRASHES} times in ${CRASH_MINUTES} minutes, so stubs are no longer updated.`,
      { Restart: running("stubwright.restart"), "Show Log": running("stubwright.showLog") },
    );
    return false;
  }

  #environment(): Environment {
    return { isTrusted: workspace.isTrusted, interpreters: this.#interpreters.byFolder };
  }

  /** The library logs a failed write, and the next process is told anew. */
  #sendEnvironment(): void {
    this.#process?.sendNotification(DidChangeEnvironment, this.#environment()).catch(() => {});
  }

  /** Once only, since a save may be what ended the last process. */
  #resendSaves(): void {
    if (!this.#process || this.#saves.size === 0) return;
    // Not as saves, which would say that the editor's text is the file's: typing may have gone on.
    const changes = [...this.#saves.keys()].map((uri) => ({ uri, type: FileChangeType.Changed }));
    this.#saves.clear();
    this.#process
      .sendNotification(DidChangeWatchedFilesNotification.type, { changes })
      .catch(() => {});
  }
}
