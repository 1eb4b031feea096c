import { commands, type Disposable } from "vscode";
import type { Context } from "../context";
import type { Target } from "../files";
import { reasonOf } from "../text";
import { generateForModule, verify } from "./importing";
import { learnTypes } from "./learning";
import { preview, showProblems, switchFile } from "./looking";
import { apply, diff, keepEdits, mergeDocstrings, overwrite } from "./reviewing";
import { update } from "./updating";
import { bundle, generate, generateWorkspace } from "./writing";

/** A key binding or another extension can pass `answer` in place of what would be asked for. */
type Command = (context: Context, target?: Target, answer?: unknown) => unknown;

/** Each is `stubwright.NAME` in the manifest. */
const COMMANDS: Record<string, Command> = {
  generate,
  generateWorkspace,
  generateForModule,
  preview,
  diff,
  switch: switchFile,
  mergeDocstrings: (context, target, answer) => mergeDocstrings(context, target, false, answer),
  updateDocstrings: (context, target, answer) => mergeDocstrings(context, target, true, answer),
  update,
  apply,
  keepEdits,
  overwrite,
  verify,
  learnTypes,
  bundle,
  restart: ({ server }) => server.restart(),
  showProblems,
  showLog: ({ messages }) => messages.showLog(),
  refreshView: ({ stubs }) => stubs.refresh(),
  sortByName: ({ stubs }) => stubs.sortWorstFirst(false),
  sortWorstFirst: ({ stubs }) => stubs.sortWorstFirst(true),
};

export function registerCommands(context: Context): Disposable[] {
  return Object.entries(COMMANDS).map(([name, command]) =>
    commands.registerCommand(`stubwright.${name}`, async (target?: Target, answer?: unknown) => {
      try {
        await context.server.wake();
        await command(context, target, answer);
      } catch (error) {
        context.messages.fail(reasonOf(error));
      }
    }),
  );
}
