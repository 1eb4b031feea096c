import { type RuntimeReading, readRuntime } from "../../readers/runtime/read";
import type { Context, Input } from "../context";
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
  const facts = await describeModule({ module, file: path, importRoot }, context);
  const { file } = facts.modules[0];
  if (file) context.dependOn(file);
  return readRuntime(facts, { file: path ?? file });
}
