import { type RuntimeReading, readRuntime } from "../../readers/runtime/read";
import type { Config } from "../config/options";
import type { Context, Input } from "../context";
import { statOf } from "../io/files";
import { describeModule } from "./probe";

/** Imports a compiled module in a fresh process and reads it. The build then depends on its file. */
export async function importBinary(
  { path, module: asked, place: home }: Pick<Input, "path" | "module" | "place">,
  context: Context,
): Promise<RuntimeReading> {
  if (path) context.dependOn(path);
  const place = path ? context.modulePathOf(home ?? path) : undefined;
  const module = asked ?? place?.name ?? "";
  // Under another name it was found by the interpreter, which then needs no help.
  const importRoot = place?.name === module ? place.root : undefined;
  const stamp = `${module} ${path} ${path && statOf(path)?.ctimeMs}`;
  const imports = shared.get(context.config) ?? new Map<string, Import>();
  shared.set(context.config, imports);
  const other = imports.get(module);
  imports.delete(module);
  if (other?.stamp === stamp && other.signal === context.signal) return other.reading;

  let isWantedAgain = false;
  const read = async (): Promise<RuntimeReading> => {
    const isApart = home !== undefined;
    const facts = await describeModule({ module, file: path, importRoot, isApart }, context);
    const { file } = facts.modules[0];
    if (file) context.dependOn(file);
    const reading = readRuntime(facts, { file: path ?? file });
    isWantedAgain = reading.filled !== undefined && file === path;
    return reading;
  };
  const own = { stamp, signal: context.signal, reading: read() };
  if (path) imports.set(module, own);
  try {
    return await own.reading;
  } finally {
    if (!isWantedAgain && imports.get(module) === own) imports.delete(module);
  }
}

interface Import {
  stamp: string;
  signal?: AbortSignal;
  reading: Promise<RuntimeReading>;
}

/** A binary that fills its package is read for two inputs. The second needs no import. */
const shared = new WeakMap<Config, Map<string, Import>>();
