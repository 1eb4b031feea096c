import { dirname, resolve } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { findingOf } from "../model/finding";
import type { LoadedConfig } from "../project/config/load";
import { Configurations, type Share } from "../project/configurations";
import { inputId } from "../project/context";
import type { Targets } from "../project/discovery";
import { isFolder, isInside, isStubPath } from "../project/io/files";
import { ChangeBatcher, isConfigFile, mayMatter } from "../project/live/changes";
import { Keeper, nothingGenerated } from "../project/live/keeper";
import { LiveProject } from "../project/live/live-project";
import { Watcher } from "../project/live/watch";
import type { Project } from "../project/project";
import {
  add,
  type Generated,
  type GenerateOptions,
  generateShares,
} from "../project/tasks/generate";
import { printFindings } from "./shared";

/** Runs some generating with the command's flags, and prints what came of it. */
export type Reporter = (
  project: Project,
  work: (options: GenerateOptions) => Promise<Generated>,
) => Promise<unknown>;

/** `generate --watch`: a first run, then one for each batch of changes, until the process is ended. */
export async function watch(
  open: () => Promise<Project>,
  targets: Targets,
  report: Reporter,
): Promise<void> {
  let session: Session;
  let queue: Promise<void>;
  const changes = new ChangeBatcher((paths) => {
    queue = queue
      .then(() => handle(paths))
      .catch((error) => printFindings([findingOf(error, ".")]));
  });
  const watcher = new Watcher({
    onEvent: (path) => (mayMatter(path) || session.uses(path)) && changes.notice(path),
    onError: (message) => process.stderr.write(`${message}\n`),
  });

  async function start(): Promise<void> {
    session = new Session(await open(), targets, changes);
    const { project, roots } = session;
    await Promise.all(roots.map((root) => watcher.addTree(root)));
    if (project.loaded.file) watcher.addDependency(project.loaded.file, roots);
    session.onDependency = (path) => watcher.addDependency(path, roots);
    await report(project, (options) => session.generateAll(options));
  }

  async function handle(paths: string[]): Promise<void> {
    const { project } = session;
    if (paths.some(isConfigFile) && (await isReconfigured())) return start();
    const heard: Parameters<NonNullable<GenerateOptions["onStub"]>>[] = [];
    const generated = await session.refresh(paths, (...stub) => heard.push(stub));
    // Most events concern no target, and deserve no line.
    if (Object.values(generated).every((list) => list.length === 0)) return;
    await report(project, async ({ onStub }) => {
      for (const stub of heard) onStub?.(...stub);
      return generated;
    });
  }

  /** A bad configuration is reported, and the last good one stays in force. */
  async function isReconfigured(): Promise<boolean> {
    try {
      const now = Configurations.around(await open());
      await now.discover(targets);
      const failures = now.findings.filter(({ severity }) => severity === "failure");
      printFindings(failures);
      const loadedBy = ({ projects }: Configurations): Set<LoadedConfig> =>
        new Set(projects.map(({ loaded }) => loaded));
      const isSame = isDeepStrictEqual(loadedBy(now), loadedBy(session.configurations));
      return failures.length === 0 && !isSame;
    } catch (error) {
      printFindings([findingOf(error, ".")]);
      return false;
    }
  }

  queue = start();
  await queue;
  process.stderr.write("Watching for changes. Press Ctrl+C to stop.\n");
}

/** What is watched while no configuration file changes. */
class Session {
  readonly configurations: Configurations<LiveProject>;
  readonly project: LiveProject;
  readonly roots: string[];
  onDependency?: (path: string) => void;
  private readonly keepers = new Map<LiveProject, Keeper>();
  /** Every input that the targets have stood for, so that one which goes takes its stub along. */
  private readonly owners = new Map<string, LiveProject>();
  private force?: boolean;

  constructor(
    { loaded, options }: Project,
    private readonly targets: Targets,
    private readonly changes: ChangeBatcher,
  ) {
    const open = (each: LoadedConfig): LiveProject => {
      const project = new LiveProject(each, options);
      project.onDependency = (path) => this.onDependency?.(path);
      const keeper = new Keeper(project, {
        treatmentOf: async (input) => (this.owners.has(inputId(input)) ? "write" : "skip"),
        isElsewhere: (input) => (this.owners.get(inputId(input)) ?? project) !== project,
        onWrite: (path) => changes.acknowledge(path),
      });
      this.keepers.set(project, keeper);
      return project;
    };
    this.project = open(loaded);
    this.configurations = new Configurations(this.project, open);
    this.roots = rootsOf(this.project, targets);
  }

  uses(path: string): boolean {
    return [...this.keepers.keys()].some((project) => project.uses(path));
  }

  async generateAll(options: GenerateOptions): Promise<Generated> {
    const shares = await this.discover();
    for (const { project, inputs } of shares) await project.readAhead(inputs);
    const generated = await generateShares(this.configurations, shares, options);
    for (const { path, outcome } of generated.stubs)
      if (outcome === "written") this.changes.acknowledge(path);
    for (const keeper of this.keepers.values()) keeper.adopt(generated);
    this.force = options.force;
    return generated;
  }

  async refresh(paths: string[], onStub: GenerateOptions["onStub"]): Promise<Generated> {
    const mayBeNew = (path: string): boolean => !this.owners.has(path) && !isStubPath(path);
    if (paths.some(mayBeNew)) await this.discover();
    const total = nothingGenerated();
    for (const keeper of this.keepers.values())
      add(total, await keeper.refresh(paths, { force: this.force, onStub }));
    return total;
  }

  private async discover(): Promise<Share<LiveProject>[]> {
    const shares = await this.configurations.discover(this.targets);
    for (const { project, inputs } of shares)
      for (const input of inputs) this.owners.set(inputId(input), project);
    return shares;
  }
}

/** The folders that hold the targets and their siblings, none inside another. */
function rootsOf({ root, config, layout }: Project, { paths = [], cwd = root }: Targets): string[] {
  const folderOf = (target: string): string => {
    let path = resolve(cwd, target);
    const { name, root: importRoot } = layout.modulePathOf(
      isFolder(path) ? resolve(path, "any.py") : path,
    );
    if (name.includes(".")) path = resolve(importRoot, name.slice(0, name.indexOf(".")));
    while (!isFolder(path)) path = dirname(path);
    return path;
  };
  const all = [
    ...new Set(
      paths.length > 0 ? paths.map(folderOf) : [root, ...config.search_paths.filter(isFolder)],
    ),
  ];
  return all.filter((each) => !all.some((other) => other !== each && isInside(each, other)));
}
