import { isDeepStrictEqual } from "node:util";
import type { PythonEnvironmentApi } from "@vscode/python-environments";
import type { PythonExtension } from "@vscode/python-extension";
import {
  type Event,
  EventEmitter,
  extensions,
  type OutputChannel,
  type Uri,
  workspace,
} from "vscode";
import { Part } from "./part";
import { reasonOf } from "./text";

/**
 * The interpreter that the user chose for each workspace folder in either Python extension. The
 * server prefers its own setting, and without either looks for a virtual environment, then on PATH.
 */
export class Interpreters extends Part {
  /** By the folder's URI. */
  byFolder: Record<string, string> = {};

  readonly #changed = this.own(new EventEmitter<void>());
  readonly onDidChange = this.#changed.event;

  readonly #providers = new Map<string, Provider>();
  #refreshing = Promise.resolve();

  constructor(private readonly log: OutputChannel) {
    super();
    this.own(extensions.onDidChange(() => this.refresh()));
    this.own(workspace.onDidChangeWorkspaceFolders(() => this.refresh()));
    this.own(workspace.onDidGrantWorkspaceTrust(() => this.refresh()));
  }

  /** Refreshes run in turn, so that a slow old answer cannot replace a newer one. */
  refresh(): Promise<void> {
    this.#refreshing = this.#refreshing.then(async () => {
      const byFolder: Record<string, string> = {};
      for (const { uri } of workspace.isTrusted ? (workspace.workspaceFolders ?? []) : []) {
        const interpreter = await this.#interpreterOf(uri);
        if (interpreter) byFolder[uri.toString()] = interpreter;
      }
      if (isDeepStrictEqual(byFolder, this.byFolder)) return;
      this.byFolder = byFolder;
      this.#changed.fire();
    });
    return this.#refreshing;
  }

  async #interpreterOf(folder: Uri): Promise<string | undefined> {
    for (const [id, connect] of Object.entries(PYTHON_EXTENSIONS)) {
      try {
        const provider = this.#providers.get(id) ?? this.#follow(id, await connect(id));
        const interpreter = await provider?.interpreterOf(folder);
        if (interpreter) return interpreter;
      } catch (error) {
        this.log.appendLine(`${id} named no interpreter: ${reasonOf(error)}`);
      }
    }
    return undefined;
  }

  #follow(id: string, provider: Provider | undefined): Provider | undefined {
    if (!provider) return undefined;
    this.own(provider.onDidChange(() => this.refresh()));
    this.#providers.set(id, provider);
    return provider;
  }
}

interface Provider {
  interpreterOf(folder: Uri): Promise<string | undefined>;
  onDidChange: Event<unknown>;
}

/** The newer one comes first. Neither has to be installed. */
const PYTHON_EXTENSIONS: Record<string, (id: string) => Promise<Provider | undefined>> = {
  async "ms-python.vscode-python-envs"(id) {
    // It exports nothing while `python.useEnvironmentsExtension` is off.
    const api = await extensions.getExtension<PythonEnvironmentApi | undefined>(id)?.activate();
    if (!api) return undefined;
    return {
      interpreterOf: async (folder) => (await api.getEnvironment(folder))?.execInfo.run.executable,
      onDidChange: (listener) => api.onDidChangeEnvironment(listener),
    };
  },
  async "ms-python.python"(id) {
    const api = (
      await extensions.getExtension<Partial<PythonExtension> | undefined>(id)?.activate()
    )?.environments;
    if (!api) return undefined;
    return {
      async interpreterOf(folder) {
        const environment = await api.resolveEnvironment(api.getActiveEnvironmentPath(folder));
        return environment?.executable.uri?.fsPath;
      },
      onDidChange: (listener) => api.onDidChangeActiveEnvironmentPath(listener),
    };
  },
};
