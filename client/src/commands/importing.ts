/** The commands that import the user's code, which only a trusted workspace allows. */
import { commands, type QuickPickItem, type Uri, window, workspace } from "vscode";
import {
  type CompiledPackage,
  GenerateForModule,
  ListCompiled,
  Verify,
} from "../../../server/src/lsp/protocol";
import type { Context } from "../context";
import { chooseFolder, requireFile, saveUnder, type Target } from "../files";
import { running } from "../messages";
import { withoutLinks } from "../text";
import { whileCancellable } from "./progress";
import { openStub } from "./writing";

const DOTTED_NAME = /^[\p{XID_Start}_]\p{XID_Continue}*(?:\.[\p{XID_Start}_]\p{XID_Continue}*)*$/u;

export async function generateForModule(
  context: Context,
  target: Target,
  answer: unknown,
): Promise<void> {
  const { server, messages } = context;
  const folder = mayRun(context, IMPORTING) && (await chooseFolder(target));
  if (!folder) return;
  const module = typeof answer === "string" ? answer : await pickModule(context, folder);
  if (!module) return;
  const outcome = await whileCancellable(server, withoutLinks(`Importing ${module}`), (token) =>
    server.request(GenerateForModule, { uri: folder.toString(), module }, token),
  );
  if (!outcome) return;
  messages.outcome(outcome);
  await openStub(outcome);
}

export async function verify(context: Context, target: Target): Promise<void> {
  const { server, messages } = context;
  if (!mayRun(context, IMPORTING)) return;
  const file = requireFile(target);
  await saveUnder(file);
  const outcome = await whileCancellable(server, "Verifying the stub", (token) =>
    server.request(Verify, { uri: file.toString() }, token),
  );
  if (!outcome) return;
  // Mismatches are in the Problems panel. Only a failure to compare needs a notification of its own.
  const failures = outcome.problems.filter(({ severity }) => severity === "failure");
  if (messages.problems(failures)) return;
  messages.record(outcome.problems);
  messages.inform(outcome.summary);
  if (outcome.problems.length) await commands.executeCommand("workbench.panel.markers.view.focus");
}

const IMPORTING = "Importing a module runs its code";

export function mayRun({ messages }: Context, reason: string): boolean {
  if (workspace.isTrusted) return true;
  messages.warn(`${reason}, so this needs a trusted workspace.`, {
    "Manage Workspace Trust": running("workbench.trust.manage"),
  });
  return false;
}

/** A name that is typed is a choice too, even before the list has come. */
function pickModule({ server, messages }: Context, folder: Uri): Promise<string | undefined> {
  const picker = window.createQuickPick();
  picker.title = "Generate Stubs for a Compiled Module";
  picker.placeholder = "Pick a compiled package of this interpreter, or type any import name";
  let installed: QuickPickItem[] = [];
  const offer = (): void => {
    const typed = picker.value.trim();
    const isOther = DOTTED_NAME.test(typed) && !installed.some(({ label }) => label === typed);
    const other = { label: typed, description: "import this name" };
    picker.items = isOther ? [...installed, other] : installed;
  };
  picker.onDidChangeValue(offer);
  picker.busy = true;
  picker.show();
  return new Promise<string | undefined>((resolve, reject) => {
    picker.onDidAccept(() => picker.selectedItems[0] && resolve(picker.selectedItems[0].label));
    picker.onDidHide(() => resolve(undefined));
    server.request(ListCompiled, { uri: folder.toString() }).then(({ packages, problems }) => {
      messages.problems(problems);
      installed = packages
        .toSorted((a, b) => rank(a) - rank(b))
        .map(({ name, hasStubs }) => ({ label: name, description: hasStubs ? "has stubs" : "" }));
      picker.busy = false;
      offer();
    }, reject);
  }).finally(() => picker.dispose());
}

/** What most needs stubs comes first: a public package that has none. */
const rank = ({ name, hasStubs }: CompiledPackage): number =>
  (hasStubs ? 2 : 0) + (name.startsWith("_") ? 1 : 0);
