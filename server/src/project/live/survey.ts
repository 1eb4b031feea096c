/** Work on all that a workspace holds. */
import type { Finding } from "../../model/finding";
import { type Input, inputId } from "../context";
import { isWalkedFile, mainInputOf } from "../discovery";
import { isInside, isStubPath, statOf } from "../io/files";
import { pace } from "../io/pace";
import { filesBelow } from "../io/walk";
import { findOrphans } from "../stubs/orphans";
import { isGeneratedStub } from "../stubs/stub-file";
import type { Generated, GenerateOptions } from "../tasks/generate";
import { add } from "../tasks/generate";
import { isConfigFile } from "./changes";
import { nothingGenerated } from "./keeper";
import { hasGeneratedStub, installedWithStubs, stubPathsOf } from "./tracking";
import type { Home, Workspace } from "./workspace";

export interface Entry {
  home: Home;
  input: Input;
}

export interface Listing {
  entries: Entry[];
  /** The folders that were walked whole. */
  walked: { home: Home; folders: string[] }[];
  /** Every stub in the folders and in their folders of stubs, with a source or none. */
  stubFiles: { home: Home; path: string }[];
  findings: Finding[];
}

/** What `generate` would take in, in each project of these folders, and whatever else has a stub. */
export async function listInputs(
  workspace: Workspace,
  folders: readonly string[],
  signal: AbortSignal,
): Promise<Listing> {
  const listing: Listing = { entries: [], walked: [], stubFiles: [], findings: [] };
  const seen = new Set<string>();
  const take = async (home: Home, inputs: Input[]): Promise<void> => {
    for (const input of inputs) {
      await pace();
      if (seen.has(inputId(input)) || workspace.isElsewhere(home, input)) continue;
      seen.add(inputId(input));
      listing.entries.push({ home, input });
    }
  };
  for (const folder of folders) {
    const files = filesBelow(folder);
    const homes = [folder, ...files.filter(isConfigFile)].map((path) =>
      workspace.homeOrNothing(path),
    );
    for (const home of new Set(homes.filter((each) => each !== undefined))) {
      const { project } = home;
      await pace();
      const found = await project.discover({}, signal);
      const isWhole = isInside(project.root, folder) || folder === home.folder;
      const isBelow = (input: Input): boolean =>
        (isWhole && (!input.path || project.isNamed(input))) || isInside(input.path ?? "", folder);
      await take(home, found.inputs.filter(isBelow));
      listing.findings.push(...found.findings);
      listing.walked.push({
        home,
        folders: found.folders.map((each) => (isInside(folder, each) ? folder : each)),
      });
      const packages = isWhole && project.isTrusted ? await installedWithStubs(project) : [];
      if (packages.length === 0) continue;
      const { inputs } = await project.discover({ packages }, signal);
      for (const input of inputs)
        if (!input.path || (await hasGeneratedStub(project, input))) await take(home, [input]);
    }
    const apart = homes.flatMap((home) => home?.project.placement.folders ?? []);
    for (const path of new Set([...files, ...apart.flatMap((each) => filesBelow(each))])) {
      const home = isStubPath(path) && workspace.homeOrNothing(path);
      if (!home) continue;
      listing.stubFiles.push({ home, path });
      // What has been found by its name once is not looked for again.
      const known = isInside(path, folder) ? await home.project.inputsFor(path) : [];
      await take(
        home,
        known.filter((input) => input.isInstalled && isGeneratedStub(path)),
      );
    }
    for (const path of files.filter((file) => isWalkedFile(file) && !seen.has(file))) {
      const home = workspace.homeOrNothing(path);
      const [input] = await mainInputOf(path);
      if (home && input && (await hasGeneratedStub(home.project, input))) await take(home, [input]);
      await pace();
    }
  }
  return listing;
}

/**
 * Builds every input that has a stub, which finds those that are stale and learns what each depends
 * on. Only a compiled module's stub is written, since nobody saves a binary. After a change of
 * configuration, `hadStubs` lists the inputs to regenerate even if their stubs have a new place.
 */
export async function survey(
  workspace: Workspace,
  hadStubs?: ReadonlySet<string>,
): Promise<Finding[]> {
  const { signal } = workspace;
  const { entries, walked, findings } = await listInputs(workspace, workspace.folders, signal);
  const due: (Entry & { isDryRun: boolean })[] = [];
  for (const { home, input } of entries) {
    await pace();
    if (signal.aborted) return findings;
    const isSaved = input.kind.form === "source";
    const hadStub = hadStubs?.has(inputId(input));
    if (isSaved && !hadStub && !(await hasGeneratedStub(home.project, input))) continue;
    if (!hadStubs && (await isUnchangedInstall(home, input))) continue;
    const treatment = await workspace.treatmentOf(home, input);
    if (treatment === "skip" && !hadStub) continue;
    due.push({ home, input, isDryRun: treatment === "look" || (isSaved && !hadStubs) });
  }
  await readAhead(due, signal);
  for (const { home, input, isDryRun } of due) {
    await pace();
    if (signal.aborted) break;
    await home.keeper.settle(input, { isDryRun, signal });
  }
  if (!signal.aborted) noteOrphans(workspace, walked, nothingGenerated(), false);
  return findings;
}

/** Writes every stub below some folders, and removes orphans. */
export async function generateFolders(
  workspace: Workspace,
  folders: readonly string[],
  { signal, onProgress }: GenerateOptions & { signal: AbortSignal },
): Promise<Generated> {
  // An explicit run also mends whatever a missed event has left stale.
  for (const { project } of workspace.homes) project.refreshAll();
  const { entries, walked, findings } = await listInputs(workspace, folders, signal);
  const total = { ...nothingGenerated(), findings };
  await readAhead(entries, signal);
  for (const [index, { home, input }] of entries.entries()) {
    await pace();
    if (signal.aborted) return total;
    onProgress?.(index, entries.length, input);
    add(total, await home.keeper.settle(input, { signal }));
  }
  noteOrphans(workspace, walked, total, true);
  return total;
}

function noteOrphans(
  workspace: Workspace,
  walked: Listing["walked"],
  total: Generated,
  mayRemove: boolean,
): void {
  const live = new Set(total.stubs.map(({ path }) => path));
  for (const { home, folders } of walked) {
    for (const stub of findOrphans(home.project, folders, live))
      if (workspace.homeOrNothing(stub) === home) home.keeper.noteOrphan(stub, total, mayRemove);
  }
}

export async function readAhead(entries: readonly Entry[], signal: AbortSignal): Promise<void> {
  for (const home of new Set(entries.map((entry) => entry.home))) {
    const inputs = entries.filter((entry) => entry.home === home).map(({ input }) => input);
    await home.project.readAhead(inputs, signal);
  }
}

/** Importing every package that has stubs would make each start of the editor slow. */
async function isUnchangedInstall({ project }: Home, input: Input): Promise<boolean> {
  const [stub] = input.isInstalled && input.path ? await stubPathsOf(project, input) : [];
  const [written, installed] = [stub, input.path].map((path) => (path ? statOf(path) : undefined));
  return written !== undefined && installed !== undefined && written.mtimeMs > installed.ctimeMs;
}
