/** The requests about stubs that people wrote. None of them writes. */
import { join } from "node:path";
import { Failure } from "../../model/finding";
import { firstPart } from "../../model/names";
import { isWalkedFile } from "../../project/discovery";
import { isFile, isFolder, isStubPath } from "../../project/io/files";
import { pace } from "../../project/io/pace";
import { filesBelow } from "../../project/io/walk";
import type { LiveProject } from "../../project/live/live-project";
import { stubPathsOf } from "../../project/live/tracking";
import { installedFolders, sourceOfStub, stubOfSource } from "../../project/stubs/pairing";
import { stubRootOf } from "../../project/stubs/stub-folder";
import { type MergePlans, planMerge } from "../../project/tasks/merge";
import { planUpdate } from "../../project/tasks/update";
import type { Change, FileParams, MergeParams, Pair, Proposal, UpdateParams } from "../protocol";
import { type Call, pathOf, problemsOf } from "./subject";

export async function mergeDocstrings(call: Call, params: MergeParams): Promise<Proposal> {
  const { uri, update, source: chosen } = params;
  const path = pathOf(call, uri);
  const { workspace, documents, uris } = call.session;
  const request = { update, unsaved: documents.unsaved(), signal: call.signal };
  const byStub = new Map<string, MergePlans>();
  const { project: own } = workspace.homeOf(path);
  if (chosen) byStub.set(path, await planMerge(own, { ...request, source: chosen, stub: path }));
  const files = isFolder(path)
    ? filesBelow(path).filter((file) => isStubPath(file) || isWalkedFile(file))
    : [path];
  for (const file of chosen ? [] : files) {
    const { project } = workspace.homeOf(file);
    for (const { source, stub } of await pairsOf(project, file))
      if (!byStub.has(stub))
        byStub.set(stub, await planMerge(project, { ...request, source, stub }));
    await pace();
  }
  const merges = [...byStub.values()];
  if (merges.length === 0) {
    throw files.some((file) => isStubPath(file))
      ? new Failure("no-source", "no source was found for this stub.", path)
      : new Failure("no-input", "there is no stub to merge into. Generate one.", path);
  }
  const changes = merges
    .flatMap((merge) => merge.stubs)
    .filter(({ before, after }) => before !== after)
    .map(
      ({ path: stub, before, after, applied }): Change => ({
        uri: uris.uriOf(stub),
        before,
        after,
        losesEdits: applied.some(({ kind }) => kind === "differs"),
      }),
    );
  return {
    changes,
    problems: problemsOf(
      call,
      merges.flatMap((merge) => merge.findings),
    ),
  };
}

export async function findPair(call: Call, { uri }: FileParams): Promise<Pair> {
  const path = pathOf(call, uri);
  const { workspace, uris } = call.session;
  const { project } = workspace.homeOf(path);
  const files = isFolder(path) ? filesBelow(path).filter((file) => /\.pyi?$/.test(file)) : [path];
  const [first = path] = files.toSorted(
    (left, right) => Number(right.endsWith("i")) - Number(left.endsWith("i")),
  );
  const [pair] = await pairsOf(project, first);
  const stub = pair?.stub ?? (isStubPath(first) ? first : undefined);
  if (!stub) return { sourceUri: uris.uriOf(path) };
  // A release changes its modules together, so the whole package is meant.
  const { module, stubs: root } = stubRootOf(stub);
  const top = firstPart(module);
  const folder = [`${top}-stubs`, top]
    .map((name) => join(root, name))
    .find((each) => stub.startsWith(join(each, "/")));
  const source = pair && isFile(pair.source) ? pair.source : undefined;
  const depth = module.split(".").length - Number(!/__init__\.\w+$/.test(source ?? ""));
  const whole = source && folder && depth > 0 ? join(source, "../".repeat(depth), ".") : source;
  return {
    stubsUri: uris.uriOf(folder ?? stub),
    sourceUri: whole && uris.uriOf(whole.replace(/[\\/]$/, "")),
  };
}

export async function update(call: Call, { uri, source, since }: UpdateParams): Promise<Proposal> {
  const stub = pathOf(call, uri);
  const { workspace, uris } = call.session;
  const { project } = workspace.homeOf(stub);
  const { stubs, findings, questions } = await planUpdate(project, {
    source,
    since,
    stub,
    signal: call.signal,
  });
  const changes = stubs
    .filter(({ before, after }) => before !== after)
    .map(
      ({ path, before, after, counts }): Change => ({
        uri: uris.uriOf(path),
        before: before ?? null,
        after: after ?? "",
        losesEdits: counts.removed > 0,
        ...(after === undefined && { isDeletion: true }),
      }),
    );
  return { changes, problems: problemsOf(call, [...findings, ...questions]) };
}

/** The stubs on disk that a file is or has, each with the path or import name of its source. */
async function pairsOf(
  project: LiveProject,
  file: string,
): Promise<{ source: string; stub: string }[]> {
  const [input] = await project.inputsForOpen(file);
  const named = input?.path ?? input?.module;
  if (isStubPath(file)) {
    const { config, root } = project;
    const found = (installed?: string[]): string | undefined =>
      sourceOfStub(file, config, root, installed)?.path;
    const source = named ?? found() ?? found(await installedFolders(project));
    return source ? [{ source, stub: file }] : [];
  }
  if (!input || !named) return [];
  const placed = (await stubPathsOf(project, input)).filter(isFile);
  const stubs = placed.length > 0 ? placed : [stubOfSource(project, file) ?? []].flat();
  return stubs.map((stub) => ({ source: named, stub }));
}
