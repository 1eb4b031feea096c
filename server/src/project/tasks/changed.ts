import { resolve } from "node:path";
import { Configurations } from "../configurations";
import { distinctInputs, type Input, inputId } from "../context";
import { isFile, isStubPath } from "../io/files";
import { LiveProject } from "../live/live-project";
import { hasGeneratedStub, isTracked } from "../live/tracking";
import type { Project } from "../project";
import { add, type Generated, type GenerateOptions, generateInputs } from "./generate";

/**
 * Brings up to date what some changed files bear on, each under its own configuration. A hook passes
 * all that a commit holds, so a file which is no input, or has been excluded, is no mistake.
 */
export async function generateChanged(
  outer: Project,
  paths: readonly string[],
  options: GenerateOptions,
): Promise<Generated> {
  const total: Generated = { stubs: [], removed: [], findings: [] };
  // pre-commit notices a file that a hook changed, but would commit without one that it made.
  const onStub: GenerateOptions["onStub"] = (result, plan, stub) => {
    options.onStub?.(result, plan, stub);
    if (result.outcome !== "written" || plan.before !== undefined) return;
    const message = "this stub is new. Add it to the commit.";
    total.findings.push({ rule: "new-stub", severity: "error", message, file: result.path });
  };
  const files = paths.map((path) => resolve(path));
  const open = (loaded: Project["loaded"]): LiveProject => new LiveProject(loaded, outer.options);
  const configurations = new Configurations(open(outer.loaded), open);
  for (const [project, changed] of configurations.shareOut(files)) {
    const isOwn = (input: Input): boolean =>
      !input.path || !!input.isInstalled || configurations.projectOf(input.path) === project;
    const inputs = (await inputsDue(project, changed)).filter(isOwn);
    add(total, await generateInputs(project, inputs, { ...options, onStub }));
    project.saveCache();
  }
  total.findings.unshift(...configurations.findings);
  return total;
}

/** A changed source may get its first stub. Beyond that, only stubs that exist are kept true. */
async function inputsDue(project: LiveProject, paths: string[]): Promise<Input[]> {
  const { loaded, config } = project;
  const due: Input[] = [];
  const others: Input[] = [];
  for (const path of paths.filter(isFile)) {
    for (const input of await project.inputsFor(path)) {
      if (!isStubPath(path) && (await isTracked(project, input, !loaded.file))) due.push(input);
      else others.push(input);
    }
  }
  const settings = [loaded.file, ...config.pattern_files];
  if (paths.some((path) => settings.includes(path)))
    others.push(...(await project.discover()).inputs);
  others.push(...(await linkedWith(project, paths)));
  for (const input of distinctInputs(others))
    if (await hasGeneratedStub(project, input)) due.push(input);
  return distinctInputs(due).filter((input) => !project.excludes(inputId(input)));
}

/** An inferred type travels along any number of imports. */
async function linkedWith(project: Project, paths: string[]): Promise<Input[]> {
  const linked = new Map<string, Input>();
  for (let next = paths; next.length > 0; ) {
    const found = await (await project.noteChanges(next)).others();
    next = distinctInputs(found)
      .map(inputId)
      .filter((id) => !linked.has(id));
    for (const input of found) linked.set(inputId(input), input);
  }
  return [...linked.values()];
}
