import { join, resolve } from "node:path";
import { firstPart } from "../../model/names";
import { isFile, isFolder } from "../io/files";
import {
  foldersUp,
  type Manifest,
  type ReadIfPresent,
  readToml,
  type Table,
  tableAt,
  textIn,
  textsIn,
} from "./cargo";

/** How a crate becomes a Python module, by the rules of maturin or setuptools-rust. */
export interface Packaging {
  /** As configured: `tally`, or `pkg._core`. */
  moduleName: string;
  features: string[];
  hasDefaultFeatures: boolean;
  /** Where `pyproject.toml` is, or else `Cargo.toml`. */
  projectFolder: string;
  /** The folder that holds the project's Python packages. */
  pythonRoot: string;
  /** maturin puts a module with an undotted name inside the Python package of that name. */
  isInsidePackage: boolean;
}

export function packagingOf(manifest: Manifest, read: ReadIfPresent): Packaging {
  for (const folder of foldersUp(manifest.folder)) {
    const pyproject = readToml(join(folder, "pyproject.toml"), read);
    if (!pyproject) continue;
    const found = bySetuptools(manifest, pyproject, folder);
    if (found) return found;
    const named = textIn(tableAt(pyproject, "tool", "maturin")["manifest-path"]);
    const candidates = named ? [named] : ["Cargo.toml", "rust/Cargo.toml"];
    if (candidates.some((path) => resolve(folder, path) === manifest.path))
      return byMaturin(manifest, pyproject, folder);
  }
  return byMaturin(manifest, {}, manifest.folder);
}

function byMaturin(manifest: Manifest, pyproject: Table, projectFolder: string): Packaging {
  // Before 1.0, maturin read these settings from Cargo.toml.
  const old = tableAt(manifest.table, "package", "metadata", "maturin");
  const settings = { ...old, ...tableAt(pyproject, "tool", "maturin") };
  const projectName = textIn(tableAt(pyproject, "project").name);
  const configured = textIn(settings["module-name"]) ?? textIn(old.name);
  const moduleName = (
    configured ??
    manifest.libraryName ??
    projectName ??
    manifest.packageName ??
    ""
  ).replaceAll("-", "_");
  const source = textIn(settings["python-source"]);
  const hasPackageIn = (folder: string): boolean =>
    isFile(join(projectFolder, folder, firstPart(moduleName), "__init__.py"));
  const isSrcLayout = manifest.folder === join(projectFolder, "rust") && hasPackageIn("src");
  const pythonRoot = resolve(projectFolder, source ?? (isSrcLayout ? "src" : "."));
  const hasPackage = source
    ? isFolder(join(pythonRoot, moduleName))
    : isSrcLayout || hasPackageIn(".");
  const everyFeature = Object.keys(tableAt(manifest.table, "features"));
  const listed = Array.isArray(settings.features) ? settings.features : [];
  return {
    moduleName,
    features:
      settings["all-features"] === true
        ? everyFeature
        : textsIn(listed.map((each) => tableAt(each).feature ?? each)).flatMap((each) =>
            each.split(/[ ,]+/),
          ),
    hasDefaultFeatures: settings["no-default-features"] !== true,
    projectFolder,
    pythonRoot,
    isInsidePackage: !moduleName.includes(".") && hasPackage,
  };
}

function bySetuptools(
  manifest: Manifest,
  pyproject: Table,
  projectFolder: string,
): Packaging | undefined {
  const extension = Object.values(tableAt(pyproject, "tool", "setuptools-rust", "ext-modules"))
    .map((each) => tableAt(each))
    .find((each) => resolve(projectFolder, textIn(each.path) ?? "Cargo.toml") === manifest.path);
  const moduleName = textIn(extension?.target);
  if (!extension || !moduleName) return undefined;
  const setuptools = tableAt(pyproject, "tool", "setuptools");
  const source =
    textIn(tableAt(setuptools, "package-dir")[""]) ??
    textsIn(tableAt(setuptools, "packages", "find").where)[0];
  return {
    moduleName,
    features: textsIn(extension.features),
    hasDefaultFeatures: true,
    projectFolder,
    pythonRoot: resolve(projectFolder, source ?? "."),
    isInsidePackage: false,
  };
}
