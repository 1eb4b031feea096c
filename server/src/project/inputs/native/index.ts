import { join } from "node:path";
import type { Module } from "../../../model/declaration";
import { Failure, type Finding } from "../../../model/finding";
import { lastPart } from "../../../model/names";
import { descendants, mapMembers, memberIndex } from "../../../model/walk";
import { CATCH_ALL } from "../../../readers/native/holder";
import { type Context, type InputReader, inputId, type ReadModule } from "../../context";
import { isFile } from "../../io/files";
import { loadCpp } from "../../io/grammars";
import type { Location } from "./packaging";
import { isVendored, rootOf, SourceTree, scanOf, sharedFolders } from "./tree";

/** Reads a C or C++ file that defines an extension module, with the files that it uses. */
export const read: InputReader = async (input, context) => {
  const main = inputId(input);
  const [{ readModules }, { withBuild }, grammar] = await Promise.all([
    import("./modules"),
    import("./built"),
    loadCpp(),
  ]);
  const { extensions, findings, locations } = readModules(main, context, (text) =>
    grammar.parse(text),
  );
  if (extensions.length === 0) reportNoModule(main, context);
  const modules: ReadModule[] = [];
  for (const extension of extensions) {
    const location = locations.get(extension.name) as Location;
    for (const module of await withBuild(extension, main, location, context)) {
      const stem = join(
        location.root,
        ...module.name.split("."),
        module.isPackage ? "__init__" : "",
      );
      modules.push({
        module: withOwnSource(module, `${stem}.py`, location, context),
        besidePath: `${stem}.pyi`,
      });
    }
  }
  context.report(...withoutFilledGaps(findings, modules));
  return modules;
};

/** Copies of other projects, such as pybind11's own tests, are no inputs. */
export const accepts = (path: string): boolean =>
  scanOf(path).modules.length > 0 && !isVendored(path, rootOf(path));

export function buildsOf(main: string): string[] {
  const tree = new SourceTree(rootOf(main));
  return scanOf(main).modules.flatMap((module) => tree.binaryOf(module, main) ?? []);
}

/** The main files that include a file, or that are nearest to a file of helpers which does. */
export function ownersOf(part: string): string[] {
  const tree = new SourceTree(rootOf(part));
  const { mainFiles } = tree;
  const nearestTo = (path: string): string[] => {
    const most = Math.max(...mainFiles.map((main) => sharedFolders(main, path)));
    return mainFiles.filter((main) => sharedFolders(main, path) === most);
  };
  const helpers =
    mainFiles.length > 0
      ? tree.sources.filter((path) => scanOf(path).usesPython && scanOf(path).modules.length === 0)
      : [];
  const owned = helpers.map((path) => ({ path, owners: nearestTo(path) }));
  return mainFiles.filter((main) => {
    const used = new Set([
      main,
      ...owned.flatMap(({ path, owners }) => (owners.includes(main) ? path : [])),
    ]);
    for (const path of used) {
      if (path === part) return true;
      for (const name of scanOf(path).includes) used.add(tree.find(name, path) ?? main);
    }
    return false;
  });
}

function reportNoModule(main: string, context: Context): void {
  const message =
    "no `PYBIND11_MODULE`, `NB_MODULE` or `PyInit_` function was found in this file. If an `#if` holds it, define its macro in compile_commands.json.";
  // A file that only looked like a module must not fail the walk that met it.
  if (!accepts(main)) throw new Failure("no-module", message, main);
  context.report({ rule: "no-module", severity: "warning", message, file: main });
}

/** A package that its binary fills has Python source too, whose declarations stand. */
function withOwnSource(
  module: Module,
  source: string,
  location: Location,
  context: Context,
): Module {
  if (!location.name.startsWith(`${module.name}.`) || !isFile(source)) return module;
  const own = context.readModule(source).module;
  if (!own) return module;
  const written = mapMembers(own.body, (each) =>
    each.name === lastPart(location.name) || each.name === "*" ? undefined : each,
  );
  const added = mapMembers(module.body, (each) =>
    memberIndex(written).has(each.name) ? undefined : each,
  );
  return { ...module, doc: own.doc ?? module.doc, body: [...added, ...written] };
}

/** What could not be read is no fault once a build has told what it holds. */
function withoutFilledGaps(findings: Finding[], modules: ReadModule[]): Finding[] {
  const isOpen = modules.some(({ module }) =>
    [...descendants(module.body)].some(([, { name }]) => name === CATCH_ALL),
  );
  return findings.filter(
    ({ rule, message }) => isOpen || rule !== "unread-source" || !message.includes("may lack"),
  );
}
