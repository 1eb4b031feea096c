import { type RuntimeReading, readRuntime } from "../../readers/runtime/read";
import type { Config } from "../config/options";
import type { Context, Input } from "../context";
import { statOf } from "../files";
import { describeModule } from "./probe";

/** Imports a compiled module in a fresh process and reads it. The build then depends on its file. */
export async function importBinary(
  { path, module: asked }: Pick<Input, "path" | "module">,
  context: Context,
): Promise<RuntimeReading> {
  if (path) context.dependOn(path);
  const place = path ? context.modulePathOf(path) : undefined;
  const module = asked ?? place?.name ?? "";
  // Under another name it was found by the interpreter, which then needs no help.
  const importRoot = place?.name === module ? place.root : undefined;
  const stamp = `${module} ${path} ${path && statOf(path)?.ctimeMs}`;
  const kept = handedOver.get(context.config);
  handedOver.delete(context.config);
  if (kept?.stamp === stamp) return kept.reading;
  const facts = await describeModule({ module, file: path, importRoot }, context);
  const { file } = facts.modules[0];
  if (file) context.dependOn(file);
  const reading = readRuntime(facts, { file: path ?? file });
  if (reading.filled && file === path) handedOver.set(context.config, { stamp, reading });
  return reading;
}

/** A binary that fills its package is read for two inputs in a row. The second needs no import. */
const handedOver = new WeakMap<Config, { stamp: string; reading: RuntimeReading }>();
