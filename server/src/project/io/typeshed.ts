import { closeSync, openSync, readFileSync, readSync } from "node:fs";
import type { Library, LibraryModule, Versions } from "../../semantic/library";
import { assetPath } from "./assets";

/** Where each module's JSON lies in `modules.json-seq`. The build writes both files. */
export type TypeshedIndex = Record<string, Versions & { offset: number; length: number }>;

let index: TypeshedIndex | undefined;
const loaded = new Map<string, LibraryModule>();

function entryOf(module: string): TypeshedIndex[string] | undefined {
  index ??= JSON.parse(readFileSync(assetPath("typeshed/index.json"), "utf8")) as TypeshedIndex;
  return Object.hasOwn(index, module) ? index[module] : undefined;
}

/** The standard library as the build compiled it, read a module at a time. */
export const TYPESHED: Library = {
  versionsOf: entryOf,
  load(name) {
    const entry = loaded.has(name) ? undefined : entryOf(name);
    if (entry) {
      const bytes = Buffer.allocUnsafe(entry.length);
      const file = openSync(assetPath("typeshed/modules.json-seq"), "r");
      try {
        readSync(file, bytes, 0, entry.length, entry.offset);
      } finally {
        closeSync(file);
      }
      loaded.set(name, JSON.parse(bytes.toString()) as LibraryModule);
    }
    return loaded.get(name);
  },
};
