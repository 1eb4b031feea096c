import type { Module } from "../../../model/declaration";
import { Failure } from "../../../model/finding";
import { joinWithBuild } from "../../../readers/native/join";
import type { NativeModule } from "../../../readers/native/read";
import { readRuntime } from "../../../readers/runtime/read";
import type { Config } from "../../config/options";
import type { Context } from "../../context";
import { stampOf, statOf } from "../../io/files";
import { type Binary, findBinaries } from "../../python/built-binary";
import { describeModule } from "../../python/probe";
import type { Location } from "./packaging";

/** The modules of a source, joined with its newest build if it has one. */
export async function withBuild(
  extension: NativeModule,
  main: string,
  location: Location,
  context: Context,
): Promise<Module[]> {
  if (!context.isTrusted) return extension.modules;
  const binaries = findBinaries(location.name, main, context, [location.root]).filter(
    ({ module, isWrapped }) => module === location.name && !isWrapped,
  );
  for (const { file } of binaries) context.dependOn(file);
  const [binary] = binaries;
  const built = binary && (await imported(binary, context));
  if (!binary || !built) return extension.modules;
  const isCurrent = context
    .sourcesRead()
    .every((file) => (statOf(file)?.mtimeMs ?? 0) <= binary.modified);
  return joinWithBuild(extension, built, isCurrent && !context.isPreview);
}

/** A save need not import a binary that has not changed, and a preview imports nothing. */
const lastImports = new WeakMap<Config, Map<string, { stamp: string; modules: Module[] }>>();

async function imported(
  { module, file, importRoot }: Binary,
  context: Context,
): Promise<Module[] | undefined> {
  const imports =
    lastImports.get(context.config) ?? new Map<string, { stamp: string; modules: Module[] }>();
  lastImports.set(context.config, imports);
  const stamp = stampOf(file);
  const known = imports.get(file);
  if (known?.stamp === stamp || context.isPreview) return known?.modules;
  try {
    const { modules, filled } = readRuntime(
      await describeModule({ module, file, importRoot, isApart: true }, context),
    );
    imports.set(file, { stamp, modules: filled ? [...modules, filled] : modules });
    return imports.get(file)?.modules;
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    const message = `the stub is made from the source alone: ${error.message}`;
    context.report({ rule: "import-fallback", severity: "warning", message, file });
    return undefined;
  }
}
