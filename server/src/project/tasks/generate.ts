import { setImmediate } from "node:timers/promises";
import { type Finding, findingOf } from "../../model/finding";
import { Configurations, type Share } from "../configurations";
import { type Input, inputId } from "../context";
import type { Targets } from "../discovery";
import { isFile } from "../io/files";
import type { Build, Project, Stub } from "../project";
import { followMoves } from "../stubs/moves";
import { findOrphans, findStrays, leftBehind } from "../stubs/orphans";
import {
  isRefused,
  planKeepingEdits,
  planStub,
  removeOrphan,
  type StubPlan,
  writeStub,
} from "../stubs/stub-file";
import { markTyped, missingMarkers } from "../stubs/typed-marker";
import { withoutHiding } from "../stubs/typings";

export interface GenerateOptions {
  /** Write nothing; only find out what a run would change. */
  isDryRun?: boolean;
  /** The stubs are to be printed, so where they would go does not matter. */
  isShownOnly?: boolean;
  force?: boolean;
  /** Marks the edits that would be refused, where they can be told from changes in the source. */
  keepEdits?: boolean;
  signal?: AbortSignal;
  /** Called after each input. */
  onProgress?(done: number, total: number, input: Input): void;
  /** Called for each stub, with its plan, before that is forgotten. */
  onStub?(result: StubResult, plan: StubPlan, stub: Stub): void;
}

/** `stale` is what a dry run says in place of `written`. */
export type Outcome = "written" | "current" | "stale" | "refused" | "failed";

export interface StubResult {
  path: string;
  module: string;
  outcome: Outcome;
}

export interface Generated {
  stubs: StubResult[];
  /** Stubs whose source is gone. A dry run leaves them there. */
  removed: string[];
  findings: Finding[];
}

/** How long work may keep other events, such as a hover or a cancellation, waiting. */
const SLICE_MILLISECONDS = 10;

/** How many inputs may be built before their turn. */
const MOST_AHEAD = 64;

/** Builds the targets and brings their stubs up to date. One bad module never stops the others. */
export async function generate(
  project: Project,
  targets: Targets,
  options: GenerateOptions = {},
): Promise<Generated> {
  project.loadCache();
  const configurations = Configurations.around(project);
  const shares = await configurations.discover(targets, options.signal);
  return generateShares(configurations, shares, options);
}

export async function generateShares(
  configurations: Configurations,
  shares: readonly Share[],
  options: GenerateOptions,
): Promise<Generated> {
  const total: Generated = { stubs: [], removed: [], findings: [] };
  const orphans = new Map<string, Project>();
  for (const share of shares) {
    const own = await orphansOf(share, configurations);
    for (const path of own) orphans.set(path, share.project);
    add(total, await generateShare(share, own, options));
  }
  total.findings.unshift(...configurations.findings);
  if (options.signal?.aborted) return total;
  const live = new Set(total.stubs.map((stub) => stub.path));
  for (const [path, project] of orphans) {
    if (live.has(path) || !isFile(path)) continue;
    try {
      if (removeOrphan(project, path, { dryRun: options.isDryRun })) total.removed.push(path);
      else total.findings.push(leftBehind(path, options.isDryRun ? "error" : "warning"));
    } catch (error) {
      total.findings.push(findingOf(error, path));
    }
  }
  for (const { project, folders } of shares)
    total.findings.push(...project.unusedOverrides(), ...findStrays(project, folders, live));
  return total;
}

/** Another configuration may keep its stubs in these folders, and know their sources. */
async function orphansOf(
  { project, inputs, folders }: Share,
  configurations: Configurations,
): Promise<string[]> {
  const placed = inputs.flatMap(({ kind, path, place }) =>
    kind.isModuleFile && path ? project.stubPathOf(place ?? path) : [],
  );
  const orphans: string[] = [];
  for (const stub of findOrphans(project, folders, new Set(placed))) {
    if (!configurations.projectOf(stub)) continue;
    const others = configurations.projects.filter((each) => each !== project);
    const sources = await Promise.all(others.map((each) => each.inputsFor(stub)));
    if (sources.flat().length === 0) orphans.push(stub);
  }
  return orphans;
}

async function generateShare(
  share: Share,
  orphans: readonly string[],
  options: GenerateOptions,
): Promise<Generated> {
  const { project } = share;
  const { inputs, findings } = options.isShownOnly
    ? { inputs: share.inputs, findings: [] }
    : await withoutHiding(project, share.inputs, options);
  if (!options.isDryRun && orphans.length > 0)
    findings.push(...(await followMoves(project, inputs, orphans, options.signal)));
  const generated = await generateInputs(project, inputs, options);
  project.saveCache();
  const isCheck = options.isDryRun && !options.isShownOnly;
  for (const file of isCheck ? missingMarkers(project, generated.stubs) : []) {
    const message = "it is missing. Run `stubwright generate`.";
    generated.findings.push({ rule: "stale-stub", severity: "error", message, file });
  }
  return { ...generated, findings: [...share.findings, ...findings, ...generated.findings] };
}

export function add(total: Generated, more: Generated): void {
  total.stubs.push(...more.stubs);
  total.removed.push(...more.removed);
  total.findings.push(...more.findings);
}

export async function generateInputs(
  project: Project,
  inputs: readonly Input[],
  options: GenerateOptions = {},
): Promise<Generated> {
  const generated: Generated = { stubs: [], removed: [], findings: [] };
  const owners = new Map<string, Input>();
  const buildOf = buildsAhead(inputs, (input) => project.build(input, { signal: options.signal }));
  let sliceStart = Date.now();
  for (const [index, input] of inputs.entries()) {
    if (options.signal?.aborted) break;
    const { stubs, findings } = await buildOf(index);
    generated.findings.push(...findings);
    for (const stub of stubs) {
      const owner = owners.get(stub.path);
      if (!owner) settleStub(stub, project, options, generated);
      else if (owner.kind.isLinkable && input.kind.isLinkable)
        generated.findings.push(collision(stub, input, owner));
      owners.set(stub.path, owner ?? input);
    }
    options.onProgress?.(index + 1, inputs.length, input);
    if (Date.now() - sliceStart > SLICE_MILLISECONDS) {
      await setImmediate();
      sliceStart = Date.now();
    }
  }
  if (!options.isDryRun) generated.findings.push(...markTyped(project, generated.stubs));
  return generated;
}

/** Gives each input's build, in order. While one waits for an import, the next ones start. */
function buildsAhead(
  inputs: readonly Input[],
  build: (input: Input) => Promise<Build>,
): (index: number) => Promise<Build> {
  const started: Promise<Build>[] = [];
  return async (index) => {
    const own = started.shift() ?? build(inputs[index] as Input);
    let isDone = false;
    const done = own.finally(() => {
      isDone = true;
    });
    for (;;) {
      await Promise.race([done, setImmediate()]);
      const next = inputs[index + 1 + started.length];
      if (isDone || !next || started.length >= MOST_AHEAD) return done;
      started.push(build(next));
    }
  };
}

/** Brings one stub up to date, and adds what came of it to `generated`. */
export function settleStub(
  stub: Stub,
  project: Project,
  options: GenerateOptions,
  generated: Generated,
): void {
  let plan = planStub(project, stub);
  if (options.keepEdits && !plan.doubts) plan = planKeepingEdits(project, plan, stub.text);
  const result: StubResult = { path: stub.path, module: stub.name, outcome: "current" };
  const within = project.isTrusted ? undefined : project.root;
  const refused = isRefused(plan, options.force);
  if (refused || !isRefused(plan)) generated.findings.push(...plan.findings);
  try {
    if (refused) result.outcome = "refused";
    else if (options.isDryRun) result.outcome = plan.state === "current" ? "current" : "stale";
    else if (writeStub(project, plan, { force: options.force, within })) result.outcome = "written";
  } catch (error) {
    result.outcome = "failed";
    generated.findings.push(findingOf(error, stub.path));
  }
  generated.stubs.push(result);
  options.onStub?.(result, plan, stub);
}

function collision(stub: Stub, input: Input, owner: Input): Finding {
  const message = `its stub would replace that of ${inputId(owner)}, which has the same path, ${stub.path}. Generate them into different folders.`;
  return { rule: "same-module", severity: "failure", message, file: inputId(input) };
}
