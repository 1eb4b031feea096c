import { dirname, join } from "node:path";
import type { Module } from "../../model/declaration";
import { Failure, unlessFailure } from "../../model/finding";
import { isDottedName, lastPart, parentOf } from "../../model/names";
import { ParsedFiles } from "../../readers/parsed-files";
import { readPyo3 } from "../../readers/pyo3/read";
import { Source } from "../../readers/pyo3/rust/syntax";
import type { Grammar } from "../../syntax/tree";
import { type Context, type InputReader, inputId, type ReadModule } from "../context";
import { isFile, readText } from "../io/files";
import { loadRust } from "../io/grammars";
import { foldersUp, Manifest, type ReadIfPresent } from "./cargo";
import { type Packaging, packagingOf } from "./maturin";

export const read: InputReader = async (input, context) => {
  const path = inputId(input);
  const readIfPresent: ReadIfPresent = (file) => {
    if (file === path || isFile(file)) return context.readSource(file);
    context.dependOn(file);
    return undefined;
  };
  const manifest = Manifest.open(path, readIfPresent) as Manifest;
  const crates = isExtension(manifest) ? [manifest] : manifest.members().filter(isExtension);
  if (crates.length === 0 && !manifest.usesPyo3) {
    const message =
      "neither this crate nor a member of its workspace depends on `pyo3`. Name the Cargo.toml of the bindings.";
    throw new Failure("not-pyo3", message, path);
  }
  const grammar = await loadRust();
  return (crates.length > 0 ? crates : [manifest]).flatMap((crate) =>
    readCrate(crate, grammar, readIfPresent, context),
  );
};

/** A workspace is no input of its own on a walk, which meets each of its members. */
export function accepts(path: string): boolean {
  const manifest = manifestOnDisk(path);
  return manifest !== undefined && isExtension(manifest);
}

export function ownersOf(part: string): string[] {
  const manifests = foldersUp(dirname(part)).map((folder) => join(folder, "Cargo.toml"));
  return manifests.filter(isFile).slice(0, 1).filter(accepts);
}

/** A crate that uses PyO3 may also be a library for other crates, or a program that embeds Python. */
function isExtension(manifest: Manifest): boolean {
  if (!manifest.usesPyo3 || !isFile(manifest.rootFile)) return false;
  const isPackaged = isFile(join(manifest.folder, "pyproject.toml"));
  return (
    manifest.isSharedLibrary ||
    isPackaged ||
    /^\s*#\[(?:\w+::)*pymodule\b/m.test(readText(manifest.rootFile))
  );
}

function manifestOnDisk(path: string): Manifest | undefined {
  // Someone else's broken manifest is no reason to stop a walk.
  const manifest = unlessFailure(() =>
    Manifest.open(path, (file) => (isFile(file) ? readText(file) : undefined)),
  );
  return manifest?.usesPyo3 ? manifest : undefined;
}

const parsed = new ParsedFiles<Source>();

function readCrate(
  manifest: Manifest,
  grammar: Grammar,
  read: ReadIfPresent,
  context: Context,
): ReadModule[] {
  const packaging = packagingOf(manifest, read);
  const { moduleName, isInsidePackage } = packaging;
  if (moduleName.includes(".") && !isDottedName(moduleName)) {
    throw new Failure(
      "bad-configuration",
      `\`${moduleName}\` is not a module name. Correct \`module-name\`.`,
      manifest.path,
    );
  }
  context.readSource(manifest.rootFile);
  const { modules, findings } = readPyo3(
    manifest.describe(packaging.features, packaging.hasDefaultFeatures),
    {
      grammar,
      open: (path) => {
        const text = read(path);
        return text === undefined
          ? undefined
          : parsed.of(path, text, () => new Source(grammar, path, text));
      },
      wanted: lastPart(moduleName),
      importName: (found) => {
        if (isInsidePackage) return `${moduleName}.${found}`;
        return parentOf(moduleName) ? moduleName : found;
      },
    },
  );
  context.report(...findings);
  const [top] = modules;
  if (!top || !isDottedName(top.name)) {
    const message =
      "no `#[pymodule]` with a usable name was found in this crate. If a feature holds it, list that under `features` in `[tool.maturin]`.";
    throw new Failure("no-module", message, manifest.rootFile);
  }
  return modules.map((module) => ({ module, besidePath: stubPath(module, top, packaging) }));
}

function stubPath(
  module: Module,
  top: Module,
  { projectFolder, pythonRoot }: Packaging,
): string | undefined {
  const parts = module.name.split(".");
  if (parentOf(top.name))
    return `${join(pythonRoot, ...parts, module.isPackage ? "__init__" : "")}.pyi`;
  // A folder of the module's name would make maturin take the project for a mixed one.
  return top.isPackage ? undefined : join(projectFolder, `${module.name}.pyi`);
}
