import { homedir } from "node:os";
import { join } from "node:path";
import { type OutputChannel, Uri, workspace } from "vscode";
import {
  CloseAction,
  ErrorAction,
  LanguageClient,
  RevealOutputChannelOn,
  TransportKind,
} from "vscode-languageclient/node";
import { type Environment, SECTION } from "../../server/src/lsp/protocol";
import { expandVariables } from "./text";

/** By name, since Cython, GIR and TOML files have a language only if some extension adds one. */
export const DOCUMENTS = [
  "**/*.{py,pyi,pyx,pxd,pxi,rs,gir}",
  "**/*.{c,cc,cpp,cxx,c++,cu,h,hh,hpp,hxx,h++,cuh,inl,inc,ipp,tpp}",
  "**/{Cargo,stubwright,stubpy,pyproject}.toml",
].map((pattern) => ({ scheme: "file", pattern }));

export interface Launch {
  extensionPath: string;
  log: OutputChannel;
  environment(): Environment;
  /** The process has ended unasked. */
  onCrash(): void;
}

/**
 * One process of the server, which is never started a second time. The library's own restart gives
 * up after two failed writes, and mixes up the old process with the new after a crash at the start.
 */
export class ServerProcess extends LanguageClient {
  constructor({ extensionPath, log, environment, onCrash }: Launch) {
    const program = {
      module: join(extensionPath, "dist/server.js"),
      transport: TransportKind.ipc,
      // Windows looks for programs in the current folder, so that must not be the workspace.
      options: { cwd: extensionPath },
    };
    super(SECTION, "Stubwright", program, {
      documentSelector: DOCUMENTS,
      outputChannel: log,
      revealOutputChannelOn: RevealOutputChannelOn.Never,
      markdown: { isTrusted: false, supportHtml: false },
      initializationOptions: () => ({
        ...environment(),
        diffCommand: "stubwright.diff",
        watchesFiles: true,
      }),
      // Without a handler, the library shows a notification. `start` fails all the same.
      initializationFailedHandler: () => false,
      errorHandler: {
        // A write fails because the process has gone, and `closed` is about to say so.
        error: () => ({ action: ErrorAction.Continue, handled: true }),
        closed() {
          onCrash();
          return { action: CloseAction.DoNotRestart, message: "The server ended.", handled: true };
        },
      },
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
    });
  }

  /** Only to the log: a fault that a restart mends is not worth a notification. */
  override error(message: string, data?: unknown): void {
    super.error(message, data, false);
  }

  /** Never fails: the library ends a process that does not answer. */
  override stop(timeout?: number): Promise<void> {
    return super.stop(timeout).catch((error) => this.error("The server had to be ended.", error));
  }
}

function variablesFor(scope: string | undefined): Record<string, string | undefined> {
  const folder = scope ? workspace.getWorkspaceFolder(Uri.parse(scope)) : undefined;
  return {
    userHome: homedir(),
    workspaceFolder: (folder ?? workspace.workspaceFolders?.[0])?.uri.fsPath,
  };
}
