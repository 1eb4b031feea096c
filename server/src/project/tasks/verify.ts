import { basename, dirname, join } from "node:path";
import { type AllowlistEntry, applyAllowlist, parseAllowlist } from "../../checks/verify/allowlist";
import { compareModule } from "../../checks/verify/compare";
import { declaresSignature } from "../../checks/verify/declared";
import type { RuntimeModule, RuntimeObject } from "../../checks/verify/facts";
import type { Mismatch } from "../../checks/verify/mismatch";
import { StubScopes } from "../../checks/verify/stub-scopes";
import type { Module } from "../../model/declaration";
import { Failure, type Finding, findingOf, pointRange } from "../../model/finding";
import { isDottedName, isIdentifier, isPrivate, lastPart } from "../../model/names";
import { isIgnored, readPython } from "../../readers/python/read";
import { readRuntime } from "../../readers/runtime/read";
import { isGenerated } from "../../stubs/header";
import { parsePython } from "../../syntax/parse";
import { isFile, isFolder, readText } from "../io/files";
import { withMatchingLimit } from "../matching-limit";
import { isBinaryName, isExtensionModule } from "../python/binaries";
import { locate } from "../python/locate";
import { describeModule, type ProbeContext } from "../python/probe";
import { searchFolders } from "../python/search-path";
import { findStub, stubbedModules } from "../stubs/stub-folder";
import { importForVerify } from "./verify-imports";
import { type RunCounts, RunVerifier } from "./verify-runs";

export interface VerifyOptions {
  /** Import names. Submodules are checked too. */
  modules: readonly string[];
  /** The folder of stubs. By default `output_dir`, `typings/`, then beside the module. */
  stubs?: string;
  allowlists?: readonly string[];
  /** Records of `stubwright trace`. By default those of `type_info`. */
  typeInfo?: readonly string[];
  ignoreMissingStub?: boolean;
  ignorePositionalOnly?: boolean;
  ignoreUnusedAllowlist?: boolean;
}

export interface Verification {
  /** Everything to show, each at its place in a stub or an allowlist. */
  findings: Finding[];
  /** Those of the findings that an allowlist could excuse. */
  mismatches: Mismatch[];
  /** The modules that were imported and compared. */
  checked: string[];
  /** The functions whose parameters could not be compared, or only with what the stub came from. */
  unchecked: string[];
  stubFiles: string[];
  /** Absent when there was no record. */
  runs?: RunCounts;
}

/** Compares stubs with the modules that they describe. One bad module never stops the others. */
export async function verify(context: ProbeContext, options: VerifyOptions): Promise<Verification> {
  const result: Verification = {
    findings: [],
    mismatches: [],
    checked: [],
    unchecked: [],
    stubFiles: [],
  };
  const attempt = async (subject: string, work: () => unknown): Promise<void> => {
    try {
      await work();
    } catch (error) {
      context.signal?.throwIfAborted();
      result.findings.push(findingOf(error, subject));
    }
  };
  const { allowlists = [], typeInfo = [], modules } = options;
  const entries: AllowlistEntry[][] = [];
  for (const file of allowlists) {
    await attempt(file, () => entries.push(parseAllowlist(readText(file), file)));
  }
  let runs: RunVerifier | undefined;
  await attempt(typeInfo[0] ?? "", () => {
    runs = RunVerifier.of(typeInfo, context.config.type_info);
    result.runs = runs?.counts;
  });
  if (result.findings.length > 0) return result;

  for (const name of new Set(modules)) {
    if (modules.some((outer) => name.startsWith(`${outer}.`))) continue;
    await attempt(name, async () => {
      const root = await findStubRoot(name, options.stubs, context);
      await verifyPackage(name, root, context, result, runs);
    });
  }

  const ignored = new Set([
    options.ignoreMissingStub && "missing-from-stub",
    options.ignorePositionalOnly && "positional-only-mismatch",
  ]);
  const found = result.mismatches.filter(({ rule }) => !ignored.has(rule));
  await attempt(allowlists[0] ?? "", () => {
    const excuse = () => applyAllowlist(found, entries.flat());
    const { left, unused } = withMatchingLimit(allowlists[0] ?? "", excuse);
    result.mismatches = left;
    const findings = [...result.findings, ...left];
    // What could not be checked may well need its entries.
    const isWhole = findings.every(({ severity }) => severity !== "failure");
    result.findings =
      isWhole && !options.ignoreUnusedAllowlist ? [...findings, ...unused] : findings;
  });
  return result;
}

async function findStubRoot(
  name: string,
  given: string | undefined,
  context: ProbeContext,
): Promise<string> {
  if (!isDottedName(name)) {
    const message = "this is no import name. Name a module, such as `pkg.core`.";
    throw new Failure("module-not-found", message, name);
  }
  if (given && !isFolder(given)) {
    throw new Failure("unreadable", "there is no such folder of stubs.", given);
  }
  const { config, root } = context;
  const holdsStub = (folder?: string) => folder && stubbedModules(folder, name).length > 0;
  const folders = given
    ? [given]
    : [config.output_dir, join(root, "typings"), ...searchFolders(context)];
  const found = folders.find(holdsStub);
  if (found) return found;
  const { paths } = given ? { paths: [] } : await locate(name, context);
  const beside = paths
    .map((path) => join(path, ...name.split(".").map(() => "..")))
    .find(holdsStub);
  if (beside) return beside;
  const where = given ? `in ${given}` : "in `output_dir`, in `typings` or beside it";
  const message = `this module has no stub ${where}. Generate one, or name its folder with --stubs.`;
  throw new Failure("no-stub", message, name);
}

async function verifyPackage(
  top: string,
  root: string,
  context: ProbeContext,
  result: Verification,
  runs: RunVerifier | undefined,
): Promise<void> {
  const stubOf = stubReader(root, result.findings);
  // Importing `__main__` would run the program.
  const names = stubbedModules(root, top).filter((name) => lastPart(name) !== "__main__");
  const stubs = names.flatMap((name) => stubOf(name) ?? []);
  result.stubFiles.push(...stubs.flatMap(({ file }) => file ?? []));
  const checked = new Set(names);
  const { imported, failed } = await importForVerify(stubs, new StubScopes(stubOf), context);
  for (const [{ name, file }, finding] of failed) {
    const place = { file: file ?? name, range: pointRange(0) };
    if (finding.rule !== "module-not-found" || name === top) {
      result.mismatches.push({ ...finding, ...place, subject: name });
    } else if (!isPrivate(lastPart(name))) {
      // A private stub with no module is the usual home of a package's type aliases.
      const message = `\`${name}\` has a stub, but does not exist at run time.`;
      const rule = "missing-at-runtime";
      result.mismatches.push({ rule, severity: "error", message, ...place, subject: name });
    }
  }
  for (const { actual } of imported) runs?.meet(actual);
  const scopesFor = new Map<unknown, StubScopes>();
  for (const { stub, actual, facts } of imported) {
    const scopes = scopesFor.get(facts) ?? new StubScopes(stubOf, facts);
    scopesFor.set(facts, scopes);
    const declared = await declaredSignatures(actual, context);
    const isMade = declared !== undefined && isGenerated(readText(stub.file ?? ""));
    const evidence = {
      scopes,
      checked,
      bases: new Map(facts.bases),
      declared,
      isGenerated: isMade,
    };
    const { mismatches, unchecked } = compareModule(stub, actual, evidence);
    const unstubbed = unstubbedSubmodules(stub, actual, root);
    result.mismatches = result.mismatches.concat(
      mismatches,
      unstubbed,
      runs?.compare(stub, actual, scopes) ?? [],
    );
    result.unchecked = result.unchecked.concat(unchecked);
    result.checked.push(stub.name);
  }
}

/** Reads each stub once. One that cannot be read is reported, and then counts as absent. */
function stubReader(root: string, findings: Finding[]): (name: string) => Module | undefined {
  const known = new Map<string, Module | undefined>();
  const read = (name: string, file: string): Module => {
    const tree = parsePython(readText(file));
    const [error] = tree.errors;
    if (error)
      throw new Failure("syntax-error", `${error.message}.`, file, tree.lines.range(error));
    const isPackage = basename(file) === "__init__.pyi";
    return readPython(tree, { name, isPackage, file, readsProse: false }).module;
  };
  return (name) => {
    if (known.has(name)) return known.get(name);
    known.set(name, undefined);
    const file = isDottedName(name) ? findStub(root, name) : undefined;
    try {
      if (file) known.set(name, read(name, file));
    } catch (error) {
      findings.push(findingOf(error, file ?? name));
    }
    return known.get(name);
  };
}

/** The runtime reader's view of a compiled module whose docstrings hold its signatures. */
async function declaredSignatures(
  { name, members, assigned }: RuntimeModule,
  context: ProbeContext,
): Promise<Module | undefined> {
  const isDeclaring = (object: RuntimeObject): boolean =>
    declaresSignature(object) || (object.members?.some(isDeclaring) ?? false);
  if (assigned || !members.some(isDeclaring)) return undefined;
  return readRuntime(await describeModule({ module: name }, context)).modules[0];
}

const NEEDS_NO_STUB = /^(?:_|tests?$|test_|conftest$|setup$|vendor(?:ed)?$)/;

function unstubbedSubmodules(stub: Module, actual: RuntimeModule, root: string): Mismatch[] {
  const file = stub.file ?? stub.name;
  return actual.submodules.flatMap(({ name, file: source }) => {
    const subject = `${stub.name}.${name}`;
    if (NEEDS_NO_STUB.test(name) || !isIdentifier(name)) return [];
    if (stubbedModules(root, subject).length > 0 || (source && optsOut(source))) return [];
    // Where stubs lie among sources, a type checker reads the source of a module that has none.
    const place = join(dirname(file), name);
    if (isFile(`${place}.py`) || isFile(join(place, "__init__.py"))) return [];
    const message = `\`${subject}\` is a module at run time, but has no stub.`;
    const range = pointRange(0);
    return [{ rule: "missing-from-stub", severity: "error", message, subject, file, range }];
  });
}

/** A source that asks for no stub, or a shared library that is no module. */
function optsOut(source: string): boolean {
  if (isBinaryName(source)) return !isExtensionModule(source);
  try {
    return isIgnored(readText(source));
  } catch {
    return false;
  }
}

/** Sentences to follow the outcome, each with a space before it, on how much could be checked. */
export function extentNote({ unchecked, runs }: Verification): string {
  return (runs ? runsNote(runs) : "") + uncheckedNote(unchecked);
}

function runsNote({ compared, changed }: RunCounts): string {
  const stale =
    changed > 0
      ? ` ${changed} more ${changed === 1 ? "has" : "have"} changed since: run \`stubwright trace\` again.`
      : "";
  return ` The run shows ${compared || "none"} of the stubs' functions and attributes.${stale}`;
}

function uncheckedNote(unchecked: readonly string[]): string {
  if (unchecked.length === 0) return "";
  const which =
    unchecked.length === 1
      ? `\`${unchecked[0]}\``
      : `${unchecked.length} functions, such as \`${unchecked[0]}\`,`;
  return ` The parameters of ${which} could not be checked: the module shows none, or only those that the stub was made from.`;
}
