/** The requests that write nothing. */
import type { Location, Position } from "vscode-languageserver";
import { placedAt, placedIn, placeOf } from "../../hover/places";
import { hasFailure, pointRange } from "../../model/finding";
import { inputId } from "../../project/context";
import { isFile, isStubPath, readText } from "../../project/io/files";
import { viewsOf, viewsOfStub } from "../../project/live/lookup";
import { stubPathsOf } from "../../project/live/tracking";
import { isBinaryName } from "../../project/python/binaries";
import { correctedText } from "../../project/stubs/corrections";
import { isRefused, planStub } from "../../project/stubs/stub-file";
import { parsePython } from "../../syntax/parse";
import type { Change, Doubt, FileParams, PreviewResult, Proposal } from "../protocol";
import { type Call, problemsOf, type Subject, stubsMeant, subjectOf } from "./subject";

export async function preview(call: Call, { uri }: FileParams): Promise<PreviewResult> {
  const { documents, uris } = call.session;
  const subject = await subjectOf(call, uri);
  const { project, input, path } = subject;
  const lastGood = documents.unsaved({ isGood: true });
  const { stubs, findings } = await buildAsTyped(call, subject);
  const isBroken = stubs.length === 0 && hasFailure(findings);
  const earlier = isBroken ? (await project.preview(input, lastGood)).stubs : stubs;
  const shown = isBroken && earlier.length === 0 ? project.stubsOf(input) : earlier;
  const isOwn = (stub: (typeof shown)[number]): number =>
    Number(stub.path === path || placedIn([stub.module], path).length > 0);
  return {
    stubs: shown
      .toSorted((left, right) => isOwn(right) - isOwn(left))
      .map((stub) => ({
        uri: uris.uriOf(stub.path),
        module: stub.name,
        text: correctedText(project, stub, lastGood),
      })),
    problems: problemsOf(call, findings),
  };
}

export async function diff(call: Call, { uri }: FileParams): Promise<Proposal> {
  const subject = await subjectOf(call, uri);
  const { stubs, findings } = await buildAsTyped(call, subject);
  const plans = stubsMeant(subject, stubs).map((stub) => planStub(subject.project, stub));
  const changes = plans
    .filter((plan) => plan.state !== "current" && !isRefused(plan, true))
    .map(
      (plan): Change => ({
        uri: call.session.uris.uriOf(plan.path),
        before: plan.before ?? null,
        after: plan.after,
        losesEdits: isRefused(plan),
      }),
    );
  return {
    changes,
    problems: problemsOf(call, [...findings, ...plans.flatMap((plan) => plan.findings)]),
  };
}

export async function listDoubts(call: Call, { uri }: FileParams): Promise<Doubt[]> {
  const subject = await subjectOf(call, uri);
  const { stubs } = await subject.project.build(subject.input, { signal: call.signal });
  return stubsMeant(subject, stubs).flatMap((stub) => planStub(subject.project, stub).doubts ?? []);
}

export async function switchFile(
  call: Call,
  { uri, position }: FileParams & { position: Position },
): Promise<Location | null> {
  const { documents, uris, workspace } = call.session;
  const { project, input, path } = await subjectOf(call, uri);
  const textOf = (file: string): string => documents.get(file)?.text ?? readText(file);
  const stubModule = (file: string, name: string) =>
    viewsOfStub(documents.get(file)?.goodTree ?? parsePython(readText(file)), file, name).generated;
  const unsaved = documents.unsaved({ isGood: true });
  const modules = (await viewsOf(project, input, unsaved, workspace.signal)).map(
    (views) => views.written?.() ?? views.generated,
  );
  const stubs = project.stubsOf(input);
  if (isStubPath(path)) {
    const name = stubs.find((stub) => stub.path === path)?.module.name;
    const module = modules.find((each) => each.name === name) ?? modules[0];
    const from = placedAt(
      placedIn([stubModule(path, module?.name ?? "")], path),
      textOf(path),
      position.line,
    );
    const place = module && from && placeOf(module, from.path);
    const file = place?.file ?? inputId(input);
    return isFile(file) && !isBinaryName(file)
      ? { uri: uris.uriOf(file), range: place?.range ?? pointRange(0) }
      : null;
  }
  const from = isBinaryName(path)
    ? undefined
    : placedAt(placedIn(modules, path), textOf(path), position.line);
  const own = stubs.find((stub) => stub.name === from?.module.name)?.path;
  const file = [own ?? "", ...(await stubPathsOf(project, input))].find(isFile);
  if (!file) return null;
  const place = from && placeOf(stubModule(file, from.module.name), from.path);
  return { uri: uris.uriOf(file), range: place?.range ?? pointRange(0) };
}

/** With nothing unsaved this is the real build, which may import a module. */
function buildAsTyped({ session, signal }: Call, { project, input, path }: Subject) {
  const unsaved = session.documents.unsaved();
  const isTyped = [...unsaved.keys()].some(
    (file) =>
      file === path || file === input.path || (!input.kind.isLinkable && project.uses(file)),
  );
  return isTyped ? project.preview(input, unsaved) : project.build(input, { signal });
}
