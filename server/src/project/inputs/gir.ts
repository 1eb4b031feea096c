import { delimiter, dirname, join } from "node:path";
import { Failure, findingOf } from "../../model/finding";
import type { Include, Namespace } from "../../readers/gir/namespace";
import { parseGir } from "../../readers/gir/parse";
import { assemblePackage } from "../../readers/gir/pygobject/assemble";
import type { SyntaxTree } from "../../syntax/ast";
import { parsePython } from "../../syntax/parse";
import { type Context, type InputReader, inputId } from "../context";
import { isFile } from "../io/files";
import { xmlFile } from "../io/xml-file";
import { locate } from "../python/locate";

export const read: InputReader = async (input, context) => {
  const file = inputId(input);
  const namespaces = readWithIncludes(file, context);
  const overrides = await readOverrideSources(namespaces, file, context);
  return assemblePackage(namespaces, overrides).map((module) => ({ module }));
};

/** Each namespace follows those that it includes. */
function readWithIncludes(file: string, context: Context): Namespace[] {
  const folders = [dirname(file), ...context.config.gir_paths, ...systemFolders()];
  const versions = new Map<string, string>();
  const ordered: Namespace[] = [];
  const visit = (namespace: Namespace): void => {
    versions.set(namespace.name, namespace.version);
    for (const include of namespace.includes) {
      const { name, version } = include;
      const chosen = versions.get(name);
      if (chosen === undefined) visit(readIncluded(include, folders, context));
      else if (chosen !== version) {
        throw badInclude(
          include,
          `${name} ${chosen} is in use already, and a program can load only one version.`,
        );
      }
    }
    ordered.push(namespace);
  };
  visit(parseGir(xmlFile(file, context)));
  return ordered;
}

function readIncluded(include: Include, folders: string[], context: Context): Namespace {
  const fileName = `${include.name}-${include.version}.gir`;
  for (const folder of folders) {
    const path = join(folder, fileName);
    context.dependOn(path);
    if (!isFile(path)) continue;
    const namespace = parseGir(xmlFile(path, context));
    if (namespace.name === include.name) return namespace;
    throw badInclude(include, `${path} describes ${namespace.name}. Rename that file.`);
  }
  throw badInclude(
    include,
    `${fileName} was not found. Install the library's development package, or name the file's folder with --gir-path.`,
  );
}

function badInclude({ name, version, place }: Include, cause: string): Failure {
  const message = `${name} ${version} cannot be included: ${cause}`;
  return new Failure("bad-description", message, place.file, place.range);
}

/** Where g-ir-scanner looks, and where Homebrew installs. */
function systemFolders(): string[] {
  const listed = (variable: string): string[] =>
    (process.env[variable] ?? "").split(delimiter).filter(Boolean);
  const shared = [
    ...listed("XDG_DATA_DIRS"),
    "/usr/local/share",
    "/usr/share",
    "/opt/homebrew/share",
  ];
  return [...listed("GI_GIR_PATH"), ...shared.map((folder) => join(folder, "gir-1.0"))];
}

async function readOverrideSources(
  namespaces: Namespace[],
  file: string,
  context: Context,
): Promise<Map<string, SyntaxTree>> {
  const trees = new Map<string, SyntaxTree>();
  const folders = await overrideFolders(context);
  // Without GLib there is nothing that PyGObject's own overrides would change.
  if (folders.length === 0 && namespaces.some(({ name }) => name === "GLib")) {
    const message =
      "PyGObject was not found, so what its Python overrides change is missing, such as the arguments of `GLib.idle_add`. Name an interpreter that has it with --python.";
    context.report({ rule: "missing-overrides", severity: "warning", message, file });
  }
  for (const { name } of namespaces) {
    const candidates = folders.map((folder) => join(folder, `${name}.py`));
    for (const candidate of candidates) context.dependOn(candidate);
    const path = candidates.find(isFile);
    if (!path) continue;
    const tree = parsePython(context.readSource(path));
    const [error] = tree.errors;
    if (error) throw new Failure("syntax-error", error.message, path, tree.lines.range(error));
    trees.set(name, tree);
  }
  return trees;
}

async function overrideFolders(context: Context): Promise<string[]> {
  try {
    return (await locate("gi.overrides", context)).paths;
  } catch (error) {
    // A `.gir` file needs no Python, but one that was asked for must work.
    const isWrongChoice = context.config.python && findingOf(error, "").rule === "no-interpreter";
    if (error instanceof Failure && !isWrongChoice) return [];
    throw error;
  }
}
