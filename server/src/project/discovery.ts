import { basename, dirname, join, resolve, sep } from "node:path";
import { Failure, type Finding, findingOf } from "../model/finding";
import { type Context, distinctInputs, type Input } from "./context";
import type { Coverage } from "./coverage";
import { COMPILED, INPUT_KINDS, isWalked, kindOfFile, kindOfPart, MADE } from "./inputs";
import { isFile, isFolder, isInside } from "./io/files";
import { filesBelow, isTestOrScript } from "./io/walk";
import type { Layout } from "./layout";
import { stubBeside } from "./python/binaries";

/** What to make stubs of. With none of the three, the configuration says. */
export interface Targets {
  /** Files, folders and globs. */
  paths?: readonly string[];
  modules?: readonly string[];
  packages?: readonly string[];
  /** What relative paths start from; the project's root by default. */
  cwd?: string;
}

export interface Discovered {
  inputs: Input[];
  /** The folders that were walked whole. */
  folders: string[];
  findings: Finding[];
}

export interface Surroundings {
  context: Context;
  layout: Layout;
  coverage: Coverage;
  /** With a configuration file, names never depend on what was asked for. */
  isConfigured: boolean;
}

/** One bad target costs only itself: it becomes a finding. */
export async function discover(targets: Targets, around: Surroundings): Promise<Discovered> {
  const { config, root } = around.context;
  const { paths = [], cwd = root } = targets;
  const isAsked =
    paths.length + (targets.modules?.length ?? 0) + (targets.packages?.length ?? 0) > 0;
  const { modules = [], packages = [] } = isAsked ? targets : config;
  const found: Discovered = { inputs: [], folders: [], findings: [] };
  const attempt = async (label: string, find: () => Promise<Input[]>): Promise<void> => {
    try {
      found.inputs = found.inputs.concat(await find());
    } catch (error) {
      found.findings.push(findingOf(error, label));
    }
  };
  for (const path of paths) await attempt(path, () => inputsOfArgument(path, cwd, around, found));
  for (const name of modules)
    await attempt(name, () => inputsOfName(name, false, cwd, around, found));
  for (const name of packages)
    await attempt(name, () => inputsOfName(name, true, cwd, around, found));
  if (!isAsked && (config.include.length > 0 || modules.length + packages.length === 0)) {
    await attempt(root, () => configuredInputs(around, found));
  }
  found.inputs = distinctInputs(found.inputs);
  return found;
}

/** The inputs that a file is, or is a part of. `isMet` says that nobody named it, so a doubtful one is none. */
export async function inputsOfFile(path: string, isMet: boolean): Promise<Input[]> {
  const kind = kindOfFile(path);
  const isPart = kind?.mayBePart && (await mainInputOf(path)).length === 0;
  const whole = isPart ? kind : kindOfPart(path);
  const owners = (await whole?.load())?.ownersOf?.(path) ?? [];
  if (whole && owners.length > 0)
    return owners.map((owner) => ({
      kind: kindOfFile(owner) ?? whole,
      path: owner,
      isRecursive: true,
    }));
  return kind && !isMet ? [{ kind, path, isRecursive: true }] : mainInputOf(path);
}

/** The input whose main file was met. A walk need not ask whose part a file is, since it meets the whole too. */
export async function mainInputOf(
  path: string,
  memo = new Map<string, unknown>(),
): Promise<Input[]> {
  const kind = kindOfFile(path);
  const reader = await kind?.load();
  if (!kind || reader?.accepts?.(path, memo) === false) return [];
  const source = reader?.sourceOf?.(path, memo) ?? path;
  return [{ kind: kindOfFile(source) ?? kind, path: source, isRecursive: true }];
}

export const isWalkedFile = (path: string): boolean => isWalked(kindOfFile(path));

async function inputsOfArgument(
  argument: string,
  cwd: string,
  around: Surroundings,
  found: Discovered,
): Promise<Input[]> {
  const path = resolve(cwd, argument);
  if (isFolder(path)) {
    if (!around.isConfigured && path !== cwd && !around.layout.isRoot(path))
      around.layout.addPackage(path);
    const inputs = await inputsOfFolder(path, around, found);
    if (inputs.length > 0) return inputs;
    throw new Failure("no-input", "this folder holds no module to make a stub of.", path);
  }
  if (isFile(path)) {
    const inputs = await inputsOfFile(path, false);
    if (inputs.length > 0) return inputs;
    const kinds = INPUT_KINDS.flatMap(({ files }) => files).join(", ");
    throw new Failure(
      "no-input",
      `no stub can be made of this file. Give a folder, or one of ${kinds}.`,
      path,
    );
  }
  if (!/[*?[{]/.test(argument)) {
    const hint = /^\w+(\.(?!py\w?$)\w+)*$/.test(argument)
      ? " For an import name, use -m or -p."
      : "";
    throw new Failure("no-input", `no such file or folder.${hint}`, path);
  }
  const inputs = await inputsOfFiles(await expandGlobs([argument], cwd), around);
  if (inputs.length > 0) return inputs;
  throw new Failure("no-input", "this glob matches no module.", argument);
}

async function inputsOfFolder(
  folder: string,
  around: Surroundings,
  found: Discovered,
): Promise<Input[]> {
  const { coverage, context } = around;
  found.folders.push(folder);
  const skips = (path: string): boolean =>
    path === context.config.output_dir ||
    coverage.isExcluded(path) ||
    (isTestOrScript(path) && !coverage.isIncluded(path));
  const files = filesBelow(folder, skips).filter((path) => isWalkedFile(path) && !skips(path));
  return withoutOwnedBinaries(await inputsOfFiles(files, around));
}

async function inputsOfFiles(files: string[], { coverage }: Surroundings): Promise<Input[]> {
  const inputs: Input[] = [];
  const memo = new Map<string, unknown>();
  for (const file of files) {
    if (coverage.isExcluded(file)) continue;
    inputs.push(...(await (kindOfFile(file) ? mainInputOf(file, memo) : inputsOfFile(file, true))));
  }
  return inputs;
}

/** A source says more than its build, and both would have the same stub. */
function withoutOwnedBinaries(inputs: Input[]): Input[] {
  const owners = inputs.filter(({ kind }) => kind.ownsBinariesBelow);
  const isBuild = ({ kind, path }: Input): boolean =>
    kind.form === "binary" &&
    owners.some((owner) => isInside(path ?? "", join(owner.path ?? "", "..")));
  return owners.length > 0 ? inputs.filter((input) => !isBuild(input)) : inputs;
}

async function configuredInputs(around: Surroundings, found: Discovered): Promise<Input[]> {
  const { context, coverage } = around;
  const { include } = context.config;
  if (include.length === 0) return inputsOfFolder(context.root, around, found);
  found.folders.push(context.root);
  const walked = filesBelow(context.root, (path) => coverage.isExcluded(path)).filter(
    (path) => isWalkedFile(path) && coverage.isIncluded(path),
  );
  // A description, or a binary in a build folder, counts only where a glob names its kind.
  const specific = include.filter((glob) => (kindOfFile(glob)?.form ?? "source") !== "source");
  const named = specific.length > 0 ? await expandGlobs(specific, context.root) : [];
  return withoutOwnedBinaries(await inputsOfFiles([...walked, ...named], around));
}

export async function expandGlobs(globs: string[], cwd: string): Promise<string[]> {
  const { globSync } = await import("tinyglobby");
  const patterns = globs.map((glob) =>
    process.platform === "win32" ? glob.replaceAll("\\", "/") : glob,
  );
  return globSync(patterns, { cwd, absolute: true, ignore: ["**/node_modules/**"] })
    .map((path) => resolve(path))
    .sort();
}

async function inputsOfName(
  argument: string,
  isRecursive: boolean,
  cwd: string,
  around: Surroundings,
  found: Discovered,
): Promise<Input[]> {
  const { context, layout } = around;
  const { resolveName } = await import("./python/resolve-name");
  const { name, paths, apart, findings } = await resolveName(argument, isRecursive, cwd, context);
  found.findings.push(...findings);
  const own = paths ? await inputsAt(paths, name, isRecursive, around, found) : [];
  const built = apart.map(({ module, path, place }): Input => {
    const packages = module.split(".").slice(0, -1);
    if (packages.length > 0 && dirname(place).endsWith(sep + packages.join(sep)))
      layout.addPackage(dirname(place), packages.length);
    const isInstalled = place !== path && !isInProject(place, context);
    return {
      kind: kindOfFile(path)?.form === "binary" ? COMPILED : MADE,
      path,
      place,
      module,
      isRecursive,
      isInstalled,
    };
  });
  // A source says more than its build, so it comes first, and one that is compiled stands alone.
  const stubs = new Set(
    own.flatMap(({ kind, path }) => (kind.isCompiled && path ? stubBeside(path) : [])),
  );
  const isWanted = ({ place = "" }: Input): boolean =>
    !stubs.has(stubBeside(place)) && !around.coverage.isExcluded(place);
  return [...own, ...built.filter((input) => !paths || isWanted(input))];
}

const isInProject = (path: string, { root, config }: Context): boolean =>
  [root, ...config.search_paths].some((folder) => isInside(path, folder));

/** The inputs of a name that leads to these files or folders. */
async function inputsAt(
  paths: string[],
  name: string,
  isRecursive: boolean,
  around: Surroundings,
  found: Discovered,
): Promise<Input[]> {
  const { context, layout } = around;
  if (paths.length === 0) return [{ kind: COMPILED, module: name, isRecursive, isInstalled: true }];
  const inputs: Input[] = [];
  const depth = name.split(".").length;
  for (const path of paths) {
    const isInstalled = !isInProject(path, context);
    const isPackage = isFolder(path);
    if (isPackage || depth > 1)
      layout.addPackage(isPackage ? path : join(path, ".."), isPackage ? depth : depth - 1);
    const own = !isPackage
      ? await inputsOfFile(path, false)
      : isRecursive
        ? await inputsOfFolder(path, around, found)
        : await inputsOfFiles(
            filesBelow(path, () => true).filter((file) => basename(file).startsWith("__init__.")),
            around,
          );
    for (const input of own) {
      const isNamed = input.kind.form === "binary" && !isPackage;
      inputs.push({ ...input, isInstalled, isRecursive, module: isNamed ? name : undefined });
    }
  }
  if (inputs.length > 0) return inputs;
  throw new Failure(
    "no-input",
    isRecursive
      ? "this package holds no module."
      : "this is a namespace package, with no stub of its own. Use -p.",
    name,
  );
}
