import type { Enricher } from "../context";
import { statOf } from "../io/files";
import { findBinaries } from "../python/built-binary";

/**
 * Joins a Cython or PyO3 source with its build. A build that is older than the source is passed
 * over, since it would hide the edit that was just saved.
 */
export const enrich: Enricher = async (module, { path }, context) => {
  if (!path || !context.isTrusted || context.isPreview) return module;
  const binaries = findBinaries(module.name, path, context);
  for (const { file } of binaries) context.dependOn(file);
  const edited = context.sourcesRead().map((file) => statOf(file)?.mtimeMs ?? 0);
  const current = binaries.filter(({ modified }) => edited.every((time) => time <= modified));
  if (current.length === 0) return module;
  const { joinBuilt } = await import("./built-join");
  return joinBuilt(module, current, context);
};
