import { resolve } from "node:path";
import { Failure, type Finding, hasFailure } from "../../model/finding";
import { isDottedName, parentOf } from "../../model/names";
import { bundleModules } from "../../passes/bundle";
import { printModule } from "../../printer/print";
import { BUNDLE_ORIGIN } from "../../stubs/header";
import { statOf } from "../io/files";
import type { Project, Stub } from "../project";

export interface Bundled {
  /** Absent when any module failed, since the bundle would silently lack its part. */
  stub?: Stub;
  findings: Finding[];
}

/** One stub, meant for `output`, of a package that is given by its folder or its import name. Writes nothing. */
export async function buildBundle(
  project: Project,
  source: string,
  output: string,
  { cwd = project.root, signal }: { cwd?: string; signal?: AbortSignal } = {},
): Promise<Bundled> {
  const isName = !statOf(resolve(cwd, source)) && isDottedName(source);
  const { inputs, findings } = await project.discover(
    isName ? { packages: [source] } : { paths: [source], cwd },
    signal,
  );
  const stubs: Stub[] = [];
  for (const input of inputs) {
    signal?.throwIfAborted();
    const build = await project.build(input, { signal });
    stubs.push(...build.stubs);
    findings.push(...build.findings);
  }
  if (hasFailure(findings)) return { findings };
  const modules = stubs.map(({ module }) => module);
  const [first] = modules.toSorted((left, right) => left.name.length - right.name.length);
  const holdsAll = (name: string): boolean =>
    modules.every((each) => `${each.name}.`.startsWith(`${name}.`));
  let name = first?.name ?? "";
  while (name && !holdsAll(name)) name = parentOf(name);
  if (!name) {
    const message = "this is not one package. Give the folder of a package, or its import name.";
    return { findings: [new Failure("no-input", message, source).finding] };
  }
  const top = modules.find((module) => module.name === name) ?? { name, isPackage: true, body: [] };
  const module = bundleModules(top, modules);
  const text = `# From ${BUNDLE_ORIGIN}${name}.\n${printModule(module, project.config)}`;
  return { stub: { path: resolve(cwd, output), name, isPackage: true, module, text }, findings };
}
