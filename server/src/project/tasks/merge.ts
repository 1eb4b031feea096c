import { resolve } from "node:path";
import type { Module } from "../../model/declaration";
import { Failure, type Finding, findingOf } from "../../model/finding";
import { KEEP_MARKER } from "../../stubs/markers";
import { type DocSource, docsOfPackage } from "../../stubs/merging/doc-source";
import { type Merged, mergeDocstrings } from "../../stubs/merging/merge";
import { isUneditedStub } from "../../stubs/ownership";
import { inputId } from "../context";
import { readText } from "../io/files";
import { replaceText } from "../io/write";
import type { BuildOptions, Project } from "../project";
import { findInputs, type ModuleNames, namesOf, sourceName } from "../stubs/pairing";
import { stubsAt } from "../stubs/stub-names";

export interface MergeRequest extends BuildOptions {
  /** Where the docstrings are: a file, a folder or an importable name. */
  source?: string;
  /** A stub, or a folder of them. */
  stub: string;
  /** Records of `trace` or of pyannotate, whose types fill the stubs' gaps. */
  typeInfo?: readonly string[];
  /** Replace docstrings that differ. */
  update?: boolean;
  /** What relative paths start from; the project's root by default. */
  cwd?: string;
}

export interface MergePlan extends Merged {
  path: string;
  before: string;
}

export interface MergePlans {
  /** One for each stub that has a source, changed or not. */
  stubs: MergePlan[];
  /** Those of the stubs, and what could not be read. */
  findings: Finding[];
}

/** Works out what merging would do, and writes nothing. Throws a `Failure` when an input is missing. */
export async function planMerge(project: Project, request: MergeRequest): Promise<MergePlans> {
  const { source, update, typeInfo = [], cwd = project.root } = request;
  const target = resolve(cwd, request.stub);
  const paths = stubsAt(target);
  const sources = source === undefined ? undefined : await readSources(project, source, request);
  const files = typeInfo.map((file) => resolve(cwd, file));
  const addTypes = files.length > 0 && (await import("./merge-types")).typeMerger(project, files);
  const plans: MergePlans = { stubs: [], findings: [] };
  const unread = new Map(sources?.unread);
  for (const path of paths) {
    const name = sources && sourceName(path, target, sources);
    if (name === undefined && !addTypes) continue;
    const failure = sources?.unread.get(name ?? "");
    if (failure) {
      unread.delete(name ?? "");
      plans.findings.push(failure);
      continue;
    }
    try {
      const before = request.unsaved?.get(path) ?? readText(path);
      const typed = addTypes
        ? await addTypes(before, path, { name, update, source: sources?.files.get(name ?? "") })
        : before;
      const docs = sources && name !== undefined ? sources.docsOf(name) : NO_DOCS;
      const merged = mergeDocstrings(typed, docs, { file: path, update });
      plans.stubs.push({ path, before, ...merged });
      plans.findings.push(...merged.findings);
      if (merged.after !== before && isUneditedStub(before))
        plans.findings.push(generatedHint(path));
    } catch (error) {
      plans.findings.push(findingOf(error, path));
    }
  }
  // No stub is for these, though one may have needed a name from them.
  for (const finding of unread.values()) plans.findings.push({ ...finding, severity: "warning" });
  if (plans.stubs.length === 0 && !plans.findings.some(({ severity }) => severity === "failure")) {
    const message = `no stub here is named like a module of ${source}. Name one source file and its stub.`;
    throw new Failure("no-input", message, target);
  }
  return plans;
}

/** Says whether the stub changed. Throws a `Failure`, also when the file is no longer `before`. */
export function writeMerge(project: Project, { path, before, after }: MergePlan): boolean {
  const within = project.isTrusted ? undefined : project.root;
  return before !== after && replaceText(path, before, after, { within, isDurable: true });
}

function generatedHint(file: string): Finding {
  const message = `this stub is generated, so the next \`generate\` undoes what is merged. Mark what should last \`${KEEP_MARKER}\`, or delete the header to make the stub yours.`;
  return { rule: "generated-stub", severity: "hint", message, file };
}

const NO_DOCS: DocSource = { find: () => [] };

interface Sources extends ModuleNames {
  unread: Map<string, Finding>;
  /** By the module's name. */
  files: Map<string, string | undefined>;
  docsOf(moduleName: string): DocSource;
}

async function readSources(
  project: Project,
  source: string,
  request: MergeRequest,
): Promise<Sources> {
  const inputs = await findInputs(project, source, request);
  const context = project.context(request);
  const modules: Module[] = [];
  const unread = new Map<string, Finding>();
  for (const input of inputs) {
    try {
      const read = (await project.readInput(input, context)).map(({ module }) => module);
      // A source that asks for no stub often has a hand-written one, which wants its docstrings.
      const ignored =
        input.kind.isLinkable && !read[0] && context.readModule(inputId(input)).module;
      modules.push(...(ignored ? [ignored] : read));
    } catch (error) {
      const name = input.module ?? context.modulePathOf(inputId(input)).name;
      unread.set(name, findingOf(error, inputId(input)));
    }
  }
  for (const { name } of modules) unread.delete(name);
  const names = [...modules.map(({ name }) => name), ...unread.keys()];
  const home = inputs[0]?.path === undefined ? undefined : context.modulePathOf(inputs[0].path);
  return {
    ...namesOf(names),
    unread,
    files: new Map(modules.map(({ name, file }) => [name, file])),
    docsOf: docsOfPackage(modules, project.modulesAround(home, modules)),
  };
}
