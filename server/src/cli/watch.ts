import { dirname, resolve } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { findingOf } from "../model/finding";
import { type Input, inputId } from "../project/context";
import type { Targets } from "../project/discovery";
import { isFolder, isInside, isStubPath } from "../project/io/files";
import { Changes, isConfigFile, mayMatter } from "../project/live/changes";
import { Keeper } from "../project/live/keeper";
import { LiveProject } from "../project/live/live-project";
import { Watcher } from "../project/live/watch";
import type { Project } from "../project/project";
import { type Generated, type GenerateOptions, generate } from "../project/tasks/generate";
import { printFindings } from "./shared";

/** Runs some generating with the command's flags, and prints what came of it. */
export type Report = (
  project: Project,
  work: (options: GenerateOptions) => Promise<Generated>,
) => Promise<unknown>;

/** `generate --watch`: a first run, then one for each batch of changes, until the process is ended. */
export async function watch(
  open: () => Promise<Project>,
  targets: Targets,
  report: Report,
): Promise<void> {
  let session: Session;
  let queue: Promise<void>;
  const changes = new Changes((paths) => {
    queue = queue
      .then(() => handle(paths))
      .catch((error) => printFindings([findingOf(error, ".")]));
  });
  const watcher = new Watcher({
    onEvent: (path) => (mayMatter(path) || session.project.uses(path)) && changes.notice(path),
    onError: (message) => process.stderr.write(`${message}\n`),
  });

  async function start(): Promise<void> {
    session = new Session(await open(), targets, changes);
    const { project, roots } = session;
    await Promise.all(roots.map((root) => watcher.addTree(root)));
    if (project.loaded.file) watcher.addDependency(project.loaded.file, roots);
    project.onDependency = (path) => watcher.addDependency(path, roots);
    await report(project, (options) => session.generateAll(options));
  }

  async function handle(paths: string[]): Promise<void> {
    const { project } = session;
    if (paths.some(isConfigFile) && (await isReconfigured(project))) return start();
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
  async function isReconfigured({ loaded }: Project): Promise<boolean> {
    try {
      return !isDeepStrictEqual((await open()).loaded, loaded);
    } catch (error) {
      printFindings([findingOf(error, ".")]);
      return false;
    }
  }

  queue = start();
  await queue;
  process.stderr.write("Watching for changes. Press Ctrl+C to stop.\n");
}

/** What is watched under one configuration. */
class Session {
  readonly project: LiveProject;
  private readonly keeper: Keeper;
  readonly roots: string[];
  /** Every input that the targets have stood for, so that one which goes takes its stub along. */
  private readonly wanted = new Set<string>();
  private force?: boolean;

  constructor(
    { loaded, options }: Project,
    private readonly targets: Targets,
    private readonly changes: Changes,
  ) {
    this.project = new LiveProject(loaded, options);
    this.keeper = new Keeper(this.project, {
      treatmentOf: async (input) => (this.wanted.has(inputId(input)) ? "write" : "skip"),
      onWrite: (path) => changes.acknowledge(path),
    });
    this.roots = rootsOf(this.project, targets);
  }

  async generateAll(options: GenerateOptions): Promise<Generated> {
    await this.project.readAhead(await this.discover());
    const generated = await generate(this.project, this.targets, options);
    for (const { path, outcome } of generated.stubs)
      if (outcome === "written") this.changes.acknowledge(path);
    this.keeper.adopt(generated);
    this.force = options.force;
    return generated;
  }

  async refresh(paths: string[], onStub: GenerateOptions["onStub"]): Promise<Generated> {
    const mayBeNew = (path: string): boolean => !this.wanted.has(path) && !isStubPath(path);
    if (paths.some(mayBeNew)) await this.discover();
    return this.keeper.refresh(paths, { force: this.force, onStub });
  }

  private async discover(): Promise<Input[]> {
    const { inputs } = await this.project.discover(this.targets);
    for (const input of inputs) this.wanted.add(inputId(input));
    return inputs;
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
