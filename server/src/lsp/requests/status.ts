import { basename } from "node:path";
import { figuresOf, percent } from "../../checks/report";
import { findingOf } from "../../model/finding";
import { type Input, inputId } from "../../project/context";
import { Coverage } from "../../project/coverage";
import { cachedByFile } from "../../project/io/file-cache";
import { isFile, isStubPath, stampOf } from "../../project/io/files";
import { pace } from "../../project/io/pace";
import { readAhead } from "../../project/live/survey";
import { stubPathsOf } from "../../project/live/tracking";
import type { Home } from "../../project/live/workspace";
import type { Project, Stub } from "../../project/project";
import { planStub, type StubPlan, textOrNothing } from "../../project/stubs/stub-file";
import { stubRootOf } from "../../project/stubs/stub-folder";
import { bundledPackageOf, isGenerated } from "../../stubs/header";
import { parsePython } from "../../syntax/parse";
import type { Figures, FileParams, FileState, FileStatus, ModuleSummary } from "../protocol";
import type { Call } from "./subject";

export async function status(call: Call, { uri }: FileParams): Promise<FileStatus | null> {
  const { uris, workspace } = call.session;
  const path = uris.pathOf(uri);
  if (!path) return null;
  try {
    const home = workspace.homeOf(path);
    const [input] = await home.project.inputsFor(path);
    if (!input)
      return isStubPath(path) && isFile(path)
        ? statusOfLoneStub(path, textOrNothing(path), uri)
        : null;
    const all = await standingsOf(call, home, input);
    if (input.kind.hasCommonExtension && !all[0]?.stubPath) return null;
    const own = all.find(({ stubPath }) => stubPath === path);
    return (own ?? all.find(({ status }) => status.state !== "current") ?? all[0])?.status ?? null;
  } catch (error) {
    const { file, message } = findingOf(error, path);
    return { state: "blocked", detail: `${basename(file)}: ${call.session.reword(message)}` };
  }
}

export async function listModules(call: Call): Promise<ModuleSummary[]> {
  const { uris } = call.session;
  const { entries, stubFiles } = await call.session.listInputs();
  await readAhead(entries, call.signal);
  const modules: ModuleSummary[] = [];
  const listed = new Set<string | undefined>();
  for (const { home, input } of entries) {
    await home.project.warmUp(input, call.session.workspace.signal);
    if (call.signal.aborted) break;
    for (const { name, status, stubPath, stub, before } of await standingsOf(call, home, input)) {
      listed.add(stubPath);
      const figures = stub && figuresFor(stub, before ?? stub.text);
      modules.push({ ...status, name, folderUri: uris.uriOf(home.folder), figures });
    }
    await pace();
  }
  for (const { home, path } of stubFiles) {
    if (call.signal.aborted) break;
    // A stub whose source the configuration leaves out is left out with it.
    if (listed.has(path) || !isFile(path) || (await home.project.inputsFor(path)).length > 0)
      continue;
    const { text, figures } = loneStubAt(path);
    const [name, folderUri] = [stubRootOf(path).module, uris.uriOf(home.folder)];
    modules.push({ ...statusOfLoneStub(path, text, uris.uriOf(path)), name, folderUri, figures });
    await pace();
  }
  return modules.sort((left, right) => (left.name < right.name ? -1 : 1));
}

interface Standing {
  name: string;
  status: FileStatus;
  stubPath?: string;
  stub?: Stub;
  /** The text on disk. */
  before?: string;
}

const DETAILS: Record<Exclude<FileState, "blocked">, (stub: string) => string> = {
  current: (stub) => `${stub} is up to date.`,
  stale: (stub) => `${stub} is out of date.`,
  edited: (stub) => `${stub} was edited by hand, so it is not regenerated.`,
  "hand-written": (stub) => `${stub} has no Stubwright header, so it is never replaced unasked.`,
  untracked: () => "There is no stub. Generate one, and it follows every save.",
  missing: (stub) => `${stub} is yet to be written.`,
  bundle: (stub) => `${stub} is a bundle, which no save changes. Bundle again to renew it.`,
  sourceless: (stub) => `The source of ${stub} was not found, so the stub is not kept up to date.`,
  ignored: () => "The file or the configuration asks for no stub.",
};

/** One for each stub of an input, or a single one when it gives none. */
async function standingsOf({ session }: Call, home: Home, input: Input): Promise<Standing[]> {
  const { project } = home;
  const { signal } = session.workspace;
  const treatment = await session.workspace.treatmentOf(home, input);
  const isTracked = treatment !== "skip";
  const isExcluded = new Coverage(project.root, project.config).isExcluded(input.path ?? "");
  const absent = treatment === "write" ? "missing" : isExcluded ? "ignored" : "untracked";
  const statusOf = (state: FileState, stubPath: string | undefined, cause = ""): FileStatus => ({
    state,
    detail: state === "blocked" ? session.reword(cause) : DETAILS[state](basename(stubPath ?? "")),
    sourceUri: input.path && session.uris.uriOf(input.path),
    stubUri: stubPath && session.uris.uriOf(stubPath),
  });
  if (project.isCold(input)) {
    // That there is no stub can be told without making one.
    const [stubPath = ""] = await stubPathsOf(project, input);
    const { module, isIgnored } = isFile(stubPath) ? {} : project.sources.read(inputId(input));
    if (module && !isIgnored)
      return [{ name: module.name, stubPath, status: statusOf(absent, stubPath) }];
    if (isFile(stubPath)) await project.warmUp(input, signal);
  }
  const { stubs, findings } = await (isTracked
    ? project.build(input, { signal })
    : project.preview(input, new Map(), signal));
  if (stubs.length > 0) {
    return stubs.map((stub) => {
      const { state, before, findings: remarks } = planOf(project, stub);
      const [first] = remarks;
      const status = statusOf(state === "missing" ? absent : state, stub.path, first?.message);
      if (state === "current" && first)
        Object.assign(status, { hasDrifted: true, detail: session.reword(first.message) });
      return { name: stub.name, status, stubPath: stub.path, stub, before };
    });
  }
  const [stubPath] = await stubPathsOf(project, input);
  const failure = findings.find(({ severity }) => severity === "failure");
  const hasStub = stubPath !== undefined && isFile(stubPath);
  const unbuilt =
    hasStub && !isTracked ? "hand-written" : input.kind.form === "binary" ? absent : "ignored";
  const name = input.module ?? project.layout.modulePathOf(input.path ?? "").name;
  return [
    { name, stubPath, status: statusOf(failure ? "blocked" : unbuilt, stubPath, failure?.message) },
  ];
}

function statusOfLoneStub(path: string, text: string, stubUri: string): FileStatus {
  const generated = bundledPackageOf(text) ? "bundle" : "sourceless";
  const state = isGenerated(text) ? generated : "hand-written";
  return { state, detail: DETAILS[state](basename(path)), stubUri };
}

const loneStubAt = cachedByFile((path) => {
  const text = textOrNothing(path);
  return { text, figures: figuresIn(text) };
});

const knownPlans = new WeakMap<Stub, { stamp: string; plan: StubPlan }>();

/** The list of modules is asked for after every save, which leaves nearly all of it as it was. */
function planOf(project: Project, stub: Stub): StubPlan {
  const stamp = stampOf(stub.path);
  const known = knownPlans.get(stub);
  const plan = known?.stamp === stamp ? known.plan : planStub(project, stub);
  knownPlans.set(stub, { stamp, plan });
  return plan;
}

const knownFigures = new WeakMap<Stub, { text: string; figures: Figures }>();

function figuresFor(stub: Stub, text: string): Figures {
  const known = knownFigures.get(stub);
  if (known?.text === text) return known.figures;
  const figures = figuresIn(text);
  knownFigures.set(stub, { text, figures });
  return figures;
}

function figuresIn(text: string): Figures {
  const counts = figuresOf(parsePython(text));
  return {
    percentTyped: percent(counts.typed, counts.slots),
    percentDocumented: percent(counts.documented, counts.declarations),
    anyCount: counts.any,
    incompleteCount: counts.incomplete,
  };
}
