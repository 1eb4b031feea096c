import { basename, dirname, resolve } from "node:path";
import { Failure, type Finding } from "../../model/finding";
import { firstPart, isDottedName, lastPart, parentOf } from "../../model/names";
import { isFolder } from "../io/files";
import { isInSitePackages } from "../stubs/placement";
import { type Apart, modulesApart, packageAround, placeIn } from "./apart";
import { isBinaryName } from "./binaries";
import { isRegularPackage, locate } from "./locate";
import type { ProbeContext } from "./probe";

/** What an argument of `-m` or `-p` stands for. */
export interface Resolved {
  name: string;
  /** As `locate` gives them. Absent when the name is one of `apart`. */
  paths?: string[];
  apart: Apart[];
  findings: Finding[];
}

/** The argument is `NAME`, or `NAME=FILE` for a binary. Throws a `Failure` when it leads nowhere. */
export async function resolveName(
  argument: string,
  isRecursive: boolean,
  cwd: string,
  context: ProbeContext,
): Promise<Resolved> {
  const [, name = argument, file] = /^([^=]+)=(.+)$/s.exec(argument) ?? [];
  if (file) return { name, apart: [await pinned(name, resolve(cwd, file), context)], findings: [] };
  const located = await locate(name, context).catch((error) => {
    if (error instanceof Failure && name.includes(".")) return error;
    throw error;
  });
  const paths = located instanceof Failure ? undefined : located.paths;
  const home =
    (!paths || paths.some((path) => mayBeSplit(name, path, isRecursive))) &&
    (await packageAround(name, context));
  const findings: Finding[] = [];
  const all =
    home && !isInSitePackages(home.folder)
      ? await modulesApart(home, context).catch((error) => {
          // The sources still get their stubs.
          if (!paths || !(error instanceof Failure)) throw error;
          findings.push(error.finding);
          return [];
        })
      : [];
  const apart = all.filter(
    ({ module }) => module === name || (isRecursive && module.startsWith(`${name}.`)),
  );
  if (apart.some(({ module }) => module === name)) return { name, apart, findings };
  if (!paths) throw located;
  return { name, paths, apart, findings };
}

function mayBeSplit(name: string, path: string, isRecursive: boolean): boolean {
  if (isFolder(path)) return isRecursive && !isInSitePackages(path);
  return name.includes(".") && !isRegularPackage(dirname(path));
}

/** Its stub belongs with its package's sources, if the project has those. */
async function pinned(module: string, path: string, context: ProbeContext): Promise<Apart> {
  const stem = firstPart(basename(path));
  if (!isDottedName(module) || !isBinaryName(path) || lastPart(module) !== stem) {
    const message = `this cannot be the module \`${module}\`. After \`=\` comes a .so or .pyd file that is named like the module's last part.`;
    throw new Failure("module-not-found", message, path);
  }
  // With no trust only the project's folders are searched, and no installed release is met.
  const parent = parentOf(module);
  const home = parent && (await packageAround(parent, { ...context, isTrusted: false }));
  return { module, path, place: home ? placeIn(home, module, path) : path };
}
