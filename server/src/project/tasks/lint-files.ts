import { join, resolve } from "node:path";
import { RULES } from "../../checks/rules";
import { closest } from "../../model/closest";
import { Failure, type Finding, findingOf } from "../../model/finding";
import { isGenerated } from "../../stubs/header";
import { mayKeep } from "../../stubs/markers";
import { Configurations } from "../configurations";
import { kindOfFile } from "../inputs";
import { isFile, isStubPath, readText, statOf } from "../io/files";
import { filesNamedBy } from "../io/named-files";
import { replaceText } from "../io/write";
import type { Project } from "../project";
import { installedFolders, sourceOfStub } from "../stubs/pairing";
import { stubRootOf } from "../stubs/stub-folder";
import { fixText, type LintOptions, lintText } from "./lint";

export interface LintRun {
  /** What relative paths start from. */
  cwd: string;
  /** Which fixes are written to the files. */
  fixes: "none" | "safe" | "all";
  /** The paths are a hook's files, which nobody chose. */
  areChanged?: boolean;
}

export interface LintResult {
  /** What is left after any fixes. */
  findings: Finding[];
  files: number;
  fixed: number;
  /** How many hand-written stubs were compared with a source, and how many have none in sight. */
  pairing: { paired: number; unpaired: number };
}

/** Lints files, folders and globs. One that cannot be read or written costs only itself. */
export async function lintPaths(
  project: Project,
  paths: readonly string[],
  run: LintRun,
): Promise<LintResult> {
  const configurations = Configurations.around(project);
  const findings: Finding[] = [];
  const files = new Set<string>();
  const changed = (): string[] => {
    const all = paths.map((path) => resolve(run.cwd, path)).filter(isPython);
    return [...configurations.shareOut(all).values()].flat();
  };
  for (const path of run.areChanged ? changed() : paths) {
    try {
      for (const file of await filesOf(path, run.cwd, project, configurations)) files.add(file);
    } catch (error) {
      findings.push(findingOf(error, path));
    }
  }
  const byFile = new Map([...files].map((file): [string, Finding[]] => [file, []]));
  let fixed = 0;
  const pairing = { paired: 0, unpaired: 0 };
  // A stub is compared with its source as that stands after its own fixes.
  for (const file of [...files].sort(
    (left, right) => Number(isStubPath(left)) - Number(isStubPath(right)),
  )) {
    try {
      const result = await lintFile(file, configurations.projectOf(file) ?? project, run, pairing);
      byFile.set(file, result.findings);
      fixed += result.fixed;
    } catch (error) {
      byFile.set(file, [findingOf(error, file)]);
    }
  }
  return {
    findings: [
      configurations.findings,
      ...configurations.projects.map(unknownRules),
      findings,
      ...byFile.values(),
    ].flat(),
    files: files.size,
    fixed,
    pairing,
  };
}

const isPython = (path: string): boolean =>
  /\.py[iw]$/i.test(path) || kindOfFile(path)?.language !== undefined;

async function lintFile(
  path: string,
  project: Project,
  { fixes }: LintRun,
  pairing: LintResult["pairing"],
): Promise<Pick<LintResult, "findings" | "fixed">> {
  const { config, root } = project;
  const before = readText(path);
  const options: LintOptions = { root, installed: await installedFor(project, path, before) };
  if (wantsSource(path, before))
    pairing[sourceOfStub(path, config, root, options.installed) ? "paired" : "unpaired"] += 1;
  else if (isStubPath(path) && isGenerated(before) && mayKeep(before))
    options.generated = await generatedFor(project, path);
  if (fixes === "none") return { findings: lintText(path, before, config, options), fixed: 0 };
  const { text, findings, fixed } = fixText(path, before, config, {
    ...options,
    isUnsafe: fixes === "all",
  });
  if (text !== before) replaceText(path, before, text, { isDurable: true });
  return { findings, fixed };
}

/** A `VERSIONS` file marks typeshed's standard library, which no one interpreter stands for. */
const wantsSource = (path: string, text: string): boolean =>
  isStubPath(path) && !isGenerated(text) && !isFile(join(stubRootOf(path).stubs, "VERSIONS"));

/** The interpreter is asked only for a hand-written stub whose source is not in the project. */
export async function installedFor(
  project: Project,
  path: string,
  text: string,
): Promise<string[]> {
  const isNeeded = wantsSource(path, text) && !sourceOfStub(path, project.config, project.root);
  return isNeeded ? installedFolders(project) : [];
}

/** Nothing where only an import could tell, since linting runs no code. */
async function generatedFor(project: Project, path: string): Promise<string | undefined> {
  const [input] = await project.inputsFor(path);
  if (!input || input.kind.mayImport?.(project.config)) return undefined;
  const { stubs } = await project.build(input);
  return (stubs.find((stub) => stub.path === path) ?? stubs[0])?.text;
}

async function filesOf(
  argument: string,
  cwd: string,
  project: Project,
  configurations: Configurations,
): Promise<string[]> {
  const path = resolve(cwd, argument);
  const named = await configurations.filesNamedBy(argument, cwd, true);
  const files = named.filter(isPython);
  if (files.length > 0) return files;
  if (isFile(path) && !isPython(path))
    throw new Failure(
      "no-input",
      "only stubs, and Python and Cython sources, can be linted.",
      path,
    );
  if (!statOf(path) && !/[*?[{]/.test(argument)) {
    throw new Failure("no-input", "no such file or folder.", path);
  }
  // A folder whose files are all excluded is no mistake.
  const config = { ...project.config, exclude: [] };
  if ((await filesNamedBy(argument, cwd, { root: project.root, config })).some(isPython)) return [];
  throw new Failure("no-input", "no stub, and no Python or Cython source, is there.", path);
}

function unknownRules({ config, loaded, root }: Project): Finding[] {
  const names = [...RULES.map(({ name }) => name), "kept-drift", "bad-marker", "kept-import"];
  return config.disabled_rules
    .filter((name) => !names.includes(name))
    .map((name) => {
      const meant = closest(name, names);
      const advice = meant ? `Did you mean \`${meant}\`?` : "docs/rules.md lists the rules.";
      const message = `\`disabled_rules\` names \`${name}\`, which is no rule. ${advice}`;
      return { rule: "unknown-rule", severity: "warning", message, file: loaded.file ?? root };
    });
}
