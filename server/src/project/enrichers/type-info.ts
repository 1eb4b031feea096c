import { dirname, resolve } from "node:path";
import { LIMITS } from "../../model/limits";
import { lastPart } from "../../model/names";
import { applyRecords } from "../../readers/pyannotate/apply";
import { readRecords, type TypeRecord } from "../../readers/pyannotate/records";
import type { Context, Enricher } from "../context";
import { cachedByFiles } from "../io/file-cache";
import { isFile, readText } from "../io/files";

export const enrich: Enricher = async (module, input, context) => {
  for (const file of context.config.type_info) context.dependOn(file);
  const records = recordsFor(context.config.type_info, context)(module.name);
  if (records.length === 0) return module;
  return applyRecords(module, records, { hasLines: input.kind.isLinkable === true });
};

/** What the files record of each module. Throws a `Failure` when one is malformed. */
export function recordsFor(
  files: readonly string[],
  context: Context,
): (moduleName: string) => TypeRecord[] {
  const stems = sourcesByStem(files);
  return (moduleName) =>
    [...(stems.get(lastPart(moduleName).normalize())?.values() ?? [])].flatMap(
      ({ folder, path, parts, records }) => {
        // Paths are relative to where the program ran, which is usually where the JSON is.
        const file = [resolve(folder, path), resolve(context.root, path)].find(isFile);
        const isOurs = file
          ? context.modulePathOf(file).name === moduleName ||
            parts.join(".") === moduleName.normalize()
          : `.${parts.join(".")}`.endsWith(`.${moduleName.normalize()}`);
        return isOurs ? records : [];
      },
    );
}

/** One recorded source file. */
interface Source {
  /** The folder of the JSON file. */
  folder: string;
  path: string;
  /** Its path as the parts of an import name. */
  parts: string[];
  records: TypeRecord[];
}

const sourcesByStem = cachedByFiles((files) => {
  const stems = new Map<string, Map<string, Source>>();
  for (const file of files) {
    for (const record of readRecords(readText(file, LIMITS.descriptionBytes), file)) {
      const { path } = record;
      const parts = path
        .normalize()
        .replace(/(?:\/__init__)?\.\w+$/, "")
        .split("/")
        .filter((part) => part !== ".");
      const stem = parts.at(-1) ?? "";
      const sources = stems.get(stem) ?? new Map<string, Source>();
      const key = resolve(dirname(file), path);
      const source = sources.get(key) ?? { folder: dirname(file), path, parts, records: [] };
      source.records.push(record);
      stems.set(stem, sources.set(key, source));
    }
  }
  return stems;
}, 1);
