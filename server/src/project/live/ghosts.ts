import { type Finding, findingOf } from "../../model/finding";
import { type Input, inputId } from "../context";
import { isModuleSource, kindOfFile } from "../inputs";
import { isFile, statOf } from "../io/files";
import { exists } from "../project";
import { formerStub, moveStub } from "../stubs/moves";
import { leftBehind } from "../stubs/orphans";
import { isGeneratedStub, textOrNothing } from "../stubs/stub-file";
import type { Generated } from "../tasks/generate";
import type { Host } from "./host";
import type { LiveProject } from "./live-project";

/** A source that is gone, with its stub. */
export interface Orphan {
  input: Input;
  stub: string;
}

/** The two halves of a rename may be heard of this far apart. */
const RENAME_MS = 10_000;

/** The stubs that outlived their source: each is reported until it goes, or finds its source again. */
export class Ghosts {
  private readonly byStub = new Map<string, Orphan & { goneAt: number }>();

  constructor(
    private readonly project: LiveProject,
    private readonly host: Host,
  ) {}

  /** Those whose source may yet turn up under another name. */
  get recent(): Orphan[] {
    return [...this.byStub.values()].filter(({ goneAt }) => Date.now() - goneAt < RENAME_MS);
  }

  /** `goneAt` is when its source was seen to go, if it was. */
  add(orphan: Orphan, total: Generated, goneAt = 0): void {
    const findings = [leftBehind(orphan.stub, "warning")];
    this.byStub.set(orphan.stub, { ...orphan, goneAt });
    total.findings.push(...findings);
    this.report(orphan, findings);
  }

  /** Takes back the warning of each stub that has gone, or whose source is back. */
  sweep(): void {
    for (const ghost of this.byStub.values()) {
      if (isFile(ghost.stub) && !exists(ghost.input)) continue;
      this.byStub.delete(ghost.stub);
      this.report(ghost, []);
    }
  }

  /** Gives a source that has no stub the one that it had under its old name. True if it did. */
  async follow(input: Input, orphans: Orphan[], total: Generated): Promise<boolean> {
    const { project, host } = this;
    const source = input.path ?? "";
    if (orphans.length === 0 || !isModuleSource(kindOfFile(source))) return false;
    const stub = project.stubPathOf(source);
    if (statOf(stub) || host.objectionTo?.(stub)) return false;
    const candidates = orphans
      .filter((each) => !exists(each.input) && isGeneratedStub(each.stub))
      .map((each) => ({ ...each, source: inputId(each.input), text: textOrNothing(each.stub) }));
    const [fresh] = candidates.length > 0 ? (await project.preview(input, new Map())).stubs : [];
    const old = fresh && formerStub(source, fresh.text, candidates);
    if (!old || host.objectionTo?.(old.stub)) return false;
    if ((await host.treatmentOf(old.input)) !== "write") return false;
    try {
      moveStub(project, old, { source, stub });
    } catch (error) {
      total.findings.push(findingOf(error, old.stub));
      return false;
    }
    host.onWrite(old.stub);
    host.onWrite(stub);
    return true;
  }

  /** The stub is the subject, so that a late report on its source does not take the warning back. */
  private report({ input, stub }: Orphan, findings: Finding[]): void {
    this.host.onReport?.({ input: { kind: input.kind, path: stub }, stubs: [], findings });
  }
}
