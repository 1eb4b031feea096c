/** The requests around a run of the tests, which the client starts itself. */
import { delimiter, dirname } from "node:path";
import { Failure } from "../../model/finding";
import { findInterpreter } from "../../project/python/interpreter";
import { type FileChange, Lesson } from "../../project/tasks/learn";
import type { Change, FileParams, Problems, Proposal, TestRun } from "../protocol";
import { type Call, pathOf, problemsOf } from "./subject";

export async function prepareRun(
  call: Call,
  { uri }: FileParams,
): Promise<{ run?: TestRun } & Problems> {
  const { session } = call;
  const { project } = session.workspace.homeOf(pathOf(call, uri));
  if (!project.isTrusted)
    throw new Failure(
      "untrusted",
      "running tests runs the project's code. Trust the workspace first.",
      project.root,
    );
  // A task's shell activates no environment, so `python` and `pytest` would be the system's.
  const PATH = [dirname(findInterpreter(project)), process.env.PATH].join(delimiter);
  session.lesson?.spool.remove();
  session.lesson = new Lesson(project);
  return {
    run: { cwd: project.root, env: { ...session.lesson.spool.environment, PATH } },
    problems: [],
  };
}

export async function learnTypes(call: Call, { uri }: FileParams): Promise<Proposal> {
  const { session, signal } = call;
  const { project } = session.workspace.homeOf(pathOf(call, uri));
  if (!session.lesson)
    throw new Failure("no-input", "no test run was recorded. Run the tests again.", project.root);
  const { stubs, others, findings } = await session.lesson.plan(project, signal);
  const changeOf = ({ path, before, after }: FileChange): Change => ({
    uri: session.uris.uriOf(path),
    before: before ?? null,
    after,
    losesEdits: false,
  });
  session.offered = new Map(others.map(({ path, after }) => [path, after]));
  return { changes: [...stubs, ...others].map(changeOf), problems: problemsOf(call, findings) };
}
