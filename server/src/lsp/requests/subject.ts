import { isAbsolute } from "node:path";
import type { WorkDoneProgressReporter } from "vscode-languageserver";
import { Failure, type Finding, findingOf, type Severity } from "../../model/finding";
import type { Input } from "../../project/context";
import { isStubPath } from "../../project/io/files";
import type { Home } from "../../project/live/workspace";
import type { Generated } from "../../project/tasks/generate";
import type { Outcome, Problem } from "../protocol";
import type { Session } from "../session";

/** What a request handler is given beside its parameters. */
export interface Call {
  session: Session;
  /** Aborts when the client cancels, or shuts the server down. */
  signal: AbortSignal;
  /** It reports only where the client sent a token. */
  progress: WorkDoneProgressReporter;
}

/** The file that a request is about, with the input that it is, is a part of, or is the stub of. */
export interface Subject extends Home {
  path: string;
  input: Input;
}

export function pathOf({ session }: Call, uri: string): string {
  if (typeof uri !== "string") throw new Failure("no-input", "no URI was given.", "Stubwright");
  const path = session.uris.pathOf(uri);
  if (path) return path;
  throw new Failure("no-input", "this is no file on disk. Save it first.", uri);
}

/** Throws a `Failure` when the file has no input. */
export async function subjectOf(call: Call, uri: string): Promise<Subject> {
  const path = pathOf(call, uri);
  const home = call.session.workspace.homeOf(path);
  const [input] = await home.project.inputsForOpen(path);
  if (input) return { ...home, path, input };
  const message = isStubPath(path)
    ? "no source was found for this stub."
    : "no stub can be made of this file.";
  throw new Failure("no-input", message, path);
}

/** The stubs that a request means: a stub stands for itself, and a source for all that it gives. */
export function stubsMeant<Stub extends { path: string }>(
  { path }: Subject,
  stubs: Stub[],
): Stub[] {
  return isStubPath(path) ? stubs.filter((stub) => stub.path === path) : stubs;
}

const WORST_FIRST: Severity[] = ["failure", "error", "warning", "hint"];

export function problemsOf({ session }: Call, findings: readonly Finding[]): Problem[] {
  const problems = findings.map(({ rule, severity, message, file, range }): Problem => {
    const text = session.reword(message);
    return isAbsolute(file)
      ? { rule, severity, message: text, uri: session.uris.uriOf(file), range }
      : { rule, severity, message: `${file}: ${text}` };
  });
  return problems.sort(
    (left, right) => WORST_FIRST.indexOf(left.severity) - WORST_FIRST.indexOf(right.severity),
  );
}

/** The problems of anything thrown. */
export const problemsFrom = (call: Call, error: unknown): Problem[] =>
  problemsOf(call, [findingOf(error, "Stubwright")]);

export function outcomeOf(call: Call, { stubs, removed, findings }: Generated): Outcome {
  const uris = (outcome: string): string[] =>
    stubs
      .filter((stub) => stub.outcome === outcome)
      .map(({ path }) => call.session.uris.uriOf(path));
  const [written, refused] = [uris("written"), uris("refused")];
  const failed = new Set(
    findings.filter(({ severity }) => severity === "failure").map(({ file }) => file),
  );
  const counts: [number, string][] = [
    [written.length, "written"],
    [uris("current").length, "current"],
    [refused.length, "not replaced"],
    [removed.length, "removed"],
    [failed.size, "failed"],
  ];
  const parts = counts.filter(([count]) => count > 0).map(([count, word]) => `${count} ${word}`);
  const summary = parts.length > 0 ? `Stubs: ${parts.join(", ")}.` : "There was no stub to write.";
  return {
    summary: call.signal.aborted ? `Cancelled. ${summary}` : summary,
    written,
    refused,
    problems: problemsOf(call, findings),
  };
}
