import { basename, isAbsolute } from "node:path";
import {
  type Connection,
  ErrorCodes,
  type InitializeParams,
  MessageType,
  ResponseError,
  ShowMessageNotification,
} from "vscode-languageserver";
import { type Finding, findingOf } from "../model/finding";
import { inputId } from "../project/context";
import { isFile, statOf } from "../project/io/files";
import { ChangeBatcher } from "../project/live/changes";
import type { InputReport } from "../project/live/host";
import { type Listing, listInputs, survey } from "../project/live/survey";
import { isWatchedBelow, Watcher } from "../project/live/watch";
import { type Editor, type FolderSettings, Workspace } from "../project/live/workspace";
import { isBinaryName } from "../project/python/binaries";
import type { Lesson } from "../project/tasks/learn";
import { Checker } from "./checker";
import { Diagnostics } from "./diagnostics";
import { Documents } from "./documents";
import { Environments } from "./environments";
import { Preferences } from "./preferences";
import { DidChangeStubs, type InitializationOptions } from "./protocol";
import { findingsToShow, inTextFile } from "./reports";
import { Uris } from "./uris";
import { inEditorWords } from "./wording";

/** A client is told of changes at most this often. */
const ANNOUNCEMENT_MS = 50;

/** The state of one connection, and how it answers to files and settings that change. */
export class Session implements Editor {
  /** When Verify last began to read the stubs. */
  verifiedAt = 0;
  /** The last run of the tests. */
  lesson?: Lesson;
  /** The texts that were proposed for files other than stubs, which alone `apply` may write there. */
  offered = new Map<string, string>();
  readonly uris = new Uris();
  readonly documents = new Documents((path) => this.uris.keyOf(path));
  readonly workspace = new Workspace(this);
  readonly options: InitializationOptions;
  readonly preferences: Preferences;
  readonly diagnostics: Diagnostics;
  readonly checker = new Checker(this);
  private readonly environments = new Environments(this);
  readonly changes = new ChangeBatcher((paths) => this.run(() => this.filesChanged(paths)));
  readonly watcher = new Watcher({
    onEvent: (path) => this.notice(path),
    onError: (message) => this.show(MessageType.Warning, message),
  });
  /** Inputs that have a generated stub, which follows them through a change of configuration. */
  private readonly generated = new Set<string>();
  private listing?: Promise<Listing>;
  private lacksInputs = false;
  /** The configuration has changed, and no survey since has run to its end. */
  private owesRegeneration = false;
  private hasExplainedTrust = false;
  private lastComplaint?: string;
  private announcement?: NodeJS.Timeout;
  private readonly closing = new AbortController();
  /** Aborts at `shutdown`, after which nothing is begun. */
  readonly signal = this.closing.signal;

  constructor(
    readonly connection: Connection,
    readonly client: InitializeParams,
    defaults: InitializationOptions,
  ) {
    this.options = { ...defaults, ...client.initializationOptions };
    this.preferences = new Preferences(this);
    this.diagnostics = new Diagnostics(
      (file, diagnostics) =>
        void connection.sendDiagnostics({ uri: this.uris.uriOf(file), diagnostics }),
      (file) => this.hasUnsavedEdits(file),
      (message) => this.reword(message),
    );
  }

  /** Runs work that no request waits for, once the settings are known. A fault is logged. */
  run(work: () => unknown): void {
    this.preferences.ready
      .then(() => this.signal.aborted || work())
      .catch((error) => this.log([findingOf(error, "server")]));
  }

  /** Something may have happened to a file or a folder. */
  notice(path: string): void {
    const { workspace } = this;
    this.environments.notice(path);
    if (!workspace.cares(path)) return;
    const isWanted =
      workspace.folders.some((folder) => isWatchedBelow(path, folder)) ||
      this.documents.get(path) !== undefined ||
      workspace.uses(path);
    if (isWanted) this.changes.notice(path);
  }

  async filesChanged(paths: string[]): Promise<void> {
    for (const path of paths) {
      const document = this.documents.get(path);
      if (document?.hasUnsavedEdits) document.hasUnsavedEdits = !document.matchesFile();
      // An event may come late, for a change that Verify has already seen.
      const isNewer = (statOf(path)?.ctimeMs ?? Number.POSITIVE_INFINITY) >= this.verifiedAt;
      if (isNewer) this.diagnostics.set("verify", path, []);
    }
    if (!paths.every((path) => isFile(path) && this.workspace.uses(path))) this.listing = undefined;
    const isReconfigured = paths.some((path) => this.workspace.reconfigures(path));
    if (isReconfigured) this.restart({ isReconfigured });
    await this.workspace.refresh(paths);
    // A module that the configuration names may have been built at last.
    if (this.lacksInputs && paths.some(isBinaryName)) await this.survey();
    this.checker.filesChanged(paths);
    this.announce();
  }

  /** The protocol's answer to any request after `shutdown`. */
  refuseIfClosed(): void {
    if (this.signal.aborted)
      throw new ResponseError(ErrorCodes.InvalidRequest, "The server has been shut down.");
  }

  /** Starts afresh from the present folders, settings and configuration files. */
  restart({ isReconfigured = false } = {}): void {
    if (this.signal.aborted) return;
    this.workspace.reset();
    this.listing = undefined;
    this.diagnostics.clear("configuration");
    this.diagnostics.clear("saved");
    this.checker.checkAll();
    this.announce();
    this.owesRegeneration ||= isReconfigured;
    this.run(() => this.survey());
  }

  private async survey(): Promise<void> {
    const { signal } = this.workspace;
    this.environments.settle();
    const findings = await survey(
      this.workspace,
      this.owesRegeneration ? new Set(this.generated) : undefined,
    );
    if (signal.aborted) return;
    this.owesRegeneration = false;
    this.lacksInputs = findings.length > 0;
    const [home] = this.workspace.homes.filter(({ project }) => project.loaded.file);
    this.diagnostics.set(
      "configuration",
      "inputs",
      findings.flatMap((each) => inTextFile(each, home?.project.loaded.file)),
    );
    this.log(findings);
  }

  /** The workspace's inputs. Finding them may start the interpreter, so an ordinary save keeps them. */
  listInputs(): Promise<Listing> {
    const { workspace } = this;
    this.listing ??= listInputs(workspace, workspace.folders, workspace.signal);
    return this.listing;
  }

  close(): void {
    this.closing.abort();
    this.workspace.close();
    this.lesson?.spool.remove();
    this.changes.close();
    this.checker.close();
    this.environments.close();
    this.watcher.close();
    clearTimeout(this.announcement);
  }

  /** Tells the client that what it shows may be out of date. */
  announce(): void {
    this.announcement ??= setTimeout(() => {
      this.announcement = undefined;
      void this.connection.sendNotification(DidChangeStubs, {});
    }, ANNOUNCEMENT_MS);
  }

  /** Editors make links of Markdown in a message, and a message may quote a file. */
  show(type: MessageType, text: string): void {
    void this.connection.sendNotification(ShowMessageNotification.type, {
      type,
      message: text.replaceAll("](", "] ("),
    });
  }

  log(findings: readonly Finding[]): void {
    for (const { file, rule, message, severity } of findings) {
      if (severity !== "failure") continue;
      this.connection.console.warn(`${file}: ${rule} ${this.reword(message)}`);
      // Such a client shows nothing of trust itself, and a binary has no place for a diagnostic.
      if (rule === "untrusted" && !this.preferences.grantsTrust && !this.hasExplainedTrust) {
        this.hasExplainedTrust = true;
        this.show(MessageType.Warning, `${basename(file)}: ${this.reword(message)}`);
      }
    }
  }

  reword(message: string): string {
    return inEditorWords(message, this.preferences.grantsTrust);
  }

  complain(message: string): void {
    if (message !== this.lastComplaint)
      this.show(MessageType.Error, `Stubwright settings: ${message}`);
    this.lastComplaint = message;
  }

  isTrusted(): boolean {
    return this.preferences.isTrusted;
  }

  settingsOf(folder: string): FolderSettings {
    return this.preferences.of(folder);
  }

  hasUnsavedEdits(path: string): boolean {
    return this.documents.get(path)?.hasUnsavedEdits ?? false;
  }

  onReport(report: InputReport): void {
    const { input, stubs, findings } = report;
    const id = inputId(input);
    const { size } = this.generated;
    if (stubs.some(({ state }) => state === "current" || state === "stale")) this.generated.add(id);
    else if (stubs.length > 0 || findings.length === 0) this.generated.delete(id);
    if (this.generated.size !== size) this.listing = undefined;
    const fallback = (): string | undefined => {
      const project = this.workspace.homeOrNothing(
        input.path ?? this.workspace.folders[0] ?? "",
      )?.project;
      const known = [...stubs, ...(project?.stubsOf(input) ?? [])].map(({ path }) => path);
      return [
        ...known,
        (input.path && project?.stubPathOf(input.path)) || "",
        project?.loaded.file ?? "",
      ].find(isFile);
    };
    this.diagnostics.set(
      "saved",
      id,
      findingsToShow(report, findings.length > 0 ? fallback() : undefined),
    );
    this.log(findings);
    this.announce();
  }

  onConfigured(file: string, findings: Finding[]): void {
    for (const each of findings) if (!isAbsolute(each.file)) this.complain(each.message);
    this.diagnostics.set(
      "configuration",
      file,
      findings.filter((each) => isAbsolute(each.file)),
    );
    if (isFile(file)) this.onDependency(file);
  }

  onWrite(path: string): void {
    this.changes.acknowledge(path);
    this.diagnostics.set("verify", path, []);
    this.connection.console.log(`${isFile(path) ? "Wrote" : "Removed"} ${path}`);
    this.announce();
  }

  onDependency(path: string): void {
    this.watcher.addDependency(path, this.workspace.folders);
  }
}
