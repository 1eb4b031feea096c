import { Uri, window, workspace } from "vscode";
import {
  Bundle,
  Generate,
  GenerateWorkspace,
  type Outcome,
  Status,
} from "../../../server/src/lsp/protocol";
import type { Context } from "../context";
import { requireFile, saveUnder, type Target } from "../files";
import { type Buttons, running } from "../messages";
import { whileBusy, whileCancellable } from "./progress";

/** The Explorer passes all that is selected after the file that was clicked. */
export async function generate(context: Context, target: Target, selected: unknown): Promise<void> {
  const { server, messages } = context;
  const targets: Target[] = Array.isArray(selected) && selected.length ? selected : [target];
  for (const file of targets.map(requireFile)) {
    const uri = file.toString();
    await saveUnder(file, (await server.request(Status, { uri }))?.sourceUri);
    const outcome = await whileBusy("Generating stubs", () => server.request(Generate, { uri }));
    messages.outcome(outcome, await waysOut(context, outcome));
  }
}

export async function generateWorkspace(context: Context): Promise<void> {
  const { server, messages } = context;
  if (!workspace.workspaceFolders?.length) throw new Error("Open a folder first.");
  const outcome = await whileCancellable(server, "Generating stubs", (token, workDoneToken) =>
    server.request(GenerateWorkspace, { workDoneToken }, token),
  );
  if (!outcome) return;
  messages.problems(outcome.problems, await waysOut(context, outcome));
  messages.inform(outcome.summary);
}

export async function bundle(context: Context, target: Target, answer: unknown): Promise<void> {
  const { server, messages } = context;
  const file = requireFile(target);
  const isBundle = (await server.request(Status, { uri: file.toString() }))?.state === "bundle";
  const output = answer instanceof Uri ? answer : isBundle ? file : await askForOutput(file);
  if (!output) return;
  const outcome = await whileCancellable(server, "Bundling stubs", (token) =>
    server.request(Bundle, { uri: file.toString(), outputUri: output.toString() }, token),
  );
  if (!outcome) return;
  messages.outcome(outcome);
  await openStub(outcome);
}

export async function openStub({ written: [first] }: Outcome): Promise<void> {
  if (first) await window.showTextDocument(Uri.parse(first));
}

function askForOutput(file: Uri): Thenable<Uri | undefined> {
  const folder = workspace.getWorkspaceFolder(file)?.uri ?? Uri.joinPath(file, "..");
  return window.showSaveDialog({
    title: "Bundle the Package's Public API",
    defaultUri: Uri.joinPath(folder, "api.pyi"),
    filters: { "Python stubs": ["pyi"] },
  });
}

/** What the user can do about the first stub that was left as it is. */
async function waysOut({ server }: Context, { refused: [uri] }: Outcome): Promise<Buttons> {
  const state = uri && (await server.request(Status, { uri }))?.state;
  if (state !== "edited" && state !== "hand-written") return {};
  const gentle: Buttons =
    state === "edited"
      ? { "Keep My Edits": running("stubwright.keepEdits", uri) }
      : {
          "Update from Source": running("stubwright.update", uri),
          "Merge Docstrings": running("stubwright.mergeDocstrings", uri),
        };
  return {
    "Show Diff": running("stubwright.diff", uri),
    ...gentle,
    Overwrite: running("stubwright.overwrite", uri),
  };
}
