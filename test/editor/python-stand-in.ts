import { EventEmitter, Uri } from "vscode";

export type StandIn = ReturnType<typeof activate>;

/** The parts of both Python extensions' APIs that name an interpreter. `select` is the user's pick. */
export function activate() {
  const changed = new EventEmitter<object>();
  let selected: string | undefined;
  return {
    select(interpreter: string | undefined) {
      selected = interpreter;
      changed.fire({});
    },
    getEnvironment: async () =>
      selected ? { execInfo: { run: { executable: selected } } } : undefined,
    onDidChangeEnvironment: changed.event,
    environments: {
      getActiveEnvironmentPath: () => ({ id: selected ?? "DEFAULT_PYTHON", path: selected }),
      resolveEnvironment: async ({ path }: { path?: string }) =>
        path ? { executable: { uri: Uri.file(path) } } : undefined,
      onDidChangeActiveEnvironmentPath: changed.event,
    },
  };
}
