import { type Finding, hasFailure } from "../model/finding";
import { MissingStubs } from "../project/live/missing-stubs";
import { isWatchedBelow } from "../project/live/watch";
import type { Home, Workspace } from "../project/live/workspace";
import { isBinaryName } from "../project/python/binaries";
import { isInSitePackages } from "../project/stubs/placement";
import { ownershipOf, planStub } from "../project/stubs/stub-file";
import { lintText } from "../project/tasks/lint";
import { installedFor } from "../project/tasks/lint-files";
import { isGenerated } from "../stubs/header";
import { keepEdits } from "../stubs/keep-edits";
import type { Diagnostics } from "./diagnostics";
import type { Document, Documents } from "./documents";
import { softened } from "./reports";

/** Typing must pause for this long before a file is checked. */
const TYPING_PAUSE_MS = 200;

interface CheckerHost {
  documents: Documents;
  diagnostics: Diagnostics;
  workspace: Workspace;
  run(work: () => unknown): void;
}

/** Checks open files as they are typed. */
export class Checker {
  private readonly timers = new Map<Document, NodeJS.Timeout>();
  private readonly missingStubs = new MissingStubs();

  constructor(private readonly session: CheckerHost) {}

  schedule(document: Document, delay = TYPING_PAUSE_MS): void {
    clearTimeout(this.timers.get(document));
    this.timers.set(
      document,
      setTimeout(() => this.session.run(() => this.catchUp(document)), delay),
    );
  }

  edited(document: Document): void {
    this.schedule(document);
    this.scheduleStubs();
  }

  checkAll(): void {
    this.missingStubs.forget();
    for (const document of this.session.documents.all) this.schedule(document);
  }

  /** A stub is checked against its source, and an import against the stubs there are. */
  filesChanged(paths: readonly string[]): void {
    if (paths.some((path) => isBinaryName(path) || path.endsWith(".pyi"))) this.checkAll();
    else this.scheduleStubs();
  }

  /** Makes a check that is due at once, since a fix must fit the present text. */
  async catchUp(document: Document): Promise<void> {
    clearTimeout(this.timers.get(document));
    if (!this.timers.delete(document)) return;
    const { diagnostics, documents } = this.session;
    const { path, text } = document;
    const home = this.homeToCheck(path);
    const isStill = (): boolean => documents.get(path) === document && document.text === text;
    const findings = home ? await this.findingsOf(document, home) : [];
    if (!isStill()) return;
    diagnostics.set("typed", path, findings);
    diagnostics.publish(path);
    if (!home || !document.isPython || path.endsWith("i") || document.tree.errors.length > 0) {
      diagnostics.set("imports", path, []);
      return;
    }
    this.session.run(async () => {
      const missing = await this.missingStubs.find(home.project, path, document.tree);
      const isOn = !home.project.config.disabled_rules.includes("missing-stub");
      if (isStill()) diagnostics.set("imports", path, isOn ? missing : []);
    });
  }

  forget(document: Document): void {
    clearTimeout(this.timers.get(document));
    this.timers.delete(document);
    for (const layer of ["typed", "imports"] as const)
      this.session.diagnostics.set(layer, document.path, []);
  }

  close(): void {
    for (const timer of this.timers.values()) clearTimeout(timer);
  }

  /** What the linter needs beside the text. */
  lintOptions({ project }: Home) {
    return {
      root: project.root,
      readSource: (path: string) => this.session.documents.get(path)?.text,
    };
  }

  private scheduleStubs(): void {
    for (const each of this.session.documents.all)
      if (each.path.endsWith(".pyi")) this.schedule(each);
  }

  /** Nothing for somebody else's file, such as an installed package's. */
  private homeToCheck(path: string): Home | undefined {
    const home = this.session.workspace.homeOrNothing(path);
    const isInstalled = isInSitePackages(path) || /[\\/]typeshed[\w-]*[\\/]/.test(path);
    return home && !isInstalled && (path.endsWith(".pyi") || isWatchedBelow(path, home.folder))
      ? home
      : undefined;
  }

  /** A source whose stub nobody asked for shows only the faults of its own that a fix mends. */
  private async findingsOfExtension(document: Document, home: Home): Promise<Finding[]> {
    const { workspace, documents } = this.session;
    const [input] = await home.project.inputsFor(document.path);
    if (!input) return [];
    const isTracked = (await workspace.treatmentOf(home, input)) !== "skip";
    if (isTracked ? !document.hasUnsavedEdits : !input.kind.mendsSource) return [];
    const { findings } = await home.project.preview(input, documents.unsaved());
    return findings.filter(({ file, fixes }) => file === document.path && (isTracked || fixes));
  }

  private async findingsOf(document: Document, home: Home): Promise<Finding[]> {
    const { path, text, isPython } = document;
    if (!isPython) return this.findingsOfExtension(document, home);
    const options = {
      ...this.lintOptions(home),
      installed: await installedFor(home.project, path, text),
    };
    const linted = lintText(path, text, home.project.config, options);
    if (!document.hasUnsavedEdits || path.endsWith(".py")) return linted;
    const [input] = await home.project.inputsFor(path);
    if (!input || (await this.session.workspace.treatmentOf(home, input)) === "skip") return linted;
    const { stubs } = await home.project.preview(input, new Map());
    const stub = stubs.find((each) => each.path === path);
    const plan =
      stub && isGenerated(text) && !hasFailure(linted)
        ? planStub(home.project, stub, text)
        : undefined;
    if (!stub || !plan) return linted;
    if (plan.state !== "edited")
      return [...linted, ...plan.findings.filter(({ severity }) => severity === "warning")];
    const edits = keepEdits(text, stub.text, ownershipOf(home.project, path));
    const fixes = [{ title: "Keep my edits", isSafe: true, edits }];
    return [...linted, ...plan.findings.map((finding) => ({ ...softened(finding), fixes }))];
  }
}
