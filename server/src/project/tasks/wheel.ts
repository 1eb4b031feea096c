import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { Failure, type Finding } from "../../model/finding";
import { isDottedName, lastPart } from "../../model/names";
import { type Input, inputId } from "../context";
import { COMPILED } from "../inputs";
import { isFile, isFolder } from "../io/files";
import { filesBelow } from "../io/walk";
import { type Build, Project, type Stub } from "../project";
import { isExtensionModule, stubBeside } from "../python/binaries";
import { markTyped } from "../stubs/typed-marker";
import { type Generated, type GenerateOptions, settleStub } from "./generate";

/**
 * Gives each extension module in an unpacked wheel a stub, and its package `py.typed`. A module's
 * source says more than its binary, and is all there is to read after a cross-build.
 * It is looked for in `sources`, or else in the current folder. A stub that the wheel has already stays as it is.
 */
export async function fillWheel(
  { loaded, options: projectOptions }: Project,
  wheel: string,
  sources: readonly string[],
  options: GenerateOptions,
): Promise<Generated> {
  if (!isFolder(wheel)) throw new Failure("no-input", "no such folder.", wheel);
  const search_paths = [wheel, ...loaded.config.search_paths];
  const changes = { output_dir: wheel, search_paths, py_typed: true, stub_package: false };
  const project = new Project(
    { ...loaded, config: { ...loaded.config, ...changes } },
    { ...projectOptions, usesCache: false },
  );
  const generated: Generated = { stubs: [], removed: [], findings: [...loaded.findings] };
  const hint = (message: string, file: string, severity: Finding["severity"] = "hint"): number =>
    generated.findings.push({ rule: "wheel-stub", severity, message, file });
  const shipped: { path: string; module: string }[] = [];
  const keep = (path: string, module: string): void => {
    shipped.push({ path, module });
    hint("the wheel has this stub already, so it stays as it is.", relative(wheel, path));
  };
  const settle = ({ stubs, findings }: Build): void => {
    generated.findings.push(...findings);
    for (const stub of stubs.map((each) => asPackage(each, wheel))) {
      if (isFile(stub.path)) keep(stub.path, stub.name);
      else settleStub(stub, project, options, generated);
    }
  };

  const binaries = binariesIn(wheel);
  if (binaries.size === 0)
    hint("the wheel has no extension module, so it gets no stub.", loaded.root, "warning");
  for (const [module, path] of binaries) {
    const stem = stubBeside(path).slice(0, -".pyi".length);
    const stub = [`${stem}.pyi`, join(stem, "__init__.pyi")].find(isFile);
    if (stub) keep(stub, module);
    if (stub) binaries.delete(module);
  }
  const targets = { paths: sources.length > 0 ? sources : ["."], cwd: resolve(".") };
  const { inputs } = binaries.size > 0 ? await project.discover(targets) : { inputs: [] };
  for (const input of inputs.filter((each) => mayBuild(each, binaries, project))) {
    if (binaries.size === 0) break;
    const build = await project.build(input);
    const built = build.stubs.flatMap(({ name }) => namesOfBuild(name));
    if (built.filter((name) => binaries.delete(name)).length > 0) settle(build);
  }
  for (const [module, path] of binaries)
    settle(await project.build({ kind: COMPILED, path, place: path, module, isRecursive: true }));
  generated.findings.push(...markTyped(project, [...shipped, ...generated.stubs]));
  return generated;
}

/** By import name. One that was compiled from the Python source beside it needs no stub. */
function binariesIn(wheel: string): Map<string, string> {
  const binaries = new Map<string, string>();
  for (const path of filesBelow(wheel).filter(isExtensionModule)) {
    const source = stubBeside(path).slice(0, -1);
    const stem = basename(source) === "__init__.py" ? dirname(source) : source.slice(0, -3);
    const module = relative(wheel, stem).replaceAll(sep, ".");
    if (isDottedName(module) && !isFile(source)) binaries.set(module, path);
  }
  return binaries;
}

/** Most sources tell the name of their module only when they are read. */
function mayBuild(input: Input, binaries: Map<string, string>, { layout }: Project): boolean {
  const { form, isLinkable, isModuleFile } = input.kind;
  if (form !== "source" || isLinkable) return false;
  return !isModuleFile || binaries.has(layout.modulePathOf(inputId(input)).name);
}

/** maturin wraps a lone binary in a package of the same name. */
const namesOfBuild = (module: string): string[] => [module, `${module}.${lastPart(module)}`];

/** mypy reads an installed stub only in a package. Python passes over that folder for the binary. */
function asPackage(stub: Stub, wheel: string): Stub {
  if (dirname(stub.path) !== wheel) return stub;
  return { ...stub, path: join(wheel, stub.name, "__init__.pyi") };
}
