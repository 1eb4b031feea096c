import {
  ShellExecution,
  Task,
  type TaskExecution,
  TaskScope,
  tasks,
  type Uri,
  window,
  workspace,
} from "vscode";
import { LearnTypes, PrepareRun, type TestRun } from "../../../server/src/lsp/protocol";
import type { Context } from "../context";
import { chooseFolder, fileOf, saveUnder, type Target } from "../files";
import { describe } from "../messages";
import { mayRun } from "./importing";
import { whileBusy } from "./progress";
import { changesOf } from "./reviewing";

const TITLE = "Learn Types from Tests";

/** Runs the tests with the recorder, and shows what their types would change as a diff to apply. */
export async function learnTypes(context: Context, target: Target, answer: unknown): Promise<void> {
  const { server, messages, reviews } = context;
  const folder =
    mayRun(context, "Running tests runs the project's code") && (await chooseFolder(target));
  if (!folder) return;
  if (tasks.taskExecutions.some(({ task }) => task.name === TITLE))
    throw new Error("The tests are still running. End that task first.");
  // The file in sight may have a configuration of its own.
  const file = fileOf(target);
  const uri = (file && workspace.getWorkspaceFolder(file) ? file : folder).toString();
  const command = typeof answer === "string" ? answer : await askForCommand(context, folder);
  if (!command?.trim()) return;
  await saveUnder(folder);
  const { run, problems: refusals } = await server.request(PrepareRun, { uri });
  messages.problems(refusals);
  if (!run) return;
  const exitCode = await runTask(command, run, folder);
  const propose = () => server.request(LearnTypes, { uri });
  const { changes, problems } = await whileBusy("Learning types", propose);
  if (exitCode !== 0 && !changes.length) {
    messages.record(problems);
    messages.warn("The test command failed, and no type was learned. Its terminal says why.");
    return;
  }
  const hasTold = messages.problems(problems);
  const gap = problems.find(({ rule }) => rule === "not-recorded");
  if (gap) messages.warn(describe(gap));
  if (changes.length) {
    if (exitCode !== 0)
      messages.warn(
        "The tests did not all pass. The diff has the types of the calls that returned.",
      );
    await reviews.show({
      file: folder,
      subject: "with types from the tests",
      changes,
      kind: "apply",
      renew: changesOf(propose),
    });
  } else if (!hasTold && !gap) messages.inform("The tests called no function of this project.");
}

async function askForCommand({ memory }: Context, folder: Uri): Promise<string | undefined> {
  const key = `testCommand ${folder}`;
  const value = memory.get(key, `${process.platform === "win32" ? "python" : "python3"} -m pytest`);
  const command = await window.showInputBox({
    title: TITLE,
    prompt: "The command that runs the tests",
    value,
  });
  if (command?.trim()) await memory.update(key, command);
  return command;
}

/** Gives its exit code, or nothing when it was ended or did not start. */
function runTask(command: string, { cwd, env }: TestRun, folder: Uri): Promise<number | undefined> {
  const scope = workspace.getWorkspaceFolder(folder) ?? TaskScope.Workspace;
  const task = new Task(
    { type: "shell" },
    scope,
    TITLE,
    "Stubwright",
    new ShellExecution(command, { cwd, env }),
  );
  const isOurs = (execution: TaskExecution): boolean => execution.task.name === TITLE;
  const listeners: { dispose(): unknown }[] = [];
  return new Promise<number | undefined>((resolve, reject) => {
    listeners.push(
      tasks.onDidEndTaskProcess(
        ({ execution, exitCode }) => isOurs(execution) && resolve(exitCode),
      ),
      tasks.onDidEndTask(({ execution }) => isOurs(execution) && resolve(undefined)),
    );
    tasks.executeTask(task).then(undefined, reject);
  }).finally(() => {
    for (const listener of listeners) listener.dispose();
  });
}
