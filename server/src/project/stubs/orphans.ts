import { readdirSync } from "node:fs";
import { join } from "node:path";
import { type Finding, pointRange, type Severity } from "../../model/finding";
import { isGenerated, originOf } from "../../stubs/header";
import { INPUT_KINDS, isModuleSource } from "../inputs";
import { isFile, isFolder } from "../io/files";
import { filesBelow } from "../io/walk";
import type { Project } from "../project";
import { textOrNothing } from "./stub-file";

/**
 * The generated stubs of Python and Cython sources that are gone from some folders. Other stubs are
 * left alone: their binary may simply not be built yet.
 */
export function findOrphans(
  project: Project,
  folders: readonly string[],
  live: ReadonlySet<string>,
): string[] {
  const { placement } = project;
  return folders.flatMap((folder) => {
    // The top of an output folder also holds the stubs of other runs.
    const isShared = (source: string): boolean =>
      placement.folders.includes(placement.ofFolder(source));
    const packages = isShared(folder) ? subfolders(folder) : [folder];
    return packages.flatMap((source) => {
      const stubs = placement.ofFolder(source);
      if (isShared(source) || !isFolder(stubs)) return [];
      return filesBelow(stubs, (path) => path === project.config.output_dir).filter(
        (stub) => !live.has(stub) && isOrphan(project, stub, source),
      );
    });
  });
}

/** Warnings for the top of the output folder, where nothing is removed: another run may own it. */
export function findStrays(
  project: Project,
  folders: readonly string[],
  live: ReadonlySet<string>,
): Finding[] {
  const top = project.config.output_dir;
  const roots = folders.filter((folder) => project.placement.ofFolder(folder) === top);
  if (!top || roots.length === 0 || !isFolder(top)) return [];
  return readdirSync(top).flatMap((name) => {
    const path = join(top, name);
    const hasSource = (root: string): boolean => isFolder(join(root, name.replace(/-stubs$/, "")));
    if (isFolder(path) && roots.some(hasSource)) return [];
    const stubs = (isFolder(path) ? filesBelow(path) : [path]).filter((file) =>
      file.endsWith(".pyi"),
    );
    const isStray = (stub: string): boolean =>
      !live.has(stub) && roots.every((root) => isOrphan(project, stub, root));
    if (!stubs.every(isStray)) return [];
    const message = "no source of this run gives it. Delete it, unless another run writes it.";
    return stubs.map((stub) => ({ ...leftBehind(stub, "warning"), message }));
  });
}

/** For a stub that was not removed with its source. */
export function leftBehind(file: string, severity: Severity): Finding {
  const message = "its source is gone. Move it to where the source went, or delete it.";
  return { rule: "orphaned-stub", severity, message, file, range: pointRange(0) };
}

function isOrphan({ placement, layout }: Project, stub: string, folder: string): boolean {
  if (!stub.endsWith(".pyi")) return false;
  const { root } = layout.modulePathOf(join(folder, "any.py"));
  const sources = placement.sourcesOf(stub, [root]);
  const text = sources.some(isFile) ? "" : textOrNothing(stub);
  if (!isGenerated(text)) return false;
  const kind = INPUT_KINDS.find((each) => isModuleSource(each) && each.note === originOf(text));
  return (
    !!kind && !kind.files.some((extension) => sources.some((path) => isThere(path, extension)))
  );
}

/** A template, such as `ring.pyx.in`, stands for the source that a build makes of it. */
function isThere(pythonSource: string, extension: string): boolean {
  const stem = pythonSource.replace(/\.py$/, "");
  return [extension, extension.toUpperCase(), `${extension}.in`, `${extension}.tp`].some((ending) =>
    isFile(stem + ending),
  );
}

function subfolders(folder: string): string[] {
  const found: string[] = [];
  filesBelow(folder, (path) => found.push(path) > 0);
  return found;
}
