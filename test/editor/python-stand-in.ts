import type {
  DidChangeEnvironmentEventArgs,
  PythonEnvironment,
  PythonProjectEnvironmentApi,
} from "@vscode/python-environments";
import type {
  ActiveEnvironmentPathChangeEvent,
  PythonExtension,
  ResolvedEnvironment,
} from "@vscode/python-extension";
import { EventEmitter, Uri } from "vscode";

/** The parts of both Python extensions' published APIs that name an interpreter. */
export interface StandIn extends Omit<PythonProjectEnvironmentApi, "setEnvironment"> {
  environments: Pick<
    PythonExtension["environments"],
    "getActiveEnvironmentPath" | "resolveEnvironment" | "onDidChangeActiveEnvironmentPath"
  >;
  /** The user's pick, for every folder. */
  select(interpreter: string | undefined): void;
}

export function activate(): StandIn {
  const older = new EventEmitter<ActiveEnvironmentPathChangeEvent>();
  const newer = new EventEmitter<DidChangeEnvironmentEventArgs>();
  let selected: string | undefined;
  // The path of an environment may be its folder, and with none it is a bare `python`.
  const activePath = () => ({
    id: selected ?? "DEFAULT_PYTHON",
    path: selected ? prefixOf(selected).fsPath : "python",
  });
  const active = () => (selected ? environmentOf(selected) : undefined);
  return {
    select(interpreter) {
      const old = active();
      selected = interpreter;
      older.fire({ ...activePath(), resource: undefined });
      newer.fire({ uri: undefined, old, new: active() });
    },
    getEnvironment: async () => active(),
    onDidChangeEnvironment: newer.event,
    environments: {
      getActiveEnvironmentPath: activePath,
      resolveEnvironment: async (environment) =>
        typeof environment === "object" && environment.id === selected
          ? resolved(selected)
          : undefined,
      onDidChangeActiveEnvironmentPath: older.event,
    },
  };
}

const prefixOf = (interpreter: string): Uri => Uri.joinPath(Uri.file(interpreter), "../..");

function resolved(interpreter: string): ResolvedEnvironment {
  const sysPrefix = prefixOf(interpreter).fsPath;
  return {
    id: interpreter,
    path: sysPrefix,
    executable: { uri: Uri.file(interpreter), bitness: "64-bit", sysPrefix },
    environment: undefined,
    version: undefined,
    tools: ["Venv"],
  };
}

function environmentOf(interpreter: string): PythonEnvironment {
  const environmentPath = prefixOf(interpreter);
  return {
    envId: { id: interpreter, managerId: "ms-python.python:venv" },
    name: "venv",
    displayName: "venv",
    displayPath: environmentPath.fsPath,
    version: "3",
    environmentPath,
    execInfo: { run: { executable: interpreter } },
    sysPrefix: environmentPath.fsPath,
  };
}
