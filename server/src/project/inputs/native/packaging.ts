import { basename, dirname, join } from "node:path";
import {
  absoluteModule,
  firstPart,
  isDottedName,
  joinDotted,
  parentOf,
} from "../../../model/names";
import type { Context } from "../../context";
import { isFile, isFolder } from "../../io/files";
import { isTestOrScript } from "../../io/walk";
import { isVendored, nearestFirst, rawText, type SourceTree } from "./tree";

/** Where a module is installed. */
export interface Location {
  name: string;
  /** The folder that holds its top package. */
  root: string;
}

/**
 * A module's source states only the last part of its name. The rest is told by a build that lies in
 * the project, by a build file, by the package that imports it, or by the folder of the source.
 */
export function locationOf(
  short: string,
  main: string,
  tree: SourceTree,
  context: Context,
): Location {
  const near = nearestFirst(
    tree.files.filter((path) => !isVendored(path, tree.root)),
    main,
  );
  const binary = tree.binaryOf(short, main);
  if (binary) return context.modulePathOf(binary);
  const packages = near
    .filter((path) => basename(path) === "__init__.py")
    .map((path) => context.modulePathOf(path));
  const buildFiles = near.filter((path) => BUILD_FILE.test(basename(path))).slice(0, MOST_FILES);
  const project =
    packages
      .map(({ name }) => firstPart(name))
      .find((name) => !/^(?:tests?|docs|examples)$/.test(name)) ?? "";
  const stated = firstOf(
    buildFiles,
    (path) => nameInBuildFile(rawText(path), short, project),
    context,
  );
  const sources = near.filter(isPackageSource).slice(0, MOST_FILES);
  const name = stated?.includes(".")
    ? stated
    : (firstOf(sources, (path) => nameImportedBy(path, short, context), context) ?? stated);
  const own = context.modulePathOf(join(dirname(main), `${short}.py`));
  if (name === undefined)
    return isFolder(join(own.root, firstPart(own.name))) &&
      !packages.some((each) => each.name === parentOf(own.name))
      ? { name: short, root: dirname(main) }
      : own;
  const root = packages.find((each) => each.name === firstPart(name))?.root;
  return { name, root: root ?? (parentOf(name) ? tree.root : dirname(main)) };
}

const MOST_FILES = 500;
const BUILD_FILE = /^(?:setup\.py|setup\.cfg|pyproject\.toml|CMakeLists\.txt|meson\.build)$/;

const isPackageSource = (path: string): boolean =>
  path.endsWith(".py") && !isTestOrScript(path) && !/[/\\]tests?[/\\]/.test(path);

function firstOf(
  paths: string[],
  find: (path: string) => string | undefined,
  context: Context,
): string | undefined {
  for (const path of paths) {
    const name = find(path);
    if (name === undefined || !isDottedName(name)) continue;
    context.dependOn(path);
    return name;
  }
  return undefined;
}

function nameInBuildFile(text: string, short: string, project: string): string | undefined {
  if (!text.includes(short)) return undefined;
  const extension = new RegExp(
    String.raw`(?:Extension\(\s*(?:name\s*=\s*)?|\{\s*name\s*=\s*)["']((?:\w+[./])*${short})["']`,
  ).exec(text);
  if (extension) return extension[1]?.replaceAll("/", ".");
  const cmake = new RegExp(
    String.raw`install\s*\(\s*TARGETS\s[^)]*?(?<!\S)${short}\s[^)]*?DESTINATION\s+"?(?:\./)?((?:\w+|\$\{\w*PROJECT_NAME\})[\w/]*)"?[\s)]`,
    "i",
  ).exec(text);
  const meson = new RegExp(
    String.raw`extension_module\(\s*'${short}'[^]{0,2000}?subdir\s*:\s*'([\w/]+)'`,
  ).exec(text);
  const folder = (cmake ?? meson)?.[1]?.replace(/\/$/, "").replace(/^\$\{\w+\}/, project);
  return folder && !/^(?:lib|bin)\b/.test(folder)
    ? joinDotted(folder.replaceAll("/", "."), short)
    : undefined;
}

function nameImportedBy(path: string, short: string, context: Context): string | undefined {
  const text = rawText(path);
  if (!text.includes(short)) return undefined;
  const importer = context.modulePathOf(path);
  const imports = new RegExp(
    String.raw`^[ \t]*(?:(?:from|import) +([.\w]*\.)${short}\b(?!\.)|from +([.\w]+) +import +(?:\w+, *)*${short}\b)`,
    "gm",
  );
  for (const [, outer, owner] of text.matchAll(imports)) {
    const name = absoluteModule(
      outer ? outer + short : `${owner}${owner?.endsWith(".") ? "" : "."}${short}`,
      importer,
    );
    if (!name || firstPart(name) !== firstPart(importer.name)) continue;
    // A Python module or package may have the same short name.
    const stem = join(importer.root, ...name.split("."));
    if (isFolder(dirname(stem)) && !isFile(`${stem}.py`) && !isFile(join(stem, "__init__.py")))
      return name;
  }
  return undefined;
}

/** What a build file gives a macro that names a module. PyTorch defines its own from the extension's name. */
export function macroInBuildFiles(
  macro: string,
  main: string,
  tree: SourceTree,
  context: Context,
): string | undefined {
  const definition =
    macro === "TORCH_EXTENSION_NAME"
      ? /Extension\(\s*(?:name\s*=\s*)?["'](?:\w+\.)*(\w+)["']/
      : new RegExp(String.raw`${macro}(?:=|["'],\s*["'])(\w+)`);
  const buildFiles = nearestFirst(
    tree.files.filter((path) => BUILD_FILE.test(basename(path))),
    main,
  );
  return firstOf(
    buildFiles.slice(0, MOST_FILES),
    (path) => definition.exec(rawText(path))?.[1],
    context,
  );
}
