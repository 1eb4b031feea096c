import { dirname, resolve } from "node:path";
import { type Finding, findingOf } from "./model/finding";
import type { TypeRule } from "./passes/overrides";
import type { Config } from "./project/config/options";
import { isFolder } from "./project/io/files";
import { openProject, type Project } from "./project/project";
import { generate as generateStubs } from "./project/tasks/generate";
import { lintPaths } from "./project/tasks/lint-files";
import { planMerge, writeMerge } from "./project/tasks/merge";
import { planUpdate, writeUpdate } from "./project/tasks/update";
import { verify as verifyStubs } from "./project/tasks/verify";

export type { Finding, Fix, Position, Range, Severity, TextEdit } from "./model/finding";
export type { TypeRule, TypeSite } from "./passes/overrides";
export type { Config } from "./project/config/options";

/** What every function takes. None of them throws on bad input: that is a finding of severity `failure`. */
export interface CommonOptions {
  /** What relative paths start from; the current folder by default. */
  cwd?: string;
  /** Configuration keys, which beat the configuration file as flags do. */
  config?: Partial<Config>;
  /** The file to use in place of the nearest one, or `false` for none. */
  configFile?: string | false;
  /** With `false`, the disk cache is neither read nor written. */
  cache?: boolean;
}

export interface GenerateOptions extends CommonOptions {
  /** Files, folders and globs. With no paths, modules or packages, the configuration says. */
  paths?: readonly string[];
  modules?: readonly string[];
  packages?: readonly string[];
  /** Write nothing, and only say what would change. */
  check?: boolean;
  force?: boolean;
  /** Mark each edit `keep`, and write the rest. */
  keepEdits?: boolean;
  typeRules?: readonly TypeRule[];
  signal?: AbortSignal;
}

export interface GeneratedStub {
  path: string;
  module: string;
  /** `stale` is what `check` says in place of `written`. */
  outcome: "written" | "current" | "stale" | "refused" | "failed";
  /** The whole file as it is, or would be, written. */
  text: string;
}

export async function generate(
  options: GenerateOptions = {},
): Promise<{ stubs: GeneratedStub[]; removed: string[]; findings: Finding[] }> {
  const { paths, modules, packages, check, force, keepEdits, signal } = options;
  return run(
    options,
    paths?.[0],
    { stubs: [] as GeneratedStub[], removed: [] as string[] },
    async (project, cwd) => {
      const stubs: GeneratedStub[] = [];
      const { removed, findings } = await generateStubs(
        project,
        { paths, modules, packages, cwd },
        {
          isDryRun: check,
          force,
          keepEdits,
          signal,
          onStub: (result, plan) => stubs.push({ ...result, text: plan.after }),
        },
      );
      return { stubs, removed, findings };
    },
  );
}

export interface MergeOptions extends CommonOptions {
  /** A file, a folder or an importable name. */
  source: string;
  /** A stub, or a folder of them. */
  stub: string;
  /** Replace docstrings that differ. */
  update?: boolean;
  /** Write nothing, and only say what would change. */
  check?: boolean;
}

export interface MergedStub {
  path: string;
  before: string;
  after: string;
}

export async function merge(
  options: MergeOptions,
): Promise<{ stubs: MergedStub[]; findings: Finding[] }> {
  const { source, stub, update, check } = options;
  return run(options, source, { stubs: [] as MergedStub[] }, async (project, cwd) => {
    const plans = await planMerge(project, {
      source,
      stub,
      update,
      cwd,
      typeInfo: options.config?.type_info,
    });
    const findings = [...project.loaded.findings, ...plans.findings];
    for (const plan of check ? [] : plans.stubs) {
      try {
        writeMerge(project, plan);
      } catch (error) {
        findings.push(findingOf(error, plan.path));
      }
    }
    return {
      stubs: plans.stubs.map(({ path, before, after }) => ({ path, before, after })),
      findings,
    };
  });
}

export interface UpdateOptions extends CommonOptions {
  /** The new release: a file, a folder or an importable name. */
  source: string;
  /** A hand-written stub, or a folder of them. */
  stub: string;
  /** The release that the stubs were written for. */
  since?: string;
  /** Write nothing, and only say what would change. */
  check?: boolean;
}

/** `before` is absent for a new module, and `after` for one that is gone. */
export interface UpdatedStub {
  path: string;
  before?: string;
  after?: string;
}

/** What needs a person is among the findings, by the rule `needs-a-person`. */
export async function update(
  options: UpdateOptions,
): Promise<{ stubs: UpdatedStub[]; findings: Finding[] }> {
  const { source, stub, since, check } = options;
  return run(options, stub, { stubs: [] as UpdatedStub[] }, async (project, cwd) => {
    const plans = await planUpdate(project, { source, stub, since, cwd });
    const findings = [...project.loaded.findings, ...plans.findings, ...plans.questions];
    for (const plan of check ? [] : plans.stubs) {
      try {
        writeUpdate(project, plan);
      } catch (error) {
        findings.push(findingOf(error, plan.path));
      }
    }
    return {
      stubs: plans.stubs.map(({ path, before, after }) => ({ path, before, after })),
      findings,
    };
  });
}

export interface LintOptions extends CommonOptions {
  paths: readonly string[];
  /** Which fixes to write to the files; none by default. */
  fixes?: "none" | "safe" | "all";
}

/** The findings are those that remain after any fixes. */
export async function lint(options: LintOptions): Promise<{ fixed: number; findings: Finding[] }> {
  const { paths, fixes = "none" } = options;
  return run(options, paths[0], { fixed: 0 }, async (project, cwd) => {
    const { fixed, findings } = await lintPaths(project, paths, { cwd, fixes });
    return { fixed, findings };
  });
}

export interface VerifyOptions extends CommonOptions {
  /** Import names. Their submodules are checked too. */
  modules: readonly string[];
  /** The folder of stubs. */
  stubs?: string;
  allowlists?: readonly string[];
  ignoreMissingStub?: boolean;
  signal?: AbortSignal;
}

export async function verify(
  options: VerifyOptions,
): Promise<{ checked: string[]; findings: Finding[] }> {
  const { modules, stubs, allowlists = [], ignoreMissingStub, signal } = options;
  return run(options, undefined, { checked: [] as string[] }, async (project, cwd) => {
    const { checked, findings } = await verifyStubs(project.context({ signal }), {
      modules,
      stubs: stubs && resolve(cwd, stubs),
      allowlists: allowlists.map((path) => resolve(cwd, path)),
      ignoreMissingStub,
    });
    return { checked, findings: [...project.loaded.findings, ...findings] };
  });
}

/** `nothing` is the result when the work cannot even start. */
async function run<Result>(
  options: CommonOptions & { typeRules?: readonly TypeRule[] },
  near: string | undefined,
  nothing: Result,
  work: (project: Project, cwd: string) => Promise<Result & { findings: Finding[] }>,
): Promise<Result & { findings: Finding[] }> {
  const cwd = resolve(options.cwd ?? ".");
  const path = resolve(cwd, near ?? ".");
  try {
    const file =
      typeof options.configFile === "string"
        ? resolve(cwd, options.configFile)
        : options.configFile;
    const request = {
      from: isFolder(path) ? path : dirname(path),
      folder: cwd,
      file,
      flags: options.config,
    };
    return await work(
      await openProject(request, { typeRules: options.typeRules, usesCache: options.cache }),
      cwd,
    );
  } catch (error) {
    return { ...nothing, findings: [findingOf(error, path)] };
  }
}
