import { dirname } from "node:path";
import { configFileIn } from "../config/load";
import type { Input } from "../context";
import type { Discovered, Targets } from "../discovery";
import { isInside } from "../io/files";
import { openProject, type Project } from "../project";

/** The part of a run that another configuration file rules. */
export interface NestedRun {
  project: Project;
  targets: Targets;
}

/**
 * The nearest configuration rules each file, as it does in the editor. One inside a folder that was
 * walked also says what it covers. With `--config` or `--no-config`, nothing is split off.
 */
export async function splitByConfiguration(
  project: Project,
  { inputs, folders }: Discovered,
): Promise<{ own: Input[]; nested: NestedRun[] }> {
  const { request, file: ownFile } = project.loaded;
  if (!request || request.file !== undefined) return { own: inputs, nested: [] };
  const nearest = new Map<string, string | undefined>([[request.from, ownFile]]);
  const fileFor = (folder: string): string | undefined => {
    if (!nearest.has(folder)) {
      const parent = dirname(folder);
      nearest.set(
        folder,
        configFileIn(folder) ?? (parent === folder ? undefined : fileFor(parent)),
      );
    }
    return nearest.get(folder);
  };
  const own: Input[] = [];
  const others = new Map<string, string[]>();
  for (const input of inputs) {
    const { path, isInstalled } = input;
    const file = path && !isInstalled ? fileFor(dirname(path)) : undefined;
    if (!path || !file || file === ownFile) own.push(input);
    else if (!others.get(file)?.push(path)) others.set(file, [path]);
  }
  const isWalked = (file: string): boolean => folders.some((folder) => isInside(file, folder));
  const nested: NestedRun[] = [];
  for (const [file, paths] of others) {
    const options = { ...project.options, isLive: false };
    // Naming the file keeps each inner run from splitting again.
    const inner = await openProject({ ...request, from: dirname(file), file }, options);
    if (!isWalked(file)) {
      nested.push({ project: inner, targets: { paths } });
      continue;
    }
    const covered = paths.filter((path) => inner.covers(path));
    const isWhole = ![...others.keys()].some((each) => each !== file && isInside(each, inner.root));
    if (isWhole) nested.push({ project: inner, targets: {} });
    else if (covered.length > 0) nested.push({ project: inner, targets: { paths: covered } });
  }
  return { own, nested };
}
