import type { Workspace } from "../project/live/workspace";
import { findInterpreter, isPartOfEnvironment } from "../project/python/interpreter";

/** Making an environment, or installing a package, is over after this much quiet. */
const QUIET_MS = 500;

interface EnvironmentsHost {
  workspace: Workspace;
  checker: { checkAll(): void };
  restart(): void;
  run(work: () => unknown): void;
}

/** Follows the virtual environments in the workspace as they come, go and gain packages. */
export class Environments {
  private interpreters = "";
  private timer?: NodeJS.Timeout;

  constructor(private readonly session: EnvironmentsHost) {}

  /** Takes the interpreters that are found now for those in use. */
  settle(): void {
    this.interpreters = this.findAll();
  }

  notice(path: string): void {
    if (!isPartOfEnvironment(path)) return;
    const { session } = this;
    const catchUp = (): void =>
      this.findAll() === this.interpreters ? session.checker.checkAll() : session.restart();
    clearTimeout(this.timer);
    this.timer = setTimeout(() => session.run(catchUp), QUIET_MS);
  }

  close(): void {
    clearTimeout(this.timer);
  }

  private findAll(): string {
    const { workspace } = this.session;
    const found = workspace.folders.map((folder) => {
      try {
        return findInterpreter(workspace.homeOf(folder).project);
      } catch {
        return undefined;
      }
    });
    return found.join();
  }
}
