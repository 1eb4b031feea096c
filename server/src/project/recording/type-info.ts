import { dirname, resolve } from "node:path";
import { LIMITS } from "../../model/limits";
import { lastPart } from "../../model/names";
import type { Recording } from "../../model/recording";
import { readRecords, type TypeRecord } from "../../readers/pyannotate/records";
import { isRecording, readRecording } from "../../readers/recording/file";
import type { Context } from "../context";
import { cachedByFiles } from "../io/file-cache";
import { isFile, readText } from "../io/files";

/** What the files of `type_info` hold, ours and pyannotate's. Throws a `Failure` when one is malformed. */
export const typeInfoOf = cachedByFiles((files): { recording: Recording; stems: Stems } => {
  const read = files.map((file) => ({ file, text: readText(file, LIMITS.descriptionBytes) }));
  return {
    recording: readRecording(read.filter(({ text }) => isRecording(text))),
    stems: sourcesByStem(read.filter(({ text }) => !isRecording(text))),
  };
}, 1);

/** What pyannotate's files record of each module. Throws a `Failure` when one is malformed. */
export function recordsFor(
  files: readonly string[],
  context: Context,
): (moduleName: string) => TypeRecord[] {
  const { stems } = typeInfoOf(files);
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

type Stems = Map<string, Map<string, Source>>;

function sourcesByStem(files: readonly { file: string; text: string }[]): Stems {
  const stems: Stems = new Map();
  for (const { file, text } of files) {
    for (const record of readRecords(text, file)) {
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
}
