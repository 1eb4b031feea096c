import { type TextDocument, workspace } from "vscode";
import { Part } from "./part";
import type { Server } from "./server";

const MARKER_EVENT = "workspaceContains:";
const BINDING = /Python\.h|PyObject|pybind11|nanobind|\b(?:PYBIND11|NB)_MODULE\b|\b(?:py|nb)::/;

/**
 * Any C or C++ file activates the extension, and most have nothing to do with Python. The server
 * reads the whole workspace, so it waits for a sign of Python, or for a command.
 */
export class Waking extends Part {
  constructor(private readonly server: Server) {
    super();
    const look = (document: TextDocument): void => {
      if (!server.isAwake && concernsPython(document)) void server.wake();
    };
    this.own(workspace.onDidOpenTextDocument(look));
    this.own(workspace.onDidSaveTextDocument(look));
  }

  /** VS Code does not say which of the manifest's events happened, so they are tried again. */
  async wakeIfWanted(activationEvents: readonly string[]): Promise<void> {
    const isWanted =
      workspace.textDocuments.some(concernsPython) || (await hasMarkerFile(activationEvents));
    if (isWanted) await this.server.wake();
  }
}

function concernsPython(document: TextDocument): boolean {
  if (["python", "cython"].includes(document.languageId)) return true;
  return ["c", "cpp", "cuda-cpp"].includes(document.languageId) && BINDING.test(document.getText());
}

async function hasMarkerFile(activationEvents: readonly string[]): Promise<boolean> {
  for (const event of activationEvents.filter((each) => each.startsWith(MARKER_EVENT))) {
    const found = await workspace.findFiles(event.slice(MARKER_EVENT.length), null, 1);
    if (found.length > 0) return true;
  }
  return false;
}
