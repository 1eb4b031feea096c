/** The requests that start the interpreter, which the engine refuses in an untrusted workspace. */
import { Failure } from "../../model/finding";
import { isFile, isStubPath } from "../../project/io/files";
import { pace } from "../../project/io/pace";
import { nothingGenerated } from "../../project/live/keeper";
import { stubPathsOf } from "../../project/live/tracking";
import { listCompiledPackages } from "../../project/python/environment";
import { stubRootOf } from "../../project/stubs/stub-folder";
import { withoutHiding } from "../../project/stubs/typings";
import { add } from "../../project/tasks/generate";
import { verify as compare, extentNote } from "../../project/tasks/verify";
import type { CompiledPackage, FileParams, Outcome, Problems } from "../protocol";
import { inTextFile } from "../reports";
import { type Call, outcomeOf, pathOf, problemsOf, subjectOf } from "./subject";

export async function listCompiled(
  call: Call,
  { uri }: FileParams,
): Promise<{ packages: CompiledPackage[] } & Problems> {
  const { project } = call.session.workspace.homeOf(pathOf(call, uri));
  const all = await listCompiledPackages(project.context({ signal: call.signal }));
  const packages = all
    .filter(({ isStandard }) => !isStandard)
    .map(({ name, hasStubs }) => ({ name, hasStubs }));
  return {
    packages: packages.sort((left, right) => left.name.localeCompare(right.name)),
    problems: [],
  };
}

export async function generateForModule(
  call: Call,
  { uri, module }: FileParams & { module: string },
): Promise<Outcome> {
  const { session, signal } = call;
  const { project, keeper } = session.workspace.homeOf(pathOf(call, uri));
  const found = await project.discover({ packages: [module] }, signal);
  const { inputs, findings } = await withoutHiding(project, found.inputs, { signal });
  const total = { ...nothingGenerated(), findings: [...found.findings, ...findings] };
  for (const input of inputs) {
    if (signal.aborted) break;
    project.forget(input);
    add(total, await keeper.settle(input, { signal }));
    await pace();
  }
  session.checker.checkAll();
  return outcomeOf(call, total);
}

export async function verify(
  call: Call,
  { uri, module }: FileParams & { module?: string },
): Promise<Outcome> {
  const { session, signal } = call;
  const { project } = session.workspace.homeOf(pathOf(call, uri));
  const stub = module ? undefined : await stubToVerify(call, uri);
  const { module: name = module ?? "", stubs = undefined } = stub ? stubRootOf(stub) : {};
  const context = project.context({ signal });
  // A stub beside its module also says where that can be imported from.
  const search_paths = [...project.config.search_paths, ...(stubs ? [stubs] : [])];
  context.config = { ...project.config, search_paths };
  session.verifiedAt = Date.now();
  const result = await compare(context, { modules: [name], stubs });
  const { findings, stubFiles, mismatches, checked } = result;
  const shown = findings.flatMap((finding) => inTextFile(finding, stub ?? stubFiles[0]));
  for (const file of new Set([...stubFiles, ...shown.map((finding) => finding.file)])) {
    session.diagnostics.set(
      "verify",
      file,
      shown.filter((finding) => finding.file === file),
    );
  }
  const count = `${mismatches.length} ${mismatches.length === 1 ? "difference" : "differences"}`;
  const summary =
    checked.length === 0
      ? `${name} could not be verified.`
      : mismatches.length > 0
        ? `${count} between ${name} and its stubs.`
        : `The stubs of ${name} match the module.${extentNote(result)}`;
  return { summary, written: [], refused: [], problems: problemsOf(call, findings) };
}

async function stubToVerify(call: Call, uri: string): Promise<string> {
  const path = pathOf(call, uri);
  if (isStubPath(path)) return path;
  const { project, input } = await subjectOf(call, uri);
  const stub = (await stubPathsOf(project, input)).find(isFile);
  if (stub) return stub;
  throw new Failure("no-input", "there is no stub to verify. Generate one.", path);
}
