import { readText } from "./files";
import { importKeys } from "./import-index";
import type { ModulePath } from "./layout";
import { readSourceModule, type SourceModule } from "./source-module";

/** Files for several threads to read. Each takes the next by raising the shared counter. */
export interface ReadingOrder {
  files: { path: string; home: ModulePath }[];
  readsProse: boolean;
  next: Int32Array;
}

export interface Reading {
  path: string;
  source: SourceModule;
  importKeys: string[];
}

/** Nothing once all are taken. */
export function readNext({ files, readsProse, next }: ReadingOrder): Reading | undefined {
  const file = files[Atomics.add(next, 0, 1)];
  if (!file) return undefined;
  const { path, home } = file;
  let text = "";
  const load = (): string => {
    text = readText(path);
    return text;
  };
  const source = readSourceModule(path, load, home, { readsProse, skims: true });
  return { path, source, importKeys: importKeys(text, home) };
}
