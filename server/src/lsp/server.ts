import { setTimeout as sleep } from "node:timers/promises";
import {
  CodeActionKind,
  type Connection,
  createConnection,
  DidChangeConfigurationNotification,
  DidChangeWatchedFilesNotification,
  DidChangeWorkspaceFoldersNotification,
  FileChangeType,
  type InitializeResult,
  TextDocumentSyncKind,
} from "vscode-languageserver/node";
import { URI } from "vscode-uri";
import { version } from "../../../package.json";
import { findingOf } from "../model/finding";
import { isFolder } from "../project/io/files";
import { codeActions } from "./actions";
import { definition } from "./definition";
import type { Document } from "./documents";
import { inlayHints } from "./hints";
import { hover } from "./hover";
import type { Preferences } from "./preferences";
import {
  APPLY_EDITS_COMMAND,
  COMMANDS,
  DidChangeEnvironment,
  FIX_ALL_KIND,
  type InitializationOptions,
} from "./protocol";
import { answerRequests } from "./requests";
import { Session } from "./session";
import { HOW_TO_TRUST } from "./wording";

const INITIALIZE_RESULT: InitializeResult = {
  serverInfo: { name: "Stubwright", version },
  capabilities: {
    textDocumentSync: {
      openClose: true,
      change: TextDocumentSyncKind.Incremental,
      save: { includeText: false },
    },
    hoverProvider: true,
    definitionProvider: true,
    inlayHintProvider: true,
    codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix, FIX_ALL_KIND] },
    executeCommandProvider: { commands: [...Object.values(COMMANDS), APPLY_EDITS_COMMAND] },
    workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
  },
};

/** A huge folder delays the answer to `initialize` by no more than this. */
const WATCHER_WAIT_MS = 1000;

export function serveOnStandardStreams(defaults: InitializationOptions): void {
  serve(createConnection(process.stdin, process.stdout), defaults);
}

/** Serves one editor until it leaves. `defaults` stand in for options that it does not send. */
export function serve(connection: Connection, defaults: InitializationOptions = {}): void {
  connection.onInitialize(async (client) => {
    const session = new Session(connection, client, defaults);
    const root = client.rootUri ?? (client.rootPath ? URI.file(client.rootPath).toString() : []);
    const folders = client.workspaceFolders?.map(({ uri }) => uri) ?? [];
    const uris = folders.length > 0 ? folders : [root].flat();
    session.workspace.folders = uris.flatMap((uri) => session.uris.remember(uri) ?? []);
    const isWatching = followWorkspace(session);
    followDocuments(session);
    answerRequests(connection, session);
    connection.onShutdown(() => session.close());
    await Promise.race([isWatching, sleep(WATCHER_WAIT_MS)]);
    return INITIALIZE_RESULT;
  });
  connection.listen();
}

/** Follows folders, files, settings and trust. Resolves once no change to a file can be missed. */
function followWorkspace(session: Session): Promise<unknown> {
  const { connection, workspace, preferences, watcher, uris } = session;
  const able = session.client.capabilities.workspace;
  const offersToWatch = able?.didChangeWatchedFiles?.dynamicRegistration === true;
  // The offer alone says little: Helix makes it, and reports only its own writes.
  let isClientWatching = offersToWatch && session.options.watchesFiles === true;
  const watchFolders = (): Promise<unknown> =>
    Promise.all(workspace.folders.map((folder) => isClientWatching || watcher.addTree(folder)));

  connection.onInitialized(async () => {
    preferences.update(undefined, () => session.restart());
    if (able?.didChangeConfiguration?.dynamicRegistration) {
      connection.client.register(DidChangeConfigurationNotification.type).catch(() => undefined);
    }
    if (offersToWatch) {
      // A folder that is moved or removed has one event, under its own name.
      const watchers = [{ globPattern: "**/*" }];
      await connection.client
        .register(DidChangeWatchedFilesNotification.type, { watchers })
        .catch(() => {
          isClientWatching = false;
        });
    }
    await watchFolders();
    session.run(() => connection.console.log(greeting(preferences)));
  });
  connection.onDidChangeWatchedFiles(({ changes }) => {
    for (const { uri, type } of changes) {
      const path = uris.pathOf(uri);
      if (path && !(type === FileChangeType.Changed && isFolder(path))) session.notice(path);
    }
  });
  connection.onDidChangeConfiguration(({ settings }) => {
    preferences.update(settings, (isReconfigured) =>
      isReconfigured ? session.restart({ isReconfigured }) : session.announce(),
    );
  });
  connection.onNotification(DidChangeEnvironment, (environment) => {
    if (preferences.setEnvironment(environment)) session.restart();
  });
  connection.onNotification(DidChangeWorkspaceFoldersNotification.type, ({ event }) => {
    const removed = event.removed.flatMap(({ uri }) => uris.pathOf(uri) ?? []);
    const added = event.added.flatMap(({ uri }) => uris.remember(uri) ?? []);
    workspace.folders = [
      ...new Set([...workspace.folders.filter((each) => !removed.includes(each)), ...added]),
    ];
    preferences.update(undefined, () => session.restart());
    for (const folder of removed) watcher.removeTree(folder);
    void watchFolders();
  });
  return watchFolders();
}

function greeting({ isTrusted, grantsTrust }: Preferences): string {
  const advice = isTrusted || grantsTrust ? "" : ` No module is imported. ${HOW_TO_TRUST}`;
  return `Ready: Stubwright ${version}, ${isTrusted ? "trusted" : "not trusted"}.${advice}`;
}

function followDocuments(session: Session): void {
  const { connection, documents, checker, diagnostics, uris } = session;
  const documentOf = ({ uri }: { uri: string }): Document | undefined =>
    documents.get(uris.pathOf(uri) ?? "");
  /** A write that waited for a stub's unsaved edits can go ahead once they are gone. */
  const release = ({ path }: Document): void => {
    if (path.endsWith(".pyi")) session.run(() => session.workspace.refresh([path]));
  };

  connection.onDidOpenTextDocument(({ textDocument: { uri, text } }) => {
    const path = uris.remember(uri);
    if (!path) return;
    checker.schedule(documents.add(path, uri, text), 0);
    session.run(() => session.workspace.review(path));
  });
  connection.onDidChangeTextDocument(({ textDocument, contentChanges }) => {
    const document = documentOf(textDocument);
    if (!document) return;
    const hadEdits = document.hasUnsavedEdits;
    document.update(contentChanges, textDocument.version);
    checker.edited(document);
    if (hadEdits && !document.hasUnsavedEdits) release(document);
  });
  connection.onDidSaveTextDocument(({ textDocument }) => {
    const path = uris.pathOf(textDocument.uri);
    if (!path) return;
    const document = documents.get(path);
    if (document) document.hasUnsavedEdits = false;
    session.changes.acknowledge(path);
    session.run(() => session.filesChanged([path]));
  });
  connection.onDidCloseTextDocument(({ textDocument }) => {
    const document = documentOf(textDocument);
    if (!document) return;
    documents.remove(document.path);
    checker.forget(document);
    diagnostics.publish(document.path);
    if (document.hasUnsavedEdits) release(document);
  });

  /** A fault here goes to the log: an editor would show a failed request at every move of the mouse. */
  const quietly = <Result>(uri: string, work: () => Promise<Result> | undefined) => {
    session.refuseIfClosed();
    return session.preferences.ready.then(work).then(
      (result) => result ?? null,
      (error) => {
        session.log([findingOf(error, uri)]);
        return null;
      },
    );
  };
  connection.onHover(({ textDocument, position }) =>
    quietly(textDocument.uri, () => {
      const document = documentOf(textDocument);
      return document && hover(session, document, position);
    }),
  );
  connection.languages.inlayHint.on(({ textDocument, range }) =>
    quietly(textDocument.uri, () => {
      const document = documentOf(textDocument);
      return document && inlayHints(session, document, range);
    }),
  );
  connection.onDefinition(({ textDocument, position }) =>
    quietly(textDocument.uri, () => {
      const document = documentOf(textDocument);
      return document && definition(session, document, position);
    }),
  );
  connection.onCodeAction((params) =>
    quietly(params.textDocument.uri, () =>
      codeActions(session, uris.pathOf(params.textDocument.uri) ?? "", params),
    ),
  );
}
