import { named } from "../../model/expression";
import { type Finding, findingOf, hasFailure } from "../../model/finding";
import { parentOf } from "../../model/names";
import { moduleSet } from "../../passes/module-set";
import { Resolver } from "../../semantic/resolver";
import type { Style } from "../../stubs/three-way/context";
import { Release, type ReleasedModule } from "../../stubs/updating/library";
import type { Sheets } from "../../stubs/updating/sheet";
import type { Config } from "../config/options";
import { inputId } from "../context";
import { readText } from "../io/files";
import { TYPESHED } from "../io/typeshed";
import { Project } from "../project";
import { findInputs, type ModuleNames, namesOf, type SourceRequest } from "./pairing";

export interface ReadRelease extends ModuleNames {
  modules: Map<string, ReleasedModule>;
  failures: Finding[];
}

/** The keys under which a source gives all that it has, in the style of some stubs. */
export function configFor(config: Config, style: Style): Config {
  return {
    ...config,
    include_private: true,
    respect_all: false,
    include_docstrings: style.hasDocstrings,
    union_style: style.hasLegacyUnions ? "legacy" : "modern",
    line_length: style.width,
  };
}

/** Every module of a source. Throws a `Failure` when there is no such source. */
export async function readRelease(
  { loaded, options }: Project,
  source: string,
  style: Style,
  request: SourceRequest,
): Promise<ReadRelease> {
  // Two releases have the same module names, so each needs a project of its own.
  const config = configFor(loaded.config, style);
  const project = new Project({ ...loaded, config }, { ...options, isLive: false });
  const context = project.context(request);
  const modules = new Map<string, ReleasedModule>();
  const unread: string[] = [];
  const failures: Finding[] = [];
  for (const input of await findInputs(project, source, request)) {
    try {
      const { stubs, findings } = await project.build(input, request);
      failures.push(...findings.filter(({ severity }) => severity === "failure"));
      if (stubs.length === 0)
        unread.push(input.module ?? context.modulePathOf(inputId(input)).name);
      if (hasFailure(findings) && stubs.length === 0) continue;
      const isPython = input.kind.isLinkable;
      const [read] = isPython && stubs[0] ? await project.readInput(input, context) : [];
      const code = isPython ? readText(inputId(input)) : "";
      for (const stub of stubs) {
        const module = read?.module.name === stub.name ? read.module : stub.module;
        if (!modules.has(stub.name))
          modules.set(stub.name, { prepared: stub.module, read: module, code });
      }
    } catch (error) {
      failures.push(findingOf(error, inputId(input)));
    }
  }
  return { ...namesOf([...modules.keys(), ...unread]), modules, failures };
}

/** Its modules as stub text, under the top-level name `top`: a lone old file may be called anything. */
export function sheetsOf(
  release: ReadRelease,
  top: string | undefined,
  stubs: Sheets,
  config: Config,
): Map<string, Release> {
  return new Map(
    [...release.modules].map(([own, module]) => {
      const name = release.top && top ? top + own.slice(release.top.length) : own;
      return [name, new Release(module, config, stubs(name))];
    }),
  );
}

export function isMissingFromStandard(dotted: string): boolean {
  let module = dotted;
  while (module && !TYPESHED.versionsOf(module)) module = parentOf(module);
  if (!module || module === dotted) return false;
  const name = named(module, dotted.slice(module.length + 1));
  return new Resolver(moduleSet([]), TYPESHED).inLibrary(name).kind === "missing";
}
