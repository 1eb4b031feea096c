import {
  type CancellationToken,
  type Connection,
  MessageType,
  type RequestType,
  type WorkspaceEdit,
} from "vscode-languageserver";
import * as protocol from "../protocol";
import type { Session } from "../session";
import { findPair, mergeDocstrings, update } from "./hand-written";
import { generateForModule, listCompiled, verify } from "./importing";
import { learnTypes, prepareRun } from "./learning";
import { diff, listDoubts, preview, switchFile } from "./looking";
import { listModules, status } from "./status";
import { type Call, problemsFrom } from "./subject";
import { apply, bundle, generate, generateWorkspace, keepEdits, overwrite } from "./writing";

type Handler<Params, Result> = (call: Call, params: Params) => Promise<Result>;

type Runner<Params, Result> = (
  params: Params,
  token: CancellationToken,
  progress: Call["progress"],
) => Promise<Result>;

const NO_OUTCOME = { summary: "Nothing was done.", written: [], refused: [] };

/** Answers each of our requests, and the commands that stand for them. */
export function answerRequests(connection: Connection, session: Session): void {
  const commands = new Map<string, Runner<never, protocol.Outcome>>();

  /** What a handler throws becomes the `problems` of an otherwise empty answer. */
  function answer<Params, Result>(
    type: RequestType<Params, Result, void>,
    handler: Handler<Params, Result>,
    empty: (problems: protocol.Problem[]) => Result,
  ): Runner<Params, Result> {
    const run: Runner<Params, Result> = async (params, token, progress) => {
      session.refuseIfClosed();
      const controller = new AbortController();
      const abort = (): void => controller.abort();
      // A cancellation that came with its request raises no event.
      if (token.isCancellationRequested) abort();
      const listener = token.onCancellationRequested(abort);
      const signal = AbortSignal.any([controller.signal, session.signal]);
      const call = { session, signal, progress };
      try {
        await session.preferences.ready;
        signal.throwIfAborted();
        return await handler(call, params);
      } catch (error) {
        return empty(signal.aborted ? [] : problemsFrom(call, error));
      } finally {
        listener.dispose();
      }
    };
    connection.onRequest(type.method, (params, token) =>
      run(params, token, connection.window.attachWorkDoneProgress(params?.workDoneToken)),
    );
    return run;
  }

  function act<Params>(
    type: RequestType<Params, protocol.Outcome, void>,
    handler: Handler<Params, protocol.Outcome>,
    command?: string,
    title = "Generating stubs",
  ): void {
    const withProgress: typeof handler = (call, params) => {
      call.progress.begin(title, 0, undefined, false);
      return handler(call, params).finally(() => call.progress.done());
    };
    const run = answer(type, withProgress, (problems) => ({ ...NO_OUTCOME, problems }));
    if (command) commands.set(command, run);
  }

  const { COMMANDS } = protocol;
  answer(protocol.Status, status, () => null);
  answer(protocol.Switch, switchFile, () => null);
  answer(protocol.ListModules, listModules, () => []);
  answer(protocol.ListDoubts, listDoubts, () => []);
  answer(protocol.Preview, preview, (problems) => ({ stubs: [], problems }));
  answer(protocol.Diff, diff, (problems) => ({ changes: [], problems }));
  answer(protocol.MergeDocstrings, mergeDocstrings, (problems) => ({ changes: [], problems }));
  answer(protocol.FindPair, findPair, () => ({}));
  answer(protocol.Update, update, (problems) => ({ changes: [], problems }));
  answer(protocol.PrepareRun, prepareRun, (problems) => ({ problems }));
  answer(protocol.LearnTypes, learnTypes, (problems) => ({ changes: [], problems }));
  answer(protocol.ListCompiled, listCompiled, (problems) => ({ packages: [], problems }));
  act(protocol.Apply, apply);
  act(protocol.Generate, generate, COMMANDS.generate);
  act(protocol.GenerateWorkspace, generateWorkspace, COMMANDS.generateWorkspace);
  act(protocol.GenerateForModule, generateForModule, COMMANDS.generateForModule);
  act(protocol.KeepEdits, keepEdits, COMMANDS.keepEdits);
  act(protocol.Overwrite, overwrite, COMMANDS.overwrite);
  act(protocol.Bundle, bundle, COMMANDS.bundle);
  act(protocol.Verify, verify, COMMANDS.verify, "Verifying stubs");

  connection.onExecuteCommand(async ({ command, arguments: given }, token, progress) => {
    session.refuseIfClosed();
    // Lua has one empty table, which may arrive as a map where a list is meant.
    const argument = given?.[0] ?? {};
    if (command === protocol.APPLY_EDITS_COMMAND) {
      if (!session.client.capabilities.workspace?.applyEdit)
        throw new Error("This editor has not declared that it applies edits.");
      return connection.workspace.applyEdit(argument as WorkspaceEdit);
    }
    const params = typeof argument === "string" ? { uri: argument } : argument;
    const outcome = await commands.get(command)?.(params as never, token, progress);
    if (!outcome) throw new Error(`There is no command ${command}.`);
    const problem = outcome.problems.find(
      ({ severity }) => severity === "failure" || outcome.refused.length > 0,
    );
    session.show(
      problem ? MessageType.Warning : MessageType.Info,
      problem ? describe(problem) : outcome.summary,
    );
    return outcome;
  });
}

function describe({ uri, message }: protocol.Problem): string {
  const name = decodeURIComponent(uri?.split("/").at(-1) ?? "");
  return name && !message.includes(name) ? `${name}: ${message}` : message;
}
