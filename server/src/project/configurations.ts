import { dirname, join, resolve } from "node:path";
import { Failure, type Finding, orFailure } from "../model/finding";
import { configFileIn, type LoadedConfig, loadConfig } from "./config/load";
import type { Input } from "./context";
import type { Discovered, Targets } from "./discovery";
import { isFolder, isInside } from "./io/files";
import { filesNamedBy } from "./io/named-files";
import { Project } from "./project";

/** The part of a run that one configuration rules. */
export interface Share<Kind extends Project = Project> extends Discovered {
  project: Kind;
}

/**
 * The nearest configuration file rules each file, on the command line as in the editor. Flags beat
 * them all. With `--config` or `--no-config` there is only one.
 */
export class Configurations<Kind extends Project = Project> {
  private readonly byFolder = new Map<string, Kind | Failure>();

  constructor(
    private readonly outer: Kind,
    private readonly open: (loaded: LoadedConfig) => Kind,
  ) {}

  static around(project: Project): Configurations {
    return new Configurations(project, (loaded) => new Project(loaded, project.options));
  }

  /** The projects that have been met, the run's own first. */
  get projects(): Kind[] {
    const met = [...this.byFolder.values()].filter((each) => each instanceof Project);
    return [...new Set([this.outer, ...met])];
  }

  /** The mistakes in the configuration files that have been met. A bad one's files are left out. */
  get findings(): Finding[] {
    const bad = [...new Set(this.byFolder.values())].filter((each) => each instanceof Failure);
    const warnings = this.projects.flatMap(({ loaded }) => loaded.findings);
    return [...warnings, ...bad.map(({ finding }) => finding)];
  }

  /** Nothing when the file's configuration is bad. */
  projectOf(file: string): Kind | undefined {
    const found = this.nearest(dirname(file));
    return found instanceof Failure ? undefined : found;
  }

  /** A configuration inside a folder that is walked also says what it covers. */
  async discover(targets: Targets, signal?: AbortSignal): Promise<Share<Kind>[]> {
    const { outer } = this;
    const { inputs, folders, findings } = await outer.discover(targets, signal);
    const ownerOf = ({ path, isInstalled, place }: Input, finder: Kind): Kind | undefined =>
      path && !isInstalled && !place ? this.projectOf(path) : finder;
    const byOwner = new Map<Kind | undefined, Input[]>([[outer, []]]);
    for (const input of inputs) {
      const owner = ownerOf(input, outer);
      if (!byOwner.get(owner)?.push(input)) byOwner.set(owner, [input]);
    }
    const shares: Share<Kind>[] = [];
    for (const [project, own] of byOwner) {
      if (project === outer) shares.push({ project, inputs: own, folders, findings });
      if (project === outer || !project) continue;
      project.loadCache();
      const isWalked = folders.some((folder) => isInside(project.root, folder));
      const paths = isWalked ? [] : own.flatMap(({ path }) => path ?? []);
      const found = await project.discover({ paths }, signal);
      const covered = found.inputs.filter((input) => ownerOf(input, project) === project);
      shares.push({ ...found, project, inputs: covered });
    }
    return shares;
  }

  /** The files that a command's argument names, each as its own configuration has it. */
  async filesNamedBy(argument: string, cwd: string, withTypings = false): Promise<string[]> {
    const named = (project: Kind): Promise<string[]> => {
      const path = resolve(cwd, argument);
      const isAround = project !== this.outer && isFolder(path) && isInside(project.root, path);
      const typings = withTypings ? [join(project.root, "typings")] : [];
      return filesNamedBy(isAround ? project.root : argument, cwd, project, typings);
    };
    const met = await named(this.outer);
    const files: string[] = [];
    for (const project of new Set(met.flatMap((file) => this.projectOf(file) ?? []))) {
      const found = project === this.outer ? met : await named(project);
      for (const file of found) if (this.projectOf(file) === project) files.push(file);
    }
    return files;
  }

  /** Files that nobody chose, by their project. Those that a walk would exclude are left out. */
  shareOut(files: readonly string[]): Map<Kind, string[]> {
    const shares = new Map<Kind, string[]>();
    for (const file of files.filter((each) => !this.outer.excludes(each))) {
      const project = this.projectOf(file);
      if (!project || project.excludes(file)) continue;
      if (!shares.get(project)?.push(file)) shares.set(project, [file]);
    }
    return shares;
  }

  private nearest(folder: string): Kind | Failure {
    const found = this.byFolder.get(folder) ?? this.find(folder);
    this.byFolder.set(folder, found);
    return found;
  }

  private find(folder: string): Kind | Failure {
    const { request, file: outerFile } = this.outer.loaded;
    if (!request || request.file !== undefined || folder === request.from) return this.outer;
    return orFailure(() => {
      const file = configFileIn(folder);
      if (!file) return dirname(folder) === folder ? this.outer : this.nearest(dirname(folder));
      return file === outerFile ? this.outer : this.open(loadConfig({ ...request, from: folder }));
    });
  }
}
