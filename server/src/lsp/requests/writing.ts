import { basename, isAbsolute, join } from "node:path";
import { Failure, findingOf } from "../../model/finding";
import { firstPart } from "../../model/names";
import { isFile, isFolder, isStubPath } from "../../project/io/files";
import { removeText, replaceText } from "../../project/io/write";
import { nothingGenerated } from "../../project/live/keeper";
import { generateFolders } from "../../project/live/survey";
import type { Home } from "../../project/live/workspace";
import { Project } from "../../project/project";
import {
  isRefused,
  planKeepingEdits,
  planStub,
  type StubPlan,
  textOrNothing,
  writeStub,
} from "../../project/stubs/stub-file";
import { buildBundle } from "../../project/tasks/bundle";
import type { Generated } from "../../project/tasks/generate";
import { bundledPackageOf } from "../../stubs/header";
import type { Change, FileParams, KeepParams, Outcome } from "../protocol";
import { type Call, outcomeOf, pathOf, stubsMeant, subjectOf } from "./subject";

export async function generate(call: Call, { uri }: FileParams): Promise<Outcome> {
  const path = pathOf(call, uri);
  if (isFolder(path)) return generateAll(call, [path]);
  const { keeper, input } = await subjectOf(call, uri);
  return outcomeOf(
    call,
    await keeper.refresh(input.path ? [input.path] : [], { signal: call.signal }, input),
  );
}

export function generateWorkspace(call: Call): Promise<Outcome> {
  return generateAll(call, call.session.workspace.folders);
}

export function keepEdits(call: Call, { uri, only }: KeepParams): Promise<Outcome> {
  const replan: Replan = (project, plan, text) => planKeepingEdits(project, plan, text, only);
  return rewrite(call, uri, replan, false);
}

export function overwrite(call: Call, { uri }: FileParams): Promise<Outcome> {
  return rewrite(call, uri, (_, plan) => plan, true);
}

export async function apply(call: Call, { changes }: { changes: Change[] }): Promise<Outcome> {
  const total = nothingGenerated();
  const others: string[] = [];
  for (const { uri, before, after, isDeletion } of changes) {
    const path = pathOf(call, uri);
    const home = call.session.workspace.homeOf(path);
    if (!isDeletion && call.session.offered.get(path) === after) {
      try {
        replaceText(path, before ?? undefined, after, { isDurable: true });
        others.push(path);
      } catch (error) {
        total.findings.push(findingOf(error, path));
      }
      continue;
    }
    writeOne(call, home, path, total, (within) =>
      isDeletion
        ? removeText(path, before ?? "", { within })
        : replaceText(path, before ?? undefined, after, { within, isDurable: true }),
    );
    await review(call, home, path);
  }
  if (others.length > 0) await call.session.filesChanged(others);
  return outcomeOf(call, total);
}

export async function bundle(
  call: Call,
  { uri, outputUri }: FileParams & { outputUri: string },
): Promise<Outcome> {
  const path = pathOf(call, uri);
  const home = call.session.workspace.homeOf(path);
  const { name, root } = home.project.layout.modulePathOf(path);
  const top = join(root, firstPart(name));
  const source = isFolder(path)
    ? path
    : (bundledPackageOf(isStubPath(path) ? textOrNothing(path) : "") ??
      (isFolder(top) ? top : path.replace(/\.pyi$/i, ".py")));
  // Naming a folder with no `__init__` makes it a package, which must not rename the live modules.
  const isPlain = !isAbsolute(source) || !isFolder(source) || isFile(join(source, "__init__.py"));
  const project = isPlain ? home.project : new Project(home.project.loaded, home.project.options);
  const { stub, findings } = await buildBundle(project, source, pathOf(call, outputUri), {
    signal: call.signal,
  });
  const total = { ...nothingGenerated(), findings };
  if (stub) writePlan(call, home, planStub(home.project, stub), total);
  return outcomeOf(call, total);
}

function writePlan(call: Call, home: Home, plan: StubPlan, total: Generated, force = false): void {
  const { path } = plan;
  if (isRefused(plan, force)) {
    total.findings.push(...plan.findings);
    total.stubs.push({ path, module: basename(path, ".pyi"), outcome: "refused" });
  } else
    writeOne(call, home, path, total, (within) => writeStub(home.project, plan, { force, within }));
}

/** Makes one write, unless the stub has unsaved edits or lies where we may not write. */
function writeOne(
  { session }: Call,
  home: Home,
  path: string,
  total: Generated,
  write: (within: string | undefined) => boolean,
): void {
  const result = { path, module: basename(path, ".pyi") };
  try {
    if (!isStubPath(path))
      throw new Failure("write-failed", "a stub's name must end in .pyi.", path);
    const objection = session.workspace.objectionTo(home, path);
    if (objection) total.findings.push(objection);
    const isWritten = !objection && write(session.workspace.confinesOf(home));
    if (isWritten) session.onWrite(path);
    total.stubs.push({
      ...result,
      outcome: objection ? "refused" : isWritten ? "written" : "current",
    });
  } catch (error) {
    total.findings.push(findingOf(error, path));
  }
}

async function generateAll(call: Call, folders: readonly string[]): Promise<Outcome> {
  const { workspace } = call.session;
  let shown = -1;
  const onProgress = (done: number, total: number): void => {
    const percentage = Math.floor((100 * done) / total);
    if (percentage <= shown) return;
    call.progress.report(percentage, `${done} of ${total}`);
    shown = percentage;
  };
  const written = new Set<string>();
  // A change of the configuration or the interpreter cuts a run short, and it starts again.
  for (;;) {
    const signal = AbortSignal.any([call.signal, workspace.signal]);
    for (const folder of folders) workspace.homeOf(folder);
    const generated = await generateFolders(workspace, folders, { signal, onProgress });
    for (const stub of generated.stubs) {
      if (stub.outcome === "written") written.add(stub.path);
      else if (stub.outcome === "current" && written.has(stub.path)) stub.outcome = "written";
    }
    if (!signal.aborted || call.signal.aborted || workspace.signal.aborted) {
      return outcomeOf({ ...call, signal }, generated);
    }
  }
}

type Replan = (project: Project, plan: StubPlan, generated: string) => StubPlan;

async function rewrite(call: Call, uri: string, replan: Replan, force: boolean): Promise<Outcome> {
  const subject = await subjectOf(call, uri);
  const { stubs, findings } = await subject.project.build(subject.input, { signal: call.signal });
  const total = { ...nothingGenerated(), findings: [...findings] };
  const { project } = subject;
  for (const stub of stubsMeant(subject, stubs)) {
    writePlan(call, subject, replan(project, planStub(project, stub), stub.text), total, force);
  }
  await review(call, subject, subject.path);
  return outcomeOf(call, total);
}

async function review({ session }: Call, { project, keeper }: Home, path: string): Promise<void> {
  for (const input of await project.inputsFor(path)) await keeper.settle(input, { isDryRun: true });
  session.checker.checkAll();
}
