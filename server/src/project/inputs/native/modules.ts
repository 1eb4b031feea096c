import { basename, extname } from "node:path";
import { firstPart, legalName } from "../../../model/names";
import {
  boundClasses,
  type NativeOptions,
  type NativeReading,
  readNative,
} from "../../../readers/native/read";
import type { ForeignClass } from "../../../readers/native/reading";
import type { ParsedTree } from "../../../syntax/tree";
import type { Context } from "../../context";
import { compileFlagsOf } from "./compile-commands";
import { ModuleFiles } from "./files";
import { type Location, locationOf, macroInBuildFiles } from "./packaging";
import { nearestFirst, rootOf, SourceTree } from "./tree";

/** The modules that a main file defines, and the location of each by its import name. */
export function readModules(
  main: string,
  context: Context,
  parse: (text: string) => ParsedTree,
): NativeReading & { locations: Map<string, Location> } {
  const tree = new SourceTree(rootOf(main, context.root));
  const locations = new Map<string, Location>();
  const opened = (path: string, own: Context) => {
    const flags = compileFlagsOf(path, tree.root, own);
    const files = new ModuleFiles(path, tree, flags?.includeFolders ?? [], own);
    const options: NativeOptions = {
      open: files.open,
      mentioning: files.mentioning,
      parse: (text) => recalled(text, () => parse(text)),
      definitions: flags?.definitions ?? "",
      importName(written) {
        const location = locationOf(shortNameOf(written, path, tree, own), path, tree, own);
        if (path === main) locations.set(location.name, location);
        return location.name;
      },
    };
    return { file: files.file(path), options };
  };

  // Another module's faults are told when that is read for its own stub.
  const quiet: Context = { ...context, report() {} };
  const beside = new Map<string, Map<string, ForeignClass>>();
  let siblings: string[] | undefined;
  const boundBeside = (module: string, key: string): ForeignClass | undefined => {
    if (!module.includes(".")) return undefined;
    siblings ??= siblingsOf(main, tree);
    for (const path of siblings) {
      if (!beside.has(path)) {
        const { file, options } = opened(path, quiet);
        beside.set(path, boundClasses(file, options));
      }
      const found = beside.get(path)?.get(key);
      if (found && firstPart(found.module) === firstPart(module)) return found;
    }
    return undefined;
  };

  const { file, options } = opened(main, context);
  return { ...readNative(file, { ...options, boundBeside }), locations };
}

/** Each is read whole, so a project with hundreds is searched only near the module. */
const MOST_SIBLINGS = 24;

function siblingsOf(main: string, tree: SourceTree): string[] {
  const others = tree.mainFiles.filter((path) => path !== main && !path.endsWith(".c"));
  return nearestFirst(others, main).slice(0, MOST_SIBLINGS);
}

const MOST_TREES = 20_000;
const trees = new Map<string, ParsedTree>();

/** A save changes one statement of thousands, so the others are not parsed again. */
function recalled(text: string, parse: () => ParsedTree): ParsedTree {
  const tree = trees.get(text) ?? parse();
  if (trees.size >= MOST_TREES) trees.clear();
  trees.set(text, tree);
  return tree;
}

/** A name such as `TORCH_EXTENSION_NAME` is a macro that only the build defines. */
function shortNameOf(written: string, main: string, tree: SourceTree, context: Context): string {
  if (!/^[A-Z\d_]*(?:NAME|MODULE)[A-Z\d_]*$/.test(written)) return written;
  const defined = macroInBuildFiles(written, main, tree, context);
  if (defined) return defined;
  const name = legalName(basename(main, extname(main)));
  const message = `only the build defines \`${written}\`, so the module is named \`${name}\` after its file. Define the macro in compile_commands.json.`;
  context.report({ rule: "unknown-module-name", severity: "warning", message, file: main });
  return name;
}
