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

const ANOTHER: QuickPickItem = { label: "$(edit) Another module…", alwaysShow: true };

export async function generateForModule(
  context: Context,
  target: Target,
  answer: unknown,
): Promise<void> {
  const { server, messages } = context;
  const folder = mayImport(context) && (await chooseFolder(target));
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
  if (!mayImport(context)) return;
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

function mayImport({ messages }: Context): boolean {
  if (workspace.isTrusted) return true;
  messages.warn("Importing a module runs its code, so this needs a trusted workspace.", {
    "Manage Workspace Trust": running("workbench.trust.manage"),
  });
  return false;
}

async function pickModule({ server, messages }: Context, folder: Uri): Promise<string | undefined> {
  const items = server.request(ListCompiled, { uri: folder.toString() }).then((listed) => {
    messages.problems(listed.problems);
    // What most needs stubs comes first: a public package that has none.
    const rank = ({ name, hasStubs }: CompiledPackage): number =>
      (hasStubs ? 2 : 0) + (name.startsWith("_") ? 1 : 0);
    const packages = listed.packages.toSorted((a, b) => rank(a) - rank(b));
    return [
      ...packages.map(({ name, hasStubs }) => ({
        label: name,
        description: hasStubs ? "has stubs" : undefined,
      })),
      ANOTHER,
    ];
  });
  const picked = await window.showQuickPick<QuickPickItem>(items, {
    title: "Generate Stubs for a Compiled Module",
    placeHolder: "A compiled package of this folder's interpreter",
  });
  if (picked !== ANOTHER) return picked?.label;
  return window.showInputBox({
    prompt: "The name by which the module is imported",
    validateInput: (name) =>
      name.split(".").every((part) => /^[\p{XID_Start}_]\p{XID_Continue}*$/u.test(part))
        ? undefined
        : "Give a dotted name, such as numpy.linalg.",
  });
}
