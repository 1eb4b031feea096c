/** Tracing for an editor, which runs the command itself and shows the outcome before anything is written. */
import { writeFileSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { type Finding, findingOf } from "../../model/finding";
import { LIMITS } from "../../model/limits";
import { isRecording } from "../../readers/recording/file";
import { withListItems } from "../config/editing";
import { CONFIG_FILE_NAMES } from "../config/load";
import { PYTHON } from "../inputs";
import { readText, statOf, textIfReadable } from "../io/files";
import { pace } from "../io/pace";
import type { Project } from "../project";
import { checkRecordFile, planRecord } from "../recording/record-file";
import { withTypeInfo } from "../recording/recorded-project";
import { Spool, type Spooled } from "../recording/spool";
import { stubOfSource } from "../stubs/pairing";
import { isGeneratedStub, isRefused, planStub } from "../stubs/stub-file";
import { typeMerger } from "./merge-types";
import { gapsIn, wantedBy } from "./trace";

export interface FileChange {
  path: string;
  before?: string;
  after: string;
}

export interface Learned {
  stubs: FileChange[];
  /** The record, and the configuration that makes it last. */
  others: FileChange[];
  findings: Finding[];
}

const NEW_RECORD = "recorded-types.json";

/** One run of a project's tests, from before it starts until its outcome is given up. */
export class Lesson {
  readonly spool: Spool;
  private spooled?: Spooled;

  /** Throws a `Failure` when the run could not be kept. */
  constructor(project: Project) {
    checkRecordFile(recordFileOf(project));
    this.spool = new Spool(wantedBy(project.loaded));
  }

  /** What the run would change in the files as they are now. It must have ended. */
  async plan(project: Project, signal: AbortSignal): Promise<Learned> {
    this.spooled ??= this.spool.read();
    const { modules } = this.spooled;
    const findings = gapsIn(this.spooled, wantedBy(project.loaded), "The test command");
    const sources = [...modules.values()]
      .filter(({ functions }) => Object.keys(functions).length > 0)
      .flatMap(({ file }) => file ?? []);
    if (sources.length === 0) return { stubs: [], others: [], findings };
    const path = recordFileOf(project);
    const { before, after } = planRecord(path, this.spooled);
    const draft = join(this.spool.folder, NEW_RECORD);
    writeFileSync(draft, after);
    const files = [draft, ...project.config.type_info.filter((each) => each !== path)];
    const stubs = await plannedStubs(
      withTypeInfo(project, files),
      draft,
      sources.sort(),
      findings,
      signal,
    );
    const others = [{ path, before, after }, ...configured(project, path, findings)];
    return { stubs, others: others.filter((each) => each.before !== each.after), findings };
  }
}

function recordFileOf({ root, config }: Project): string {
  const isOurs = (file: string): boolean =>
    isRecording(textIfReadable(file, LIMITS.descriptionBytes));
  return config.type_info.find((file) => !statOf(file) || isOurs(file)) ?? join(root, NEW_RECORD);
}

/** Generated stubs are made anew, and hand-written ones get their gaps filled. */
async function plannedStubs(
  project: Project,
  record: string,
  sources: readonly string[],
  findings: Finding[],
  signal: AbortSignal,
): Promise<FileChange[]> {
  const addTypes = typeMerger(project, [record]);
  const changes: FileChange[] = [];
  for (const source of sources) {
    signal.throwIfAborted();
    const build = await project.build({ kind: PYTHON, path: source }, { signal });
    findings.push(...build.findings);
    for (const stub of build.stubs) {
      const path = stubOfSource(project, source) ?? stub.path;
      const plan = planStub(project, stub);
      try {
        if (path !== stub.path ? !isGeneratedStub(path) : plan.state === "hand-written") {
          const before = readText(path);
          changes.push({
            path,
            before,
            after: await addTypes(before, path, { name: stub.name, source }),
          });
        } else if (isRefused(plan)) findings.push(...plan.findings);
        else
          changes.push({
            path: plan.path,
            before: plan.before,
            after: plan.state === "current" ? (plan.before ?? "") : plan.after,
          });
      } catch (error) {
        findings.push(findingOf(error, path));
      }
    }
    await pace();
  }
  // Where some modules have stubs, the others were left without on purpose.
  const existing = changes.filter(({ before }) => before !== undefined);
  return (existing.length > 0 ? existing : changes).filter(({ before, after }) => before !== after);
}

/** Unless `type_info` names the record, the next save would make a stub without it. */
function configured(
  { root, config, loaded }: Project,
  record: string,
  findings: Finding[],
): FileChange[] {
  if (config.type_info.includes(record)) return [];
  const path = loaded.file ?? join(root, CONFIG_FILE_NAMES[0] as string);
  const before = loaded.file && readText(loaded.file);
  // The key beats the editor's setting, so a new key takes over what that lists.
  const inherited = before?.includes("type_info") ? [] : config.type_info;
  const items = [record, ...inherited].map((file) => relative(root, file).replaceAll(sep, "/"));
  const after = withListItems(before ?? "", path, "type_info", items);
  if (after) return [{ path, before, after }];
  const message = `add "${items[0]}" to \`type_info\` here, or the next save undoes the learned types.`;
  findings.push({ rule: "not-configured", severity: "error", message, file: path });
  return [];
}
